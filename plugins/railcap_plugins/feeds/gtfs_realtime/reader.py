"""Each trip update is a message. Vehicle positions and alerts are passed over."""

import math
from collections.abc import Iterator

from google.protobuf.message import DecodeError
from google.transit.gtfs_realtime_pb2 import FeedMessage, TripDescriptor, TripUpdate

from railcap_contracts.clock import DAY_S
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.study import Source
from railcap_plugins.feeds.common import values
from railcap_plugins.feeds.common.gathering import Gathering, Report
from railcap_plugins.feeds.gtfs_realtime import NAME

_ADDED = (TripDescriptor.ADDED, TripDescriptor.NEW, TripDescriptor.DUPLICATED)
_CANCELLED = (TripDescriptor.CANCELED, TripDescriptor.DELETED)
_UNTIMED = {TripUpdate.StopTimeUpdate.SKIPPED: "skipped", TripUpdate.StopTimeUpdate.NO_DATA: "unknown"}
_LONGEST_DELAY_S = 7 * DAY_S


def read_trip_updates(source: Source, options: FeedOptions) -> Feed:
    try:
        message = FeedMessage.FromString(source.content)
    except DecodeError as error:
        cause = "the GTFS-Realtime message is damaged or cut short"
        raise InputError([Fault(file=source.name, cause=cause)]) from error
    gathering = Gathering(NAME, options.timezone)
    updates = [
        each.trip_update for each in message.entity if each.HasField("trip_update") and not each.is_deleted
    ]
    gathering.read_each(updates, lambda update: _reports(update, message.header.timestamp))
    if others := len(message.entity) - len(updates):
        gathering.notes.append(f"Entities that are deleted or no trip updates, and left out: {others:,}.")
    return gathering.feed()


def _reports(update: TripUpdate, sent_s: int) -> Iterator[Report]:
    train = _train(update) | {"reported_s": _moment(update.timestamp or sent_s)}
    if update.trip.schedule_relationship in _CANCELLED:
        yield train | {"event": "onward", "status": "cancelled"}
    elif not update.stop_time_update:
        status = "predicted" if update.HasField("delay") else "unknown"
        yield train | {"event": "onward", "status": status, "delay_s": _delay(update.delay)}
    else:
        for call in update.stop_time_update:
            yield from (train | report for report in _call(call, update.timestamp, sent_s))


def _train(update: TripUpdate) -> Report:
    trip = update.trip
    named = update.trip_properties if trip.schedule_relationship == TripDescriptor.DUPLICATED else trip
    train, start = values.needed(values.text(named.trip_id), "trip_id"), values.text(named.start_time)
    return {
        "day": values.day(named.start_date),
        "train": train,
        # What an imported timetable calls one run of a trip in frequencies.txt.
        "aliases": f"{train}_{start.zfill(8)}" if start else "",
        "added": trip.schedule_relationship in _ADDED,
        "line": values.text(trip.route_id),
    }


def _call(call: TripUpdate.StopTimeUpdate, measured_s: int, sent_s: int) -> Iterator[Report]:
    if not call.stop_id and not call.HasField("stop_sequence"):
        raise values.MalformedError("a stop has neither stop_id nor stop_sequence")
    place = {
        "point": values.text(call.stop_id),
        "sequence": values.sequence(call.stop_sequence) if call.HasField("stop_sequence") else math.nan,
        "stop": True,
    }
    for event, timing in (("arrival", call.arrival), ("departure", call.departure)):
        report = place | {"event": event, "planned_s": _moment(timing.scheduled_time)}
        if call.schedule_relationship in _UNTIMED:
            yield report | {"status": _UNTIMED[call.schedule_relationship]}
        elif timing.time or timing.HasField("delay"):
            yield report | {
                "status": "actual" if _has_happened(timing, measured_s, sent_s) else "predicted",
                "time_s": _moment(timing.time),
                "delay_s": _delay(timing.delay) if timing.HasField("delay") else math.nan,
            }


def _has_happened(timing: TripUpdate.StopTimeEvent, measured_s: int, sent_s: int) -> bool:
    """A past time may be a stale prediction, unless it is called certain or the train was seen since."""
    if timing.HasField("uncertainty"):
        return timing.uncertainty == 0 and 0 < timing.time <= (measured_s or sent_s)
    return 0 < timing.time <= measured_s


def _moment(seconds: int) -> float:
    return values.plausible(float(seconds), seconds) if seconds else math.nan


def _delay(seconds: int) -> float:
    return values.number(seconds, _LONGEST_DELAY_S)
