import random
from dataclasses import replace

import pytest

from railcap.railway.running_times import restriction_loss_s
from railcap_contracts.faults import InputError
from railcap_contracts.tables import ALIGNMENT, VEHICLES
from tests.compressor.figures import capacity
from tests.scenarios.changing import cells, changed, run_of
from tests.studies import line, repeated, study, train

RATES = {"acceleration_ms2": 0.25, "braking_ms2": 0.5, "train_length_m": 200}
# From 20 to 10 m/s, braking takes 20 s for 300 m and so costs 5 s; accelerating takes 40 s for 600 m and
# costs 10 s. The 1,000 m and the train's 200 m cost 60 s.
SLOW = 'restrict_speed: from = "A"; to = "B"; speed_kmh = 36; start_km = 4; length_km = 1'


def test_a_restriction_costs_braking_crawling_and_accelerating():
    rows = train("up", "(A) 7:00, (B) 7:08:20, C 7:20") + train("down", "(B) 8:00, (A) 8:08:20")
    rows += train("slow", "(A) 9:00, (B) 9:30") + train("other", "B 10:00, C 10:10")
    after = changed(study(line("A B C"), rows, blocking=RATES), SLOW)
    assert [run_of(after, name) for name in ("up", "down", "slow", "other")] == [
        "(A) 7:00, (B) 7:09:35, C 7:21:15",
        "(B) 8:00, (A) 8:09:35",
        "(A) 9:00, (B) 9:30",
        "B 10:00, C 10:10",
    ]
    assert restriction_loss_s(72, 36, 1000, 200, 0.25, 0.5) == pytest.approx(75)
    assert "costs 2 trains 75 s" in after.settings.notes[0]


def test_a_train_that_starts_in_a_restriction_does_not_brake_for_it():
    # As planned 80 s to 20 m/s, so 1,200 m take 100 s. Now 40 s to 10 m/s, 100 s more, and 10 s to regain.
    base = study(line("A B"), train("up", "A 7:00, (B) 7:09"), blocking=RATES)
    after = changed(base, 'restrict_speed: from = "A"; to = "B"; speed_kmh = 36; length_km = 1')
    assert run_of(after, "up") == "A 7:00, (B) 7:09:50"


def test_a_loss_falls_where_the_restriction_is():
    # The tail leaves 200 m past B, which with accelerating is 20 s of the 75.
    base = study(line("A B C"), train("up", "(A) 7:00, (C) 7:16:40"), blocking=RATES)
    after = changed(base, 'restrict_speed: from = "B"; to = "A"; speed_kmh = 36; length_km = 1')
    assert run_of(after, "up") == "(A) 7:00, (B) 7:09:15, (C) 7:17:55"


def test_a_vehicle_loses_what_its_own_rates_give():
    # From 40 m/s: 900 / 80 × (1 / 0.25 + 1 / 0.5) = 67.5 s, and 1,100 m × 0.075 s/m = 82.5 s.
    rates = {"acceleration_ms2": 0.25, "braking_ms2": 0.5, "length_m": 100}
    frictionless = dict.fromkeys(["resistance_n", "resistance_kg_s", "resistance_kg_m"], 0)
    unit = {"id": ["unit"], "mass_t": 100, "power_kw": 9000, "max_speed_kmh": 144} | rates | frictionless
    base = study(line("A B", speed_kmh=160), train("up", "(A) 7:00, (B) 7:05", vehicle="unit"))
    assert (
        run_of(changed(replace(base, vehicles=VEHICLES.frame(unit)), SLOW), "up") == "(A) 7:00, (B) 7:07:30"
    )


def test_a_restriction_joins_the_alignment():
    given = {"from": "B", "to": "A", "km": [2, 5.5], "speed_kmh": [None, 30], "gradient_permille": [4, 8]}
    base = replace(study(line("A B"), train("up", "A 7:00, B 7:10")), alignment=ALIGNMENT.frame(given))
    assert cells(changed(base, SLOW).alignment, "from km speed_kmh gradient_permille") == [
        ("B", 2, None, 4),
        ("B", 5, 36, 4),
        ("B", 5.5, 30, 8),
        ("B", 6, 30, 8),
    ]


def shuttles():
    rows = train("1", "(A) 7:00, (B) 7:08:20", next_train="2", line="X")
    rows += train("2", "(B) 7:14, (A) 7:22:20", next_train="3", line="X")
    rows += train("3", "(A) 7:40, (B) 7:48:20", line="Y", category="freight")
    rows += train("3b", "(A) 7:40, (B) 7:48:20", line="Y", coupled_to="3")
    return study(line("A B"), rows, blocking=RATES)


def ties(after):
    table = after.timetable.drop_duplicates("train")
    return cells(table, "train next_train coupled_to")


def test_a_late_train_holds_the_one_that_it_forms():
    # 1 arrives at 7:09:35, and needs 5 minutes. The next turn-round has time to spare.
    after = changed(shuttles(), SLOW)
    assert [run_of(after, name) for name in "23"] == ["(B) 7:14:35, (A) 7:24:10", "(A) 7:40, (B) 7:49:35"]


def test_cancelling_frees_turn_rounds_and_portions():
    after = changed(shuttles(), 'cancel_trains: category = "freight"')
    assert ties(after) == [("1", "2", ""), ("2", "", ""), ("3b", "", "")]
    assert "1 turn-round can no longer be made" in after.settings.notes[0]
    assert "1 coupled portion must now run alone" in after.settings.notes[0]


def test_shifting_keeps_only_the_ties_that_still_hold():
    after = changed(shuttles(), 'shift_trains: train = ["2", "3"]; by_min = -1.5')
    assert run_of(after, "2") == "(B) 7:12:30, (A) 7:20:50"
    assert ties(after) == [("1", "", ""), ("2", "3", ""), ("3", "", ""), ("3b", "", "")]
    assert ties(changed(shuttles(), 'shift_trains: train = "*"; by_min = 30')) == ties(shuttles())


@pytest.mark.parametrize(
    ("conditions", "left"),
    [
        ('train = "3*"', ["1", "2"]),
        ('line = "X"; during = "7:10-7:40"', ["1", "3", "3b"]),
        ('at = "B"; during = "7:05-7:15"', ["3", "3b"]),
    ],
)
def test_choosing_trains(conditions, left):
    assert changed(shuttles(), f"cancel_trains: {conditions}").timetable["train"].unique().tolist() == left


def test_adding_and_copying():
    after = changed(
        shuttles(),
        'add_train: train = "new"; line = "Z"; '
        'calls = [{ point = "a", departure = "9:00" }, { point = "B", arrival = "9:12" }]',
        'copy_train: train = "1"; departures = "23:30"; every_min = 30; until = "24:00"',
    )
    assert run_of(after, "new") == "A 9:00, B 9:12"
    assert run_of(after, "1+2400") == "(A) 24:00, (B) 24:08:20"
    assert ties(after)[4:] == [("new", "", ""), ("1+2330", "", ""), ("1+2400", "", "")]


def test_faults_name_each_change_and_train():
    with pytest.raises(InputError) as refused:
        changed(
            shuttles(),
            'cancel_trains: train = "3bb"; line = "Q"',
            'cancel_trains: line = "X"; category = "freight"',
            'shift_trains: train = "1"; by_min = -500',
            'copy_train: train = "9"; departures = "8:00"',
            'add_train: train = "1"; '
            'calls = [{ point = "A", departure = "9:00" }, { point = "Z", arrival = "8:00" }]',
            'cancel_trains: train = "*"',
        )
    assert [fault.cause for fault in refused.value.faults] == [
        "change 1 (cancel_trains): there is no train '3bb'; did you mean '3b'?",
        "change 1 (cancel_trains): there is no line 'Q'; the study has X, Y",
        "change 2 (cancel_trains): no train meets all of its conditions",
        "change 3 (shift_trains): train 1 would start before 0:00",
        "change 4 (copy_train): there is no train '9'; the study has 1, 2, 3, 3b",
        "change 5 (add_train): the study has a train '1' already",
        "change 5 (add_train): 8:00 at Z is earlier than the 9:00 before it",
        "change 5 (add_train): there is no point 'Z'",
        "change 6 (cancel_trains): this leaves the study with no trains",
    ]


@pytest.mark.parametrize("seed", range(5))
def test_any_row_of_changes_leaves_a_sound_study(seed):
    rng = random.Random(seed)
    rows = repeated("u", "A 7:00, C 7:15-7:16, E 7:30", 3, next_train="d{n}")
    rows += repeated("d", "E 7:35, B 7:52-7:53, A 7:58", 3, next_train="u{next}")
    rows += repeated("p", "C 7:16, E 7:30", 3, coupled_to="u{n}")
    base = study(
        line("A B C D E", blocks=3), rows, {"D": {"kind": "halt"}}, sections=[{"from": "B", "to": "E"}]
    )

    def ends():
        return 'from = "{}"; to = "{}"'.format(*rng.sample("ABCDE", 2))

    changes = [
        f"restrict_speed: {ends()}; speed_kmh = {rng.choice([10, 60])}",
        f'add_loop: at = "L"; {ends()}; km = 3.3',
        f"add_signals: {ends()}; km = [1, 7.7]",
        f"change_line: {ends()}; tracks = {rng.randint(1, 4)}; headway_s = 120",
        f'shift_trains: train = "{rng.choice("udp")}*"; by_min = {rng.randint(-20, 20)}',
        f'cancel_trains: train = "{rng.choice("udp")}1"',
    ]
    rng.shuffle(changes)
    after = changed(base, *changes, f'close_track: from = "B"; to = "C"; tracks = {rng.randint(1, 2)}')
    assert len(capacity(after).notes) == 7
