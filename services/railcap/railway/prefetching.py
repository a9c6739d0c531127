"""Fetching memory ahead of its use, which numba has no word for."""

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _prefetch(_: Any, wanted: Any) -> Any:
    """In a kernel: have the processor fetch a record or an address, and go on meanwhile."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        ir, number = cast(Any, cgutils).ir, cgutils.int32_t
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, number, number, number])
        fetch = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], shape)
        if isinstance(wanted, types.Integer):
            addresses = [builder.inttoptr(arguments[0], cgutils.voidptr_t)]
        else:
            # Both ends, since it may lie across two cache lines.
            start = builder.bitcast(arguments[0], cgutils.voidptr_t)
            addresses = [start, builder.gep(start, [number(wanted.size - 1)])]
        to_write, keep_near, of_data = map(number, (1, 3, 1))
        for address in addresses:
            builder.call(fetch, [address, to_write, keep_near, of_data])
        return context.get_dummy_value()

    return types.void(wanted), emit


prefetch = cast(Callable[[Any], None], intrinsic(_prefetch))
