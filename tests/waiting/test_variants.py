"""Variants of a line: what is built, that the plan stays as it is, and what Sipilä found."""

from dataclasses import replace

import numpy as np
import pytest

from railcap.railway.conflicts import find_clashes
from railcap.railway.model import compile_railway
from railcap.railway.network import compile_network
from railcap.waiting.existing import timetable_waiting
from railcap.waiting.line_variants import parse_variant
from railcap.waiting.plan import plan_of
from railcap.waiting.variants import make_variants
from railcap_contracts.faults import InputError
from railcap_contracts.scenario import CancelTrains, ChangeLine, CloseTrack, RestrictSpeed, Scenario
from tests.plans import generated
from tests.studies import line, study, train
from tests.waiting.lines import as_services, single_track

TEXTS = (
    "loops=6",
    "double=25",
    "double=50",
    "double=100",
    "loops=5,double=50,tracks=3,blocks=2,entry=parallel",
)
RUN = train("Up", "A 0:00, B 0:10-0:11, (C) 0:20, D 0:30")


@pytest.fixture(scope="module")
def variants():
    return {each.name: each for each in make_variants(plan_of(single_track()), TEXTS)}


def small_plan(**points):
    return plan_of(as_services(study(line("A B C D", tracks=1), RUN, points)))


def test_the_example_is_like_sipiläs_line():
    example = single_track()
    assert (len(example.points), example.links["length_km"].sum(), set(example.links["tracks"])) == (
        11,
        107,
        {1},
    )
    services = plan_of(example).services
    assert [(each.running_s / 60, each.every_s) for each in services] == [(39, 3600)] * 2 + [(49, 3600)] * 2
    assert len(find_clashes(compile_railway(example)).first) == 0
    # Its four trains of an hour take 40:10, 39:50, 53:02 and 59:10.
    assert {row.waiting_s for row in timetable_waiting(example).by_train} == {70, 50, 242, 610}


def test_more_loops_and_more_double_track_lower_the_whole_curve(variants):
    def curve(name):
        found = generated(variants[name].study, timetables=60, step_min=2, spacing=("10",)).waiting
        shares, waits = zip(*((point.share_pct, point.waiting_pct) for point in found.curve), strict=True)
        return np.interp([10, 25, 50, 75, 90], shares, waits)

    single, loops, quarter, half, double = map(curve, ("As it is", *TEXTS[:4]))
    assert (single > loops).all()
    assert (single > quarter).all()
    assert (quarter > half).all()
    assert (half > double).all()


def test_every_variant_has_the_same_stops_at_the_same_times(variants):
    def stops(variant):
        rows = [each.rows[each.rows["stop"]] for each in plan_of(variant.study).services]
        return [each[["point", "arrival", "departure"]].to_numpy().tolist() for each in rows]

    for variant in variants.values():
        assert stops(variant) == stops(variants["As it is"])
        assert variant.study.links["length_km"].sum() == pytest.approx(107)


def test_what_each_parameter_builds(variants):
    """The links have 9, 12, 10, 11, 13, 8, 11, 12, 10 and 11 km."""
    assert (variants["loops=6"].stations, variants["loops=6"].study.links["length_km"].max()) == (22, 6)
    assert [variants[name].changes for name in TEXTS[1:4]] == [f"{km}.0 km doubled" for km in (25, 59, 107)]
    network = compile_network(variants[TEXTS[-1]].study)
    assert network.length_km[network.single_track].max() <= 5
    assert sorted(network.length_km[~network.single_track]) == [11, 11, 12, 12, 13]
    assert (network.given_tracks.min(), network.given_tracks.max()) == (3, 4)
    assert (network.length_km / network.blocks).max() <= 2
    assert network.parallel_entry.all()


def test_a_halt_near_the_right_place_gets_the_loop():
    halts = {"B": {"kind": "halt"}, "C": {"kind": "halt"}}
    _, thirds, halves = make_variants(small_plan(**halts), ["loops=10", "loops=15,entry=single"])
    assert (len(thirds.study.points), thirds.stations) == (4, 4)
    assert (halves.study.links["length_km"].tolist(), halves.stations) == ([10, 5, 5, 10], 3)
    assert halves.changes == "1 loop added; parallel entry taken away at 3 stations"


def test_a_scenario_or_another_study_is_a_variant():
    wider = Scenario(name="Wider", changes=[ChangeLine(from_="A", to="B", tracks=2)])
    slower = Scenario(name="Slower", changes=[RestrictSpeed(from_="A", to="B", speed_kmh=30)])
    other = study(line("A B X D"), [])
    made = make_variants(small_plan(), [], [wider, slower], [("Other", other)])
    assert [(each.name, each.double_track_pct) for each in made] == [
        ("As it is", 0),
        ("Wider", 33.3),
        ("Slower", 0),
        ("Other", 100),
    ]
    services = [plan_of(each.study).services[0] for each in made]
    assert [each.running_s > 1800 for each in services] == [False, False, True, False]
    assert services[-1].points == ["A", "B", "X", "D"]


def test_a_study_is_no_other_as_a_variant_of_itself():
    """Its timetable has four trains at B at once, so that is how many tracks B is taken to have."""
    standing = [row for at in range(4) for row in train(f"T{at}", f"A 7:{at}0, B 7:{at}9-8:{at}0, C 8:{at}9")]
    given = replace(
        as_services(study(line("A B C D"), RUN)), timetable=study(line("A B C D"), standing).timetable
    )
    made = make_variants(plan_of(given), studies=[("Copy", given)])
    assert [plan_of(each.study).study.points["tracks"][1:2].item() for each in made] == [4, 4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("loop=6", "did you mean 'loops'"),
        ("", "the keys are"),
        ("loops=nan", "a number from 1 to 1000"),
        ("double=25%", "a number from 0 to 100"),
        ("tracks=2.5", "a whole number"),
        ("entry=yes", "parallel or single"),
        ("loops=5,loops=6", "twice"),
    ],
)
def test_a_variant_that_cannot_be_read(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_variant(text)


@pytest.mark.parametrize(
    ("variants", "cause"),
    [
        ({"texts": ["loops=5", "loops=5"]}, "two variants are called"),
        ({"scenarios": [Scenario(changes=[CancelTrains(train=["Up"])])]}, "changes trains"),
        ({"scenarios": [Scenario(changes=[CloseTrack(from_="C", to="D")])]}, "cuts services short"),
        ({"studies": [("Short", study(line("A B C"), []))]}, "has no point 'D', where Up stops"),
        (
            {"studies": [("Torn", study(line("A B") + line("C D"), []))]},
            "'Torn', the links give train Up no way",
        ),
    ],
)
def test_a_variant_that_would_not_compare(variants, cause):
    with pytest.raises(InputError, match=cause):
        make_variants(small_plan(), **variants)
