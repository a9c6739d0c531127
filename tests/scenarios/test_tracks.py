from dataclasses import replace

import pytest

from railcap.railway.network import compile_network
from railcap.registry.given_sections import trace_given_sections
from railcap_contracts.faults import InputError
from railcap_contracts.tables import ALIGNMENT, ROUTE_HEADWAYS, ROUTES, SHUNTING
from tests.compressor.figures import capacity, figure
from tests.scenarios.changing import cells, changed, closure, run_of
from tests.studies import line, study, train

HALTS = {"C": {"kind": "halt"}, "D": {"kind": "halt"}}
UP = "A 7:00, B 7:10-7:11, E 7:41-7:42, F 7:52"


def with_routes(base):
    names = ["in", "out", "in-back", "out-back"]
    routes = {
        "point": "B",
        "route": names,
        "from": ["A", "", "C", ""],
        "to": ["", "C", "", "A"],
        "elements": "1",
    }
    return replace(
        base,
        routes=ROUTES.frame(routes),
        route_headways=ROUTE_HEADWAYS.frame({"point": ["B"], "first": "in", "second": "out", "headway_s": 9}),
        shunting=SHUNTING.frame({"point": "B", "route": ["in", "out"], "time": 100}),
    )


def test_a_closure_reaches_the_nearest_crossovers():
    base = study(line("A B C D E F", tracks=2, assumed="tracks length_km"), train("up", UP), HALTS)
    after = changed(base, 'close_track: from = "D"; to = "C"')
    assert after.links["tracks"].tolist() == [2, 1, 1, 1, 2]
    assert after.links["assumed"].tolist()[:2] == ["tracks length_km", "length_km"]
    assert "closed 1 track on D – C, which leaves 1 on E – B, between the nearest" in after.settings.notes[0]
    assert base.links["tracks"].tolist() == [2] * 5

    nearer = changed(base, 'change_point: at = "C"; crossover = true', 'close_track: from = "C"; to = "D"')
    assert nearer.links["tracks"].tolist() == [2, 2, 1, 1, 2]


def test_trains_cannot_cross_within_a_closure():
    rows = train("up", "A 7:00, B 7:10-7:12, C 7:22") + train("down", "C 7:00, B 7:10-7:12, A 7:22")
    base = study(line("A B C"), rows, {"B": {"tracks": 3}})
    through = changed(base, 'close_track: from = "A"; to = "C"')
    assert capacity(through).conflicts
    assert "1 pair of opposing trains would meet" in through.settings.notes[0]
    apart = changed(base, 'close_track: from = "A"; to = "B"', 'close_track: from = "B"; to = "C"')
    assert not capacity(apart).conflicts


def test_closing_the_only_track_cuts_trains_back():
    rows = train("up", UP, next_train="down") + train("down", "F 8:00, E 8:10, B 8:40")
    rows += train("part", UP)
    for row in rows[-4:-1]:
        row["coupled_to"] = "up"
    rows += train("shuttle", "B 9:00, C 9:10")
    base = study(
        line("A B C D E F", tracks=1),
        rows,
        HALTS,
        signals=[{"from": "C", "to": "B", "km": 1}],
        sections=[{"from": "A", "to": "C"}, {"from": "E", "to": "F"}],
    )
    after = changed(with_routes(base), 'close_track: from = "C"; to = "D"')
    assert cells(after.links, "from to") == [("A", "B"), ("E", "F")]
    assert [run_of(after, name) for name in ("up", "up.2", "down", "shuttle")] == [
        "A 7:00, B 7:10",
        "E 7:42, F 7:52",
        "F 8:00, E 8:10",
        "",
    ]
    table = after.timetable
    assert cells(table[table["next_train"] != ""], "train next_train") == [("up.2", "down")]
    assert cells(table[table["coupled_to"] != ""], "train coupled_to") == [("part", "up"), ("part.2", "up.2")]
    assert (after.routes["route"].tolist(), after.shunting["route"].tolist()) == (["in", "out-back"], ["in"])
    assert (len(after.signals), len(after.route_headways), cells(after.sections, "from")) == (0, 0, [("E",)])
    assert "3 trains cut back and 1 cancelled" in after.settings.notes[0]
    assert figure(after, "E F", "day").trains == 2


def test_routes_that_no_longer_fit_are_left_out():
    through = ROUTES.frame({"point": ["B"], "route": "on", "from": "A", "to": "C", "elements": "1"})
    base = replace(study(line("A B C"), train("up", "A 7:00, B 7:10, C 7:20")), routes=through)
    assert len(changed(base, 'shift_trains: train = "up"; by_min = 1').routes) == 1
    calls = '[{ point = "C", departure = "8:00" }, { point = "A", arrival = "8:20" }]'
    after = changed(base, f'add_train: train = "down"; calls = {calls}')
    assert after.routes.empty and "the routes at B no longer fit" in after.settings.notes[1]


def test_a_loop_at_a_halt_lets_trains_cross():
    rows = train("up", "A 7:00, C 7:10-7:12, B 7:22") + train("down", "B 7:00, C 7:10-7:12, A 7:22")
    base = study(line("A C B", tracks=1), rows, {"C": {"kind": "halt", "name": "Moor", "assumed": "kind"}})
    after = changed(base, 'add_loop: at = "moor"; length_m = 750')
    assert capacity(base).conflicts and not capacity(after).conflicts
    assert cells(after.points, "kind tracks length_m assumed")[1] == ("station", 2, 750, "")


def test_a_new_loop_divides_everything_on_its_link():
    rows = train("up", "A 6:50, (B) 7:00, (C) 7:10") + train("down", "(C) 8:00, (B) 8:10, A 8:20")
    base = study(
        [*line("A B"), *line("B C", tracks=1, blocks=2)],
        rows,
        signals=[{"from": "C", "to": "B", "km": 2}, {"from": "C", "to": "B", "km": 9, "distant_m": 500}],
        sections=[{"from": "C", "to": "B"}],
    )
    slopes = {"from": "C", "to": "B", "km": [1, 8], "gradient_permille": [5, -3]}
    base = replace(with_routes(base), alignment=ALIGNMENT.frame(slopes))
    after = changed(base, 'add_loop: at = "L"; from = "A"; to = "C"; km = 13')

    assert cells(after.links, "from to length_km")[1:] == [("B", "L", 3), ("L", "C", 7)]
    assert run_of(after, "up") == "A 6:50, (B) 7:00, (L) 7:03, (C) 7:10"
    assert run_of(after, "down") == "(C) 8:00, (L) 8:07, (B) 8:10, A 8:20"
    assert sorted(row for row in cells(after.signals, "from to km distant_m") if row[2]) == [
        ("C", "L", 2, None),
        ("L", "B", 2, 500),
        ("L", "C", 2, None),
    ]
    assert sorted(cells(after.alignment, "from to km gradient_permille")) == [
        ("C", "L", 1, 5),
        ("L", "B", 0, 5),
        ("L", "B", 1, -3),
    ]
    assert after.routes["to"].tolist() == ["", "L", "", "A"]
    assert list(map(len, trace_given_sections(after, compile_network(after)))) == [2]


def test_added_signals_join_the_equal_blocks():
    base = study(line("A B C", blocks=2), train("up", "A 7:00, C 7:20"))
    after = changed(base, 'add_signals: from = "C"; to = "A"; km = [12.5, 15]')
    assert sorted(cells(after.signals, "from to km")) == [("B", "A", km) for km in (0, 2.5, 5)]
    again = changed(after, 'add_signals: from = "A"; to = "B"; blocks = 4; signalling = "cab"')
    assert (len(again.signals), cells(again.links, "blocks signalling")) == (0, [(4, "cab"), (2, "")])


def test_a_headway_replaces_blocks_and_goes_by_direction():
    base = study(line("A B", blocks=2), train("up", "A 7:00, B 7:10") + train("down", "B 7:00, A 7:10"))
    after = changed(base, 'change_line: from = "B"; to = "A"; headway_s = 100; headway_back_s = 200')
    assert [figure(after, ends).occupation_s for ends in ("B A", "A B")] == [100, 200]
    # Two runs of 10 minutes, and 30 s after each.
    single = changed(after, 'change_line: from = "A"; to = "B"; tracks = 1; clearing_s = 30')
    assert figure(single, "A B").occupation_s == 1260


def test_faults_name_each_change_and_point():
    names = {"A": {"name": "Aston Central"}, "B": {"name": "Twin"}, "C": {"name": "Twin", "kind": "halt"}}
    with pytest.raises(InputError) as refused:
        changed(
            study(line("A B C"), train("up", "A 7:00, C 7:20"), names),
            'close_track: from = "Aston Centrel"; to = "Twin"',
            'add_loop: at = "Aston"',
            'add_loop: at = "A"',
            'add_loop: at = "L"; from = "A"; to = "C"',
            'change_point: at = "C"; tracks = 3',
            'restrict_speed: from = "A"; to = "B"; speed_kmh = 40; length_km = 11',
        )
    assert [(fault.row, fault.cause) for fault in refused.value.faults] == [
        (1, "change 1 (close_track): there is no point 'Aston Centrel'; did you mean 'Aston Central'?"),
        (1, "change 1 (close_track): several points are called 'Twin'; use one of the ids 'B', 'C'"),
        (4, "change 2 (add_loop): there is no point 'Aston'; did you mean 'Aston Central'?"),
        (6, "change 3 (add_loop): Aston Central is a station already; set its tracks with change_point"),
        (8, "change 4 (add_loop): km 10 is not between two points of Aston Central – Twin, which is 20 km"),
        (12, "change 5 (change_point): Twin is a halt, with only the line's tracks; use add_loop"),
        (15, "change 6 (restrict_speed): it reaches beyond Aston Central – Twin, which is 10 km"),
    ]


def test_track_with_no_trains_can_be_changed():
    ends = 'from = "B"; to = "C"'
    base = study(line("A B C"), train("up", "A 7:00, B 7:10"))
    slow, loop = f"restrict_speed: {ends}; speed_kmh = 30", f'add_loop: at = "L"; {ends}'
    after = changed(base, slow, loop, f"close_track: {ends}", f"close_track: {ends}")
    assert (cells(after.links, "from to"), run_of(after, "up")) == ([("A", "B")], "A 7:00, B 7:10")
    assert "slows no train" in after.settings.notes[0]
    assert closure(base, "B C", None).trains == ()
