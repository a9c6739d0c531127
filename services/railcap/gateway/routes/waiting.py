"""A plan of operation over many timetables, and any one of them as a study."""

from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Response

from railcap.figures.waiting_curve import waiting_by_place, waiting_by_service, waiting_curve
from railcap.figures.waiting_diagram import waiting_diagram
from railcap.gateway.dependencies import Client, Results
from railcap.gateway.formats import Offer
from railcap.gateway.problems import problems
from railcap.gateway.results import ACCEPTED
from railcap.gateway.routes.offers import add_analysis, add_figure, request_of
from railcap.gateway.routes.variants import NewName
from railcap_contracts.messages import VARY, VaryStudy
from railcap_contracts.results import StudyVersion
from railcap_contracts.waiting import WAITING, WAITING_TIMETABLE, BuiltTimetable

router = APIRouter(prefix="/api/v1/studies/{name}", tags=["analyses"])

add_analysis(router, Offer(WAITING, "services"))
add_figure(
    router, "waiting", "The timetables sorted by waiting, with the 25 % fractile.", WAITING, waiting_curve
)
add_figure(router, "waiting-services", "Scheduled waiting time by service.", WAITING, waiting_by_service)
add_figure(router, "waiting-places", "Where trains wait most.", WAITING, waiting_by_place)
add_figure(
    router,
    "waiting-timetable",
    "One ranked timetable against time and distance.",
    WAITING_TIMETABLE,
    waiting_diagram,
)


@router.post("/waiting", responses=ACCEPTED | problems(403, 404, 409, 422))
async def store_generated(
    request: Annotated[Any, request_of(WAITING_TIMETABLE)],
    new_name: NewName,
    client: Client,
    results: Results,
    response: Response,
) -> StudyVersion:
    """Store one of the timetables that a GET ranks, as a study of its own."""
    job = await results.wait(await client.jobs.submit(WAITING_TIMETABLE, request), to_the_end=True)
    built = BuiltTimetable.model_validate_json(await results.content(job))
    name = new_name or f"{request.study[:60]} + rank {request.rank}"
    stored = await client.jobs.run(VARY, VaryStudy(study=name, base_version=built.version))
    response.headers["Location"] = f"/api/v1/studies/{quote(name, safe='')}"
    return stored
