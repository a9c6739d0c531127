"""The passengers' scheduled waiting time: their time in a timetable, less that in the best (Landex 9.4)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from railcap.railway.scenarios.calls import moved
from railcap.waiting.remarks import of_method, one_of_each
from railcap_contracts.capacity import Assumption, Window
from railcap_contracts.clock import DAY_S, HOUR_S, format_time
from railcap_contracts.faults import InputError
from railcap_contracts.passengers import PassengerReport
from railcap_contracts.scheduled import CompareJourneys, JourneyComparison, TimetableJourneys
from railcap_contracts.study import Study
from railcap_contracts.waiting import RankedTimetable, Waiting

USUAL_WINDOW = Window(start_s=7 * HOUR_S, end_s=9 * HOUR_S)
USUAL_TIMETABLES = 20
MOST_HOURS = 18
_OF_PASSENGERS = ("demand", "station_codes", "passenger_groups")


@dataclass(frozen=True)
class Candidate:
    name: str
    source: Literal["study", "other", "generated"]
    report: PassengerReport
    ranked: RankedTimetable | None = None

    @property
    def time_min(self) -> float:
        return self.report.planned_time_min / self.report.passengers


def what_to_compare(request: CompareJourneys) -> tuple[int, Window | None]:
    """How many timetables to generate, and when the passengers are ready."""
    count = USUAL_TIMETABLES * (not request.studies) if request.timetables is None else request.timetables
    return count, request.window or (USUAL_WINDOW if count else None)


def plan_time_s(study: Study, window: Window) -> int | None:
    """Without a plan, the services are those that the timetable has in the middle of the window."""
    return min((window.start_s + window.end_s) // 2, 2 * DAY_S) if study.plan.empty else None


def travelling_in(study: Study, window: Window | None) -> Study:
    """The study with only the passengers who are ready in the window."""
    if study.demand.empty:
        raise InputError("the study has no demand; give a demand table, which every timetable then carries")
    if window is None:
        return study
    from_s, until_s = study.demand["from"].fillna(0), study.demand["until"].fillna(DAY_S)
    start_s, end_s = (times_s.clip(window.start_s, window.end_s) for times_s in (from_s, until_s))
    at_once = from_s.between(window.start_s, window.end_s, inclusive="left")
    share = np.where(until_s > from_s, (end_s - start_s) / (until_s - from_s), at_once)
    demand = study.demand.assign(
        passengers=study.demand["passengers"] * share, until=end_s, **{"from": start_s}
    )
    if not demand["passengers"].any():
        span = f"{format_time(window.start_s)}-{format_time(window.end_s)}"
        raise InputError(f"no passenger is ready in {span}; give a window that has some")
    return replace(study, demand=demand[share > 0])


def with_passengers_of(study: Study, other: Study) -> Study:
    return replace(other, **{table: getattr(study, table) for table in _OF_PASSENGERS})


def covering(waiting: Waiting, window: Window) -> tuple[int, float]:
    """When a generated timetable should begin, and its hours, to be in full swing for all these passengers.

    The last of them may need two of the longest runs, and wait a whole interval before each.
    """
    run_s = 1.5 * max(service.running_s + 60 * service.every_min for service in waiting.services)
    start_s = window.start_s - math.ceil(run_s)
    hours = (window.end_s + 2 * run_s - start_s) / HOUR_S
    if window.end_s - start_s > (MOST_HOURS - 1) * HOUR_S:
        raise InputError("the window is too long for a generated timetable to cover; give a shorter one")
    return start_s, min(hours, MOST_HOURS)


def beginning_at(study: Study, start_s: int, cycle_s: int) -> Study:
    """A generated timetable, moved by whole cycles to begin as late as it can but by then, from midnight."""
    first_s = int(study.timetable["departure"].min())
    cycles = max((start_s - first_s) // cycle_s, -(first_s // cycle_s))
    return replace(study, timetable=moved(study.timetable, cycles * cycle_s))


def compare_journeys(
    study: Study, candidates: Sequence[Candidate], window: Window | None, generated: Waiting | None
) -> JourneyComparison:
    """A timetable that leaves more passengers behind would seem quicker, so it gets no figure."""
    if not (most := max((each.report.passengers for each in candidates), default=0)):
        cause = "no passenger has a journey" if candidates else "no timetable is within capacity"
        raise InputError(f"there is nothing to compare: {cause}")
    carries_all = [each for each in candidates if math.isclose(each.report.passengers, most, rel_tol=1e-6)]
    best_min = min(each.time_min for each in carries_all)
    rows = [_row(each, best_min if any(each is one for one in carries_all) else None) for each in candidates]
    return JourneyComparison(
        window=window,
        timetables=tuple(sorted(rows, key=lambda row: (row.waiting_min is None, row.waiting_min or 0))),
        over_capacity=generated.over_capacity if generated else 0,
        assumptions=one_of_each(_assumptions(study, window, generated)),
    )


def _row(candidate: Candidate, best_min: float | None) -> TimetableJourneys:
    report, ranked = candidate.report, candidate.ranked
    waiting_min = None if best_min is None else candidate.time_min - best_min

    def mean_min(total_min: float) -> float:
        return round(total_min / report.passengers, 2) if report.passengers else 0

    return TimetableJourneys(
        timetable=candidate.name,
        source=candidate.source,
        rank=ranked.rank if ranked else None,
        train_waiting_pct=ranked.waiting_pct if ranked else None,
        passengers=round(report.passengers, 2),
        unreachable=round(report.unreachable, 2),
        first_wait_min=mean_min(report.waiting_min),
        journey_min=mean_min(report.riding_min + report.changing_min),
        changing_min=mean_min(report.changing_min),
        waiting_min=None if waiting_min is None else round(waiting_min, 2),
        total_waiting_min=None if waiting_min is None else round(waiting_min * report.passengers, 1),
    )


def _assumptions(study: Study, window: Window | None, generated: Waiting | None) -> Iterator[Assumption]:
    yield from of_method(
        best="The best timetable is the best of those compared; a better one would raise every figure alike",
        choice="Passengers come when they are ready, whatever the timetable, and take the earliest arrival",
        generated=generated
        and "Generated timetables run the plan throughout, which may be more or fewer trains than today's",
    )
    if window and (totals := int(study.demand["from"].isna().sum())):
        text = "Daily totals are spread evenly over 24 hours, so the window's sums are only a guide"
        yield Assumption(table="demand", column="from", count=totals, text=text)
    if generated:
        yield from generated.assumptions
