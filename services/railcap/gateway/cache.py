"""Response bodies that were made lately."""

import asyncio
from collections.abc import Callable, Coroutine, Hashable
from typing import Any

from cachetools import LRUCache


class BodyCache:
    """A key must always mean the same bytes. Callers who ask at once share one making."""

    def __init__(self, most_bytes: int) -> None:
        self._made: LRUCache[Hashable, bytes] = LRUCache(most_bytes, getsizeof=len)
        self._making: dict[Hashable, asyncio.Task[bytes]] = {}

    async def get(self, key: Hashable, make: Callable[[], Coroutine[Any, Any, bytes]]) -> bytes:
        if (body := self._made.get(key)) is not None:
            return body
        if key not in self._making:
            self._making[key] = asyncio.create_task(make())
            self._making[key].add_done_callback(lambda task: self._keep(key, task))
        return await asyncio.shield(self._making[key])

    def _keep(self, key: Hashable, task: asyncio.Task[bytes]) -> None:
        del self._making[key]
        if not task.cancelled() and not task.exception() and len(task.result()) <= self._made.maxsize:
            self._made[key] = task.result()
