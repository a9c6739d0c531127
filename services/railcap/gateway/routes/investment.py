"""Scheduled waiting time in a timetable, on variants of the infrastructure, and as queues."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends

from railcap.figures.longest_waits import queue_waits, timetable_waits
from railcap.figures.variants import delay_spread, variant_curves, waiting_by_load
from railcap.gateway.dependencies import Client
from railcap.gateway.formats import Offer
from railcap.gateway.questions import question_for
from railcap.gateway.routes.offers import Question, add_analysis, add_figure
from railcap_contracts.investment import INVEST, NETWORK_EFFECTS
from railcap_contracts.jobs import JobKind
from railcap_contracts.queues import QUEUES
from railcap_contracts.scheduled import PASSENGER_WAITING, SCHEDULED

router = APIRouter(prefix="/api/v1/studies/{name}", tags=["analyses"])


def _with_present_versions(kind: JobKind[Any, Any]) -> Question:
    """The other studies' versions go into the request, so that its result does not outlive them."""

    async def question(client: Client, asked: Annotated[Any, Depends(question_for(kind.request))]) -> Any:
        versions = asked.versions or [(await client.present(study)).version for study in asked.studies]
        return asked.model_copy(update={"versions": tuple(versions)})

    return question


_variants = _with_present_versions(INVEST)

add_analysis(router, Offer(SCHEDULED, "by_train"))
add_analysis(router, Offer(PASSENGER_WAITING, "timetables"), _with_present_versions(PASSENGER_WAITING))
add_analysis(router, Offer(QUEUES, "queues"))
add_analysis(router, Offer(INVEST, "variants"), _variants)
add_analysis(router, Offer(NETWORK_EFFECTS, "cases"))

add_figure(router, "scheduled", "Where the timetable's trains wait most.", SCHEDULED, timetable_waits)
add_figure(router, "queues", "The places with the longest queues.", QUEUES, queue_waits)
for _name, _description, _draw in (
    ("invest-curves", "Each variant's timetables, sorted by waiting time.", variant_curves),
    ("invest-delays", "Scheduled against operational delay, with their spread.", delay_spread),
    ("invest-load", "Waiting time against traffic load.", waiting_by_load),
):
    add_figure(router, _name, _description, INVEST, _draw, question=_variants)
