"""Refuses a query that a route would ignore in part, since the answer would be to another question."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import get_origin

from fastapi.dependencies.models import Dependant
from starlette.requests import HTTPConnection

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.study import ReadOptions

_MOST_FAULTS = 10


async def check_query(connection: HTTPConnection) -> None:
    if not (given := Counter(name for name, _ in connection.query_params.multi_items())):
        return
    repeats = dict(_declared(connection.scope["route"].dependant))
    causes = [
        f"the parameter {name} is given {times} times, and takes one value"
        if name in repeats
        else _unknown(name, repeats)
        for name, times in given.items()
        if name not in repeats or (times > 1 and not repeats[name])
    ]
    if causes:
        raise InputError(Fault(cause=cause) for cause in causes[:_MOST_FAULTS])


def _declared(dependant: Dependant) -> Iterator[tuple[str, bool]]:
    """Each parameter's name, and whether it takes a list."""
    for field in dependant.query_params:
        yield field.alias, get_origin(field.field_info.annotation) in (tuple, list)
    for each in dependant.dependencies:
        yield from _declared(each)


def _unknown(name: str, known: Mapping[str, bool]) -> str:
    if name in ReadOptions.model_fields:
        hint = "; it says how a feed is read, so give it to the PUT that stores the study"
    else:
        hint = did_you_mean(name[:60], known) or f"; it takes {', '.join(sorted(known)) or 'none'}"
    return f"this route has no parameter {name!r:.60}{hint}"
