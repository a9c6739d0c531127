"""Jobs: their progress, results and cancelling."""

from typing import Annotated, Union

from fastapi import APIRouter, Path, Query, Response

from railcap.gateway.dependencies import Client, Results
from railcap.gateway.problems import problems
from railcap.gateway.results import ANSWERS
from railcap_contracts.base import Contract
from railcap_contracts.catalogue import JOB_KINDS
from railcap_contracts.jobs import Job

router = APIRouter(prefix="/api/v1/jobs", tags=["jobs"])

Id = Annotated[str, Path(description="The job's id.")]
_ANY_RESULT = Union[tuple(kind.result for kind in JOB_KINDS)]  # type: ignore[valid-type]  # noqa: UP007


class Jobs(Contract):
    jobs: list[Job]


@router.get("", responses=problems(422))
async def list_jobs(
    client: Client,
    study: Annotated[str | None, Query(description="Only this study's.")] = None,
    limit: Annotated[int, Query(ge=1, description="At most so many.")] = 1000,
) -> Jobs:
    """Jobs, newest first."""
    return Jobs(jobs=(await client.jobs.all(study or None))[:limit])


@router.get("/{id}", responses=problems(404, 422))
async def get_job(id: Id, client: Client) -> Job:
    """A job's state and progress."""
    return await client.jobs.get(id)


@router.delete("/{id}", responses=problems(404, 422))
async def cancel_job(id: Id, client: Client) -> Job:
    """Cancel a job for all who wait for it. One that has ended stays as it is."""
    return await client.jobs.cancel(id)


@router.get("/{id}/result", responses={200: {"model": _ANY_RESULT, "description": "The result."}} | ANSWERS)
async def get_job_result(id: Id, client: Client, results: Results) -> Response:
    """A job's result, or the problem that it ended with."""
    job = await client.jobs.get(id)
    return await results.stored(await results.wait(job))
