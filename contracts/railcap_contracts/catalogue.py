"""Every kind of job, for the specifications and for whoever serves any result."""

from typing import Any

from railcap_contracts import advice, delays, followup, investment, messages, passengers, simulation, waiting
from railcap_contracts.closure import CLOSURE
from railcap_contracts.comparison import COMPARE
from railcap_contracts.history import HISTORY, OVERLAP
from railcap_contracts.jobs import JobKind
from railcap_contracts.orders import ORDERS
from railcap_contracts.paths import PATHS, SATURATION
from railcap_contracts.running import RUNNING
from railcap_contracts.stations import STATIONS
from railcap_contracts.utilization import UTILIZATION

JOB_KINDS: tuple[JobKind[Any, Any], ...] = (
    messages.STORE,
    messages.VARY,
    messages.EXPORT,
    messages.SECTIONS,
    messages.CAPACITY,
    messages.EXPLAIN,
    OVERLAP,
    ORDERS,
    PATHS,
    SATURATION,
    CLOSURE,
    UTILIZATION,
    STATIONS,
    HISTORY,
    COMPARE,
    RUNNING,
    *delays.KINDS,
    *simulation.KINDS,
    *passengers.KINDS,
    *advice.KINDS,
    *waiting.KINDS,
    *investment.KINDS,
    *followup.KINDS,
)
