"""Each train is a message, and so is each station of the metadata. Times are in UTC."""

import math
from collections.abc import Iterator
from typing import Any
from zoneinfo import ZoneInfo

from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.study import Source
from railcap_plugins.feeds.common import values
from railcap_plugins.feeds.common.gathering import Gathering, Report, with_skips
from railcap_plugins.feeds.common.json_messages import json_messages
from railcap_plugins.feeds.digitraffic import NAME

TIMEZONE = "Europe/Helsinki"
_EVENTS = {"arrival": "arrival", "departure": "departure"}


def read_trains(source: Source, options: FeedOptions) -> Feed:
    gathering = Gathering(NAME, options.timezone or TIMEZONE)

    def read(message: object) -> Iterator[Report]:
        fields = values.record(message, "the message")
        if "stationName" in fields:
            gathering.points.append(_station(fields))
        else:
            train = _train(fields)
            yield from (train | report for report in _run(fields))

    gathering.read_each(json_messages(source), read)
    return gathering.feed()


def _station(fields: dict[str, Any]) -> dict[str, Any]:
    return {
        "id": values.needed(values.text(fields.get("stationShortCode")), "stationShortCode"),
        "name": values.text(fields["stationName"]),
        "lat": values.number(fields.get("latitude"), 90),
        "lon": values.number(fields.get("longitude"), 180),
    }


def _train(fields: dict[str, Any]) -> Report:
    category = values.text(fields.get("trainCategory"))
    return {
        "day": values.day(values.needed(values.text(fields.get("departureDate")), "departureDate")),
        "train": values.needed(values.text(fields.get("trainNumber")), "trainNumber"),
        "added": fields.get("timetableType") == "ADHOC",
        "freight": category == "Cargo",
        "category": category,
        "line": values.text(fields.get("commuterLineID")) or values.text(fields.get("trainType")),
        "operator": values.text(fields.get("operatorShortCode")),
        "version": values.number(fields.get("version")),
    }


def _run(fields: dict[str, Any]) -> list[Report]:
    rows = fields.get("timeTableRows")
    if not isinstance(rows, list):
        raise values.MalformedError("timeTableRows is missing")
    cancelled = bool(values.flag(fields.get("cancelled")) or values.flag(fields.get("deleted")))
    run = [_event(values.record(row, "a row of timeTableRows"), cancelled) for row in rows]
    # The first row is a departure, and each later call has two rows.
    return with_skips([report | {"sequence": (index + 3) // 2} for index, report in enumerate(run)])


def _event(row: dict[str, Any], cancelled: bool) -> Report:
    planned_s, actual_s, estimate_s = (
        values.moment(row.get(name), ZoneInfo("UTC")).utc_s
        for name in ("scheduledTime", "actualTime", "liveEstimateTime")
    )
    if math.isnan(planned_s):
        raise values.MalformedError("scheduledTime is missing")
    if cancelled or values.flag(row.get("cancelled")):
        status = "cancelled"
    elif not math.isnan(actual_s):
        status = "actual"
    else:
        status = "unknown" if math.isnan(estimate_s) or values.flag(row.get("unknownDelay")) else "predicted"
    return {
        "point": values.needed(values.text(row.get("stationShortCode")), "stationShortCode"),
        "event": values.choice(row.get("type"), "type", _EVENTS),
        "status": status,
        "planned_s": planned_s,
        "time_s": actual_s if status == "actual" else estimate_s,
        "stop": bool(values.flag(row.get("commercialStop"))),
    }
