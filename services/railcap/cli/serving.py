"""Running until stopped: the whole platform, or one service."""

import asyncio
import contextlib
import logging
import signal
from collections.abc import Callable, Sequence
from pathlib import Path

from railcap.cli.printing import log_to_stderr
from railcap.runtime import tokens
from railcap.runtime.broker import ANY_PORT, Broker
from railcap.runtime.bus import without_secrets
from railcap.runtime.host import host, load_services
from railcap.runtime.settings import read_settings
from railcap_contracts.errors import UnavailableError

log = logging.getLogger(__name__)


def run_platform(data: Path | None, port: int, names: Sequence[str] | None) -> None:
    settings = read_settings()
    log_to_stderr(times=True)
    with Broker(settings, data or settings.data, port or ANY_PORT) as broker:
        services = load_services(names)

        async def serve() -> None:
            url = await broker.url()
            with tokens.shared(url, broker.token):
                async with host(services, url, broker.token, settings) as connected:
                    running = ", ".join(service.name for service in services)
                    log.info("%s running, with data in %s; Ctrl-C stops them", running, broker.folder)
                    await _until_stopped(
                        f"railcap is up: use --server {url}",
                        healthy=lambda: broker.running and connected(),
                        cause=lambda: f"the broker has stopped serving: {broker.last_words()}",
                    )

        asyncio.run(serve())


def run_service(name: str, server: str | None) -> None:
    settings = read_settings()
    log_to_stderr(times=True)
    url = server or settings.server or f"nats://127.0.0.1:{tokens.DEFAULT_PORT}"
    services = load_services([name])

    async def serve() -> None:
        async with host(services, url, tokens.find(url, settings), settings) as connected:
            await _until_stopped(
                f"{name} is up on {without_secrets(url)}",
                healthy=connected,
                cause=lambda: "the broker has closed the connection",
            )

    asyncio.run(serve())


async def _until_stopped(ready: str, healthy: Callable[[], bool], cause: Callable[[], str]) -> None:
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
