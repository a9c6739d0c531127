"""The analyses over HTTP, each against a figure worked out by hand."""

import csv
import io

import jsonschema
import plotly.graph_objects as go
import pytest

from railcap_contracts.catalogue import JOB_KINDS
from tests.analysed import SLOWER, write_two_way_line
from tests.gateways import problem, study_path

STUDY = "analysed/ø"
A_TO_C = {"from": "A", "to": "C"}
HOUR = {"window": "7:00-8:00"}
QUERIES = {
    "utilization": {},
    "stations": {"point": "Bro", "window": "7:00-8:10"},
    "history": {},
    "orders": {},
    "paths": {"like": "T0", "count": 2, **HOUR},
    "saturation": {"like": "T0", **HOUR},
    "running": {"train": "T0", "vehicle": "railcar"},
    "closure": {"from": "B", "to": "C", "window": "7:00-8:10"},
    "compare": {},
}


@pytest.fixture(scope="module", autouse=True)
def _stored(gateway, tmp_path_factory):
    for trains in (6, 10):
        gateway.store(STUDY, write_two_way_line(tmp_path_factory.mktemp("line"), trains))


@pytest.fixture(scope="module")
def openapi(gateway):
    return gateway.http.get("/openapi.json").json()


@pytest.fixture
def ask(gateway, openapi):
    """Each answer must also be what the OpenAPI document says."""

    def answer(what, study=STUDY, **query):
        found = gateway.result(study, what, **QUERIES[what] | query)
        assert found.status_code == 200, found.text
        content = openapi["paths"][f"/api/v1/studies/{{name}}/{what}"]["get"]["responses"]["200"]["content"]
        schema = content["application/json"]["schema"] | {"components": openapi["components"]}
        jsonschema.Draft202012Validator(schema).validate(found.json())
        return found.json()

    return answer


def row(rows, period="peak"):
    (found,) = [each for each in rows if (each["from"], each["to"], each["period"]) == ("A", "C", period)]
    return found


def test_utilization(ask, gateway):
    found = row(ask("utilization")["sections"])
    assert (found["consumption_pct"], found["trains_per_hour"]) == (50, 10)
    features = gateway.result(STUDY, "utilization", format="geojson").json()["features"]
    assert [each["properties"]["peak_trains_per_hour"] for each in features] == [10, 10]


def test_stations(ask):
    (node,) = ask("stations")["nodes"]
    assert (node["moves"], node["occupation_s"]) == (20, 20 * 60)
    assert ask("stations", window="", period="day")["stations"][0]["window_s"] == 86400


def test_history_takes_earlier_versions_or_other_studies(ask, gateway, tmp_path):
    def peaks(history):
        return {e["year"]: e["consumption_pct"] for e in history["sections"] if e["period"] == "peak"}

    assert peaks(ask("history")) == {"Version 1": 30, "Version 2": 50}
    gateway.store("analysed earlier", write_two_way_line(tmp_path / "line", 4))
    named = ask("history", earlier_studies=["analysed earlier"], years=["2024", "2025"])
    assert peaks(named) == {"2024": 20, "2025": 50}


def test_orders(ask):
    found = row(ask("orders", permitted_pct=75)["sections"])
    assert (found["least_pct"], found["greatest_pct"], found["practical_trains"]) == (50, 50, 15)
    assert row(ask("orders", window="7:00-7:12")["sections"], "window")["trains"] == 2


def test_running(ask):
    assert [link["minimum_s"] for link in ask("running")["links"]] == pytest.approx([220, 320], abs=0.5)
    stopping = ask("running", train="", stops=["B"], **A_TO_C)["minimum_s"]
    assert (stopping, ask("running", train="", **A_TO_C)["minimum_s"]) == pytest.approx((540, 520), abs=0.5)


def test_closure(ask):
    (alternating,) = [each for each in ask("closure")["workings"] if each["bundle"] == 1]
    assert alternating["cycle_s"] == 2 * (300 + 60)


def test_compare_takes_the_revision_before_or_other_rules(ask):
    assert row(ask("compare")["sections"])["change_pct"] == 20
    other = ask("compare", before_rules="se")
    assert (other["before"]["rules"]["name"], row(other["sections"], "day")["change_pct"]) == ("se", 0)
    assert {each["period"] for each in other["sections"]} == {"day"}, "the peaks differ in length"
    assert "only the day is compared" in other["notes"][0]


@pytest.fixture
def without_routes(gateway, line):
    """Between its trains, six minutes apart, there is room for just one more."""
    return gateway.store("analysed plain", line)["study"]


def test_paths_are_found_and_added(ask, gateway, without_routes):
    departures_s = [path["departure_s"] for path in ask("paths", without_routes)["paths"]]
    assert departures_s == [7 * 3600 + 180, 7 * 3600 + 540]
    added = gateway.http.post(f"{study_path(without_routes)}/paths", params=QUERIES["paths"])
    assert (added.json()["study"], added.json()["trains"]) == ("analysed plain + paths", 12)
    assert gateway.http.get(added.headers["location"]).json() == added.json()
    assert gateway.http.get(study_path(without_routes)).json()["trains"] == 10
    none = gateway.http.post(f"{study_path(without_routes)}/paths?like=T0&window=7:00-7:02")
    assert "no free path" in problem(none, 422)["detail"]


def test_saturation_is_stated_and_added(ask, gateway, without_routes):
    found = ask("saturation", without_routes)
    shares = row(found["sections"], "window")
    assert (shares["used_pct"], shares["usable_pct"], shares["lost_pct"]) == (50, 50, 0)
    query = QUERIES["saturation"] | {"as": "analysed full"}
    added = gateway.http.post(f"{study_path(without_routes)}/saturation", params=query).json()
    assert (added["study"], added["trains"]) == ("analysed full", 10 + len(found["paths"]))


def test_a_scenario_becomes_a_study_of_its_own(ask, gateway):
    stored = gateway.http.post(f"{study_path(STUDY)}/scenarios?filename=slower.toml", content=SLOWER).json()
    assert stored["study"] == f"{STUDY} + slower"
    change = row(ask("compare", stored["study"], before_study=STUDY)["sections"])
    assert (change["before_pct"], change["after_pct"]) == (50, 66.67)


def test_a_scenario_that_cannot_be_used_is_refused(gateway):
    path = f"{study_path(STUDY)}/scenarios"
    (fault,) = problem(gateway.http.post(path, content=SLOWER.replace('"C"', '"Nowhere"')), 422)["faults"]
    assert (fault["file"], "Nowhere" in fault["cause"]) == ("scenario.toml", True)
    assert "one scenario file" in problem(gateway.http.post(path), 422)["detail"]
    assert "cannot be called" in problem(gateway.http.post(f"{path}?as=..", content=SLOWER), 422)["detail"]
    problem(gateway.http.post(path, content=SLOWER, headers={"Origin": "http://elsewhere.example"}), 403)


def test_names(gateway):
    names = gateway.result(STUDY, "names").json()
    assert (names["points"][1], names["vehicles"]) == ({"id": "B", "name": "Bro"}, ["railcar"])
    second = names["trains"][1]
    assert [second[key] for key in ("train", "origin", "destination")] == ["R0", "Cel", "Aby"]
    assert (second["departure_s"], len(names["trains"])) == (7 * 3600 + 180, 20)


@pytest.mark.parametrize("what", QUERIES)
def test_every_field_is_a_parameter_and_every_result_a_file(gateway, openapi, what):
    (kind,) = [kind for kind in JOB_KINDS if kind.name == what]
    given = {
        each["name"] for each in openapi["paths"][f"/api/v1/studies/{{name}}/{what}"]["get"]["parameters"]
    }
    assert {field.alias or name for name, field in kind.request.model_fields.items()} - given == {"study"}
    for format in ("xlsx", "parquet", "csv"):
        answer = gateway.result(STUDY, what, format=format, **QUERIES[what])
        assert answer.status_code == 200, answer.text
    header, *rows = csv.reader(io.StringIO(answer.text))
    assert rows
    assert {len(each) for each in rows} == {len(header)}


@pytest.mark.parametrize(
    ("what", "query", "cause"),
    [
        ("closure", {"to": "C"}, "the parameter from is missing"),
        ("closure", {**A_TO_C, "largest_bundle": 21}, "largest_bundle is '21'"),
        ("closure", {"from": "A", "to": "Nowhere"}, "Nowhere"),
        ("paths", {"like": "T0", "speed_kmh": "nan"}, "speed_kmh"),
        ("paths", {"like": "T0", "window": "soon"}, "is not two times"),
        ("stations", {"period": "day", **HOUR}, "not both"),
        ("history", {"years": ["one"]}, "a year for each"),
        ("history", {"version": 1}, "first version"),
        ("compare", {"version": 1}, "first version"),
        ("figures/pyramid", {"from": "A", "to": "B"}, "no line section runs from 'A' to 'B'"),
        ("figures/conflicts", {}, "point"),
        ("figures/saturation", {**QUERIES["saturation"], "period": "peak"}, "no peak figures"),
    ],
)
def test_bad_values_are_problems(gateway, what, query, cause):
    assert cause in problem(gateway.result(STUDY, what, **query), 422)["detail"]


@pytest.mark.parametrize(
    ("chart", "query", "words"),
    [
        ("pyramid", {"from": "aby", "to": "C"}, "10 trains take 30 of 60 min"),
        ("hours", A_TO_C, "Aby → Cel"),
        ("history", {"of": "sections"}, "Version 1"),
        ("conflicts", QUERIES["stations"], "Bro"),
        ("platforms", QUERIES["stations"], "Bro"),
        ("orders", {}, "weighted 50.0%"),
        ("paths", QUERIES["paths"], "T0"),
        ("saturated", QUERIES["saturation"], "T0"),
        ("saturation", QUERIES["saturation"], "lost capacity in the window"),
        ("running", QUERIES["running"], "Aby to Cel"),
        ("closure", QUERIES["closure"], "%"),
        ("compare", {}, "30% → 50%"),
        ("compare", {"period": "day"}, "1% → 2%"),
    ],
)
def test_charts_are_plotly_figures(gateway, chart, query, words):
    answer = gateway.result(STUDY, f"figures/{chart}", **query)
    assert answer.status_code == 200, answer.text
    assert words in go.Figure(answer.json()).layout.meta["description"]
