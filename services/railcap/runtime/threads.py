"""Keeping computation and the event loop apart. A blocked loop loses its connection to the broker."""

import asyncio
import contextlib
import contextvars
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from typing import Any, ParamSpec, TypeVar

from railcap_contracts.errors import UnavailableError

P = ParamSpec("P")
T = TypeVar("T")

_TIDYING_S = 5


async def in_thread(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Like `asyncio.to_thread`, but a process that is told to stop does not wait for the thread."""
    outcome: Future[T] = Future()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(function(*args, **kwargs))
            except (
                StopIteration,
                SystemExit,
            ) as error:  # The first hangs a future, the second ends the loop.
                outcome.set_exception(RuntimeError(f"the computation raised {error!r}"))
            except BaseException as error:
                outcome.set_exception(error)

    threading.Thread(target=contextvars.copy_context().run, args=(run,), daemon=True).start()
    return await asyncio.wrap_future(outcome)


class LoopThread:
    """An event loop in a thread of its own, for callers that block."""

    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        self._entered = contextlib.AsyncExitStack()
        self._calls: set[asyncio.Task[Any]] = set()
        self._closed = False
        self._thread = threading.Thread(target=self._serve, name="railcap", daemon=True)
        self._thread.start()

    def run(self, coroutine: Coroutine[Any, Any, T]) -> T:
        """An interrupt cancels the call, and leaves the loop fit for the next."""
        if self._closed:
            coroutine.close()
            raise UnavailableError("the client is closed")
        outcome = asyncio.run_coroutine_threadsafe(self._call(coroutine), self._loop)
        try:
            return outcome.result()
        finally:
            outcome.cancel()

    def enter(self, manager: contextlib.AbstractAsyncContextManager[Any]) -> None:
        """It is left on `close`."""
        self.run(self._entered.enter_async_context(manager))

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._loop.call_soon_threadsafe(self._loop.stop)
            self._thread.join()

    def _serve(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            self._loop.run_forever()
            runner.run(self._leave())

    async def _call(self, coroutine: Coroutine[Any, Any, T]) -> T:
        if task := asyncio.current_task():
            self._calls.add(task)
            task.add_done_callback(self._calls.discard)
        return await coroutine

    async def _leave(self) -> None:
        # One that was interrupted is tidying up already, and gets the time for it.
        if tidying := [call for call in self._calls if call.cancelling()]:
            await asyncio.wait(tidying, timeout=_TIDYING_S)
        await end_tasks(*self._calls)
        await self._entered.aclose()


async def end_tasks(*tasks: asyncio.Task[Any]) -> None:
    """Cancel until they have ended: in Python 3.11 `wait_for`, which nats-py uses, can swallow a cancel."""
    while running := [task for task in tasks if not task.done()]:
        for task in running:
            task.cancel()
        await asyncio.wait(running, timeout=_TIDYING_S)
