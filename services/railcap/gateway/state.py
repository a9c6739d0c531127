"""What the requests to one gateway share. None of it needs to outlive the process."""

from dataclasses import dataclass, field

from cachetools import LRUCache

from railcap.client import GatewayClient
from railcap.gateway.cache import BodyCache
from railcap.gateway.events.hub import Hub
from railcap.gateway.options import Options

_CACHE_BYTES = 128 * 2**20


@dataclass(frozen=True)
class State:
    client: GatewayClient
    options: Options
    hub: Hub
    bodies: BodyCache = field(default_factory=lambda: BodyCache(_CACHE_BYTES))
    promised: LRUCache[str, int] = field(default_factory=lambda: LRUCache(10_000))
    """The run of each job that somebody was told to come back for, and whose end nobody has been told."""
