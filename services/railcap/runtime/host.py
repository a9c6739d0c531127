"""Hosting services in this process."""

import asyncio
import contextlib
import functools
import logging
import sys
from collections.abc import AsyncIterator, Callable, Iterable
from importlib.metadata import entry_points

from nats.aio.msg import Msg

from railcap.runtime.build import build_of
from railcap.runtime.bus import Bus, broker_errors, open_bus
from railcap.runtime.consumer import Consumer
from railcap.runtime.jobs import Jobs
from railcap.runtime.plugins import Plugins, load_plugins
from railcap.runtime.service import RAILCAP_VERSION, Context, Service
from railcap.runtime.settings import Settings
from railcap.runtime.stores import prepare_shards
from railcap.runtime.studies import Studies
from railcap.runtime.workers import EventWorker, JobWorker
from railcap_contracts import subjects
from railcap_contracts.faults import InputError
from railcap_contracts.jobs import ServiceInfo

log = logging.getLogger(__name__)

_GROUP = "railcap.services"


def service_names() -> list[str]:
    return sorted(entry_points(group=_GROUP).names)


def load_services(names: Iterable[str] | None = None) -> list[Service]:
    """Import the services with these names, or all, and the plugins. This is the slow part of starting."""
    installed = entry_points(group=_GROUP)
    wanted = sorted(installed.names) if names is None else list(names)
    for name in wanted:
        if name not in installed.names:
            raise InputError(
                f"there is no service {name!r}; choose from {', '.join(sorted(installed.names))}"
            )
    services = [installed[name].load() for name in wanted]
    load_plugins()
    if "numba" in sys.modules:
        _tell_of_compiling()
    return services


@contextlib.asynccontextmanager
async def host(
    services: Iterable[Service],
    url: str,
    token: str | None,
    settings: Settings,
    *,
    follow_events: bool = True,
    plugins: Plugins | None = None,
) -> AsyncIterator[Callable[[], bool]]:
    """Run services, each on its own connection, just as if it had a process to itself.

    Yields a check that no connection has closed for good. One that is merely lost comes back by itself.
    """
    consumers: list[Consumer] = []
    async with contextlib.AsyncExitStack() as connections:
        try:
            for service in services:
                bus = await connections.enter_async_context(open_bus(url, token, service.name, settings))
                with broker_errors():
                    await _start(service, bus, plugins or load_plugins(), follow_events, consumers)
            yield lambda: not any(consumer.bus.connection.is_closed for consumer in consumers)
        finally:
            await asyncio.gather(*(consumer.stop() for consumer in consumers))


async def _start(
    service: Service, bus: Bus, plugins: Plugins, follow_events: bool, started: list[Consumer]
) -> None:
    await prepare_shards(bus.js)
    build = build_of(plugins.listing())
    context = Context(bus, Jobs(bus), Studies(bus), plugins)
    consumers: list[Consumer] = [JobWorker(context, *job, build) for job in service.jobs.items()]
    if follow_events:
        consumers += [EventWorker(context, *reaction) for reaction in service.reactions.items()]
    for consumer in consumers:
        started.append(consumer)
        # Following one event at a time leaves the other lanes to the jobs that somebody is waiting for.
        await consumer.start(bus.settings.concurrency if isinstance(consumer, JobWorker) else 1)
    info = ServiceInfo(
        name=service.name, railcap_version=RAILCAP_VERSION, build=build, plugins=plugins.listing()
    )

    async def answer(ping: Msg) -> None:
        await ping.respond(bus.encode(info))

    await bus.connection.subscribe(subjects.ping(service.name), cb=answer)
    await bus.connection.flush()


@functools.cache
def _tell_of_compiling() -> None:
    from numba.core import event

    class Notice(event.Listener):
        told = False

        def on_start(self, event: object) -> None:
            if not self.told:
                self.told = True
                log.info("compiling for this machine; only the first run takes this long")

        def on_end(self, event: object) -> None:
            pass

    event.register("numba:compile", Notice())
