from railcap.railway.conflicts import find_conflicts
from railcap.railway.model import compile_railway
from tests.studies import line, study, train

HALT = {"kind": "halt"}


def conflicts(*args, **settings):
    found = find_conflicts(compile_railway(study(*args, **settings)))
    return [f"{c.first_train} {c.second_train} {c.place} {c.shortfall_s}" for c in found]


def test_the_headway_holds_where_trains_enter_and_where_they_leave():
    first = train("1", "A 7:00, B 7:10")
    assert conflicts(line("A B"), first + train("2", "A 7:03, B 7:13")) == []
    assert conflicts(line("A B"), first + train("2", "A 7:02, B 7:13")) == ["1 2 leaving A for B 60"]
    assert conflicts(line("A B"), first + train("2", "A 7:04, B 7:11")) == ["1 2 arriving at B from A 120"]


def test_a_train_cannot_overtake_on_a_track():
    rows = train("slow", "A 7:00, B 7:30") + train("fast", "A 7:05, B 7:15")
    assert conflicts(line("A B"), rows) == [f"slow fast arriving at B from A {15 * 60 + 180}"]
    assert conflicts(line("A B", tracks=3), rows) == conflicts(line("A B", tracks=4), rows) == []


def test_two_slow_trains_leave_a_track_free_for_the_fast_one_behind_them():
    rows = train("1", "A 7:00, B 7:30") + train("2", "A 7:04, B 7:34") + train("fast", "A 7:08, B 7:18")
    assert conflicts(line("A B", tracks=4), rows) == []


def test_a_middle_track_serves_one_direction_at_a_time():
    def overtaking(start, end, shift_s):
        slow = train(f"slow{start}", f"{start} 7:00, {end} 7:30", shift_s)
        return slow + train(f"fast{start}", f"{start} 7:05, {end} 7:15", shift_s)

    assert conflicts(line("A B", tracks=3), overtaking("A", "B", 0) + overtaking("B", "A", 900)) == []
    assert len(conflicts(line("A B", tracks=3), overtaking("A", "B", 0) + overtaking("B", "A", 300))) == 1


def test_single_track_needs_its_clearing_time_between_opposing_trains():
    up = train("up", "A 7:00, B 7:10")
    assert conflicts(line("A B", tracks=1), up + train("down", "B 7:11, A 7:21")) == []
    assert conflicts(line("A B", tracks=1), up + train("down", "B 7:10, A 7:20")) == [
        "up down single track A – B 60"
    ]


def test_trains_cross_at_a_station_and_not_at_a_halt():
    links = line("A B C", tracks=1, clearing_s=0)
    rows = train("up", "A 7:00, B 7:10, C 7:20") + train("down", "C 7:00, B 7:10, A 7:20")
    assert conflicts(links, rows) == []
    assert conflicts(links, rows, {"B": HALT}) == ["down up track at B 0"]


def test_without_parallel_entry_opposing_trains_arrive_a_clearing_time_apart():
    links = line("A B C", tracks=1, clearing_s=0)
    rows = train("up", "A 7:00, B 7:10-7:12, C 7:22") + train("down", "C 7:01, B 7:11, A 7:21")
    assert conflicts(links, rows, {"B": {"parallel_entry": False}}) == []
    assert conflicts(links, rows, {"B": {"parallel_entry": False, "clearing_s": 90}}) == [
        "up down entry to B 30"
    ]


def test_a_station_holds_as_many_trains_as_it_has_tracks():
    rows = [row for n in range(4) for row in train(str(n), "A 7:00, B 7:10-7:30, C 7:40", n * 300)]
    assert conflicts(line("A B C"), rows, {"B": {"tracks": 3}}) == ["0 3 station tracks at B 300"]
    assert conflicts(line("A B C"), rows) == []


def test_a_train_never_conflicts_with_itself_or_the_train_it_forms():
    links = line("A B", tracks=1)
    assert conflicts(links, train("1", "A 7:00, B 7:10, A 7:20")) == []
    assert conflicts(links, train("1", "A 7:00, B 7:10", next_train="2") + train("2", "B 7:10, A 7:20")) == []


def test_a_train_that_turns_at_a_halt_blocks_the_line_meanwhile():
    turning = train("out", "A 7:00, H 7:05") + train("back", "H 7:20, A 7:25")
    rows = turning + train("through", "A 7:05, H 7:10, B 7:15")
    assert conflicts(line("A H B"), rows, {"H": HALT}) == ["out through track at H 600"]
    assert conflicts(line("A H B"), rows) == []


def test_coupled_portions_are_one_train():
    rows = train("front", "A 7:00, B 7:10") + train("rear", "A 7:00, B 7:10", coupled_to="front")
    assert conflicts(line("A B"), rows) == []


def test_a_train_past_midnight_meets_the_trains_of_the_next_morning():
    rows = train("morning", "A 5:01, B 5:11") + train("night", "A 29:00, B 29:10")
    assert conflicts(line("A B"), rows) == ["night morning leaving A for B 120"]


class TestJunction:
    """The trunk comes from the south, and branches to the north-west and the north-east."""

    links = line("S J NW") + line("J NE")
    places = (("S", 0, 0), ("J", 1, 0), ("NW", 2, -1), ("NE", 2, 1))
    left_turn = train("out", "S 7:00, (J) 7:10, NW 7:20") + train("in", "NE 7:00, (J) 7:10:20, S 7:20")
    right_turn = train("out", "S 7:00, (J) 7:10, NE 7:20") + train("in", "NW 7:00, (J) 7:10:20, S 7:20")
    crossing = ("out in flat crossing at J 40",)

    def points(self, **junction):
        points = {point: {"lat": lat, "lon": lon} for point, lat, lon in self.places}
        return points | {"J": points["J"] | {"kind": "junction", **junction}}

    def test_the_running_side_decides_which_routes_cross(self):
        assert conflicts(self.links, self.left_turn, self.points()) == [*self.crossing]
        assert conflicts(self.links, self.right_turn, self.points()) == []
        assert conflicts(self.links, self.left_turn, self.points(), running_side="left") == []
        assert conflicts(self.links, self.right_turn, self.points(), running_side="left") == [*self.crossing]

    def test_a_flyover_takes_the_conflict_away(self):
        assert conflicts(self.links, self.left_turn, self.points(flyover=True)) == []

    def test_without_coordinates_either_pair_may_cross(self):
        for rows in (self.left_turn, self.right_turn):
            assert conflicts(self.links, rows, {"J": {"kind": "junction"}}) == [*self.crossing]
