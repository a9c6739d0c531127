import functools
import json
import re

import jsonschema
import pytest
from asyncapi3 import AsyncAPI3
from openapi_spec_validator import OpenAPIV31SpecValidator

from tests.gateways import problem, study_path

STUDY = "/api/v1/studies/{name}"


@pytest.fixture(scope="module")
def openapi(gateway):
    return gateway.http.get("/openapi.json").json()


def unresolved(document):
    paths = set(re.findall(r'"\$ref": "#/([^"]+)"', json.dumps(document)))
    return {path for path in paths if not functools.reduce(dict.get, path.split("/"), document)}


def test_the_document_is_openapi_3_1(openapi):
    OpenAPIV31SpecValidator(openapi).validate()
    assert not unresolved(openapi)


def test_every_response_is_modelled_and_every_error_is_a_problem(openapi):
    for path, operations in openapi["paths"].items():
        for operation in operations.values():
            assert operation["description"], path
            for status, response in operation["responses"].items():
                content = response.get("content", {})
                assert content or status == "304", (path, status)
                assert all(content[each].get("schema") for each in content if "json" in each), (path, status)
                assert status < "400" or list(content) == ["application/problem+json"], (path, status)


def test_answers_are_what_the_document_says(gateway, openapi, name, line):
    def check(route, answer):
        responses = openapi["paths"][route][answer.request.method.lower()]["responses"]
        schema = responses[str(answer.status_code)]["content"][answer.headers["content-type"]]["schema"]
        jsonschema.validate(answer.json(), schema | {"components": openapi["components"]})
        return answer

    job = check(STUDY, gateway.put(name, line)).json()["job"]
    check(STUDY, gateway.put(name, line, headers={"Prefer": "respond-async"}))
    check(STUDY, gateway.put(name, line, date="never"))
    for what in ("capacity", "sections"):
        for format in ("json", "geojson"):
            check(f"{STUDY}/{what}", gateway.result(name, what, format=format))
    check(f"{STUDY}/explain", gateway.result(name, "explain", **{"from": "A", "to": "C"}))
    check(f"{STUDY}/capacity", gateway.result("no such study"))
    routes = ["studies", "studies/{name}/versions", "jobs", "jobs/{id}", "jobs/{id}/result", "plugins"]
    for route in ("/healthz", "/readyz", *(f"/api/v1/{each}" for each in routes)):
        assert check(route, gateway.http.get(route.format(name=name, id=job))).status_code == 200


def test_the_asyncapi_document_describes_the_streams(gateway, name, line):
    document = gateway.http.get("/asyncapi.json").json()
    AsyncAPI3.model_validate(document)
    assert not unresolved(document)
    assert document["channels"]["events-ws"]["address"] == "/api/v1/events/ws"
    gateway.store(name, line)
    with gateway.events(study=name, kind="study-changed") as events:
        _, event = next(events)
    payload = document["components"]["messages"]["cloud-event-study-changed"]["payload"]
    jsonschema.validate(event, payload | {"components": document["components"]})


@pytest.mark.parametrize(
    "path", ["/docs", "/redoc", study_path("x" * 5000), "/api/v1/jobs/*.>"], ids=range(4)
)
def test_what_is_not_there_is_a_problem(gateway, path):
    assert problem(gateway.http.get(path), 404)["kind"] == "not-found"


def test_a_wrong_method_is_told_the_right_ones(gateway):
    answer = gateway.http.post(study_path("x"))
    assert "does not take POST" in problem(answer, 405)["detail"]
    assert answer.headers["allow"] == "GET, HEAD, PUT"


def test_a_browser_may_run_nothing_that_the_api_sends(gateway):
    headers = gateway.http.get("/api/v1/studies").headers
    assert headers["x-content-type-options"] == "nosniff"
    assert "default-src 'none'" in headers["content-security-policy"]


def test_the_manual_names_every_route(openapi, pytestconfig):
    manual = "".join(path.read_text() for path in (pytestconfig.rootpath / "docs").glob("*.md"))
    paths = [path for path in openapi["paths"] if path.startswith("/api/") and "/figures" not in path]
    assert [path for path in paths if path not in manual] == []
