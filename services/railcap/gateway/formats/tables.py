"""The lists in a result, as flat, typed tables. All follows from the result's model."""

from __future__ import annotations

import types
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import TypeAdapter

from railcap_contracts.base import Contract
from railcap_contracts.results import Result

if TYPE_CHECKING:
    import pyarrow as pa

_LIST_SEPARATOR = " | "
_ARROW_TYPES = {str: "string", int: "int64", float: "float64", bool: "bool"}


@dataclass(frozen=True)
class Column:
    type: type
    """`str`, `int`, `float` or `bool`."""
    listed: bool
    """Each value is a list of that type."""
    values: list[Any]

    def flat(self) -> list[Any]:
        """With each list as one text."""
        if not self.listed:
            return self.values
        return [None if each is None else _LIST_SEPARATOR.join(map(str, each)) for each in self.values]


def tables_of(result: type[Result]) -> dict[str, type[Contract]]:
    """The model of each table's rows."""
    found = {name: _item_of(field.annotation) for name, field in result.model_fields.items()}
    return {name: row for name, row in found.items() if _is_model(row)}


def columns_of(result: Result, table: str) -> dict[str, Column]:
    """Named as the keys of the JSON. An object within a row gives `key_innerkey`."""
    return dict(_columns(tables_of(type(result))[table], getattr(result, table), ""))


def write_parquet(result: Result, table: str) -> bytes:
    """An empty table or column has its types too."""
    import pyarrow as pa
    import pyarrow.parquet

    arrays = {name: pa.array(c.values, _arrow_type(c)) for name, c in columns_of(result, table).items()}
    sink, origin = pa.BufferOutputStream(), {"railcap.provenance": result.provenance.model_dump_json()}
    pyarrow.parquet.write_table(pa.table(arrays, metadata=origin), sink)
    return bytes(sink.getvalue())


def _columns(model: type[Contract], rows: Sequence[Any], prefix: str) -> Iterator[tuple[str, Column]]:
    for attribute, field in model.model_fields.items():
        name, kind = f"{prefix}{field.alias or attribute}", _bare(field.annotation)
        values = [None if row is None else getattr(row, attribute) for row in rows]
        if _is_model(kind):
            yield from _columns(kind, values, f"{name}_")
        elif kind in _ARROW_TYPES:
            yield name, Column(kind, False, values)
        elif _item_of(kind) in _ARROW_TYPES:
            yield name, Column(_item_of(kind), True, values)
        else:
            to_json = TypeAdapter[Any](kind).dump_json
            yield name, Column(str, False, [None if v is None else to_json(v).decode() for v in values])


def _bare(annotation: Any) -> Any:
    """Without None, constraints and the choice of values."""
    origin, arguments = get_origin(annotation), [a for a in get_args(annotation) if a is not types.NoneType]
    if origin is Literal:
        return type(arguments[0])
    if origin is Annotated or (origin in (Union, types.UnionType) and len(arguments) == 1):
        return _bare(arguments[0])
    return annotation


def _item_of(annotation: Any) -> Any:
    """None if it is no list."""
    return _bare(get_args(annotation)[0]) if get_origin(annotation) in (tuple, list) else None


def _is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, Contract)


def _arrow_type(column: Column) -> pa.DataType:
    import pyarrow as pa

    item = pa.type_for_alias(_ARROW_TYPES[column.type])
    return pa.list_(item) if column.listed else item
