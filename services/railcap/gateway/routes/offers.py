"""The two kinds of route that an analysis has: its result, and a chart of it."""

from collections.abc import Awaitable, Callable
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Response

from railcap.figures import Chart
from railcap.gateway.dashboard.charts import FIGURE
from railcap.gateway.dependencies import Results
from railcap.gateway.earlier import comparison_question, history_question
from railcap.gateway.formats import Offer
from railcap.gateway.problems import problems
from railcap.gateway.questions import question_for
from railcap.gateway.routes.capacity import MapFormat, Table, TableFormat
from railcap_contracts.comparison import COMPARE
from railcap_contracts.history import HISTORY
from railcap_contracts.jobs import JobKind

Options = dict[str, Any]
Question = Callable[..., Awaitable[Any]]

_OWN_QUESTIONS: dict[str, Question] = {HISTORY.name: history_question, COMPARE.name: comparison_question}


def request_of(kind: JobKind[Any, Any], question: Question | None = None) -> Any:
    """For a route's signature: the request for this job, from the query."""
    return Depends(question or _OWN_QUESTIONS.get(kind.name) or question_for(kind.request))


def add_routes(
    router: APIRouter, kind: JobKind[Any, Any], path: str, answer: Question, name: str, **described: Any
) -> None:
    """A GET, and where the job's request holds files, a POST that takes them as a form."""
    fields, file_fields = kind.request.model_fields, kind.request.file_fields()
    needed = [field for field in file_fields if fields[field].is_required()]
    if not needed:
        router.add_api_route(path, answer, name=f"get_{name}", **described)
    if file_fields:
        file = {"type": "string", "contentMediaType": "application/octet-stream"}
        parts = {
            field: ({"type": "array", "items": file} if several else file)
            | {"description": fields[field].description or ""}
            for field, several in file_fields.items()
        }
        form = {
            "multipart/form-data": {"schema": {"type": "object", "properties": parts, "required": needed}}
        }
        described["responses"] = described["responses"] | problems(400, 403, 413)
        body = {"requestBody": {"required": bool(needed), "content": form}}
        router.add_api_route(
            path, answer, methods=["POST"], name=f"post_{name}", openapi_extra=body, **described
        )


def add_analysis(router: APIRouter, offer: Offer[Any, Any], question: Question | None = None) -> None:
    kind = offer.kind

    async def answer(
        request: Annotated[Any, request_of(kind, question)],
        results: Results,
        format: Any = None,
        table: Table = None,
    ) -> Response:
        return await offer.answer(results, request, format, table)

    answer.__annotations__["format"] = MapFormat if offer.features else TableFormat
    add_routes(
        router,
        kind,
        f"/{kind.name}",
        answer,
        name=kind.name,
        description=f"{kind.result.__doc__}\n\n{kind.request.__doc__}",
        responses=offer.responses,
    )


async def _no_options() -> Options:
    return {}


def add_figure(
    router: APIRouter,
    name: str,
    description: str,
    kind: JobKind[Any, Any],
    draw: Callable[..., Chart],
    options: Callable[..., Awaitable[Options]] = _no_options,
    question: Question | None = None,
) -> None:
    """It takes the parameters of its analysis, and those of `options`, which `draw` is given."""

    async def answer(
        request: Annotated[Any, request_of(kind, question)],
        chosen: Annotated[Options, Depends(options)],
        results: Results,
    ) -> Response:
        return await results.derived(
            await results.done(kind, request),
            (name, *chosen.items()),
            lambda content: draw(kind.result.model_validate_json(content), **chosen).to_json(),
        )

    add_routes(
        router,
        kind,
        f"/figures/{name}",
        answer,
        name=f"{name}_figure",
        description=description,
        responses=FIGURE,
        tags=["figures"],
    )
