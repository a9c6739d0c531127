import re

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.gateways import problem


def test_every_route_refuses_a_parameter_that_it_does_not_have(gateway):
    for path, methods in gateway.http.get("/openapi.json").json()["paths"].items():
        for method in methods if path.startswith("/api/") else ():
            answer = gateway.http.request(method, re.sub("{.*?}", "x", path), params={"colour": "red"})
            assert "no parameter 'colour'" in problem(answer, 422)["detail"], path
    assert gateway.http.get("/?colour=red").status_code == 200


def test_a_stream_drops_no_study_silently(gateway):
    assert "given 2 times" in problem(gateway.http.get("/api/v1/events?study=a&study=b"), 422)["detail"]
    with pytest.raises(InvalidStatus, match="422"):
        connect(gateway.websocket(studies="a"))


def test_a_study_with_no_date_holds_for_any_day(gateway, name, line):
    gateway.store(name, line, date="2026-03-04")
    assert gateway.result(name, date="2026-03-04").json() == gateway.result(name).json()
