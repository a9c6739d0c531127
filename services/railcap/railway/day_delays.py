"""The delays of whole days, packed to pass between services."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


def encode_delays(delay_s: NDArray[np.int32]) -> bytes:
    """An Arrow file with a column for each day and a row for each event."""
    table = pa.table({str(day): np.ascontiguousarray(row) for day, row in enumerate(delay_s)})
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue())


def decode_delays(content: bytes) -> NDArray[np.int32]:
    """By day and event. Add `Timetable.event_s` to a day for its times."""
    return np.stack([day.to_numpy() for day in pa.ipc.open_file(content).read_all().columns])
