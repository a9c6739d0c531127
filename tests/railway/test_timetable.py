import pytest

from railcap.railway.network import compile_network
from railcap.railway.timetable import compile_timetable
from railcap_contracts.clock import format_time
from railcap_contracts.faults import InputError
from tests.studies import line, study, train


def calls(given):
    network = compile_network(given)
    timetable = compile_timetable(given, network)
    return ", ".join(
        f"{network.point_ids[point]}{'' if stop else ' passed'} {format_time(time_s)}"
        for point, stop, time_s in zip(timetable.point, timetable.stop, timetable.arrival_s, strict=True)
    )


def test_points_left_out_are_passed_at_times_spread_by_distance():
    links = line("A B", length_km=5) + line("B C", length_km=15) + line("C D", length_km=10)
    given = study(links, train("1", "A 6:58-7:00, D 7:30-7:35"))
    assert calls(given) == "A 6:58, B passed 7:05, C passed 7:20, D 7:30"


def test_a_train_takes_the_shortest_way_but_a_link_of_its_own_first():
    links = line("A B C") + line("A X C", length_km=4) + line("A D", length_km=50) + line("C D")
    assert calls(study(links, train("1", "A 7:00, C 7:10"))) == "A 7:00, X passed 7:05, C 7:10"
    assert calls(study(links, train("1", "A 7:00, D 7:10"))) == "A 7:00, D 7:10"


def test_equal_ways_do_not_depend_on_the_order_of_the_links():
    links, rows = line("A B C") + line("A X C"), train("1", "A 7:00, C 7:10")
    assert calls(study(links, rows)) == calls(study(links[::-1], rows)) == "A 7:00, B passed 7:05, C 7:10"


def test_a_train_against_a_one_way_link_is_refused_with_its_row():
    with pytest.raises(InputError, match=r"timetable.csv, row 3, column point: .* no way from B to A"):
        calls(study(line("A B", one_way=True), train("1", "B 7:00, A 7:10")))


def test_rows_of_different_trains_may_be_mixed():
    late, early = train("late", "A 8:00, B 8:10"), train("early", "B 7:00, A 7:10")
    given = study(line("A B"), [late[0], early[0], late[1], early[1]])
    assert calls(given) == "B 7:00, A 7:10, A 8:00, B 8:10"
