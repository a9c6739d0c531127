"""Activations, cancellations, movements and reinstatements. TRUST makes no predictions.

A header's timestamp is true. Those of a movement are the local clock counted as if it were UTC,
so in summer they are an hour ahead.
"""

import datetime
import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any
from zoneinfo import ZoneInfo

from railcap_contracts.feeds import ALIAS_SEPARATOR, Feed, FeedOptions
from railcap_contracts.study import Source
from railcap_plugins.feeds.common import values
from railcap_plugins.feeds.common.gathering import Gathering, Report
from railcap_plugins.feeds.common.json_messages import json_messages
from railcap_plugins.feeds.trust import NAME

TIMEZONE = "Europe/London"
_ACTIVATION, _CANCELLATION, _MOVEMENT, _REINSTATEMENT = "0001", "0002", "0003", "0005"
_UNUSED = {
    "0004": "unidentified train",
    "0006": "change of origin",
    "0007": "change of identity",
    "0008": "change of location",
}
_EVENTS = {"arrival": "arrival", "departure": "departure"}
_TRAIN_ID = re.compile(r"..(....)..(0[1-9]|[12]\d|3[01])")
"""The area of origin, the headcode, two more marks, and the day of the month on which it starts."""
_FREIGHT_CLASSES = "4678"


def read_messages(source: Source, options: FeedOptions) -> Feed:
    gathering = Gathering(NAME, options.timezone or TIMEZONE)
    unused: Counter[str] = Counter()

    def read(message: object) -> Iterator[Report]:
        fields = values.record(message, "the message")
        header, body = (values.record(fields.get(part), f"its {part}") for part in ("header", "body"))
        kind = values.text(header.get("msg_type"))
        if kind in _UNUSED:
            unused[_UNUSED[kind]] += 1
        else:
            yield _report(kind, body, _stamp_s(header, "msg_queue_timestamp", needed=True))

    gathering.read_each(json_messages(source), read)
    gathering.notes += [
        f"Messages of {kind}, which are not used: {count:,}." for kind, count in unused.items()
    ]
    return gathering.feed()


def _report(kind: str, body: dict[str, Any], sent_s: float) -> Report:
    point = values.text(body.get("loc_stanox"))
    report: Report
    if kind == _MOVEMENT:
        report = _movement(body, sent_s) | {"point": values.needed(point, "loc_stanox")}
    elif kind in (_CANCELLATION, _REINSTATEMENT):
        report = {
            "event": "onward",
            "status": "cancelled" if kind == _CANCELLATION else "unknown",
            "point": point,
            "planned_s": _true_s(_stamp_s(body, "dep_timestamp"), sent_s),
        }
    elif kind == _ACTIVATION:
        report = {"event": "onward", "status": "unknown"}
    else:
        raise values.MalformedError(f"msg_type {kind!r:.20} is not known")
    # A movement can be corrected days later, so its own time says best which month is meant.
    near_s = float(report.get("time_s") or report.get("planned_s") or sent_s)
    return report | _train(body, sent_s if math.isnan(near_s) else near_s) | {"reported_s": sent_s}


def _movement(body: dict[str, Any], sent_s: float) -> Report:
    actual_s = _true_s(_stamp_s(body, "actual_timestamp", needed=True), sent_s)
    public_s, working_s = _stamp_s(body, "gbtt_timestamp"), _stamp_s(body, "planned_timestamp")
    return {
        "event": values.choice(body.get("event_type"), "event_type", _EVENTS),
        "status": "actual",
        "planned_s": _true_s(working_s if math.isnan(public_s) else public_s, actual_s),
        "time_s": actual_s,
        "stop": not math.isnan(public_s),
    }


def _train(body: dict[str, Any], near_s: float) -> Report:
    train_id = values.needed(values.text(body.get("train_id")), "train_id")
    if not (parts := _TRAIN_ID.fullmatch(train_id)):
        raise values.MalformedError(
            f"train_id {train_id!r:.20} is not ten marks that end in a day of the month"
        )
    today = int(values.local_day(near_s, ZoneInfo(TIMEZONE)))
    days = (today + step for step in sorted(range(-31, 32), key=abs))
    headcode = parts[1]
    return {
        "day": next(day for day in days if (values.EPOCH + datetime.timedelta(day)).day == int(parts[2])),
        "train": train_id[:8],
        "aliases": ALIAS_SEPARATOR.join(
            filter(None, (train_id, values.text(body.get("train_uid")), headcode))
        ),
        "freight": headcode[0] in _FREIGHT_CLASSES,
        "category": f"class {headcode[0]}",
        "line": values.text(body.get("train_service_code")),
        "operator": values.text(body.get("toc_id")),
    }


def _stamp_s(fields: dict[str, Any], name: str, *, needed: bool = False) -> float:
    written = values.text(fields.get(name))
    if not (values.needed(written, name) if needed else written):
        return math.nan
    try:
        return values.plausible(values.number(written) / 1000, written)
    except values.MalformedError as error:
        raise values.MalformedError(f"{name}: {error}") from error


def _true_s(clock_s: float, near_s: float) -> float:
    """In the hour that comes twice in autumn, the moment nearer to one that is known."""
    if math.isnan(clock_s):
        return clock_s
    clock = datetime.datetime.fromtimestamp(clock_s, datetime.UTC).replace(tzinfo=ZoneInfo(TIMEZONE))
    return min((clock.replace(fold=fold).timestamp() for fold in (0, 1)), key=lambda at_s: abs(at_s - near_s))
