"""A job's request from a route's query. The parameters follow from the request's model."""

import inspect
from collections.abc import Awaitable, Callable
from typing import Annotated, Any, Literal, TypeVar

from fastapi import Depends, Query, Request
from pydantic import ValidationError

from railcap.gateway import uploads
from railcap.gateway.dependencies import Asked, AskedWindow, Client, Version
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.messages import VersionRequest

RequestT = TypeVar("RequestT", bound=VersionRequest)

_PERIOD = Annotated[Literal["day", "peak"] | None, Query(description="Default: the window, else the peak.")]


def question_for(model: type[RequestT]) -> Callable[..., Awaitable[RequestT]]:
    """A dependency that has a query parameter for each field, with the field's limits and description.

    A field that holds files takes them from the form that is posted.
    """
    fields, file_fields = model.model_fields, model.file_fields()

    async def posted(request: Request, client: Client) -> dict[str, Any]:
        sent = await uploads.read_files(request, file_fields) if request.method == "POST" else {}
        stored = {name: [await client.put(source) for source in sources] for name, sources in sent.items()}
        return {name: files if file_fields[name] else files[0] for name, files in stored.items()}

    async def question(**given: Any) -> RequestT:
        if version := given.pop("of_version", None):
            given |= {"study": version.study, "version": version.version}
        given |= given.pop("asked", {}) | given.pop("posted", {})
        if given.get("period") and given.get("window"):
            raise InputError(f"give period={given['period']} or a window, not both")
        if "period" in fields:
            given["period"] = given.pop("window") or given["period"]
        # A form sends its blank fields too.
        return validated(model, {name: value for name, value in given.items() if value not in (None, "")})

    parameters = [_parameter("asked", Asked) if "rules" in fields else _parameter("of_version", Version)]
    if {"window", "period"} & set(fields):
        parameters.append(_parameter("window", AskedWindow))
    if "period" in fields:
        parameters.append(_parameter("period", _PERIOD, None))
    if file_fields:
        parameters.append(_parameter("posted", Annotated[dict[str, Any], Depends(posted)]))
    for name, field in fields.items():
        if name not in ("study", "version", "rules", "window", "period", *file_fields):
            query = Query(alias=field.alias, description=field.description)
            default = inspect.Parameter.empty if field.is_required() else field.default
            parameters.append(_parameter(name, Annotated[field.annotation, query, *field.metadata], default))
    setattr(question, "__signature__", inspect.Signature(parameters))  # noqa: B010
    return question


def validated(model: type[RequestT], fields: dict[str, Any]) -> RequestT:
    """What only the model can refuse is the caller's fault too, and no bug."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise InputError(map(_fault, error.errors())) from None


def _fault(error: Any) -> Fault:
    cause = error["msg"].removeprefix("Value error, ")
    if not error["loc"]:
        return Fault(cause=cause)
    if error["type"] == "missing":
        return Fault(cause=f"the parameter {error['loc'][0]} is missing")
    return Fault(cause=f"the parameter {error['loc'][0]} is {error['input']!r:.60}: {cause}")


def _parameter(name: str, annotation: Any, default: Any = inspect.Parameter.empty) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)
