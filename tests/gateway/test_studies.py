import io
import zipfile

import pytest

from tests.gateways import problem, study_path
from tests.platforms import figure, wait_until, write_line
from tests.plugins.formats.gtfs_feeds import WEDNESDAY, feed, trips


def test_a_study_is_stored_listed_and_has_a_history(gateway, name, tmp_path):
    ten, five = write_line(tmp_path / "ten"), write_line(tmp_path / "five", trains=5)
    answers = [gateway.put(name, folder, filename="line.zip") for folder in (ten, ten, five)]
    assert [(a.status_code, a.json()["revision"]) for a in answers] == [(201, 1), (200, 1), (200, 2)]
    first, _, second = (answer.json() for answer in answers)
    assert first["sources"] == ["line.zip"]
    assert gateway.http.get(answers[0].headers["location"]).json() == second
    assert second in gateway.http.get("/api/v1/studies").json()["studies"]
    assert gateway.http.get(f"{study_path(name)}/versions").json() == {"versions": [first, second]}

    assert figure(gateway.result(name).json())["trains"] == 5
    for earlier in (first["version"], 1):
        assert figure(gateway.result(name, version=earlier).json())["trains"] == 10
    assert "has no version '3'" in problem(gateway.result(name, version=3), 404)["detail"]


@pytest.mark.parametrize(
    "name", ["2025/26", "a%2Fb", "x/versions", 'Køge *.> "?#&+" \\ 東京', "<script>", "...", "🚆" * 100]
)
def test_any_name_works(gateway, line, name):
    stored = gateway.put(name, line)
    assert (stored.status_code, stored.json()["study"]) == (201, name)
    assert gateway.http.get(stored.headers["location"]).json()["study"] == name
    assert gateway.result(name).json()["provenance"]["study"] == name
    with gateway.events(study=name) as events:
        assert next(events)[1]["subject"] == name


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("x" * 101, "100 characters"),
        ("a%0D%0Ab", "control"),
        ("%20", "blank"),
        ("%2E%2E", "'..'"),
        ("%F8", "UTF-8"),
    ],
)
def test_a_name_that_cannot_work_is_refused(gateway, written, cause):
    answer = gateway.http.put(f"/api/v1/studies/{written}", params={"example": "copenhagen"})
    assert cause in problem(answer, 422)["detail"]


def test_loose_tables_are_one_folder(gateway, name, line):
    files = [("files", (f"line/{path.name}", path.read_bytes())) for path in line.iterdir()]
    loose = gateway.http.put(study_path(name), files=files).json()
    assert loose["version"] == gateway.store(name, line)["version"]
    (fault,) = problem(gateway.http.put(study_path(name), files=[*files, files[0]]), 422)["faults"]
    assert "sent twice" in fault["cause"]


def test_several_feeds_are_merged_under_the_read_options(gateway, name):
    routes = "route_id,route_short_name,route_type\nr,R1,2\ns,S1,109\nb,B1,3"
    runs = trips("s1,s,week: A 8:00, B 8:10", "r1,r,week: A 9:00, B 9:10", "b1,b,week: A 10:00, B 10:10")
    files = [("files", ("a.zip", feed().content)), ("files", ("b.zip", feed(routes=routes, **runs).content))]

    def store(**query):
        return gateway.http.put(study_path(name), files=files, params={"date": WEDNESDAY} | query).json()

    whole = store()
    assert (whole["trains"], whole["date"], whole["sources"]) == (3, WEDNESDAY, ["a.zip", "b.zip"])
    assert store(route_types="2,3,109")["trains"] == 4
    assert store(exclude_routes=["S*"])["trains"] == 2


def test_a_date_must_be_the_studys_own(gateway, name):
    gateway.http.put(study_path(name), content=feed().content, params={"date": WEDNESDAY})
    assert gateway.result(name, date=WEDNESDAY).json()["provenance"]["date"] == WEDNESDAY
    refusal = problem(gateway.result(name, date="2026-03-05"), 422)["detail"]
    assert f"the trains of {WEDNESDAY}; for 2026-03-05, store its feed" in refusal


def test_an_example_is_named_and_never_a_path(gateway, name, line):
    assert gateway.http.put(study_path(name), params={"example": "copenhagen"}).json()["trains"] > 100
    for path in (str(line), "../examples/copenhagen"):
        answer = gateway.http.put(study_path(name), params={"example": path})
        assert "there is no example" in problem(answer, 422)["detail"]


def test_a_refused_study_names_file_row_and_column_and_changes_nothing(gateway, name, line):
    before = gateway.store(name, line)
    (line / "links.csv").write_text("from,to,length_km\nA,B,4\nB,C,far\n")
    (fault,) = problem(gateway.put(name, line), 422)["faults"]
    assert (fault["file"].endswith("links.csv"), fault["row"], fault["column"]) == (True, 3, "length_km")
    assert gateway.http.get(study_path(name)).json() == before


@pytest.mark.parametrize(
    ("request_", "status", "cause"),
    [
        ({}, 422, "the body is empty"),
        ({"content": b"words"}, 422, "no format that railcap reads"),
        ({"content": b"x", "params": {"example": "copenhagen"}}, 422, "not both"),
        ({"content": b"x", "params": {"date": "Tuesday"}}, 422, "the parameter date is 'Tuesday'"),
        ({"content": b"x", "params": {"route_types": "rail"}}, 422, "route_types takes numbers"),
        ({"files": {"file": b"x"}}, 422, "not a file called 'files'"),
        ({"content": b"x", "headers": {"content-type": "multipart/form-data"}}, 400, "boundary"),
        (
            {"content": b"junk", "headers": {"content-type": "multipart/form-data; boundary=b"}},
            400,
            "ultipart",
        ),
    ],
)
def test_a_bad_upload_says_why(gateway, request_, status, cause):
    assert cause in problem(gateway.http.put(study_path("never"), **request_), status)["detail"]


def test_storing_need_not_be_waited_for(gateway, name, line):
    accepted = gateway.put(name, line, headers={"Prefer": "respond-async"})
    assert (accepted.status_code, accepted.json()["kind"]) == (202, "store")
    job = accepted.headers["location"]
    wait_until(lambda: gateway.http.get(job).json()["status"] == "done")
    assert gateway.http.get(f"{job}/result").json() == gateway.http.get(study_path(name)).json()


def test_an_export_can_be_stored_again(gateway, name, line):
    gateway.store(name, line)
    export = gateway.result(name, "export")
    assert "timetable.csv" in zipfile.ZipFile(io.BytesIO(export.content)).namelist()
    assert gateway.http.put(study_path(f"{name} 2"), content=export.content).status_code == 201
    assert gateway.result(f"{name} 2").json()["sections"] == gateway.result(name).json()["sections"]
