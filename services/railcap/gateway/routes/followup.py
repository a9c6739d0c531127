"""Follow-up on a record that is posted, with a study or without, and calibration."""

import inspect
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Response
from fastapi.routing import APIRoute

from railcap.figures import Chart
from railcap.figures.followup import along_a_route, by_hour, over_the_week
from railcap.figures.followup_map import deviation_map
from railcap.gateway.dependencies import Client, Results
from railcap.gateway.dependencies import Question as About
from railcap.gateway.formats import Offer
from railcap.gateway.questions import question_for
from railcap.gateway.results import ANSWERS
from railcap.gateway.routes.offers import Options, Question, add_analysis, add_figure, add_routes, request_of
from railcap_contracts.followup import CALIBRATE, FOLLOWUP, NO_STUDY, Calibrate, FollowUp, FollowUpReport
from railcap_contracts.rules import BASE_RULES

_CHARTS = {"map": deviation_map, "hours": by_hour, "week": over_the_week}


async def _no_study(
    rules: Annotated[str, Query(max_length=100, description="The rule set.")] = BASE_RULES,
) -> About:
    return About(study=NO_STUDY, version="", rules=rules or BASE_RULES)


def _question_without_a_study() -> Question:
    question = question_for(FollowUp)
    parameters = dict(inspect.signature(question).parameters)
    parameters["asked"] = parameters["asked"].replace(annotation=Annotated[About, Depends(_no_study)])
    question.__dict__["__signature__"] = inspect.Signature(list(parameters.values()))
    return question


async def _which_chart(
    chart: Annotated[Literal["map", "route", "hours", "week"], Query(description="Which chart.")] = "hours",
    route: Annotated[int, Query(ge=1, description="For `route`: its number in `along`.")] = 1,
) -> Options:
    return {"chart": chart, "route": route}


def _draw(result: FollowUpReport, chart: str, route: int) -> Chart:
    return along_a_route(result, route) if chart == "route" else _CHARTS[chart](result)


async def _disturbances(
    request: Annotated[Calibrate, request_of(CALIBRATE)], results: Results, client: Client
) -> Response:
    file = (await results.value(CALIBRATE, request)).disturbances
    return await results.respond(file, lambda: client.fetch(file), "text/csv", file.name)


router = APIRouter(prefix="/api/v1", tags=["analyses"])
_of_a_study = APIRouter(prefix="/studies/{name}")
for _router, _question in ((router, _question_without_a_study()), (_of_a_study, None)):
    add_analysis(_router, Offer(FOLLOWUP, "top"), _question)
    add_figure(_router, "followup", "A chart of a follow-up.", FOLLOWUP, _draw, _which_chart, _question)
for _route in router.routes:
    assert isinstance(_route, APIRoute)
    _route.operation_id = f"{_route.name}_without_a_study"
add_analysis(_of_a_study, Offer(CALIBRATE, "held_out"))
add_routes(
    _of_a_study,
    CALIBRATE,
    "/calibrate/disturbances",
    _disturbances,
    "calibrated_disturbances",
    description="The table of initial delays that a calibration fits.",
    response_class=Response,
    responses={200: {"description": "The table.", "content": {"text/csv": {}}}} | ANSWERS,
)
router.include_router(_of_a_study)
