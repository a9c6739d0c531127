"""Serving the application, in the caller's event loop."""

import asyncio
import contextlib
import ipaddress
import os
import socket
from collections.abc import AsyncIterator, Iterator

import uvicorn

from railcap.client import GatewayClient
from railcap.gateway.app import create_app
from railcap.gateway.events.hub import Hub
from railcap.gateway.options import Options
from railcap.gateway.state import State
from railcap_contracts.errors import UnavailableError
from railcap_contracts.faults import InputError

_STALLED_S = 1
_MOST_MESSAGE_BYTES = 4096


def listen(host: str, port: int, options: Options) -> socket.socket:
    """Take the address before anything else starts, so that a wrong one fails at once."""
    if not options.token and not _is_loopback(host):
        raise InputError(
            f"other machines could reach {host!r}: set RAILCAP_TOKEN to a long random secret, "
            "which every caller must then send"
        )
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server(("127.0.0.1" if host == "localhost" else host, port), family=family)
    except OSError as error:
        cause = error.strerror if (error.errno or 0) <= 0 else os.strerror(error.errno or 0)
        raise UnavailableError(
            f"cannot listen on {host} port {port}: {cause}; see --host and --port"
        ) from None
    # Connections inherit it. Without it, a small body waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


@contextlib.asynccontextmanager
async def serve(client: GatewayClient, listener: socket.socket, options: Options) -> AsyncIterator[None]:
    """On leaving, event streams end at once, and other requests get `drain_s` to finish."""
    hub = Hub(client)
    config = uvicorn.Config(
        create_app(State(client, options, hub)),
        lifespan="off",
        log_config=None,
        access_log=False,
        server_header=False,
        ws_max_size=_MOST_MESSAGE_BYTES,  # Clients have nothing to say.
        ws_per_message_deflate=False,  # It would pack each event anew for each subscriber.
    )
    server = _Server(config)
    async with hub.running():
        serving = asyncio.create_task(server.serve([listener]))
        while not server.started:
            if (await asyncio.wait([serving], timeout=0.005))[0]:
                serving.result()
        try:
            yield
        finally:
            hub.close()
            await server.stop(serving, options.drain_s)


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Signals are for the process that hosts it."""
        yield

    async def stop(self, serving: asyncio.Task[None], drain_s: float) -> None:
        """Uvicorn would wait for ever for a client that has stopped reading."""
        self.should_exit = True
        deadline = asyncio.get_running_loop().time() + drain_s
        while not (await asyncio.wait([serving], timeout=_STALLED_S))[0]:
            late = asyncio.get_running_loop().time() > deadline
            for connection in list(self.server_state.connections):
                if late or connection.transport.get_write_buffer_size():
                    connection.transport.abort()
            self.force_exit = late
        for request in self.server_state.tasks:
            request.cancel()
        serving.result()


def _is_loopback(host: str) -> bool:
    """No name but `localhost` counts, since what a name stands for can change."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
