"""What the requests to one gateway share. None of it needs to outlive the process."""

from dataclasses import dataclass, field

from cachetools import LRUCache, TTLCache

from railcap.client import GatewayClient
from railcap.gateway.cache import BodyCache
from railcap.gateway.events.hub import Hub
from railcap.gateway.options import Options
from railcap_contracts.jobs import Job

_CACHE_BYTES = 128 * 2**20
_TRUSTED_S = 1


@dataclass(frozen=True)
class State:
    client: GatewayClient
    options: Options
    hub: Hub
    bodies: BodyCache = field(default_factory=lambda: BodyCache(_CACHE_BYTES))
    just_done: TTLCache[str, Job] = field(default_factory=lambda: TTLCache(1000, _TRUSTED_S))
    """By request. Only an upgraded service outdates a done job, so the broker is not asked each time."""
    promised: LRUCache[str, int] = field(default_factory=lambda: LRUCache(10_000))
    """The run of each job that somebody was told to come back for, and whose end nobody has been told."""
