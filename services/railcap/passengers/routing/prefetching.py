"""Fetching memory ahead of its use, which numba has no word for."""

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _prefetch(_: Any, record: Any) -> Any:
    """In a kernel: have the processor fetch an entry of a record array, and go on meanwhile."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        ir, number = cast(Any, cgutils).ir, cgutils.int32_t
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, number, number, number])
        fetch = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], shape)
        start = builder.bitcast(arguments[0], cgutils.voidptr_t)
        # Both ends, since it may lie across two cache lines. The numbers say: data, to write, keep near.
        for address in (start, builder.gep(start, [number(record.size - 1)])):
            builder.call(fetch, [address, number(1), number(3), number(1)])
        return context.get_dummy_value()

    return types.void(record), emit


prefetch = cast(Callable[[Any], None], intrinsic(_prefetch))
