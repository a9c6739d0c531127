"""A route table that contradicts itself, the links or the timetable."""

import pytest

from railcap_contracts.faults import InputError
from tests.layouts import headways, route, shunt, with_routes
from tests.studies import line, repeated, study

A, B = route("a", "W/1/E", "S1"), route("b", "E/2/W", "S2")


def faults(routes, links=None, track="", **tables):
    trains = repeated("t", "W 7:00, S 7:05, E 7:10", 3, track=track)
    with pytest.raises(InputError) as raised:
        with_routes(study(links or line("V W S E"), trains), routes, **tables)
    return [str(fault) for fault in raised.value.faults]


@pytest.mark.parametrize(
    ("other", "start"),
    [
        (route("a", "E/2/W", "S2"), "route: row 2 has a route 'a' at S too"),
        (route("b", "E/2/W", "S2, S3"), "elements: put only spaces between"),
        (route("b", "E/2/W", " "), "elements: the cell is empty"),
        (route("b", "E/2/W", "s1"), "elements: 's1' is written 'S1' in row 2"),
        (route("b", "V/2/", "S2"), "from: no link joins S and V"),
        (route("b", "/2/S", "S2"), "to: no link joins S and S"),
        (route("b", "W/2/", "S2"), "elements: 'b' and the route of row 2 come from W on the same track"),
        (route("b", "/2/E", "S2"), "elements: 'b' and the route of row 2 lead to E on the same track"),
    ],
)
def test_a_wrong_route_is_named(other, start):
    (fault,) = faults([A, other])
    assert fault.startswith(f"routes.csv, row 3, column {start}")


def test_routes_from_one_neighbour_may_be_apart_on_four_tracks():
    base = study(line("W S E", tracks=4), repeated("t", "W 7:00, S 7:05, E 7:10"))
    assert len(with_routes(base, [A, route("b", "W/2/E", "S2")]).routes) == 2


def test_a_route_against_a_one_way_link():
    found = faults([A, B], line("W S E", one_way=True))
    assert [fault.partition(": ")[2] for fault in found] == [
        "the link is one-way, so no route at S can come from E",
        "the link is one-way, so no route at S can lead to W",
    ]


@pytest.mark.parametrize(
    ("rows", "text"),
    [
        (headways(ab=60), "row 2, column headway_s: 'a' and 'b' share no element (routes.csv, rows 2 and 3)"),
        (headways(aa=0), "row 2, column headway_s: 'a' and 'a' both use S1 (routes.csv, row 2)"),
        (headways(az=60), "row 2, column second: routes.csv has no route 'z' at S"),
        (headways(aa=60) + headways(aa=90), "row 3, column second: row 2 has 'a' after 'a' at S too"),
        ([{**headways(aa=60)[0], "possible": False}], "row 2, column headway_s: 'a' cannot follow 'a'"),
    ],
)
def test_a_wrong_headway_is_named(rows, text):
    (fault,) = faults([A, B], route_headways=rows)
    assert fault.startswith(f"route_headways.csv, {text}")


def test_shunting_needs_a_route():
    expected = "shunting.csv, row 2, column route: routes.csv has no route 'z' at S"
    assert faults([], shunting=[shunt("z", "7:00")]) == [expected]


@pytest.mark.parametrize(
    ("routes", "track", "text"),
    [
        ([B], "", "point: routes.csv has no way from W to E at S"),
        ([A, B], "2", "track: routes.csv has no way from W to E by track 2 at S"),
        ([A, B], "7", "track: routes.csv has no track '7' (only 1, 2) at S"),
    ],
)
def test_trains_with_no_route_are_one_fault(routes, track, text):
    assert faults(routes, track=track) == [f"timetable.csv, row 3, column {text}, for train t0 and 2 more"]
