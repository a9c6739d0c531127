"""Real brokers for the tests, and no trace of the user's own settings."""

import asyncio
import inspect
import os

import pytest

from railcap.runtime.broker import Broker
from railcap.runtime.settings import Settings
from tests.gateways import Gateway
from tests.platforms import Network, Processes, write_line

TIME_LIMIT_S = 300


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    """Run each `async def` test in a loop of its own."""
    test = pyfuncitem.obj
    if not inspect.iscoroutinefunction(test):
        return None
    arguments = {name: pyfuncitem.funcargs[name] for name in inspect.signature(test).parameters}
    asyncio.run(asyncio.wait_for(test(**arguments), TIME_LIMIT_S))
    return True


@pytest.fixture(scope="session", autouse=True)
def clean_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("RAILCAP_", "OTEL_")) and name != "RAILCAP_NATS_SERVER":
                patch.delenv(name)
        patch.delenv("FORCE_COLOR", raising=False)
        patch.setenv("COLUMNS", "80")
        patch.setenv("RAILCAP_PORT", "0")
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        patch.setenv("RAILCAP_DATA", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture
def network():
    """A fresh nats-server, to host services on and connect clients to."""
    with Broker(Settings()) as broker:
        yield Network(asyncio.run(broker.url()), broker.token)


@pytest.fixture
def processes():
    """Starts railcap commands, and ends those that are still running after the test."""
    with Processes() as started:
        yield started


@pytest.fixture(scope="session")
def gateway(clean_environment, tmp_path_factory):
    """One `railcap up` for all tests, so give your studies names of their own."""
    with Processes() as started, Gateway.up(started, tmp_path_factory.mktemp("gateway")) as running:
        yield running


@pytest.fixture
def line(tmp_path):
    return write_line(tmp_path / "line")
