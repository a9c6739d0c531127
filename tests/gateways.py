"""A real gateway for tests: the `railcap` command, with its broker and uvicorn on loopback."""

import contextlib
import itertools
import json
import re
import subprocess
import threading
import time
from dataclasses import dataclass
from http import HTTPStatus
from urllib.parse import quote, urlencode

import httpx

from railcap.sources import gather_sources


def study_path(name):
    return f"/api/v1/studies/{quote(name, safe='')}"


@dataclass
class Gateway:
    url: str
    broker: str
    process: subprocess.Popen
    http: httpx.Client
    log: list

    @classmethod
    def up(cls, processes, data, *arguments, **environment):
        """The whole platform."""
        return cls.of(processes.start("up", "--data", data, "--broker-port", 0, *arguments, **environment))

    @classmethod
    def on(cls, processes, network, *arguments, **environment):
        """The gateway alone, on a broker of the test's own."""
        command = ("service", "gateway", "--server", network.url, *arguments)
        return cls.of(processes.start(*command, RAILCAP_BROKER_TOKEN=network.token, **environment))

    @classmethod
    @contextlib.contextmanager
    def of(cls, process):
        ready = process.stdout.readline()
        assert " is up" in ready, process.stderr.read()
        url, log = re.search(r"http://[^\s,]+", ready)[0], []
        reading = threading.Thread(target=log.extend, args=(process.stderr,), daemon=True)
        reading.start()
        try:
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as http:
                yield cls(url, ready.split()[-1], process, http, log)
        finally:
            process.terminate()
            process.wait(60)
            reading.join(10)

    def put(self, name, source, headers=None, **query):
        """`source` is a file, a folder or `example:NAME`."""
        (read,) = gather_sources([source])
        return self.http.put(study_path(name), content=read.content, params=query, headers=headers)

    def store(self, name, source, **query):
        stored = self.put(name, source, **query)
        assert stored.status_code in (200, 201), stored.text
        return stored.json()

    def result(self, name, what="capacity", headers=None, **query):
        """The first answer that is not 202."""
        deadline, path = time.monotonic() + 240, f"{study_path(name)}/{what}"
        while (answer := self.http.get(path, params=query, headers=headers)).status_code == 202:
            assert time.monotonic() < deadline, "202 for ever"
            time.sleep(0.05)
        return answer

    def websocket(self, **query):
        return f"{self.url.replace('http', 'ws', 1)}/api/v1/events/ws?{urlencode(query)}"

    @contextlib.contextmanager
    def events(self, headers=None, **query):
        """The server-sent events, each as the id that a browser would resume from, and its data."""
        with self.http.stream("GET", "/api/v1/events", params=query, headers=headers) as stream:
            assert stream.status_code == 200, stream.read()
            yield server_sent(stream.iter_lines())


def problem(answer, status):
    """The body of an answer that must be RFC 9457 problem details."""
    assert (answer.status_code, answer.headers["content-type"]) == (status, "application/problem+json")
    assert answer.headers["x-content-type-options"] == "nosniff"
    body = answer.json()
    assert (body["type"], body["status"], body["title"]) == ("about:blank", status, HTTPStatus(status).phrase)
    assert body["detail"]
    assert isinstance(body["faults"], list)
    return body


def present_state(events):
    """The events up to the bare id that ends the present state."""
    return list(itertools.takewhile(lambda each: each[1] is not None, events))


def server_sent(lines):
    """The data is None where only the id moves."""
    id, fields = None, {}
    for line in lines:
        if line:
            name, _, value = line.partition(": ")
            fields[name] = value
            continue
        assert "event" not in fields
        id = int(fields["id"]) if "id" in fields else id
        if "id" in fields or "data" in fields:
            yield id, json.loads(fields.get("data", "null"))
        fields = {}
