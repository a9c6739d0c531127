"""Why a section is full, what still fits, and what a change would do: one route for each kind of job."""

from typing import Any

from fastapi import APIRouter

from railcap.gateway.formats import Offer
from railcap.gateway.formats.geojson import capacity_features
from railcap.gateway.routes.offers import add_analysis
from railcap_contracts.closure import CLOSURE
from railcap_contracts.comparison import COMPARE
from railcap_contracts.history import HISTORY
from railcap_contracts.orders import ORDERS
from railcap_contracts.paths import PATHS, SATURATION
from railcap_contracts.running import RUNNING
from railcap_contracts.stations import STATIONS
from railcap_contracts.utilization import UTILIZATION

router = APIRouter(prefix="/api/v1/studies/{name}", tags=["analyses"])

_OFFERS: tuple[Offer[Any, Any], ...] = (
    Offer(UTILIZATION, "sections", capacity_features),
    Offer(STATIONS, "stations"),
    Offer(HISTORY, "sections"),
    Offer(ORDERS, "sections"),
    Offer(PATHS, "paths"),
    Offer(SATURATION, "sections"),
    Offer(RUNNING, "links"),
    Offer(CLOSURE, "workings"),
    Offer(COMPARE, "sections"),
)

for each in _OFFERS:
    add_analysis(router, each)
