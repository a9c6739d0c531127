"""Studies and their versions."""

import asyncio
import datetime
import re
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Depends, Query, Request, Response

from railcap.gateway import uploads
from railcap.gateway.dependencies import Client, Name, Results, Version
from railcap.gateway.problems import problems
from railcap.gateway.results import ACCEPTED, ANSWERS
from railcap_contracts import messages
from railcap_contracts.base import Contract
from railcap_contracts.faults import InputError
from railcap_contracts.results import StudyVersion
from railcap_contracts.study import ReadOptions

router = APIRouter(prefix="/api/v1/studies", tags=["studies"])

_NAME_CHARS = 100
_FILE = {"type": "string", "contentMediaType": "application/octet-stream"}
_FORM = {"type": "object", "properties": {uploads.FIELD: {"type": "array", "items": _FILE}}}
_BODY = {
    "description": "A zip of a study, a GTFS zip or a workbook; or a form of several. None with `example`.",
    "content": {
        "application/zip": {},
        "application/octet-stream": {},
        "multipart/form-data": {"schema": _FORM},
    },
}
_STORED: dict[int | str, dict[str, Any]] = {
    200: {"description": "The study's present version, which is the old one if nothing has changed."},
    201: {
        "model": StudyVersion,
        "description": "A new study.",
        "headers": {"Location": {"description": "The study.", "schema": {"type": "string"}}},
    },
}


class Studies(Contract):
    studies: list[StudyVersion]


class Versions(Contract):
    versions: list[StudyVersion]


async def _read_options(
    date: Annotated[
        datetime.date | None, Query(description="The service day of a feed. Default: a typical weekday.")
    ] = None,
    exclude_routes: Annotated[
        tuple[str, ...], Query(description="Leave out routes with this id or name; `*` is any text.")
    ] = (),
    exclude_stops: Annotated[
        tuple[str, ...], Query(description="Leave out trips that call at a stop with this id or name.")
    ] = (),
    route_types: Annotated[
        tuple[str, ...], Query(description="GTFS route types, such as `2,109`. Default: rail and metro.")
    ] = (),
) -> ReadOptions:
    types = re.findall(r"[^,\s]+", ",".join(route_types))
    if not all(re.fullmatch("[0-9]{1,9}", each) for each in types):
        raise InputError("the parameter route_types takes numbers, such as 2,109")
    return ReadOptions(
        date=date,
        exclude_routes=tuple(filter(None, exclude_routes)),
        exclude_stops=tuple(filter(None, exclude_stops)),
        route_types=tuple(map(int, types)),
    )


@router.get("")
async def list_studies(client: Client) -> Studies:
    """The present version of each study, by name."""
    return Studies(studies=await client.studies())


@router.get("/{name}", responses=problems(404, 422))
async def get_study(version: Version) -> StudyVersion:
    """A study's present version, or an earlier one."""
    return version


@router.put(
    "/{name}",
    responses=_STORED | ACCEPTED | problems(400, 409, 413, 422),
    openapi_extra={"requestBody": _BODY},
)
async def store_study(
    name: Name,
    options: Annotated[ReadOptions, Depends(_read_options)],
    client: Client,
    results: Results,
    request: Request,
    response: Response,
    filename: Annotated[str | None, Query(max_length=200, description="What messages call the body.")] = None,
    example: Annotated[
        str | None, Query(max_length=100, description="An example: `copenhagen` or `single-track`.")
    ] = None,
) -> StudyVersion:
    """Read the files as one study, and make that its present version. Answers once it is stored."""
    check_name(name)
    sources = await uploads.read_sources(request, filename)
    if example and sources:
        raise InputError("send a body or name an example, not both")
    if not example and not sources:
        raise InputError("the body is empty; send a study or a feed")
    asked = await client.upload(sources or [f"example:{example}"], name, options)
    job = await results.wait(await client.jobs.submit(messages.STORE, asked), to_the_end=True)
    version = StudyVersion.model_validate_json(await client.jobs.result(job))
    if version.revision == 1 and version.job == job.id:
        response.status_code = 201
        response.headers["Location"] = f"{router.prefix}/{quote(name, safe='')}"
    return version


@router.get("/{name}/versions", responses=problems(404, 422))
async def list_versions(name: Name, client: Client) -> Versions:
    """A study's history, oldest first."""
    return Versions(versions=await client.versions(name))


@router.get(
    "/{name}/export",
    response_class=Response,
    responses={200: {"description": "The study.", "content": {"application/zip": {}}}} | ANSWERS,
)
async def export_study(version: Version, client: Client, results: Results) -> Response:
    """A version as a zip of tables, to correct in a spreadsheet and store again."""
    request = messages.ExportStudy(study=version.study, version=version.version)
    job = await results.done(messages.EXPORT, request)

    async def pack() -> bytes:
        return await asyncio.to_thread(uploads.zip_of, await client.export(version))

    return await results.respond((job.result, "zip"), pack, "application/zip", f"{version.study}.zip")


def check_name(name: str) -> None:
    if len(name) > _NAME_CHARS:
        raise InputError(f"a study's name has {_NAME_CHARS} characters at most, and this has {len(name)}")
    if re.search(r"[\x00-\x1f\x7f-\x9f]", name) or name.isspace():
        raise InputError(f"the name {name!r} is blank or holds a control character")
    if name in (".", ".."):
        raise InputError(f"a study cannot be called {name!r}, which browsers take out of an address")
