"""Kernels that pass many arrays to each other in their inner loops."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from railcap.railway.kernels import Function, kernel

wide = cast(Callable[[Any], int], np.int64)
"""For a constant or a narrow field that is passed on: a kernel is compiled anew for each type of argument."""


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no arrays of its own.

    Numba then need not count references to those that it is given, which took two thirds of the time.
    """
    compiled = kernel(function)
    cast(Any, compiled).targetoptions.update(_nrt=False, forceinline=True, error_model="numpy")
    return compiled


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
