"""What routes ask for in their signatures.

@router.get("/api/v1/studies/{name}/example", responses=ANSWERS)
async def example(asked: Asked, results: Results) -> Response:
    statement = await results.value(CAPACITY, StateCapacity(**asked))
"""

import datetime
from typing import Annotated, TypedDict
from urllib.parse import unquote

from fastapi import Depends, Header, Path, Query, Request
from starlette.requests import HTTPConnection

from railcap.client import GatewayClient
from railcap.gateway.headers import Preference
from railcap.gateway.results import ResultDesk
from railcap.gateway.state import State
from railcap_contracts.capacity import Window
from railcap_contracts.errors import NotFoundError, UnavailableError
from railcap_contracts.faults import InputError
from railcap_contracts.results import StudyVersion
from railcap_contracts.windows import parse_window

# Each is a coroutine because FastAPI sends a plain function to another thread.


async def _state(connection: HTTPConnection) -> State:
    state: State = connection.app.state.shared
    return state


Shared = Annotated[State, Depends(_state)]


async def _client(connection: HTTPConnection) -> GatewayClient:
    client = (await _state(connection)).client
    if not client.connected:  # Else each call would wait out its time limit.
        raise UnavailableError("the gateway has lost the broker, and is trying to get back in touch")
    return client


Client = Annotated[GatewayClient, Depends(_client)]


async def _results(
    request: Request,
    prefer: Annotated[
        str | None,
        Header(description="`respond-async` for 202 at once, or `wait=SECONDS` for 202 only after so long."),
    ] = None,
) -> ResultDesk:
    return ResultDesk(await _state(request), request.headers, Preference.of(prefer))


Results = Annotated[ResultDesk, Depends(_results)]


async def _name(name: Annotated[str, Path(description="The study's name, percent-encoded.")]) -> str:
    return unquote(name)  # `WholeSegments` has left `/` and `%` escaped.


Name = Annotated[str, Depends(_name)]


async def _version(
    client: Client,
    name: Name,
    version: Annotated[
        str | None, Query(description="A version's hash, or its revision number. Default: the present one.")
    ] = None,
    date: Annotated[
        datetime.date | None, Query(description="Refuse a version of another service day.")
    ] = None,
) -> StudyVersion:
    found = await client.present(name)
    if version and version != found.version:
        found = pick_version(await client.versions(name), version)
    if date and found.date and date != found.date:  # Tables with no date hold for any day.
        holds = f"the study {name!r} holds the trains of {found.date}"
        raise InputError(f"{holds}; for {date}, store its feed with date={date}")
    return found


Version = Annotated[StudyVersion, Depends(_version)]


class Question(TypedDict):
    """The fields that every request about a version under some rules has."""

    study: str
    version: str
    rules: str


async def _question(
    version: Version,
    rules: Annotated[
        str | None, Query(max_length=100, description="The rule set. Default: the study's.")
    ] = None,
) -> Question:
    return Question(study=version.study, version=version.version, rules=rules or version.rules)


Asked = Annotated[Question, Depends(_question)]


async def _window(
    window: Annotated[
        str | None, Query(max_length=100, description="One part of the day, such as `7:00-8:00`.")
    ] = None,
) -> Window | None:
    return parse_window(window) if window else None


AskedWindow = Annotated[Window | None, Depends(_window)]


def pick_version(history: list[StudyVersion], version: str) -> StudyVersion:
    for each in reversed(history):
        if version in (each.version, str(each.revision)):
            return each
    raise NotFoundError(f"the study {history[0].study!r} has no version {version!r:.60}")
