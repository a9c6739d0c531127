"""Arrays of days side by side. Their size is beyond the caches, so memory sets the speed."""

from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic

from railcap.propagation.simulation.draws import LANES, Seconds
from railcap.railway.kernels import kernel

_CACHE_LINE_BYTES = 64


def empty_batch(events: int) -> Seconds:
    """Room for the delays by event and lane. Each row fills two cache lines, and straddles no third."""
    room = np.zeros(events * LANES + _CACHE_LINE_BYTES, dtype=np.int32)
    start = -room.ctypes.data % _CACHE_LINE_BYTES // room.itemsize
    return room[start : start + events * LANES].reshape(events, LANES)


@kernel
def fetch_row(delay_s: Seconds, event: int) -> None:
    """Have the processor bring it into its cache meanwhile."""
    address = np.int64(delay_s.ctypes.data) + event * delay_s.strides[0]
    _prefetch(address)
    _prefetch(address + _CACHE_LINE_BYTES)


def _prefetching(_: Any, address: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        to_read, to_keep, of_data = flag(0), flag(3), flag(1)
        prefetch = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(prefetch, [builder.inttoptr(arguments[0], pointer), to_read, to_keep, of_data])

    return types.void(address), generate


_prefetch: Any = intrinsic(_prefetching)
