"""Charts as Plotly JSON, and the report."""

import asyncio
from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from railcap.figures import Chart, capacity_map, day_profile, time_distance
from railcap.figures.report import fullest, report
from railcap.gateway.dependencies import Asked, AskedWindow, Results, Version
from railcap.gateway.results import ANSWERS
from railcap.gateway.routes.capacity import AskedSection
from railcap_contracts.messages import CAPACITY, EXPLAIN, ExplainSection, StateCapacity
from railcap_contracts.results import Explanation, Statement
from railcap_contracts.rules import Period

router = APIRouter(prefix="/api/v1/studies/{name}", tags=["figures"])

AskedPeriod = Annotated[Period | None, Query(description="Default: the window, else the peak.")]
_PLOTLY = {"type": "object", "properties": {"data": {"type": "array"}, "layout": {"type": "object"}}}
FIGURE: dict[int | str, dict[str, Any]] = {
    200: {"description": "A Plotly figure.", "content": {"application/json": {"schema": _PLOTLY}}},
    **ANSWERS,
}


@router.get("/figures/map", responses=FIGURE)
async def get_map(
    asked: Asked, window: AskedWindow, results: Results, period: AskedPeriod = None
) -> Response:
    """The capacity map: each line section at the level of its fuller direction."""
    job = await results.done(CAPACITY, StateCapacity(**asked, window=window))
    return await results.derived(
        job,
        ("map", period),
        lambda content: capacity_map(Statement.model_validate_json(content), period).to_json(),
    )


@router.get("/figures/profile", responses=FIGURE)
async def get_profile(section: AskedSection, results: Results) -> Response:
    """A section's consumption through the day."""
    return await _section_chart(day_profile, section, results)


@router.get("/figures/diagram", responses=FIGURE)
async def get_diagram(section: AskedSection, results: Results) -> Response:
    """A section's time-distance diagram, planned beside compressed."""
    return await _section_chart(time_distance, section, results)


@router.get(
    "/report",
    response_class=Response,
    responses={200: {"description": "The report.", "content": {"text/html": {}}}, **ANSWERS},
)
async def get_report(version: Version, asked: Asked, window: AskedWindow, results: Results) -> Response:
    """The maps, the table and the fullest sections' diagrams, as one file to mail or print."""
    request = StateCapacity(**asked, window=window)
    job, statement = await results.done(CAPACITY, request), await results.value(CAPACITY, request)
    details = [
        await results.value(
            EXPLAIN,
            ExplainSection(
                **asked,
                from_=figure.from_,
                to=figure.to,
                via=figure.points[1],
                period=window or ("day" if figure.period == "day" else "peak"),
            ),
        )
        for figure in fullest(statement)
    ]
    return await results.respond(
        (job.result, version.revision, "report"),
        lambda: asyncio.to_thread(lambda: report(version, statement, details).encode()),
        "text/html",
        f"{version.study}-report.html",
    )


async def _section_chart(
    draw: Callable[[Explanation], Chart], section: ExplainSection, results: Results
) -> Response:
    job = await results.done(EXPLAIN, section)
    return await results.derived(
        job, draw.__name__, lambda content: draw(Explanation.model_validate_json(content)).to_json()
    )
