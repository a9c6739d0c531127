"""The scheduled waiting time in a timetable that exists: planned less unhindered time (Landex 9.1)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from railcap.railway.arrays import Flags
from railcap.railway.model import Railway, compile_railway
from railcap.railway.train_facts import train_facts
from railcap.waiting.legs import Leg, Times, legs_of, unhindered_times
from railcap.waiting.plan import plan_of
from railcap.waiting.plan_runs import single_runs
from railcap_contracts.capacity import Assumption, Window
from railcap_contracts.clock import DAY_S
from railcap_contracts.faults import InputError
from railcap_contracts.scheduled import (
    Basis,
    LineWaiting,
    TimetableWaiting,
    TrainWaiting,
    WaitingPlace,
    WaitingSums,
)
from railcap_contracts.study import Study

Place = tuple[int, int | None]
"""A point, or the run from it to another."""

_BEST_FIRST: tuple[Basis, ...] = ("plan", "vehicle", "timetable")


def timetable_waiting(study: Study, window: Window | None = None) -> TimetableWaiting:
    if study.timetable.empty:
        raise InputError("the study has a plan but no timetable; `railcap waiting` generates timetables")
    railway, legs = compile_railway(study), legs_of(study)
    timetable, names, facts = railway.timetable, railway.network.names, train_facts(study)
    plan_runs = None if study.plan.empty else single_runs(plan_of(study))
    trains, too_quick = [], 0
    places: dict[Place, list[float]] = defaultdict(list)
    judged = zip(legs, unhindered_times(study, legs, plan_runs), strict=True)
    for train, group in groupby(judged, lambda each: each[0].train):
        first, last = timetable.first_call[train], timetable.last_call[train]
        departure_s = int(timetable.departure_s[first])
        if window and (departure_s - window.start_s) % DAY_S >= window.end_s - window.start_s:
            continue
        own = [(leg, times, basis) for leg, (times, basis) in group]
        planned_s = int(timetable.arrival_s[last]) - departure_s
        unhindered_s = sum(times.total_s for _, times, _ in own)
        too_quick += planned_s < unhindered_s
        waiting_s = max(planned_s - unhindered_s, 0)

        lost_s: dict[Place, int] = defaultdict(int)
        for leg, times, _ in own:
            for place, time_s in _losses_s(railway, leg, times):
                lost_s[place] += time_s
        # Time that a train makes up on one leg is set against all its losses alike.
        for place, time_s in lost_s.items() if waiting_s else ():
            places[place].append(time_s * waiting_s / sum(lost_s.values()))

        in_minutes = not (timetable.event_s[2 * first : 2 * last + 2] % 60)[_timed(railway, train)].any()
        rounding_s = sum(
            min(max(leg.planned.total_s + leg.standing_s - times.total_s, 0), 60)
            for leg, times, basis in own
            if in_minutes and basis == "timetable"
        )
        trains.append(
            TrainWaiting(
                train=facts[train].id,
                line=facts[train].line or facts[train].category,
                from_name=names[timetable.point[first]],
                to_name=names[timetable.point[last]],
                departure_s=departure_s,
                basis=max((basis for _, _, basis in own), key=_BEST_FIRST.index),
                **_figures(1, planned_s - waiting_s, waiting_s, min(rounding_s, waiting_s)),
            )
        )

    by_line = groupby(sorted(trains, key=lambda row: row.line), lambda row: row.line)
    lines = [LineWaiting(line=line, **_sums(list(rows))) for line, rows in by_line]
    return TimetableWaiting(
        **_sums(trains),
        by_train=tuple(sorted(trains, key=lambda row: -row.waiting_s)),
        lines=tuple(sorted(lines, key=lambda row: -row.waiting_s)),
        places=tuple(sorted(_places(railway, places), key=lambda row: (-row.waiting_s, row.name))),
        assumptions=tuple(_assumptions(study, trains, too_quick)),
    )


def _timed(railway: Railway, train: int) -> Flags:
    """Per event of the train: it is at a stop, whose time no reader has estimated."""
    timetable = railway.timetable
    return timetable.stop[timetable.first_call[train] : timetable.first_call[train + 1]].repeat(2)


def _losses_s(railway: Railway, leg: Leg, unhindered: Times) -> Iterator[tuple[Place, int]]:
    timetable = railway.timetable
    if leg.standing_s:
        for call in range(leg.first_call + 1, leg.last_call):
            if standing_s := int(timetable.departure_s[call] - timetable.arrival_s[call]):
                yield (int(timetable.point[call]), None), standing_s
    start, end = int(timetable.point[leg.first_call]), int(timetable.point[leg.last_call])
    lost_s = max(leg.planned.total_s - unhindered.total_s, 0)
    if dwell_s := min(max(leg.planned.dwell_s - unhindered.dwell_s, 0), lost_s):
        yield (end, None), dwell_s
    if lost_s > dwell_s:
        yield (start, end), lost_s - dwell_s


def _figures(trains: int, unhindered_s: int, waiting_s: int, rounding_s: int) -> dict[str, Any]:
    return {
        "trains": trains,
        "unhindered_s": unhindered_s,
        "waiting_s": waiting_s,
        "waiting_pct": round(100 * waiting_s / max(unhindered_s, 1), 2),
        "rounding_s": rounding_s,
    }


def _sums(rows: Sequence[WaitingSums]) -> dict[str, Any]:
    names = ("unhindered_s", "waiting_s", "rounding_s")
    return _figures(len(rows), *(sum(getattr(row, name) for row in rows) for name in names))


def _places(railway: Railway, waits_s: dict[Place, list[float]]) -> Iterator[WaitingPlace]:
    ids, names, total_s = railway.network.point_ids, railway.network.names, sum(map(sum, waits_s.values()))
    for (point, to), own_s in waits_s.items():
        yield WaitingPlace(
            point=ids[point],
            to=None if to is None else ids[to],
            name=names[point] if to is None else f"{names[point]} → {names[to]}",
            trains=len(own_s),
            waiting_s=round(sum(own_s)),
            share_pct=round(100 * sum(own_s) / total_s, 2),
        )


def _assumptions(study: Study, trains: Sequence[TrainWaiting], too_quick: int) -> Iterator[Assumption]:
    basis = Counter(train.basis for train in trains)
    texts = {
        "plan": (basis["plan"], "The unhindered times are those of the plan"),
        "vehicle": (
            basis["vehicle"],
            f"The unhindered time is the vehicle's fastest run plus {study.settings.supplement_pct:g} %, "
            "with the shortest dwells of its line; any further supplement counts as waiting",
        ),
        "timetable": (
            basis["timetable"],
            "The unhindered time from stop to stop is that of the quickest train of the same line and "
            "category, with the least dwell where that one crosses or is overtaken. Waiting that all such "
            "trains share is not seen, and longer dwells in the peak or slower stock count as waiting",
        ),
        "too_quick": (too_quick, "A train that is planned quicker than its unhindered time has no waiting"),
        "start": (len(trains), "A start that was put off does not show in a timetable, and is not counted"),
    }
    for column, (count, text) in texts.items():
        if count:
            scope = f" ({count:,} of {len(trains):,} trains)" * (count < len(trains))
            yield Assumption(table="method", column=column, count=count, text=text + scope)
