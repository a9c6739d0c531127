"""Line sections, and how full they are."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Response

from railcap.gateway.dependencies import Asked, AskedWindow, Results
from railcap.gateway.formats import Offer
from railcap.gateway.formats.geojson import capacity_features, section_features
from railcap_contracts import messages
from railcap_contracts.faults import InputError

router = APIRouter(prefix="/api/v1/studies/{name}", tags=["capacity"])

_STATEMENT = Offer(messages.CAPACITY, "sections", capacity_features)
_SECTIONS = Offer(messages.SECTIONS, "sections", section_features)
_EXPLANATION = Offer(messages.EXPLAIN, "chain")

_FORMAT = Query(description="Default: by the `Accept` header, else JSON.")
TableFormat = Annotated[Literal["json", "csv", "xlsx", "parquet"] | None, _FORMAT]
MapFormat = Annotated[Literal["json", "csv", "xlsx", "parquet", "geojson"] | None, _FORMAT]
Table = Annotated[
    str | None,
    Query(description="Which list of the JSON a CSV or Parquet file holds. Default: the main one."),
]


async def _section(
    asked: Asked,
    window: AskedWindow,
    from_: Annotated[str, Query(alias="from", description="Where the section starts: an id or a name.")],
    to: Annotated[str, Query(description="Where it ends.")],
    via: Annotated[str | None, Query(description="A point on it, if several join those.")] = None,
    period: Annotated[
        Literal["day", "peak", "window"] | None, Query(description="Default: the window, else the peak.")
    ] = None,
) -> messages.ExplainSection:
    if window and period in ("day", "peak"):
        raise InputError(f"give period={period} or a window, not both")
    if period == "window" and not window:
        raise InputError("period=window needs a window, such as window=7:00-8:00")
    when = window or ("day" if period == "day" else "peak")
    return messages.ExplainSection(**asked, from_=from_, to=to, via=via or None, period=when)


AskedSection = Annotated[messages.ExplainSection, Depends(_section)]


@router.get("/capacity", responses=_STATEMENT.responses)
async def get_capacity(
    asked: Asked, window: AskedWindow, results: Results, format: MapFormat = None, table: Table = None
) -> Response:
    """How full each line section is, in the day and the peak, or in a window."""
    return await _STATEMENT.answer(results, messages.StateCapacity(**asked, window=window), format, table)


@router.get("/explain", responses=_EXPLANATION.responses)
async def explain_section(
    section: AskedSection, results: Results, format: TableFormat = None, table: Table = None
) -> Response:
    """What sets one section's figure: its critical chain, compressed times and blocking times."""
    return await _EXPLANATION.answer(results, section, format, table)


@router.get("/sections", responses=_SECTIONS.responses)
async def get_sections(
    asked: Asked, results: Results, format: MapFormat = None, table: Table = None
) -> Response:
    """The line sections that the rules cut, and those that the study gives."""
    return await _SECTIONS.answer(results, messages.CutSections(**asked), format, table)
