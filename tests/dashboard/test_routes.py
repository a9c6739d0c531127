"""What the dashboard adds to the gateway."""

import plotly.graph_objects as go
import pytest

from tests.gateways import problem
from tests.platforms import write_line


@pytest.fixture(scope="module")
def name(gateway, tmp_path_factory):
    for trains in (10, 6):
        gateway.store("drawn", write_line(tmp_path_factory.mktemp("line"), trains))
    return "drawn"


def test_the_page_may_load_only_from_the_gateway(gateway):
    policy = gateway.http.get("/").headers["content-security-policy"].replace("img-src 'self' data:", "")
    assert {source for rule in policy.split(";") for source in rule.split()[1:]} == {"'self'", "'none'"}


def test_files_are_packed_and_need_not_be_sent_twice(gateway):
    first = gateway.http.get("/static/plotly.js")
    assert (first.headers["content-encoding"], "plotly.js v" in first.text[:100]) == ("gzip", True)
    again = gateway.http.get("/static/plotly.js", headers={"If-None-Match": first.headers["etag"]})
    assert again.status_code == 304


@pytest.mark.parametrize("path", ["missing.js", "..%2Ffiles.py", "%2E%2E/files.py"])
def test_only_the_dashboards_own_files_are_served(gateway, path):
    assert "has no file" in problem(gateway.http.get(f"/static/{path}"), 404)["detail"]


@pytest.mark.parametrize(
    ("chart", "query", "words"),
    [
        ("map", {"period": "day", "rules": "se"}, "day: 1 line section; 0 shortage, 0 problem, 1 balance"),
        ("profile", {"from": "A", "to": "C", "version": 1}, "up to 50.0%"),
        (
            "diagram",
            {"from": "A", "to": "C", "window": "7:00-7:10"},
            "2 trains, planned and compressed to 6 min",
        ),
    ],
)
def test_charts_are_plotly_figures(gateway, name, chart, query, words):
    figure = go.Figure(gateway.result(name, f"figures/{chart}", **query).json())
    assert words in figure.layout.meta["description"]


def test_a_map_of_a_period_that_was_not_asked_for_is_refused(gateway, name):
    assert "no window figures" in problem(gateway.result(name, "figures/map", period="window"), 422)["detail"]
