"""The lists in a result, as typed tables."""

from __future__ import annotations

import types
from typing import TYPE_CHECKING, Any, Literal, Union, get_args, get_origin

from railcap_contracts.base import Contract
from railcap_contracts.results import Result

if TYPE_CHECKING:
    import pyarrow as pa


def tables_of(result: type[Result]) -> dict[str, type[Contract]]:
    """The model of each table's rows."""
    return {
        name: row
        for name, field in result.model_fields.items()
        for row in get_args(field.annotation)
        if isinstance(row, type) and issubclass(row, Contract)
    }


def columns_of(result: Result, table: str) -> dict[str, list[Any]]:
    """Named as the keys of the JSON."""
    rows, fields = getattr(result, table), tables_of(type(result))[table].model_fields
    return {field.alias or name: [getattr(row, name) for row in rows] for name, field in fields.items()}


def write_parquet(result: Result, table: str) -> bytes:
    """The types come from the model, so an empty table or column has them too."""
    import pyarrow as pa
    import pyarrow.parquet

    fields = tables_of(type(result))[table].model_fields
    schema = pa.schema(
        [(field.alias or name, _arrow_type(field.annotation)) for name, field in fields.items()],
        metadata={"railcap.provenance": result.provenance.model_dump_json()},
    )
    sink = pa.BufferOutputStream()
    pyarrow.parquet.write_table(pa.table(columns_of(result, table), schema=schema), sink)
    return bytes(sink.getvalue())


def _arrow_type(annotation: Any) -> pa.DataType:
    import pyarrow as pa

    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is tuple:
        return pa.list_(_arrow_type(arguments[0]))
    if origin is Literal:
        return _arrow_type(type(arguments[0]))
    if origin in (Union, types.UnionType):
        return _arrow_type(next(each for each in arguments if each is not types.NoneType))
    return {str: pa.string(), int: pa.int64(), float: pa.float64(), bool: pa.bool_()}[annotation]
