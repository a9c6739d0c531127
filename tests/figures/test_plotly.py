"""The charts are built as plain data, so Plotly itself must accept them."""

import json

import plotly.graph_objects as go
import pytest

from railcap.figures import capacity_map, day_profile, time_distance
from tests.figures.results import HOSTILE, explanation, one_way_pair, plain_line, statement
from tests.studies import line, repeated, study, train


def mixed():
    """One of everything: single track, a branch, a conflict, assumed values and a place that is missing."""
    names = zip("ABC", HOSTILE, strict=True)
    points = {id: {"name": name, "lat": 50 + n / 10, "lon": 5} for n, (id, name) in enumerate(names)}
    rows = repeated("<i>", "A 5:00, B 5:10-5:11, C 5:20", 30, 1800) + train("%{y}", "X 7:00, B 7:05, A 7:15")
    return study(line("A B", tracks=1) + line("B C", blocks=3, speed_kmh=120) + line("X B"), rows, points)


@pytest.fixture(scope="module")
def charts():
    details = [
        explanation(mixed(), "A B"),
        explanation(mixed(), "B C", "day"),
        explanation(mixed(), "A B", "peak"),
        explanation(plain_line(), "A C", "12:00-13:00"),
    ]
    return [
        capacity_map(statement(mixed())),
        capacity_map(statement(plain_line()), "day"),
        capacity_map(statement(one_way_pair())),
        capacity_map(statement(plain_line()).model_copy(update={"sections": ()})),
        *(draw(detail) for draw in (time_distance, day_profile) for detail in details),
    ]


def test_plotly_accepts_every_chart(charts):
    for chart in charts:
        figure = chart.to_plotly()
        assert isinstance(figure, go.Figure) and len(figure.data) == len(chart.data)
        assert json.loads(chart.to_json(), parse_constant=pytest.fail).keys() == {"data", "layout"}


def test_nothing_that_plotly_shows_holds_a_users_markup(charts):
    def texts(value):
        if isinstance(value, dict):
            return [text for key, each in value.items() if key != "meta" for text in texts(each)]
        return [text for each in value for text in texts(each)] if isinstance(value, list) else [str(value)]

    shown = "\n".join(text for chart in charts for text in texts(chart.to_dict())).replace("<br>", "")
    assert "&lt;b&gt;&#37;{x} &amp;amp; &#36;1&#36;&lt;/b&gt;" in shown and "&#37;{y}" in shown
    assert not any(markup in shown for markup in ("<", "%{", "$"))
