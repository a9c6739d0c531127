"""The figures of a generation: the sorted curve and its fractiles, by service and by place (Landex 9.3)."""

import math
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from railcap.railway.arrays import Floats
from railcap.waiting.plan import Plan
from railcap.waiting.remarks import of_method
from railcap.waiting.resolver import UNSETTLED
from railcap.waiting.scores import Scores
from railcap.waiting.starts import Combinations
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import HOUR_S
from railcap_contracts.waiting import (
    CurvePoint,
    PlaceWaiting,
    RankedTimetable,
    ServiceWaiting,
    StageWaiting,
    Waiting,
    WaitingOptions,
)

LISTED_RANKS, CURVE_STEPS = 10, 200


def fractile(values: Floats, share_pct: float) -> float | None:
    """The least of the values that at least this share are no greater than. None if it is infinite."""
    value = np.sort(values)[max(math.ceil(len(values) * share_pct / 100 - 1e-9), 1) - 1]
    return float(value) if np.isfinite(value) else None


def summarize(
    plan: Plan,
    options: WaitingOptions,
    drawn: Combinations,
    scores: Scores,
    ranking: Scores,
    improved: int,
    searched: int,
    stages: Sequence[StageWaiting],
) -> Waiting:
    over, waiting_pct = scores.over_capacity, _curve_pct(plan, scores)
    median_pct = fractile(waiting_pct, 50)
    # What one over capacity was measured to wait depends only on how long it was run.
    at_least_pct = np.minimum(waiting_pct, waiting_pct[~over].max(initial=0))
    per_hour = HOUR_S / plan.cycle_s
    return Waiting(
        timetables=len(scores),
        combinations=f"{Decimal(drawn.count):f}",
        combinations_exact=drawn.exact,
        over_capacity=int(over.sum()),
        unsettled=int((scores.repeats_after == UNSETTLED).sum()),
        accepted=len(ranking) - improved,
        mean_waiting_pct=None if median_pct is None else float(at_least_pct.mean()),
        fractile_25_pct=fractile(waiting_pct, 25),
        median_waiting_pct=median_pct,
        least_waiting_pct=fractile(waiting_pct, 0),
        cycle_s=plan.cycle_s,
        step_s=plan.step_s,
        trains_per_hour=plan.trains.sum() * per_hour,
        running_s_per_hour=plan.trains @ plan.running_s * per_hour,
        connections=len(plan.connections),
        searched=searched,
        curve=_curve(waiting_pct),
        services=_services(plan, scores, ranking),
        places=_places(plan, scores),
        best=tuple(
            ranked_timetable(plan, ranking.take(np.array([at])), at + 1, at < improved)
            for at in range(min(len(ranking), LISTED_RANKS))
        ),
        stages=tuple(stages),
        assumptions=(*plan.assumptions, *_remarks(plan, options, bool(over.any()))),
    )


def stage_figures(plan: Plan, added: Sequence[int], scores: Scores) -> StageWaiting:
    return StageWaiting(
        added=tuple(plan.services[service].name for service in added),
        timetables=len(scores),
        over_capacity=int(scores.over_capacity.sum()),
        least_waiting_pct=fractile(_curve_pct(plan, scores), 0),
    )


def ranked_timetable(plan: Plan, one: Scores, rank: int, improved: bool) -> RankedTimetable:
    starts_s = one.starts[0] * plan.step_s
    return RankedTimetable(
        rank=rank,
        waiting_pct=one.waiting_pct(plan)[0],
        waiting_s_per_hour=one.waiting_s[0] @ plan.trains * HOUR_S / plan.cycle_s,
        service_waiting_pct=tuple(one.service_pct(plan)[0].tolist()),
        starts_s=tuple(
            tuple(sorted(starts_s[plan.strand_service == at].tolist())) for at in range(len(plan.services))
        ),
        repeats_after=int(one.repeats_after[0]) or None,
        irregularity_s=one.irregularity_s[0],
        improved=improved,
    )


def _curve_pct(plan: Plan, scores: Scores) -> Floats:
    return np.where(scores.over_capacity, np.inf, scores.waiting_pct(plan))


def _curve(waiting_pct: Floats) -> tuple[CurvePoint, ...]:
    within = np.sort(waiting_pct[np.isfinite(waiting_pct)])
    places = np.unique(np.linspace(0, len(within) - 1, min(len(within), CURVE_STEPS + 1)).round().astype(int))
    return tuple(
        CurvePoint(share_pct=100 * (at + 1) / len(waiting_pct), waiting_pct=within[at]) for at in places
    )


def _point_names(plan: Plan) -> dict[str, str]:
    points = plan.study.points
    return {point: name or point for point, name in zip(points["id"], points["name"], strict=True)}


def _services(plan: Plan, scores: Scores, ranking: Scores) -> tuple[ServiceWaiting, ...]:
    names, over, service_pct = _point_names(plan), scores.over_capacity, scores.service_pct(plan)
    best_pct = ranking.service_pct(plan)[0].tolist() if len(ranking) else [None] * len(plan.services)
    return tuple(
        ServiceWaiting(
            service=each.name,
            category=each.category,
            from_=each.points[0],
            to=each.points[-1],
            from_name=names[each.points[0]],
            to_name=names[each.points[-1]],
            every_min=each.every_s / 60,
            running_s=each.running_s,
            mean_waiting_pct=None if over.all() else service_pct[~over, at].mean(),
            fractile_25_pct=fractile(np.where(over, np.inf, service_pct[:, at]), 25),
            best_waiting_pct=best_pct[at],
        )
        for at, each in enumerate(plan.services)
    )


def _places(plan: Plan, scores: Scores) -> tuple[PlaceWaiting, ...]:
    """A postponed start or departure falls to the point, and a later arrival to the link before it."""
    sums_s: dict[tuple[str, str | None], float] = defaultdict(float)
    ends = np.cumsum([len(service.event_s) for service in plan.services])
    for service, so_far_s in zip(plan.services, np.split(scores.event_waiting_s, ends[:-1]), strict=True):
        for event, gained_s in enumerate(np.diff(so_far_s[:-1], prepend=0).tolist()):
            call, on_link = event // 2, event % 2 == 0 and event > 0
            place = (
                (service.points[call - 1], service.points[call]) if on_link else (service.points[call], None)
            )
            sums_s[place] += gained_s
    names, total_s = _point_names(plan), sum(sums_s.values())
    hours = int((~scores.over_capacity).sum()) * plan.cycle_s / HOUR_S
    return tuple(
        PlaceWaiting(
            point=point,
            to=to,
            name=names[point] if to is None else f"{names[point]} → {names[to]}",
            waiting_s_per_hour=sum_s / hours,
            share_pct=100 * sum_s / total_s,
        )
        for (point, to), sum_s in sorted(sums_s.items(), key=lambda item: -round(item[1], 3))
        if sum_s > 1e-3
    )


def _remarks(plan: Plan, options: WaitingOptions, any_over: bool) -> list[Assumption]:
    remarks = of_method(
        dispatch=f"Conflicts are resolved by the dispatching rule {options.dispatch}. A train that is "
        "stopped to wait loses no time in braking and starting, and wins none back later.",
        over=any_over
        and "Over capacity means that this rule finds no cycle. Another rule, or a planner, may find one.",
        connections=plan.random_trains
        and plan.connections
        and "Connections do not bind the starts of random trains; those that happen to fit are kept.",
    )
    return remarks + [
        Assumption(table="study", column="notes", count=1, text=note) for note in plan.study.settings.notes
    ]
