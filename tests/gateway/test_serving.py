"""The gateway as a process: who is let in, its limits, and how it starts and stops."""

import json
import re
import socket
from urllib.parse import urlsplit

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.gateways import Gateway, problem, study_path
from tests.platforms import railcap, wait_until

TOKEN = "an-invented-token"


@pytest.mark.parametrize("command", [("up",), ("service", "gateway")])
def test_an_open_address_needs_a_token(command):
    refused = railcap(*command, "--host", "0.0.0.0")
    assert (refused.returncode, "set RAILCAP_TOKEN" in refused.stderr) == (2, True)


def test_a_one_shot_command_does_not_load_the_gateway(line):
    done = railcap("sections", line, PYTHONPROFILEIMPORTTIME=1)
    assert (done.returncode, "railcap.client" in done.stderr) == (0, True)
    assert not re.search(r"\| +(railcap\.gateway|fastapi|uvicorn)\b", done.stderr)


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        failed = railcap("up", "--port", port)
    assert (failed.returncode, f"port {port}: Address already in use" in failed.stderr) == (1, True)


def test_a_token_is_demanded_everywhere_but_on_the_probes(processes, network):
    with Gateway.on(processes, network, RAILCAP_TOKEN=TOKEN) as gateway:
        bearer = {"Authorization": f"Bearer {TOKEN}"}
        routes = gateway.http.get("/openapi.json", headers=bearer).json()["paths"]
        for path, operations in (routes | {"/": ["get"]}).items():
            for method in operations:
                expected = 200 if path in ("/healthz", "/readyz") else 401
                assert gateway.http.request(method, path).status_code == expected, path
        for wrong in ("Bearer wrong", "Bearer", TOKEN, "Basic ?", "Basic YQ"):
            refusal = gateway.http.get("/api/v1/studies", headers={"Authorization": wrong})
            assert problem(refusal, 401)["kind"] == "unauthorized"
        assert refusal.headers["www-authenticate"].startswith("Basic ")
        assert gateway.http.get("/api/v1/studies", auth=("anyone", TOKEN)).json() == {"studies": []}
        with pytest.raises(InvalidStatus, match="401"), connect(gateway.websocket(), proxy=None):
            pass
        with connect(gateway.websocket(), additional_headers=bearer, proxy=None) as stream:
            assert stream.ping().wait(30)
    assert TOKEN not in "".join(gateway.log)


def test_another_sites_page_cannot_open_the_websocket(gateway):
    with pytest.raises(InvalidStatus, match="403"), connect(gateway.websocket(), origin="null", proxy=None):
        pass
    with connect(gateway.websocket(study="quiet"), origin=gateway.url, proxy=None) as stream:
        assert stream.ping().wait(30)


def test_a_body_over_the_limit_is_refused_whether_or_not_it_says_its_length(processes, network):
    with Gateway.on(processes, network, RAILCAP_MAX_BODY_MB=0.01) as gateway:
        body = b"x" * 10_001
        for request in (
            {"content": body},
            {"content": iter([body[:5000], body[5000:]])},
            {"files": {"files": body}},
        ):
            answer = gateway.http.put(study_path("big"), **request)
            assert "limit of 0.01 MB" in problem(answer, 413)["detail"]


def test_a_requests_trace_goes_on_into_the_services(processes, network, loop, line, tmp_path):
    spans, trace = tmp_path / "spans.jsonl", "0af7651916cd43dd8448eb211c80319c"
    loop.enter(network.host(follow_events=False, trace_file=spans))
    with Gateway.on(processes, network, RAILCAP_TRACE_FILE=spans) as gateway:
        gateway.put("line", line, headers={"traceparent": f"00-{trace}-b7ad6b7169203331-01"})
    wait_until(lambda: "registry store" in spans.read_text())
    found = [json.loads(span) for span in spans.read_text().splitlines()]
    assert {span["context"]["trace_id"] for span in found} == {f"0x{trace}"}
    assert {span["name"] for span in found} >= {"PUT /api/v1/studies/{name}", "registry store"}


def test_a_lost_broker_is_told_and_streams_go_on_when_it_is_back(processes, line, tmp_path):
    up = ("up", "--data", tmp_path / "data", "--service", "registry", "--broker-port")
    platform, url = processes.serve(*up, 0)
    with Gateway.of(processes.start("service", "gateway", "--server", url)) as gateway:
        with gateway.events(kind="study-changed") as events:
            gateway.store("before", line)
            platform.terminate()
            platform.wait(60)
            wait_until(lambda: gateway.http.get("/readyz").status_code == 503)
            assert "lost the broker" in problem(gateway.http.get("/api/v1/studies"), 503)["detail"]
            assert gateway.http.get("/healthz").status_code == 200

            processes.serve(*up, urlsplit(url).port)
            wait_until(lambda: gateway.http.get("/readyz").status_code == 200)
            gateway.store("after", line)
            studies = (event["subject"] for _, event in events if event)
            assert [next(studies), next(studies)] == ["before", "after"]
        assert gateway.process.poll() is None
