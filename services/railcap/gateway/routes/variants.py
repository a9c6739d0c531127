"""Studies that are made from another: by a scenario, or with found paths."""

from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Depends, Query, Request, Response

from railcap.gateway import uploads
from railcap.gateway.dependencies import Client, Results, Version
from railcap.gateway.problems import problems
from railcap.gateway.results import ACCEPTED
from railcap.gateway.routes.offers import request_of
from railcap.gateway.routes.studies import check_name
from railcap_contracts.faults import InputError
from railcap_contracts.jobs import JobKind
from railcap_contracts.paths import PATHS, SATURATION
from railcap_contracts.results import StudyVersion

router = APIRouter(prefix="/api/v1/studies/{name}", tags=["studies"])

_BODY = {
    "description": "A scenario file.",
    "required": True,
    "content": {"application/toml": {}, "application/octet-stream": {}},
}
_STORED: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "The new study's present version. Sending the same again stores nothing more.",
        "headers": {"Location": {"description": "The new study.", "schema": {"type": "string"}}},
    }
}


async def _new_name(
    as_: Annotated[
        str | None, Query(alias="as", description="The new study's name. Default: `STUDY + CHANGE`.")
    ] = None,
) -> str | None:
    if as_:
        check_name(as_)
    return as_ or None


NewName = Annotated[str | None, Depends(_new_name)]


@router.post(
    "/scenarios",
    responses=_STORED | problems(400, 403, 404, 409, 413, 422),
    openapi_extra={"requestBody": _BODY},
)
async def store_scenario(
    version: Version,
    new_name: NewName,
    client: Client,
    request: Request,
    response: Response,
    filename: Annotated[str, Query(max_length=200, description="What messages call the body.")] = "",
) -> StudyVersion:
    """Store a version with a scenario's changes as a study of its own, for any route to analyse."""
    sources = await uploads.read_sources(request, filename or "scenario.toml")
    if len(sources) != 1:
        raise InputError("send one scenario file as the body")
    return _stored(await client.vary(version, sources[0], name=new_name), response)


def _add_route(kind: JobKind[Any, Any], description: str) -> None:
    async def add(
        version: Version,
        request: Annotated[Any, request_of(kind)],
        new_name: NewName,
        client: Client,
        results: Results,
        response: Response,
    ) -> StudyVersion:
        job = await results.wait(await client.jobs.submit(kind, request), to_the_end=True)
        found = kind.result.model_validate_json(await results.content(job))
        if not found.paths:
            raise InputError("no free path was found, so there is nothing to add")
        return _stored(await client.add_paths(version, found, name=new_name), response)

    router.add_api_route(
        f"/{kind.name}",
        add,
        methods=["POST"],
        name=f"add_{kind.name}",
        description=description,
        responses=_STORED | ACCEPTED | problems(403, 404, 409, 422),
    )


def _stored(version: StudyVersion, response: Response) -> StudyVersion:
    response.headers["Location"] = f"/api/v1/studies/{quote(version.study, safe='')}"
    return version


_add_route(PATHS, "Store a version with the paths that a GET finds, as a study of its own.")
_add_route(SATURATION, "Store a version with every path that still fits, as a study of its own.")
