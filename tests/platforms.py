"""Running the platform in tests: in this process, or as the commands that users type."""

import asyncio
import contextlib
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from railcap.client import AsyncClient
from railcap.runtime.bus import open_bus
from railcap.runtime.host import host, load_services
from railcap.runtime.settings import Settings

ROOT = Path(__file__).parent.parent
RAILCAP = [sys.executable, "-m", "railcap"]
QUICK = {"retry_wait_s": 0.02, "service_wait_s": 0.3, "drain_s": 0}


def write_line(folder, trains=10, names=("Aby", "Bro", "Cel")):
    """An invented double track A-B-C. Equal trains leave A from 7:00, six minutes apart.

    Each needs one headway of 180 s, so ten of them use 1,800 s: half the peak hour.
    """
    folder.mkdir(exist_ok=True)
    points = [f'{id},"{name}"' for id, name in zip("ABC", names, strict=True)]
    calls = [
        f"T{train},{point},{minute // 60}:{minute % 60:02},{minute // 60}:{minute % 60:02}"
        for train in range(trains)
        for point, minute in zip("ABC", range(420 + 6 * train, 9999, 5), strict=False)
    ]
    tables = {
        "points": ["id,name", *points],
        "links": ["from,to,length_km,tracks,headway_s", "A,B,4,2,180", "B,C,6,2,180"],
        "timetable": ["train,point,arrival,departure", *calls],
    }
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
    return folder


def figure(statement, period="peak"):
    """The line's figure from A to C, in a statement or its JSON."""
    rows = statement["sections"] if isinstance(statement, dict) else statement.model_dump()["sections"]
    (row,) = [row for row in rows if (row["from"], row["to"], row["period"]) == ("A", "C", period)]
    return row


@dataclass
class Network:
    url: str
    token: str

    def host(self, *services, plugins=None, follow_events=True, **settings):
        """The given services, or else the installed ones."""
        return host(
            services or load_services(),
            self.url,
            self.token,
            Settings(**QUICK | settings),
            plugins=plugins,
            follow_events=follow_events,
        )

    def bus(self, **settings):
        return open_bus(self.url, self.token, "test", Settings(**QUICK | settings))

    def client(self, **options):
        return AsyncClient(self.url, token=self.token, **options)


def railcap(*arguments, command=RAILCAP, cwd=None, **environment):
    return subprocess.run(
        [*command, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        cwd=cwd,
        env=os.environ | {name: str(value) for name, value in environment.items()},
    )


def railcap_json(*arguments, **keywords):
    done = railcap(*arguments, "--json", **keywords)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


class Processes(contextlib.ExitStack):
    def start(self, *arguments, command=RAILCAP, **environment):
        process = subprocess.Popen(
            [*command, *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            start_new_session=True,
            env=os.environ | {name: str(value) for name, value in environment.items()},
        )
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def serve(self, *arguments, **environment):
        """A lasting command once it says that it is up, and its broker's address."""
        process = self.start(*arguments, **environment)
        ready = process.stdout.readline()
        assert " is up" in ready, process.stderr.read()
        return process, ready.split()[-1]


def brokers_of(pid):
    """Those that the process itself started, through a warden, and not those of its child commands."""
    found = []
    for child in psutil.Process(pid).children(recursive=True):
        with contextlib.suppress(psutil.NoSuchProcess):
            found += [child] * (child.name() == "nats-server" and pid in [p.pid for p in child.parents()[:2]])
    return found


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_until(condition, limit_s=60):
    deadline = time.monotonic() + limit_s
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return found


async def first(count, deliveries):
    """The first events of a stream."""
    async with contextlib.aclosing(deliveries), asyncio.timeout(120):
        return [await anext(deliveries) for _ in range(count)]
