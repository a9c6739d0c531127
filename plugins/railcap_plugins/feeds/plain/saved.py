"""The table of reports itself, saved as Parquet. It is read by column, with nothing to parse."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.feeds import REPORT_COLUMNS, Feed, report_frame, set_aside_frame
from railcap_contracts.study import Source
from railcap_plugins.feeds.common.values import LATEST_S
from railcap_plugins.feeds.plain import NAME

_MOMENTS = ["planned_s", "time_s", "reported_s"]


def read_saved(source: Source) -> Feed:
    try:
        held = pq.read_schema(pa.BufferReader(source.content)).names
        names = [name for name in REPORT_COLUMNS if name in held]
        texts = [name for name in names if REPORT_COLUMNS[name] == "category"]
        table = pq.ParquetFile(pa.BufferReader(source.content), read_dictionary=texts).read(names)
        reports = report_frame(table.to_pandas(ignore_metadata=True, date_as_object=False))
    except (pa.ArrowException, OSError, ValueError, TypeError, OverflowError, KeyError) as error:
        raise InputError([Fault(file=source.name, cause=f"it is no table of reports ({error})")]) from error
    wrong = (reports["train"] == "").to_numpy()
    for name in _MOMENTS:
        wrong = wrong | (np.abs(reports[name].to_numpy()) > LATEST_S)
    numbers = (np.flatnonzero(wrong) + 1).tolist()
    return Feed(
        format=NAME,
        messages=len(reports),
        reports=reports[~wrong].reset_index(drop=True) if numbers else reports,
        set_aside=set_aside_frame(
            numbers, ["it has no train, or a time that is not in seconds"] * len(numbers)
        ),
    )
