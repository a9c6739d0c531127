"""Punctuality over many simulated days, and its charts."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query

from railcap.figures.punctuality import delay_distribution, punctuality_by_hour
from railcap.gateway.dependencies import Client, pick_version
from railcap.gateway.formats import Offer
from railcap.gateway.questions import question_for, validated
from railcap.gateway.routes.offers import add_analysis, add_figure
from railcap_contracts.simulation import SIMULATE, RunDays, Simulate

router = APIRouter(prefix="/api/v1/studies/{name}", tags=["analyses"])


async def _question(
    client: Client,
    asked: Annotated[RunDays, Depends(question_for(RunDays))],
    before_study: Annotated[
        str | None, Query(description="Another study to compare with, on the same draws.")
    ] = None,
    before_version: Annotated[
        str | None,
        Query(
            description="A hash or a revision number, of that study or else of this. Default: the present."
        ),
    ] = None,
) -> Simulate:
    other = {}
    if before_study or before_version:
        versions = await client.versions(before_study or asked.study)
        before = pick_version(versions, before_version) if before_version else versions[-1]
        other = {"before_study": before.study, "before_version": before.version}
    return validated(Simulate, dict(asked) | other)


add_analysis(router, Offer(SIMULATE, "stations"), _question)
for _name, _draw in (("punctuality", punctuality_by_hour), ("delay-distribution", delay_distribution)):
    add_figure(router, _name, _draw.__doc__ or "", SIMULATE, _draw, question=_question)
