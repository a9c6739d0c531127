"""A result in the format that the caller asks for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from fastapi import HTTPException, Response

from railcap.gateway.formats.geojson import FeatureCollection
from railcap.gateway.formats.spreadsheets import write_csv, write_xlsx
from railcap.gateway.formats.tables import tables_of, write_parquet
from railcap.gateway.headers import best_media_type
from railcap.gateway.problems import problems
from railcap.gateway.results import ANSWERS, ResultDesk
from railcap_contracts.faults import InputError
from railcap_contracts.jobs import JobKind, RequestT
from railcap_contracts.results import Result

ResultT = TypeVar("ResultT", bound=Result)

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "parquet": "application/vnd.apache.parquet",
    "geojson": "application/geo+json",
}


@dataclass(frozen=True)
class Offer(Generic[RequestT, ResultT]):
    """The formats of one kind of job's result. Its tables are found from its model."""

    kind: JobKind[RequestT, ResultT]
    main_table: str
    features: Callable[[ResultT], FeatureCollection] | None = None

    @property
    def formats(self) -> list[str]:
        return [name for name in MEDIA_TYPES if name != "geojson" or self.features]

    @property
    def responses(self) -> dict[int | str, dict[str, Any]]:
        """For the route that serves it."""
        content: dict[str, Any] = {MEDIA_TYPES[name]: {} for name in self.formats}
        if self.features:
            reference = f"#/components/schemas/{FeatureCollection.__name__}"
            content[MEDIA_TYPES["geojson"]] = {"schema": {"$ref": reference}}
        headers = {"ETag": {"description": "For `If-None-Match`.", "schema": {"type": "string"}}}
        found = {"model": self.kind.result, "description": "The result.", "content": content}
        return {200: found | {"headers": headers}, **ANSWERS, **problems(406)}

    async def answer(
        self, results: ResultDesk, request: RequestT, format: str | None, table: str | None
    ) -> Response:
        format, table = format or self._accepted(results.headers.get("accept")), table or self.main_table
        if table not in (known := tables_of(self.kind.result)):
            raise InputError(f"there is no table {table!r:.60}; choose from {', '.join(known)}")
        job = await results.done(self.kind, request)
        if format == "json":
            return await results.stored(job)
        table = table if format in ("csv", "parquet") else self.main_table
        title = self.kind.name if table == self.main_table else f"{self.kind.name}-{table}"
        return await results.derived(
            job,
            (format, table),
            lambda content: self._write(self.kind.result.model_validate_json(content), format, table),
            MEDIA_TYPES[format],
            f"{request.study}-{title}.{format}",
        )

    def _accepted(self, accept: str | None) -> str:
        offers = {MEDIA_TYPES[name]: name for name in self.formats}
        if best := best_media_type(accept, list(offers)):
            return offers[best]
        raise HTTPException(406, f"the Accept header allows none of {', '.join(offers)}")

    def _write(self, result: ResultT, format: str, table: str) -> bytes:
        if format == "geojson" and self.features:
            return self.features(result).model_dump_json().encode()
        return {"csv": write_csv, "xlsx": write_xlsx, "parquet": write_parquet}[format](result, table)
