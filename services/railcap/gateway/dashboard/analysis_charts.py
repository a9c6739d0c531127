"""The analyses' charts as Plotly JSON. Each takes the parameters of its analysis."""

import functools
from collections.abc import Callable
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query

from railcap import figures
from railcap.figures import Chart
from railcap.gateway.dashboard.charts import AskedPeriod
from railcap.gateway.routes.offers import Options, add_figure
from railcap_contracts.closure import CLOSURE
from railcap_contracts.comparison import COMPARE
from railcap_contracts.faults import InputError
from railcap_contracts.history import HISTORY
from railcap_contracts.orders import ORDERS
from railcap_contracts.paths import PATHS, SATURATION, Saturation
from railcap_contracts.rules import Period
from railcap_contracts.running import RUNNING
from railcap_contracts.stations import STATIONS
from railcap_contracts.utilization import UTILIZATION, Utilization

router = APIRouter(prefix="/api/v1/studies/{name}")

Ends = tuple[str, str, str | None]


async def _period(period: AskedPeriod = None) -> Options:
    return {"period": period}


async def _section(
    from_: Annotated[str, Query(alias="from", description="Where the section starts: an id or a name.")],
    to: Annotated[str, Query(description="Where it ends.")],
    via: Annotated[str | None, Query(description="A point on it, if several join those.")] = None,
) -> Options:
    return {"ends": (from_, to, via or None)}


async def _pyramid(
    section: Annotated[Options, Depends(_section)],
    period: AskedPeriod = None,
    sentence: Annotated[bool, Query(description="Write under it what fills the section.")] = True,
) -> Options:
    return section | {"period": period, "sentence": sentence}


async def _curves(
    of: Annotated[Literal["lines", "sections"], Query(description="What the curves are.")] = "lines",
    names: Annotated[tuple[str, ...], Query(description="Which of them. Default: the fullest.")] = (),
    period: AskedPeriod = None,
) -> Options:
    return {"of": of, "names": names, "period": period}


def _points_of(result: Utilization, ends: Ends) -> tuple[str, ...]:
    start, end, via = (
        {text} & {point.id for point in result.points}
        or {point.id for point in result.points if text and point.name.casefold() == text.casefold()}
        for text in ends
    )
    found = {
        row.points
        for row in result.sections
        for way in ((row.points, row.points[::-1]) if row.both_ways else (row.points,))
        if way[0] in start and way[-1] in end and (not ends[2] or via & set(way[1:]))
    }
    # The dashboard names a section by its second point, which may lie on its twin too.
    found = {points for points in found if points[1] in via} or found
    if len(found) != 1:
        how_many, hint = ("more than one", "; give via") if found else ("no", "")
        raise InputError(f"{how_many} line section runs from {ends[0]!r:.60} to {ends[1]!r:.60}{hint}")
    return found.pop()


def _of_a_section(draw: Callable[..., Chart]) -> Callable[..., Chart]:
    return lambda result, ends, **options: draw(result, _points_of(result, ends), **options)


def _shares(result: Saturation, period: Period | None) -> Chart:
    if not any(period in (None, row.period) for row in result.sections):
        raise InputError(f"the saturation has no {period or 'section'} figures")
    return figures.capacity_shares(result, period)


_add_route = functools.partial(add_figure, router)

_add_route(
    "pyramid",
    "A section's capacity pyramid.",
    UTILIZATION,
    _of_a_section(figures.capacity_pyramid),
    _pyramid,
)
_add_route(
    "hours",
    "A section's trains by category, and its consumption, hour by hour.",
    UTILIZATION,
    _of_a_section(figures.hour_profile),
    _section,
)
_add_route("history", "Lines or sections across timetable years.", HISTORY, figures.history_chart, _curves)
_add_route("conflicts", "The conflict table of the routes at `point`.", STATIONS, figures.conflict_table)
_add_route("platforms", "The trains on each track of `point`.", STATIONS, figures.platform_occupation)
_add_route("orders", "Sections from their best order of trains to the worst.", ORDERS, figures.order_range)
_add_route("paths", "Free paths among the timetable's trains.", PATHS, figures.path_diagram)
_add_route("saturated", "Every path that fits, among the trains.", SATURATION, figures.path_diagram)
_add_route("saturation", "Used, usable and lost capacity.", SATURATION, _shares, _period)
_add_route("running", "A run's speeds, limits and gradients.", RUNNING, figures.speed_profile)
_add_route("closure", "The consumption of each order of trains past a closure.", CLOSURE, figures.bundling)
_add_route("compare", "The biggest changes, before and after.", COMPARE, figures.before_and_after, _period)
