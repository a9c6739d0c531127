"""Why a section is full, what still fits, and what a change would do: one route for each kind of job."""

from collections.abc import Awaitable, Callable
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Response

from railcap.gateway.dependencies import Results
from railcap.gateway.earlier import comparison_question, history_question
from railcap.gateway.formats import Offer
from railcap.gateway.formats.geojson import capacity_features
from railcap.gateway.questions import question_for
from railcap.gateway.routes.capacity import MapFormat, Table, TableFormat
from railcap_contracts.closure import CLOSURE
from railcap_contracts.comparison import COMPARE
from railcap_contracts.history import HISTORY
from railcap_contracts.jobs import JobKind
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
_OWN_QUESTIONS: dict[str, Callable[..., Awaitable[Any]]] = {
    HISTORY.name: history_question,
    COMPARE.name: comparison_question,
}


def request_of(kind: JobKind[Any, Any]) -> Any:
    """For a route's signature: the request for this job, from the query."""
    return Depends(_OWN_QUESTIONS.get(kind.name) or question_for(kind.request))


def _add_route(offer: Offer[Any, Any]) -> None:
    kind = offer.kind

    async def answer(
        request: Annotated[Any, request_of(kind)], results: Results, format: Any = None, table: Table = None
    ) -> Response:
        return await offer.answer(results, request, format, table)

    answer.__annotations__["format"] = MapFormat if offer.features else TableFormat
    router.add_api_route(
        f"/{kind.name}",
        answer,
        name=f"get_{kind.name}",
        description=f"{kind.result.__doc__}\n\n{kind.request.__doc__}",
        responses=offer.responses,
    )


for each in _OFFERS:
    _add_route(each)
