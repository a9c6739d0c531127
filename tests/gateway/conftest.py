import contextlib

import pytest

from railcap.runtime.threads import LoopThread
from tests.gateways import Gateway


@pytest.fixture
def name(request):
    """A study name that no other test has."""
    return request.node.name[:100]


@pytest.fixture
def loop(network):
    """Runs coroutines and hosts services beside a test that blocks."""
    with contextlib.closing(LoopThread()) as thread:
        yield thread


@pytest.fixture
def alone(processes, network):
    """A gateway on a broker of its own, with no service."""
    with Gateway.on(processes, network, RAILCAP_SERVICE_WAIT_S=0.2) as gateway:
        yield gateway
    assert not [line for line in gateway.log if "Traceback" in line], "".join(gateway.log)
