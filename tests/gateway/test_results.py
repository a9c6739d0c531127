import pytest

from tests.gateways import problem, study_path
from tests.platforms import figure, railcap_json, write_line

SECTION = {"from": "Aby", "to": "C"}


def test_capacity_is_the_commands_json(gateway, name, line):
    gateway.store(name, line)
    served = gateway.result(name, rules="dk", window="7:00-8:00").json()
    assert figure(served, "window")["occupation_s"] == 1800
    assert served == railcap_json("capacity", line, "--name", name, "--rules", "dk", "--window", "7:00-8:00")


def test_a_section_is_explained_for_each_period(gateway, name, line):
    gateway.store(name, line)
    asked = [({}, "peak", 1800), ({"period": "day"}, "day", 1800), ({"window": "7:00-7:30"}, "window", 900)]
    for query, period, occupation_s in asked:
        found = gateway.result(name, "explain", **SECTION, **query).json()
        assert found["figure"]["period"] == period
        assert sum(step["adds_s"] for step in found["chain"]) == occupation_s


@pytest.mark.parametrize(
    ("what", "query", "cause"),
    [
        ("capacity", {"rules": "atlantis"}, "atlantis"),
        ("capacity", {"window": "8:00-7:00"}, "must end after it starts"),
        ("capacity", {"format": "pdf"}, "the parameter format is 'pdf'"),
        ("capacity", {"table": "trains"}, "choose from sections"),
        ("capacity", {"rule": "dk"}, "no parameter 'rule'; did you mean 'rules'?"),
        ("capacity", {"exclude_stops": "B"}, "give it to the PUT"),
        ("capacity", {"rules": ["dk", "uic"]}, "rules is given 2 times"),
        ("figures/map", {"zoom": "2"}, "it takes date, period, rules, version, window"),
        ("explain", {"from": "A"}, "the parameter to is missing"),
        ("explain", {"from": "A", "to": "Nowhere"}, "Nowhere"),
        ("explain", SECTION | {"period": "day", "window": "7-8"}, "not both"),
        ("explain", SECTION | {"period": "window"}, "needs a window"),
    ],
)
def test_a_bad_question_says_why(gateway, line, what, query, cause):
    gateway.store("questions", line)
    refusal = problem(gateway.result("questions", what, **query), 422)
    assert cause in refusal["detail"]
    assert cause in refusal["faults"][0]["cause"]


def test_an_etag_holds_until_the_result_changes(gateway, name, tmp_path):
    gateway.store(name, write_line(tmp_path / "ten"))
    etag = gateway.result(name).headers["etag"]
    known = {"If-None-Match": f'"other", {etag}'}
    unchanged = gateway.result(name, headers=known)
    assert (unchanged.status_code, unchanged.content, unchanged.headers["etag"]) == (304, b"", etag)
    assert gateway.result(name, headers=known, format="csv").status_code == 200
    gateway.store(name, write_line(tmp_path / "five", trains=5))
    assert figure(gateway.result(name, headers=known).json())["trains"] == 5


def test_a_body_is_packed_only_for_those_who_take_it(gateway, name, line):
    gateway.store(name, line)
    packed, plain = (gateway.result(name, headers={"Accept-Encoding": e}) for e in ("gzip", "gzip;q=0"))
    assert (packed.headers["content-encoding"], plain.headers.get("content-encoding")) == ("gzip", None)
    assert packed.content == plain.content
    assert packed.num_bytes_downloaded < plain.num_bytes_downloaded / 2


def test_head_gives_the_headers_of_get(gateway, name, line):
    gateway.store(name, line)
    whole, head = gateway.result(name), gateway.http.head(f"{study_path(name)}/capacity")
    assert (head.status_code, head.content) == (200, b"")
    assert all(head.headers[header] == whole.headers[header] for header in ("etag", "content-length"))
    assert gateway.http.head("/api/v1/events").headers["content-type"].startswith("text/event-stream")
    assert gateway.http.get("/healthz").json() == {"status": "ok"}


def test_plugins_are_listed(gateway):
    plugins = gateway.http.get("/api/v1/plugins").json()["plugins"]
    assert {"uic", "dk", "se"} <= {plugin["rule_set"]["name"] for plugin in plugins if plugin["rule_set"]}
