"""`example:copenhagen`, held against the figures of Landex's thesis."""

from importlib.resources import files
from itertools import pairwise

import pytest

from railcap.compressor.detail import explain_section
from railcap.compressor.statement import state_capacity
from railcap.railway.conflicts import find_conflicts
from railcap.railway.model import compile_railway
from railcap.registry.reading import prepare_study
from railcap.registry.sections import cut_sections
from railcap.runtime.plugins import load_plugins
from railcap.utilization.stations import Stations
from railcap_plugins.formats.study import railcap_read_study, railcap_write_study
from tests.study_files import zipped
from tools.copenhagen.study import build_study

# Appendix 4.1, in km.
ONE_WAY_SECTIONS = {
    ("København H", "Skelbæk"): 1.3,
    ("Skelbæk", "Valby"): 2.6,
    ("Valby", "København H"): 3.9,
    ("Skelbæk", "Hundige"): 17.4,
    ("Hundige", "København H"): 18.7,
}
TWO_WAY_SECTIONS = {
    ("København H", "Østerport"): 3.1,
    ("Svanemøllen", "Østerport"): 2.7,
    ("Hellerup", "Svanemøllen"): 2.0,
    ("Hundige", "Køge"): 20.3,
    ("Høje Taastrup", "Valby"): 15.6,
    ("Ballerup", "Valby"): 14.0,
    ("Ballerup", "Frederikssund"): 23.9,
    ("Hellerup", "Holte"): 11.2,
    ("Hillerød", "Holte"): 17.5,
    ("Farum", "Svanemøllen"): 21.5,
    ("Hellerup", "Klampenborg"): 5.5,
    ("Hellerup", "Ny Ellebjerg (cross line)"): 11.7,
}
# Minutes past the hour. The thesis calls every other train of a line C+, E+ and so on.
TABLE_5_4_POINTS = ("Østerport", "Nørreport", "Vesterport", "København H")
TABLE_5_4 = [
    ("C", 1.5, 3, 5, 8),
    ("B", 3.5, 5, 7, 10),
    ("E", 5.5, 7, 9, 12),
    ("A", 7.5, 9, 11, 14),
    ("Bx", 9.5, 11, 13, 16),
    ("C", 11.5, 13, 15, 18),
    ("B", 13.5, 15, 17, 20),
    ("E", 15.5, 17, 19, 22),
    ("A", 17.5, 19, 21, 24),
    ("H", 19, 21, 23, 26),
]
TABLE_5_5 = {
    "Skelbæk": (5, 7),
    "Sydhavn": (7, 9),
    "Sjælør": (8.5, 10.5),
    "Ny Ellebjerg": (10, 12),
    "Åmarken": (None, 14.5),
    "Friheden": (None, 16.5),
    "Avedøre": (None, 18.5),
    "Brøndby Strand": (None, 21),
    "Vallensbæk": (None, 23),
    "Ishøj": (18.5, 25.5),
    "Hundige": (21, 29),
}


@pytest.fixture(scope="module")
def shipped():
    return {file.name: file.read_bytes() for file in (files("railcap") / "examples" / "copenhagen").iterdir()}


@pytest.fixture(scope="module")
def study(shipped):
    return prepare_study([railcap_read_study(zipped(shipped))])


@pytest.fixture(scope="module")
def sections(study):
    return cut_sections(study, load_plugins().rules("dk"))


def southbound_minutes(study, first_point):
    """The line and the minutes past 7:00 of each train that leaves a point southbound within that hour."""
    rows = study.timetable[study.timetable["train"].str.contains("-S")]
    leaving = rows[(rows["point"] == first_point) & (rows["departure"] // 3600 == 7)].sort_values("departure")
    for train, line in zip(leaving["train"], leaving["line"], strict=True):
        calls = rows[rows["train"] == train].set_index("point")
        yield line, calls.assign(**{event: calls[event] / 60 - 420 for event in ("arrival", "departure")})


def test_the_files_are_what_the_generator_writes(shipped):
    generated = railcap_write_study(build_study(), "study")
    stale = [
        name
        for name in {*shipped, *generated}
        if shipped.get(name, b"").splitlines() != generated.get(name, b"").splitlines()
    ]
    assert not stale, "run: python -m tools.copenhagen"


def test_its_size(study):
    points, timetable = study.points, study.timetable
    assert 80 <= ((points["kind"] != "junction") & (points["station"] == "")).sum() <= 90
    assert 1150 <= timetable["train"].nunique() <= 1250
    assert set(timetable["line"]) == {"A", "B", "Bx", "C", "E", "F", "H"}
    assert (timetable["next_train"] != "").sum() > 0.9 * timetable["train"].nunique()
    assert study.links["blocks"].notna().all()


def test_the_rules_derive_the_17_sections_of_the_thesis(study, sections):
    assert study.sections.empty
    km = {frozenset(ends): length for *ends, length in study.links[["from", "to", "length_km"]].to_numpy()}
    found = {True: {}, False: {}}
    for section in sections:
        ends = section.points[0], section.points[-1]
        length_km = sum(km[frozenset(link)] for link in pairwise(section.points))
        found[section.one_way][ends if section.one_way else tuple(sorted(ends))] = length_km
    assert len(sections) == 17
    assert found[True] == pytest.approx(ONE_WAY_SECTIONS)
    assert found[False] == pytest.approx(TWO_WAY_SECTIONS)


def test_it_is_free_of_conflicts(study):
    assert find_conflicts(compile_railway(study)) == []


def test_the_central_section_runs_as_in_table_5_4(study):
    events = ("departure", "arrival", "arrival", "departure")
    found = [
        (line, *(calls.loc[point, event] for point, event in zip(TABLE_5_4_POINTS, events, strict=True)))
        for line, calls in southbound_minutes(study, "Østerport")
    ]
    assert found == [
        (line, *(m + cycle for m in minutes)) for cycle in (0, 20, 40) for line, *minutes in TABLE_5_4
    ]


def test_the_line_to_hundige_runs_as_in_table_5_5(study):
    trains = [(line, calls) for line, calls in southbound_minutes(study, "Skelbæk") if line in ("A", "E")]
    assert [line for line, _ in trains] == ["E", "A"] * 6
    for number, (_, calls) in enumerate(trains):
        cycle, column = divmod(number, 2)
        served = calls[calls["stop"].fillna(True) | (calls.index == "Skelbæk")]
        minutes = (served["departure"].fillna(served["arrival"]) - 10 * cycle).to_dict()
        assert {point: minutes.get(point) for point in TABLE_5_5} == {
            point: printed[column] for point, printed in TABLE_5_5.items()
        }


@pytest.mark.parametrize(
    ("ends", "trains", "printed_pct"),
    [(("Østerport", "København H"), 30, 92.8), (("Skelbæk", "Hundige"), 12, 90.5)],
)
def test_the_fit_to_table_5_6_holds(study, sections, ends, trains, printed_pct):
    """The blocks and dwells were chosen for this, so it guards against drift and validates nothing."""
    figures = state_capacity(study, sections, load_plugins().rules("dk")).sections
    (peak,) = (figure for figure in figures if (figure.from_, figure.to, figure.period) == (*ends, "peak"))
    assert peak.trains == trains
    assert peak.consumption_pct == pytest.approx(printed_pct, abs=3)


def test_every_section_ends_at_points_with_routes(study, sections):
    ends = {point for section in sections for point in (section.points[0], section.points[-1])}
    assert ends == set(study.routes["point"]) >= {"København H", "Østerport", "Skelbæk", "Hundige"}
    assert not compile_railway(study).interlocking.choice.assumed.any()
    assert len(study.shunting) and (study.links["line"] != "").all()
    assert (study.timetable["vehicle"] == "S-train").sum() == study.timetable["train"].nunique()


def test_skelbaek_by_hand(study):
    """Thirty trains an hour hold its one switch for 60 s each."""
    found = Stations(study).complexity("Skelbæk", 7 * 3600, 3600)
    assert (found.layout, found.probability, found.potthoff) == (1, 1, 0.5)


def test_the_midday_figure_is_the_same_wherever_the_hour_starts(study, sections):
    profile = explain_section(study, sections, load_plugins().rules("dk"), "Hundige", "København H").profile
    assert len({step.consumption_pct for step in profile if 10 * 3600 < step.start_s < 13 * 3600}) == 1
