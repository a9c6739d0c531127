"""Arrays of days side by side. Their size is beyond the caches, so memory sets the speed."""

import numpy as np

from railcap.propagation.simulation.draws import LANES, Seconds
from railcap.railway.kernels import kernel
from railcap.railway.prefetching import prefetch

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
    prefetch(address)
    prefetch(address + _CACHE_LINE_BYTES)
