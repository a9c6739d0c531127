"""The event stream, as a client of the running platform sees it."""

import itertools
import json
import os
import re
import sys

import pytest
from cloudevents.core.formats.json import JSONFormat
from cloudevents.core.v1.event import CloudEvent
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from railcap.runtime import tokens
from railcap.runtime.settings import Settings
from tests.gateways import present_state, problem
from tests.platforms import ROOT, write_line


def kinds(events):
    return [event["type"].removeprefix("railcap.v1.") for _, event in events]


def settle(gateway, name, folder):
    """Store a study, and wait until the platform has stated its capacity."""
    revision = gateway.store(name, folder)["revision"]
    with gateway.events(study=name, kind="stated") as events:
        return next(id for id, event in events if event and event["data"]["revision"] == revision)


def test_a_new_client_gets_the_present_state_and_then_what_happens(gateway, name, tmp_path):
    for trains in (3, 4):
        settle(gateway, name, write_line(tmp_path / "line", trains))
    with gateway.events(study=name) as events:
        state = present_state(events)
        assert kinds(state) == ["study-changed", "compressed", "stated"]
        assert [event["data"]["revision"] for _, event in state] == [2, 2, 2]

        gateway.store(f"not {name}", tmp_path / "line")
        last = settle(gateway, name, write_line(tmp_path / "line", 5))
        live = [next(events)]
        while live[-1][0] != last:
            live.append(next(events))
    assert {event["subject"] for _, event in live} == {name}
    assert [kind for kind in kinds(live) if kind != "job-changed"] == [
        "study-changed",
        "compressed",
        "stated",
    ]
    jobs = [event["data"]["job"] for _, event in live if "job" in event["type"]]
    assert [job["status"] for job in jobs if job["kind"] == "store"] == ["queued", "running", "done"]

    with gateway.events(study=name, after=0, headers={"Last-Event-ID": str(live[1][0])}) as events:
        assert list(itertools.islice(events, len(live) - 2)) == live[2:]


def test_events_are_cloudevents(gateway, name, line):
    settle(gateway, name, line)
    with gateway.events(study=name, kind="study-changed,compressed") as events:
        state = present_state(events)
    assert len(state) == 2
    for id, event in state:
        checked = JSONFormat().read(CloudEvent, json.dumps(event))
        assert (checked.get_id(), checked.get_subject()) == (event["id"], name)
        assert checked.get_time().tzinfo
        assert (checked.get_data()["study"], checked.get_extension("sequence")) == (name, f"{id:020}")
        assert re.fullmatch("00-[0-9a-f]{32}-[0-9a-f]{16}-[0-9a-f]{2}", event["traceparent"])


def test_the_websocket_carries_the_same(gateway, name, line):
    settle(gateway, name, line)
    with gateway.events(study=name) as events:
        changed, compressed, stated = (event for _, event in present_state(events))
    with connect(gateway.websocket(study=name), subprotocols=["cloudevents.json"], proxy=None) as stream:
        assert stream.subprotocol == "cloudevents.json"
        assert [json.loads(stream.recv(60)) for _ in range(3)] == [changed, compressed, stated]
        gateway.result(name, rules="se")
        assert json.loads(stream.recv(60))["data"]["job"]["request"]["rules"] == "se"
    resumed = gateway.websocket(study=name, kind="compressed", after=changed["sequence"])
    with connect(resumed, proxy=None) as stream:
        assert json.loads(stream.recv(60)) == compressed


def test_a_bad_subscription_is_refused(gateway):
    assert "choose from study-changed" in problem(gateway.http.get("/api/v1/events?kind=x"), 422)["detail"]
    answer = gateway.http.get("/api/v1/events", headers={"Last-Event-ID": "yesterday"})
    assert "last-event-id is 'yesterday'" in problem(answer, 422)["detail"]
    for query in ({"kind": "x"}, {"after": -1}):
        with pytest.raises(InvalidStatus, match="422"), connect(gateway.websocket(**query), proxy=None):
            pass


@pytest.mark.parametrize(("language", "program"), [("python", [sys.executable, "-uc"]), ("sh", ["sh", "-c"])])
def test_the_subscribers_in_the_manual_run(gateway, processes, line, language, program):
    (text,) = re.findall(f"```{language}\n(.*?)```", (ROOT / "docs/events.md").read_text(), re.DOTALL)
    assert len(text.splitlines()) < 20
    settle(gateway, f"read in {language}", line)
    subscriber = processes.start(
        text,
        command=program,
        RAILCAP_URL=gateway.url,
        RAILCAP_SERVER=gateway.broker,
        RAILCAP_BROKER_TOKEN=tokens.find(gateway.broker, Settings()),
        no_proxy="*",
    )
    processes.callback(os.killpg, subscriber.pid, 9)
    assert any(f"read in {language}" in said and "free" in said for said in subscriber.stdout)
