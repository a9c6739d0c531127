"""The event stream when clients are slow or come back, and when the store drops or holds odd things."""

import contextlib
import http.client
import itertools
import socket
from datetime import UTC, datetime
from urllib.parse import urlsplit

import psutil
import pytest
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from railcap.gateway.events.hub import RECENT_BYTES
from railcap.runtime import stores
from railcap_contracts import subjects
from railcap_contracts.jobs import Job
from railcap_contracts.messages import JobChanged
from tests.gateways import Gateway, present_state, server_sent

LARGE_BYTES = 20_000


@pytest.fixture
def bus(network, loop):
    stack = contextlib.AsyncExitStack()
    loop.enter(stack)
    return loop.run(stack.enter_async_context(network.bus()))


@pytest.fixture
def publish(loop, bus):
    """As an outside publisher would, of a kind that this version does not know."""

    async def send(count, body, study, kind):
        for _ in range(count):
            stored = await bus.js.publish(subjects.event(kind, study), body)
        return stored.seq

    def publish(count=1, size=0, body=None, study="s", kind="invented"):
        return loop.run(send(count, body or b'{"text":\n"%s"}' % (b"x" * size), study, kind))

    return publish


def ids(events, count):
    return [id for id, _ in itertools.islice(events, count)]


@contextlib.contextmanager
def stalled(gateway):
    """A subscriber that does not read, until its lines are asked for."""
    with socket.socket() as connection:
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
        connection.settimeout(120)
        connection.connect(("127.0.0.1", urlsplit(gateway.url).port))
        connection.sendall(b"GET /api/v1/events?after=0 HTTP/1.1\r\nHost: localhost\r\n\r\n")
        with contextlib.closing(http.client.HTTPResponse(connection)) as answer:
            answer.begin()
            yield server_sent(line.decode().rstrip("\n") for line in answer)


def test_whoever_leaves_half_way_through_the_state_misses_nothing(alone, network, loop, line):
    loop.enter(network.host(follow_events=False))
    for name in ("one", "two", "three"):
        alone.store(name, line)
    with alone.events(kind="study-changed") as events:
        place, first = next(events)
    alone.store("four", line)
    with alone.events(kind="study-changed", headers={"Last-Event-ID": str(place)}) as events:
        rest = [event["subject"] for _, event in itertools.islice(events, 3)]
    assert [first["subject"], *rest] == ["one", "two", "three", "four"]


def test_the_state_holds_only_jobs_that_have_not_ended(alone, loop, bus, publish):
    now = datetime.now(UTC)
    for id, recorded in {"going": "running", "unannounced": "done"}.items():
        job = Job(id=id, service="s", kind="k", study="s", request={}, submitted=now, updated=now)
        loop.run(bus.job_records.replace(id, job.model_copy(update={"status": recorded}), 0))
        for done in (1, 2):
            loop.run(bus.announce(JobChanged(study="s", job=job.model_copy(update={"done": done}))))
    with alone.events(after=3) as events:
        next(events)
    with alone.events() as events:
        jobs = [event["data"]["job"] for _, event in present_state(events)]
    assert [(job["id"], job["done"]) for job in jobs] == [("going", 2)]


def test_a_stalled_client_holds_nobody_up_takes_no_memory_and_misses_nothing(alone, publish):
    count, gateway = 2 * RECENT_BYTES // LARGE_BYTES, psutil.Process(alone.process.pid)
    with stalled(alone) as slow, alone.events(after=0) as quick:
        memory = []
        for start in range(0, 10 * count, count):
            publish(count, LARGE_BYTES)
            assert ids(quick, count) == list(range(start + 1, start + count + 1))
            memory.append(gateway.memory_info().rss)
        assert memory[-1] - memory[2] < 7 * count * LARGE_BYTES / 2
        assert ids(slow, 10 * count) == list(range(1, 10 * count + 1))
        assert publish() == next(slow)[0]


def test_a_filter_holds_for_events_that_are_read_from_the_store(alone, publish):
    wanted = [publish(study="Køge 2.0") for _ in range(300)]
    publish(2 * RECENT_BYTES // LARGE_BYTES, LARGE_BYTES)
    wanted.append(publish(study="Køge 2.0"))
    with alone.events(after=wanted[-1] - 1) as events:
        next(events)
    with alone.events(study="Køge 2.0", after=0) as events:
        assert ids(events, 301) == wanted


def test_a_client_is_told_of_dropped_events_and_studies_outlive_them(
    processes, network, loop, bus, line, publish
):
    loop.enter(network.host(follow_events=False))
    with Gateway.on(processes, network) as gateway:
        gateway.store("line", line)
    last = publish(3)
    loop.run(bus.js.purge_stream(stores.EVENTS, seq=last))
    with Gateway.on(processes, network) as gateway:
        for after in (last - 2, last + 1):
            with gateway.events(after=after) as events:
                missed, study = (event for _, event in present_state(events))
            assert missed["type"] == "railcap.v1.events-missed"
            assert missed["data"] == {"after": after, "first": last, "last": last}
            assert (study["type"], study["data"]["trains"]) == ("railcap.v1.study-changed", 10)
        with gateway.events(after=last - 1) as events:
            assert next(events)[0] == last


def test_a_garbled_event_stops_nothing(alone, publish):
    with alone.events(after=0) as events:
        for body in (b"\xff not JSON", b"[]", b'{"job": 1}', b'{"job": NaN}'):
            publish(body=body, kind="job-changed")
        last = publish()
        id, event = next(events)
    assert (id, event["type"], event["id"]) == (last, "railcap.v1.invented", str(last))


def test_stopping_does_not_wait_for_open_streams(processes, network, publish):
    with (
        Gateway.on(processes, network, RAILCAP_DRAIN_S=600) as gateway,
        stalled(gateway),
        gateway.events(kind="compressed") as idle,
        connect(gateway.websocket(kind="compressed"), proxy=None) as stream,
        connect(gateway.websocket(), proxy=None, max_queue=1, close_timeout=0),
    ):
        last = publish(4 * RECENT_BYTES // LARGE_BYTES, LARGE_BYTES)
        with gateway.events(after=last - 1) as events:
            next(events)
        gateway.process.terminate()
        assert gateway.process.wait(30) == 0
        assert [event for _, event in idle if event] == []
        with pytest.raises(ConnectionClosed, match="1012"):
            stream.recv(30)
    assert "Traceback" not in "".join(gateway.log)
