"""One passenger's journey, as planned and as travelled."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from railcap.passengers.days import RealizedFile, read_days
from railcap.passengers.models import Journey, Leg, Reason, Status, trace_journey
from railcap.passengers.realized_table import listed
from railcap.passengers.routing import PassengerTimetable, passenger_timetable
from railcap.railway.model import compile_railway
from railcap.railway.scenarios.names import find_point
from railcap_contracts.clock import DAY_S, HOUR_S, format_time
from railcap_contracts.faults import InputError
from railcap_contracts.passengers import THRESHOLD_S, FollowJourney, JourneyLeg, JourneyStory
from railcap_contracts.study import Study

_REASONS = {
    Reason.WAITED: "the train had not left as planned",
    Reason.MISSED_CONNECTION: "the connection was missed",
    Reason.RODE_LONGER: "the ride took longer than planned",
    Reason.CARRIED_PAST: "the train did not stop",
    Reason.ENDED_EARLY: "the train ended early",
    Reason.CANCELLED: "the train was cancelled",
}


def tell_journey(study: Study, file: RealizedFile | None, asked: FollowJourney) -> JourneyStory:
    planned, network = passenger_timetable(study), compile_railway(study).network
    ends = [
        int(planned.station_of_point[find_point(network, text.strip())]) for text in (asked.from_, asked.to)
    ]
    origin, destination = (planned.station_names[end] for end in ends)
    if ends[0] == ends[1]:
        raise InputError(f"the journey starts and ends at {origin}")
    days, ready_s = read_days(planned, file, asked.day, expecting=asked.model == "2"), _time_s(asked.at)
    if len(days.chosen) > 1:
        raise InputError(f"choose the day of the journey from {listed(day.date for day in days.chosen)}")
    day = days.chosen[0].realized
    ready_s += DAY_S * int(planned.is_after_midnight(np.array([ready_s]), np.array([ready_s]))[0])
    threshold_s = THRESHOLD_S if asked.threshold_s is None else asked.threshold_s
    expected = days.expected if asked.model == "2" else None
    journey = trace_journey(day, ends[0], ends[1], ready_s, asked.model, threshold_s, expected=expected)
    if journey.planned_arrival_s is None:
        when = f"from {format_time(ready_s)} on" if journey.status == Status.TOO_LATE else "all day"
        raise InputError(f"the plan has no journey from {origin} to {destination} {when}")
    planned_s = round(journey.planned_arrival_s)
    arrival_s = None if journey.arrival_s is None else round(journey.arrival_s)
    return JourneyStory(
        origin_name=origin,
        destination_name=destination,
        ready_s=ready_s,
        model=asked.model,
        planned_arrival_s=planned_s,
        arrival_s=arrival_s,
        delay_s=None if arrival_s is None else arrival_s - planned_s,
        legs=(*_legs(planned, "planned", journey.planned), *_legs(planned, "travelled", journey.travelled)),
        notes=tuple(_notes(planned, journey)),
        assumptions=(*planned.assumptions, *day.assumptions),
    )


def _time_s(text: str) -> int:
    if not (match := re.fullmatch(r"(\d{1,2})[:.]([0-5]\d)(?::([0-5]\d))?", text.strip(), re.ASCII)):
        raise InputError(f"{text!r} is not a time; write it as 7:05 or 7:05:30")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * HOUR_S + minutes * 60 + seconds


def _legs(
    planned: PassengerTimetable, timetable: Literal["planned", "travelled"], legs: Sequence[Leg]
) -> Iterator[JourneyLeg]:
    for leg in legs:
        yield JourneyLeg(
            timetable=timetable,
            train=leg.train,
            line=leg.line,
            from_=planned.station_ids[leg.origin],
            to=planned.station_ids[leg.destination],
            from_name=planned.station_names[leg.origin],
            to_name=planned.station_names[leg.destination],
            departure_s=round(leg.departure_s),
            arrival_s=round(leg.arrival_s),
        )


def _notes(planned: PassengerTimetable, journey: Journey) -> Iterator[str]:
    if journey.replanned_s is not None and journey.reason in _REASONS:
        place = (
            "" if journey.replanned_at is None else f", from {planned.station_names[journey.replanned_at]}"
        )
        yield f"Planned again at {format_time(journey.replanned_s)}{place}: {_REASONS[journey.reason]}"
    if journey.blamed_train is not None:
        yield f"It is put down to train {journey.blamed_train}"
