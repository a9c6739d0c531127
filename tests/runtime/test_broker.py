import asyncio
import os
import signal
import socket
import sys
from pathlib import Path

import psutil
import pytest

from railcap.runtime.broker import Broker
from railcap.runtime.bus import open_bus
from railcap.runtime.settings import Settings
from railcap_contracts.errors import UnavailableError
from tests.platforms import brokers_of, gone, railcap, wait_until

HOLD_A_BROKER = """
import asyncio, pathlib, sys, time
from railcap.runtime.broker import Broker
from railcap.runtime.settings import Settings
with Broker(Settings(), *map(pathlib.Path, sys.argv[1:])) as broker:
    asyncio.run(broker.url())
    print(broker.folder, flush=True)
    time.sleep(120)
"""


async def test_it_is_private():
    with Broker(Settings()) as broker:
        url = await broker.url()
        (server,) = brokers_of(os.getpid())
        assert {c.laddr.ip for c in server.net_connections() if c.status == "LISTEN"} == {"127.0.0.1"}
        for process in (server, server.parent()):
            assert broker.token not in f"{process.cmdline()} {process.environ()}"
        assert (broker.folder / "nats.conf").stat().st_mode & 0o077 == 0
        for token in (None, "wrong"):
            with pytest.raises(UnavailableError, match="did not let us in"):
                async with open_bus(url, token, "test", Settings()):
                    pass
    assert gone(server)
    assert not broker.folder.exists()


async def test_it_gives_way_if_the_usual_port_is_taken(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        monkeypatch.setattr("railcap.runtime.tokens.DEFAULT_PORT", port)
        with Broker(Settings(), port=None) as broker:
            assert not (await broker.url()).endswith(f":{port}")
    with Broker(Settings(), port=None) as broker:
        assert (await broker.url()).endswith(f":{port}")


async def test_a_data_folder_keeps_what_was_stored_and_takes_one_broker(tmp_path):
    data = tmp_path / 'Køge "data" $HOME'
    with Broker(Settings(), data) as first:
        async with open_bus(await first.url(), first.token, "test", Settings()) as bus:
            blob = await bus.objects.put(b"kept")
        with pytest.raises(UnavailableError, match="already running"), Broker(Settings(), data):
            pass
        assert first.running
    with Broker(Settings(), data) as second:
        async with open_bus(await second.url(), first.token, "test", Settings()) as bus:
            assert await bus.objects.get(blob) == b"kept"


async def test_a_taken_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with (
            Broker(Settings(), port=port) as broker,
            pytest.raises(UnavailableError, match=f"{port}.*in use"),
        ):
            await broker.url()


def test_a_missing_server_program_is_named(tmp_path):
    with (
        pytest.raises(UnavailableError, match="not a program"),
        Broker(Settings(nats_server=tmp_path / "no")),
    ):
        pass


@pytest.mark.parametrize("kept", [True, False])
def test_a_server_that_lost_its_warden_too_is_reaped_by_the_next(processes, tmp_path, monkeypatch, kept):
    data = [tmp_path / "data"] * kept
    owner = processes.start(*data, command=[sys.executable, "-c", HOLD_A_BROKER], TMPDIR=tmp_path)
    folder = owner.stdout.readline().strip()
    (orphan,) = brokers_of(owner.pid)
    processes.callback(lambda: gone(orphan) or orphan.kill())
    orphan.parent().kill()
    owner.kill()
    owner.wait()
    assert not gone(orphan)

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with Broker(Settings(), *data) as broker:
        asyncio.run(broker.url())
        assert gone(orphan)
    assert Path(folder).exists() == kept


def test_a_stale_pid_file_does_not_end_another_process(processes, tmp_path):
    other = processes.start(command=[sys.executable, "-c", "import time; time.sleep(120)"])
    (tmp_path / "nats.pid").write_text(str(other.pid))
    with Broker(Settings(), tmp_path) as broker:
        asyncio.run(broker.url())
    assert other.poll() is None


STUCK_RULES = """
import pathlib, time
from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import RuleSet

@hookimpl
def railcap_rule_set():
    return RuleSet(name="stuck", title="Never answers")

@hookimpl
def railcap_cuts_at(point):
    pathlib.Path(__file__).with_name("working").touch()
    time.sleep(120)
"""


@pytest.mark.parametrize("moment", ["starting", "working"])
@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -signal.SIGKILL)]
)
def test_no_broker_outlives_a_command(processes, tmp_path, line, moment, number, code):
    (tmp_path / "stuck.py").write_text(STUCK_RULES)
    (installed := tmp_path / "stuck-1.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: stuck\nVersion: 1\n")
    (installed / "entry_points.txt").write_text("[railcap]\nstuck = stuck\n")
    command = processes.start("capacity", line, "--rules", "stuck", PYTHONPATH=tmp_path, TMPDIR=tmp_path)
    (server,) = wait_until(lambda: brokers_of(command.pid))
    family = psutil.Process(command.pid).children(recursive=True)
    if moment == "working":
        wait_until(lambda: (tmp_path / "working").exists() or command.poll() is not None, 200)
        assert command.poll() is None, command.stderr.read()

    os.killpg(command.pid, number)  # As a terminal does on Ctrl-C.
    _, errors = command.communicate(timeout=30)
    assert command.returncode == code
    assert "Traceback" not in errors
    if number == signal.SIGKILL:
        wait_until(lambda: all(map(gone, family)))
    assert server in family
    assert all(map(gone, family))
    assert not list(tmp_path.glob("railcap-broker-*"))


def test_a_command_that_ends_or_fails_leaves_nothing(tmp_path, line):
    for rules, code in (("uic", 0), ("none", 2)):
        assert railcap("sections", line, "--rules", rules, TMPDIR=tmp_path).returncode == code
        assert not list(tmp_path.glob("railcap-broker-*"))
