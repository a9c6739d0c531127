"""Each TrainAnnouncement is a message, and so is each TrainStation."""

import re
from collections.abc import Iterator
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from railcap_contracts.clock import DAY_S, HOUR_S
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.study import Source
from railcap_plugins.feeds.common import values
from railcap_plugins.feeds.common.batches import Batch
from railcap_plugins.feeds.common.flat_files import columns_held, json_batches, table_batches
from railcap_plugins.feeds.common.gathering import Gathering
from railcap_plugins.feeds.common.json_messages import json_messages
from railcap_plugins.feeds.common.signs import is_json
from railcap_plugins.feeds.trafikverket import NAME

TIMEZONE = "Europe/Stockholm"
_POINT, _STATION_NAME, _PLANNED = "LocationSignature", "AdvertisedLocationName", "AdvertisedTimeAtLocation"
_ACTUAL = ("TimeAtLocationWithSeconds", "TimeAtLocation")
_TRAIN = ("AdvertisedTrainIdent", "OperationalTrainNumber")
_STATION = (_POINT, _STATION_NAME, "Geometry")
_ANNOUNCEMENT = (
    *(_POINT, _PLANNED, *_ACTUAL, *_TRAIN, "ActivityType", "ScheduledDepartureDateTime", "ModifiedTime"),
    *("EstimatedTimeAtLocation", "Advertised", "Canceled", "Deleted"),
    *("TypeOfTraffic", "ProductInformation", "Operator"),
)  # fmt: skip
_EVENTS = {"ankomst": "arrival", "avgang": "departure", "avgång": "departure"}


def read_announcements(source: Source, options: FeedOptions) -> Feed | None:
    gathering = Gathering(NAME, options.timezone or TIMEZONE)
    if is_json(source):
        messages = [each for document in json_messages(source) for each in _unwrapped(document, source)]
        held = {key for each in messages if isinstance(each, dict) for key in each}
    else:
        messages, held = None, columns_held(source, {*_STATION, *_ANNOUNCEMENT})
        if _POINT not in held:
            return None
    stations = _STATION_NAME in held and _PLANNED not in held
    names, read = (_STATION, _stations) if stations else (_ANNOUNCEMENT, _announcements)
    for batch in table_batches(source, names) if messages is None else json_batches(messages, names):
        read(batch, gathering)
    return gathering.feed()


def _unwrapped(document: object, source: Source) -> Iterator[object]:
    """A response, or any part of one that a user may have saved."""
    if not isinstance(document, dict) or _POINT in document:
        yield document
    elif "ERROR" in document:
        said = document["ERROR"].get("MESSAGE") if isinstance(document["ERROR"], dict) else document["ERROR"]
        raise InputError(
            [Fault(file=source.name, cause=f"the service answered with an error: {said!s:.200}")]
        )
    elif keys := [
        key for key in ("RESPONSE", "RESULT", "TrainAnnouncement", "TrainStation") if key in document
    ]:
        for key in keys:
            for part in document[key] if isinstance(document[key], list) else [document[key]]:
                yield from _unwrapped(part, source)
    elif document.keys() - {"INFO"}:
        yield document


def _announcements(batch: Batch, gathering: Gathering) -> None:
    zone = ZoneInfo(TIMEZONE)

    def moments(name: str) -> Any:
        return batch.moments(name, zone)[0]

    advertised, operational = (np.asarray(batch.texts(name)) for name in _TRAIN)
    train, point = np.where(advertised == "", operational, advertised), batch.texts(_POINT)
    event = batch.texts("ActivityType", lambda value: values.choice(value, "ActivityType", _EVENTS))
    planned_s, estimate_s = moments(_PLANNED), moments("EstimatedTimeAtLocation")
    exact_s, rounded_s = map(moments, _ACTUAL)
    actual_s = np.where(np.isnan(exact_s), rounded_s, exact_s)
    for missing, name in ((train == "", _TRAIN[0]), (point == "", _POINT), (np.isnan(planned_s), _PLANNED)):
        batch.refuse(missing, f"{name} is missing")
    deleted, cancelled = (batch.numbers_of(name, values.flag) == 1 for name in ("Deleted", "Canceled"))
    reports = {
        # Local midnight, whichever offset it was saved with.
        "day": (moments("ScheduledDepartureDateTime") + 2 * HOUR_S) // DAY_S,
        "train": train,
        "aliases": np.where(operational == train, "", operational),
        "point": point,
        "event": event,
        "status": pd.Categorical.from_codes(
            np.select([deleted, cancelled, ~np.isnan(actual_s), ~np.isnan(estimate_s)], [0, 1, 2, 3], 0),
            pd.Index(["unknown", "cancelled", "actual", "predicted"]),
        ),
        "planned_s": planned_s,
        "time_s": np.where(np.isnan(actual_s), estimate_s, actual_s),
        "stop": batch.flags("Advertised"),
        "category": batch.texts("TypeOfTraffic", _category),
        "line": batch.texts("ProductInformation", _description),
        "operator": batch.texts("Operator"),
        "reported_s": batch.moments("ModifiedTime", ZoneInfo("UTC"))[0],
    }
    batch.add_to(gathering, reports)


def _description(value: object) -> str:
    """Of a list of codes, which a CSV file holds as printed text. Older versions have bare texts."""
    if isinstance(value, list):
        return " ".join(
            values.text(each.get("Description") if isinstance(each, dict) else each) for each in value
        )
    written = values.text(value)
    return " ".join(re.findall(r"""Description["']: *["']([^"']*)""", written)) or written.strip("[]'\"")


def _category(value: object) -> str:
    return "bus" if (traffic := _description(value)) == "Buss" else traffic


def _stations(batch: Batch, gathering: Gathering) -> None:
    points = pd.DataFrame(
        {
            "id": batch.texts(_POINT),
            "name": batch.texts(_STATION_NAME),
            "lon": batch.numbers_of("Geometry", lambda value: _degrees(value, 1, 180)),
            "lat": batch.numbers_of("Geometry", lambda value: _degrees(value, 2, 90)),
        }
    )
    batch.refuse(points["id"] == "", f"{_POINT} is missing")
    gathering.points += points[batch.sound(gathering)].to_dict("records")


def _degrees(geometry: object, axis: int, most: float) -> float:
    place = re.search(r"WGS84\W+POINT \((\S+) ([^\s)]+)", str(geometry))
    return values.number(place[axis] if place else None, most)
