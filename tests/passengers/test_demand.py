"""From names and daily totals to cells, with every journey accounted for."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from railcap.passengers.demand import gravity, prepare_demand
from railcap.passengers.demand.profile import parse_profile, spread
from railcap.passengers.demand.stations import StationNames
from railcap.railway.arrays import NONE
from railcap_contracts.faults import InputError
from railcap_contracts.tables import DEMAND, POINTS, STATION_CODES
from tests.studies import line, repeated, study

HOUR = 3600
LINE = study(line("A B C D"), repeated("T", "A 7:10, B 7:20, C 7:30", times=4))
"""From A at 7:10, 8:10, 9:10 and 10:10. Nothing runs back, or to D."""


def with_demand(*rows):
    columns = ["origin", "destination", "passengers", "from", "until"]
    frame = pd.DataFrame([dict(zip(columns, row, strict=False)) for row in rows])
    return replace(LINE, demand=DEMAND.frame(frame))


def cells(demand):
    return list(zip(demand.from_s / HOUR, demand.until_s / HOUR, demand.passengers.round(6), strict=True))


def test_every_journey_is_used_or_counted():
    rows = (
        ("A", "C", 100),
        ("A", "B", 7, HOUR, HOUR),
        ("B", "B", 5),
        ("C", "A", 11),
        ("Q", "A", 2),
        ("Q", "Q", 1),
    )
    demand = prepare_demand(with_demand(*rows))
    account = demand.account
    assert (account.total, account.same_station, account.no_service, account.unknown_station) == (
        126,
        5,
        11,
        3,
    )
    assert account.used == pytest.approx(107) == demand.passengers.sum()
    assert [(each.name, each.passengers) for each in account.unknown] == [("Q", 3)]


def test_unknown_stations_are_set_beside_those_that_have_no_demand():
    on = with_demand(("A", "North Hill", 5), ("A", "Hill", 7))
    on = replace(on, points=on.points.assign(name=["", "North Hill", "Old Hill", "Dal"]))
    account = prepare_demand(on).account
    assert (account.unknown[0].hint, account.unmatched) == ("did you mean C (Old Hill)?", ("C (Old Hill)",))
    mended = prepare_demand(on, codes=STATION_CODES.frame({"code": ["Hill"], "point": ["C"]})).account
    assert (mended.used, mended.unmatched) == (pytest.approx(12), ())


def test_an_hour_by_the_clock_is_after_midnight_if_trains_run_only_then():
    rows = with_demand(("A", "B", 1, 0, HOUR), ("A", "B", 2, 2 * HOUR, 3 * HOUR), ("A", "B", 3, 0, 6 * HOUR))
    night = study(line("A B"), repeated("T", "A 6:00, B 6:10", times=20))
    assert cells(prepare_demand(replace(night, demand=rows.demand))) == [(24, 25, 1), (2, 3, 2), (0, 6, 3)]
    assert cells(prepare_demand(rows))[0] == (0, 1, 1)


def test_a_total_is_spread_by_the_profile_within_the_pairs_service():
    # From 7:00 to 10:10: half of the first period, and 130 of the second's 260 minutes.
    demand = prepare_demand(with_demand(("A", "C", 90)), profile="6-8=20,8-12:20=10,13-24=70")
    assert cells(demand) == [(7, 8, 60), (8, pytest.approx(10 + 1 / 6), 30)]
    assert "6-8=20" in demand.assumptions[0].text


def test_a_pair_with_no_train_in_the_profiles_hours_has_no_service():
    assert prepare_demand(with_demand(("A", "C", 90)), profile="15-18=1").account.no_service == 90


def test_the_profile_goes_by_the_clock_past_midnight():
    _, from_s, until_s, share = spread(
        parse_profile("0-1=1,23-24=3"), np.array([23 * HOUR + 600]), np.array([25 * HOUR])
    )
    assert (from_s.tolist(), until_s.tolist()) == ([23 * HOUR, 24 * HOUR], [24 * HOUR, 25 * HOUR])
    assert share.tolist() == [0.75, 0.25]


def test_spreading_keeps_every_total_within_its_hours():
    first_s = np.random.default_rng(1).integers(0, 30 * HOUR, 500)
    last_s = first_s + np.random.default_rng(2).integers(0, 30 * HOUR, 500) * (np.arange(500) % 5 > 0)
    first_s[0] = last_s[0] = 0
    pair, from_s, until_s, share = spread(parse_profile(None), first_s, last_s)
    assert np.bincount(pair, share) == pytest.approx(np.ones(500))
    assert ((first_s[pair] - 600 <= from_s) & (from_s <= until_s) & (until_s <= last_s[pair])).all()


@pytest.mark.parametrize(
    ("profile", "words"),
    [
        ("rush", "not a period"),
        ("6-9=1,8-10=1", "overlap"),
        ("6-9=0", "no period"),
        ("6-9=nan", "not a period"),
    ],
)
def test_a_bad_profile_is_refused(profile, words):
    with pytest.raises(InputError, match=words):
        parse_profile(profile)


def test_a_demand_with_no_known_station_is_refused():
    with pytest.raises(InputError, match=r"none of the demand's 9 journeys.*'X'.*--codes"):
        prepare_demand(with_demand(("X", "Y", 9)))


NAMES = ["Bay Fair", "19th St. North", "Hill/Centre", "Old Town", "New Town", "Port/Bay", "Port East", "Køge"]


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("003", 3),
        ("3", 3),
        ("Bayfair", 0),
        ("KØGE", 7),
        ("19th Street North", 1),
        ("Hill", 2),
        ("bf", 0),
        ("007", 4),
        ("Town", NONE),
        ("Old", NONE),
        ("Port", NONE),
        ("19th", NONE),
        ("Bay Fare", NONE),
    ],
)
def test_names_are_matched_only_where_that_is_safe(text, point):
    points = POINTS.frame({"id": [f"00{number}" for number in range(len(NAMES))], "name": NAMES})
    names = StationNames(
        points, STATION_CODES.frame({"code": ["BF", "007"], "point": ["Bayfair", "New Town"]})
    )
    assert names.point(text) == point


def test_a_code_with_two_meanings_is_refused():
    with pytest.raises(InputError, match="'X' means 'A'"):
        prepare_demand(LINE, codes=STATION_CODES.frame({"code": ["X", "X"], "point": ["A", "B"]}))


def test_with_no_demand_a_gravity_estimate_says_what_it_is(monkeypatch):
    def totals():
        demand = prepare_demand(LINE)
        assert demand.account.source == "gravity"
        assert demand.assumptions[0].text.startswith("NO DEMAND WAS GIVEN")
        return pd.Series(demand.passengers).groupby([demand.origin, demand.destination]).sum().to_dict()

    # Four departures make 40 journeys, and C is twice as far from A as B is.
    assert totals() == pytest.approx({(0, 1): 80 / 3, (0, 2): 40 / 3, (1, 2): 40})
    monkeypatch.setattr(gravity, "MOST_PAIRS", 2)
    assert totals() == pytest.approx({(0, 1): 40, (1, 2): 40})
