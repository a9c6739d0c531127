"""Running until stopped: the whole platform, or one service."""

import asyncio
import contextlib
import logging
import signal
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from railcap.cli.printing import log_to_stderr
from railcap.runtime import tokens
from railcap.runtime.broker import ANY_PORT, Broker
from railcap.runtime.bus import without_secrets
from railcap.runtime.host import host as host_services
from railcap.runtime.host import load_services, service_names
from railcap.runtime.service import Service
from railcap.runtime.settings import Settings, read_settings
from railcap_contracts.errors import UnavailableError
from railcap_contracts.faults import InputError

log = logging.getLogger(__name__)

GATEWAY = "gateway"
"""It takes no jobs and has no entry point, so that a one-shot command never loads it."""

Healthy = Callable[[], bool]


@dataclass(frozen=True)
class _Gateway:
    """One that has taken its address, and is yet to serve."""

    address: str
    serve: Callable[[str, str | None], contextlib.AbstractAsyncContextManager[Healthy]]


def run_platform(
    data: Path | None,
    broker_port: int | None,
    names: Sequence[str] | None,
    host: str | None,
    port: int | None,
) -> None:
    settings = read_settings()
    log_to_stderr(times=True)
    names = _known(names or [*service_names(), GATEWAY])
    with (
        _gateway_among(names, settings, host, port) as gateway,
        Broker(settings, data or settings.data, ANY_PORT if broker_port == 0 else broker_port) as broker,
    ):
        services = load_services(name for name in names if name != GATEWAY)

        async def serve() -> None:
            url = await broker.url()
            with tokens.shared(url, broker.token):
                async with _running(services, gateway, url, broker.token, settings) as connected:
                    log.info(
                        "%s running, with data in %s; Ctrl-C stops them", ", ".join(names), broker.folder
                    )
                    dashboard = f"open {gateway.address} for the dashboard, or " if gateway else ""
                    await _until_stopped(
                        f"railcap is up: {dashboard}use --server {url}",
                        healthy=lambda: broker.running and connected(),
                        cause=lambda: f"the broker has stopped serving: {broker.last_words()}",
                    )

        asyncio.run(serve())


def run_service(name: str, server: str | None, host: str | None, port: int | None) -> None:
    settings = read_settings()
    log_to_stderr(times=True)
    url = server or settings.server or f"nats://127.0.0.1:{tokens.DEFAULT_PORT}"
    with _gateway_among(_known([name]), settings, host, port) as gateway:
        services = [] if gateway else load_services([name])

        async def serve() -> None:
            async with _running(services, gateway, url, tokens.find(url, settings), settings) as connected:
                at = f" at {gateway.address}," if gateway else ""
                await _until_stopped(
                    f"{name} is up{at} on {without_secrets(url)}",
                    healthy=connected,
                    cause=lambda: "the broker has closed the connection",
                )

        asyncio.run(serve())


def _known(names: Sequence[str]) -> list[str]:
    known = sorted([*service_names(), GATEWAY])
    for name in names:
        if name not in known:
            raise InputError(f"there is no service {name!r}; choose from {', '.join(known)}")
    return list(dict.fromkeys(names))


@contextlib.contextmanager
def _gateway_among(
    names: Sequence[str], settings: Settings, host: str | None, port: int | None
) -> Iterator[_Gateway | None]:
    if GATEWAY not in names:
        if (host, port) != (None, None):
            raise InputError("--host and --port are the gateway's, and it is not among the services to run")
        yield None
        return
    from railcap.client import GatewayClient
    from railcap.gateway import server
    from railcap.gateway.options import Options

    options = Options(
        token=settings.token.get_secret_value() if settings.token else None,
        most_body_bytes=round(settings.max_body_mb * 1e6),
        result_wait_s=settings.result_wait_s,
        drain_s=settings.drain_s,
    )
    with server.listen(host or settings.host, settings.port if port is None else port, options) as listener:

        @contextlib.asynccontextmanager
        async def serve(url: str, token: str | None) -> AsyncIterator[Healthy]:
            async with GatewayClient(url, token=token) as client, server.serve(client, listener, options):
                yield lambda: not client.closed

        yield _Gateway(server.address_of(listener), serve)


@contextlib.asynccontextmanager
async def _running(
    services: Sequence[Service], gateway: _Gateway | None, url: str, token: str | None, settings: Settings
) -> AsyncIterator[Healthy]:
    """The gateway stops first, while the services can still finish what its callers wait for."""
    async with contextlib.AsyncExitStack() as stack:
        checks = [await stack.enter_async_context(host_services(services, url, token, settings))]
        if gateway:
            checks.append(await stack.enter_async_context(gateway.serve(url, token)))
        yield lambda: all(check() for check in checks)


async def _until_stopped(ready: str, healthy: Healthy, cause: Callable[[], str]) -> None:
    """Says `ready` on standard output only once a signal would drain the work in hand."""
    loop, stop = asyncio.get_running_loop(), asyncio.Event()
    before = {
        number: signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        print(ready, flush=True)
        while not stop.is_set():
            if not healthy():
                raise UnavailableError(cause())
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(stop.wait(), timeout=0.5)
    finally:
        for number, handler in before.items():  # A second signal does not wait for the drain.
            signal.signal(number, handler)
    log.info("stopping")
