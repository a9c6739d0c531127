"""Which row of the table delays which train where. With no supplement, all delay reaches the last point."""

import pytest

from railcap_contracts.faults import InputError
from tests.propagation.simulation.simulating import arrivals, by, delay, experiment, simulate
from tests.studies import line, repeated, study, train

CALLS = "A 7:00, B 7:10-7:10:30, C 7:30:30-7:31, D 7:41"
"""Runs of 10, 20 and 10 minutes, and the least dwell."""
MIXED = study(
    line("A B C D"),
    [
        *train("ic1", CALLS, category="IC", line="1"),
        *train("ic2", CALLS, 7200, category="IC", line="2"),
        *train("ic3", CALLS, 14400, category="IC", line="2"),
        *train("goods", "A 14:00, (B) 14:10, (C) 14:30, D 14:40", category="Freight"),
    ],
    points={"B": {"name": "Bro"}},
)


def last(*rows, **asked):
    return [delay_s for (delay_s,) in arrivals(MIXED, *rows, **asked).values()]


def test_the_narrowest_group_wins_in_any_order_of_rows():
    rows = [delay("entry", f"fixed {s}", group=group) for s, group in enumerate(["", "IC", "2", "ic3"], 1)]
    assert last(*rows) == last(*rows[::-1]) == [2, 3, 4, 1]


def test_a_place_beats_a_group_and_dwell_delays_arise_only_at_stops():
    rows = delay("dwell", "fixed 100", point="Bro"), delay("dwell", "fixed 7", group="ic1")
    assert last(*rows) == [107, 100, 100, 0]
    assert last(*rows, scale=2) == [214, 200, 200, 0]


def test_running_delays_by_time_by_link_and_by_stretch():
    anywhere, stretch = delay("running", "fixed 10"), delay("running", "fixed 300", point="A", to="C")
    assert last(anywhere)[0] == 40
    assert last(anywhere, delay("running", "fixed 1", point="B"))[0] == 21
    assert last(anywhere, stretch)[0] == 310
    # The shorter stretch takes the first link, and with it a third of the longer one's time.
    assert last(stretch, delay("running", "fixed 5", point="A", to="B"))[0] == 205
    assert last(delay("running", "fixed 300", point="C", to="A"))[0] == 0


@pytest.mark.parametrize("points", ["A Z", "A B C D E F G H Z"])
def test_the_number_of_points_has_no_say(points):
    """An hour's run with 30 % in each ten minutes, of 100 s: 180 s."""
    hour = study(line(points), train("t", "A 7:00, Z 8:00"))
    result = simulate(hour, delay("running", "exponential 100", share_pct=30), runs=8000)
    assert result.mean_delay_s == pytest.approx(180, abs=7)


def test_only_freight_runs_early_and_only_so_far():
    row = delay("entry", "fixed -900")
    assert last(row) == [0, 0, 0, 0]
    assert last(row, early_s=600) == last(row, early_s=600, dispatch="priority") == [0, 0, 0, -600]
    assert last(row | {"group": "freight"}, early_s=1000) == [0, 0, 0, -900]
    assert simulate(MIXED, row, early_s=600).mean_delay_s == 0


def test_a_train_keeps_its_draws_in_another_timetable():
    row, calls = delay("running", "uniform 0 600"), "A 7:00, B 7:10, C 7:20"
    one = arrivals(study(line("A B C"), repeated("t", calls, 3)), row, days=8)
    moved = [*train("new", calls, -7200), *train("t2", calls), *train("t1", calls, 9000)]
    other = arrivals(study(line("X A B C"), moved), row, days=8)
    assert (other["t1"], other["t2"]) == (one["t1"], one["t2"])
    assert len({*one["t1"], *one["t2"]}) > 12


def test_every_fault_is_named_with_its_row():
    with pytest.raises(InputError) as raised:
        experiment(
            MIXED,
            delay("entry", "fixed 1", group="ic4"),
            delay("dwell", "exponential 0", point="Broo"),
            delay("dwell", "uniform -5 5"),
            delay("entry", "fixed 1", point="A", to="B"),
            delay("dwell", "fixed 1", point="B"),
            delay("dwell", "fixed 2", point="Bro"),
        )
    assert list(map(str, raised.value.faults)) == [
        "delays.csv, row 2, column group: no train, line or category is called 'ic4'; did you mean 'IC'?",
        "delays.csv, row 3, column point: there is no point 'Broo'; did you mean 'Bro'?",
        "delays.csv, row 3, column distribution: its mean must be above 0, and is 0",
        "delays.csv, row 4, column distribution: a dwell delay cannot be negative",
        "delays.csv, row 5, column to: only a running delay from a point can end somewhere",
        "delays.csv, row 7, column kind: delays.csv, row 6 has the same kind, group and place",
    ]


def test_a_row_that_delays_no_train_is_noted_and_defaults_are_marked():
    result = simulate(MIXED, delay("entry", "fixed 60", point="B"))
    assert result.notes[0].startswith("delays.csv, row 2 delays no train")
    assert "disturbances" not in by(result.assumptions, "table")
    assert "invented" in by(simulate(MIXED).assumptions, "table")["disturbances"].text


def test_delays_beyond_all_reason_are_refused():
    with pytest.raises(InputError, match="twelve days"):
        simulate(
            study(line(" ".join("ABCDEFGHIJKLMNO")), train("t", "A 7:00, O 12:00")),
            delay("running", "fixed 86400"),
        )
