"""Each EstimatedVehicleJourney is a message."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from railcap_contracts.clock import DAY_S
from railcap_contracts.feeds import ALIAS_SEPARATOR, Feed, FeedOptions
from railcap_contracts.study import Source
from railcap_plugins.feeds.common import values
from railcap_plugins.feeds.common.gathering import Gathering, Report, with_skips
from railcap_plugins.feeds.siri import NAME
from railcap_plugins.feeds.siri.document import Journey, journeys

_DATE = r"\d{4}-\d\d-\d\d"
_CLOSED = {"noAlighting", "noBoarding", "passThru"}


@dataclass
class _Clock:
    zone: ZoneInfo | None
    assumed_utc: bool = False

    def moment(self, fields: dict[str, str], name: str) -> values.Moment:
        written = fields.get(name, "")
        if written and self.zone is None and not re.search(r"(Z|[+-]\d\d:?\d\d)$", written):
            self.assumed_utc = True
        try:
            return values.moment(written, self.zone or ZoneInfo("UTC"))
        except values.MalformedError as error:
            raise values.MalformedError(f"{name}: {error}") from error


def read_journeys(source: Source, options: FeedOptions) -> Feed:
    gathering = Gathering(NAME, options.timezone)
    clock = _Clock(ZoneInfo(options.timezone) if options.timezone else None)
    gathering.read_each(journeys(source), lambda journey: _reports(journey, clock))
    if clock.assumed_utc:
        gathering.notes.append("Times without an offset are taken as UTC, since no time zone is given.")
    return gathering.feed()


def _reports(journey: Journey, clock: _Clock) -> list[Report]:
    fields = journey.fields
    cancelled = bool(values.flag(fields.get("Cancellation")))
    run = with_skips([report for call in journey.calls for report in _call(call, cancelled, clock)])
    train = _train(fields) | {"reported_s": clock.moment(fields, "RecordedAtTime").utc_s}
    if math.isnan(train["day"]) and run:
        first_s = run[0]["planned_s"]
        if clock.zone and not math.isnan(first_s):
            train["day"] = values.local_day(first_s, clock.zone)
        else:
            train["day"] = (first_s + run[0]["utc_offset_s"]) // DAY_S
    if train["freight"]:
        train["stop"] = False
    if not run or (cancelled and not values.flag(fields.get("IsCompleteStopSequence"))):
        run.append({"event": "onward", "status": "cancelled" if cancelled else "unknown"})
    return [report | train for report in run]


def _train(fields: dict[str, str]) -> Report:
    given = fields.get("DatedVehicleJourneyRef") or fields.get("EstimatedVehicleJourneyCode", "")
    reference = values.needed(given, "DatedVehicleJourneyRef")
    # As in 4600:2018-08-28. Without its date, the train is the same from day to day.
    dated = re.fullmatch(rf"(.+):({_DATE})", reference)
    framed = re.match(_DATE, fields.get("DataFrameRef", ""))
    aliases = (reference if dated else "", fields.get("TrainNumberRef"), fields.get("VehicleRef"))
    feature = fields.get("ServiceFeatureRef", "")
    freight, bus = feature == "freightTrain", bool({feature, fields.get("VehicleMode")} & {"bus", "coach"})
    return {
        "day": values.day(framed[0] if framed else dated[2] if dated else None),
        "train": dated[1] if dated else reference,
        "aliases": ALIAS_SEPARATOR.join(filter(None, aliases)),
        "added": bool(values.flag(fields.get("ExtraJourney"))),
        "freight": freight,
        "category": "bus" if bus else "freight" if freight else fields.get("ProductCategoryRef", ""),
        "line": fields.get("PublishedLineName") or fields.get("LineRef", "").partition("$")[0],
        "operator": fields.get("OperatorRef", ""),
    }


def _call(call: dict[str, str], all_cancelled: bool, clock: _Clock) -> Iterator[Report]:
    activities = {call.get("ArrivalBoardingActivity"), call.get("DepartureBoardingActivity")}
    cancelled = all_cancelled or values.flag(call.get("Cancellation"))
    place = {
        "point": values.needed(call.get("AimedQuayRef") or call.get("StopPointRef", ""), "StopPointRef"),
        "point_name": call.get("StopPointName", ""),
        "sequence": values.sequence(call.get("Order")),
    }
    # An activity that is left out is open to passengers, and a cancelled stop was planned as one.
    passing = "passThru" in activities or activities <= _CLOSED
    for event in ("Arrival", "Departure"):
        aimed, expected, actual = (
            clock.moment(call, f"{kind}{event}Time") for kind in ("Aimed", "Expected", "Actual")
        )
        given = [moment for moment in (aimed, actual, expected) if not math.isnan(moment.utc_s)]
        said = call.get(f"{event}Status")
        if not math.isnan(actual.utc_s):
            status = "actual"
        elif cancelled or said == "cancelled":
            status = "cancelled"
        else:
            status = (
                "unknown" if math.isnan(expected.utc_s) or said in ("missed", "noReport") else "predicted"
            )
        if given:
            yield place | {
                "event": event.lower(),
                "status": status,
                "planned_s": aimed.utc_s,
                "time_s": (actual if status == "actual" else expected).utc_s,
                "utc_offset_s": given[0].offset_s,
                "stop": status == "cancelled" or not passing,
            }
