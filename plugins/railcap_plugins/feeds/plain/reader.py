"""Observations, each a message; or a realized timetable, with each row as one."""

from zoneinfo import ZoneInfo

import numpy as np

from railcap_contracts.faults import Fault, InputError
from railcap_contracts.feeds import STATUSES, Feed, FeedOptions
from railcap_contracts.study import Source
from railcap_plugins.feeds.common import values
from railcap_plugins.feeds.common.batches import Batch
from railcap_plugins.feeds.common.flat_files import columns_held, json_batches, table_batches
from railcap_plugins.feeds.common.gathering import Gathering
from railcap_plugins.feeds.common.json_messages import json_messages
from railcap_plugins.feeds.common.signs import PARQUET, is_json
from railcap_plugins.feeds.plain import NAME
from railcap_plugins.feeds.plain.realized import read_realized
from railcap_plugins.feeds.plain.saved import read_saved

_NEEDED = ("train", "point", "event", "time")
_COLUMNS = (
    *_NEEDED,
    "date",
    "planned",
    "status",
    "sequence",
    "stop",
    "added",
    "category",
    "line",
    "reported",
)
_EVENTS = {"arrival": "arrival", "departure": "departure"}
_STATUSES = {status: status for status in STATUSES}


def read_plain(source: Source, options: FeedOptions) -> Feed | None:
    if is_json(source):
        batches = json_batches(json_messages(source), _COLUMNS)
    else:
        held = columns_held(source, (*_COLUMNS, "arrival", "departure", "time_s"))
        if not {"train", "point"} <= held:
            return None
        if "time_s" in held and source.content.startswith(PARQUET):
            return read_saved(source)
        if "event" not in held and held & {"arrival", "departure"}:
            return read_realized(source, options)
        if missing := [name for name in _NEEDED if name not in held]:
            raise InputError(
                [Fault(file=source.name, cause=f"observations need a column {name!r}") for name in missing]
            )
        batches = table_batches(source, _COLUMNS, moments=("time", "planned", "reported"))
    gathering = Gathering(NAME, options.timezone)
    for batch in batches:
        _observations(batch, gathering, ZoneInfo(options.timezone) if options.timezone else None)
    return gathering.feed()


def _observations(batch: Batch, gathering: Gathering, zone: ZoneInfo | None) -> None:
    time_s, offset_s = batch.moments("time", zone)
    planned_s, planned_offset_s = batch.moments("planned", zone)
    status = batch.texts(
        "status", lambda value: values.choice(values.text(value) or "actual", "status", _STATUSES)
    )
    category = batch.texts("category")
    reports = {
        "day": batch.numbers_of("date", values.day),
        "train": batch.texts("train", lambda value: values.needed(values.text(value), "train")),
        "point": batch.texts("point", lambda value: values.needed(values.text(value), "point")),
        "sequence": batch.numbers_of("sequence", values.sequence),
        "event": batch.texts("event", lambda value: values.choice(value, "event", _EVENTS)),
        "status": status,
        "planned_s": planned_s,
        "time_s": time_s,
        "utc_offset_s": np.where(np.isnan(planned_s), offset_s, planned_offset_s),
        "stop": batch.flags("stop"),
        "added": batch.flags("added"),
        "freight": category.isin([name for name in category.categories if name.casefold() == "freight"]),
        "category": category,
        "line": batch.texts("line"),
        "reported_s": batch.moments("reported", zone)[0],
    }
    batch.refuse(status.isin(["actual", "predicted"]) & np.isnan(time_s), "time is missing")
    batch.add_to(gathering, reports)
