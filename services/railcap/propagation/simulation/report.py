"""A simulation's result, from its sums."""

from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np

from railcap.propagation.simulation.causes import CONSECUTIVE, INITIAL, Causes
from railcap.propagation.simulation.estimates import delay_figures, intervals, rounded, variance_of_mean
from railcap.propagation.simulation.experiment import Experiment
from railcap.propagation.simulation.groups import LAST_POINTS, Breakdown
from railcap.propagation.simulation.margins import MOST_ROWS, critical_points, smallest_buffers
from railcap.propagation.simulation.sums import AFTER, BEFORE, SQUARED_CHANGE, Sums, shared_groups
from railcap.propagation.simulation.tally import ALL, BIN_START_S
from railcap.railway.arrays import Floats, Ints
from railcap.railway.confidence import student_t
from railcap.railway.dispatch import EventGraph, Operation, event_graph
from railcap_contracts import punctuality as rows
from railcap_contracts.capacity import Assumption
from railcap_contracts.rules import Rules
from railcap_contracts.simulation import SimulatedDelays

FiguresT = TypeVar("FiguresT", bound=rows.DelayFigures)

_CURVE_ENDS_PCT = 99.5


def report(experiment: Experiment, rules: Rules, sums: Sums) -> SimulatedDelays:
    model, runs = experiment.model, sums.runs
    operation, breakdown = model.operation, experiment.breakdown(model, rules)
    network, figures = operation.railway.network, delay_figures(sums.tally, breakdown.groups.sizes, runs)
    by_train_s = sums.causes.by_train_s / runs
    of_train = _causes(by_train_s)
    of_line = _causes(np.stack([np.bincount(breakdown.line_of, each) for each in by_train_s]))
    graph = model.order if isinstance(model.order, EventGraph) else event_graph(operation)
    buffers, tight = smallest_buffers(operation, graph)
    other = experiment.before and experiment.breakdown(experiment.before, rules)
    return SimulatedDelays(
        **figures[ALL],
        runs=runs,
        seed=experiment.seed,
        dispatch=experiment.dispatch,
        at_last_points=rows.DelayFigures(**figures[LAST_POINTS]),
        initial_delay_s=round(by_train_s[INITIAL].sum(), 3),
        consecutive_delay_s=round(by_train_s[CONSECUTIVE].sum(), 3),
        within=_within(sums.tally.reaching[ALL]),
        trains=_worst_first(
            rows.TrainDelays(
                train=facts.id, line=facts.line, category=facts.category, **figures[group], **of_train[at]
            )
            for at, group in breakdown.trains.items()
            for facts in [model.trains[at]]
        ),
        lines=_worst_first(
            rows.LineDelays(line=breakdown.line_names[at], **figures[group], **of_line[at])
            for at, group in breakdown.lines.items()
        ),
        stations=_worst_first(
            rows.StationDelays(point=network.point_ids[at], name=network.names[at], **figures[group])
            for at, group in breakdown.points.items()
        ),
        hours=tuple(rows.HourDelays(hour=hour, **figures[group]) for hour, group in breakdown.hours.items()),
        places=_places(operation, sums.causes, runs),
        buffers=buffers,
        critical_points=critical_points(operation, graph),
        changes=_changes(breakdown, other, sums) if other else (),
        assumptions=(*experiment.assumptions, _on_time(breakdown, rules)),
        notes=(
            *experiment.notes,
            *[f"Pairs of trains with no buffer at all between them: {tight:,}"] * bool(tight),
        ),
    )


def _worst_first(found: Iterable[FiguresT]) -> tuple[FiguresT, ...]:
    return tuple(sorted(found, key=lambda row: (row.punctuality_pct, -row.mean_delay_s)))


def _causes(delay_s: Floats) -> list[dict[str, Any]]:
    names = "initial_delay_s", "consecutive_delay_s", "caused_delay_s"
    return [dict(zip(names, row, strict=True)) for row in zip(*map(rounded, delay_s), strict=True)]


def _within(reaching: Ints) -> tuple[rows.DelayShare, ...]:
    share_pct = 100 * (1 - np.append(reaching[1:], 0) / reaching[0])
    shown = rounded(share_pct[: np.argmax(share_pct >= _CURVE_ENDS_PCT) + 1])
    return tuple(
        rows.DelayShare(delay_s=int(BIN_START_S[at + 1]) - 1, share_pct=pct) for at, pct in enumerate(shown)
    )


def _places(operation: Operation, causes: Causes, runs: int) -> tuple[rows.HinderingPlace, ...]:
    waited_s, total_s = causes.by_place(operation), int(causes.by_train_s[CONSECUTIVE].sum())
    return tuple(
        rows.HinderingPlace(
            place=place,
            kind=kind,
            caused_delay_s=round(time_s / runs, 3),
            share_pct=round(100 * time_s / total_s, 3),
        )
        for (kind, place), time_s in sorted(waited_s.items(), key=lambda each: -each[1])[:MOST_ROWS]
    )


def _changes(after: Breakdown, before: Breakdown, sums: Sums) -> tuple[rows.DelayChange, ...]:
    """Student's interval for the mean of the daily differences. The lines that change most come first."""
    runs, paired, units = sums.runs, sums.paired, np.array([100, 1])
    then, now = units * paired[BEFORE] / runs, units * paired[AFTER] / runs
    error = units * np.sqrt(variance_of_mean(paired[AFTER] - paired[BEFORE], paired[SQUARED_CHANGE], runs))
    change, half = now - then, student_t(runs) * error
    names = {group: name for name, group in after.line_groups.items()}
    found = []
    for at, (group, _) in enumerate(shared_groups(after, before)):
        of_share, of_mean = intervals(change[at] - half[at], change[at] + half[at], runs)
        shares, means = (rounded(np.array([then[at, k], now[at, k], change[at, k]])) for k in range(2))
        found.append(
            rows.DelayChange(
                scope="all" if group == ALL else "last points" if group == LAST_POINTS else "line",
                line=names.get(group, ""),
                before_punctuality_pct=shares[0],
                punctuality_pct=shares[1],
                punctuality_change_pct=shares[2],
                punctuality_change_ci_pct=of_share,
                before_mean_delay_s=means[0],
                mean_delay_s=means[1],
                mean_delay_change_s=means[2],
                mean_delay_change_ci_s=of_mean,
            )
        )
    return (*found[:2], *sorted(found[2:], key=lambda row: -abs(row.mean_delay_change_s)))


def _on_time(breakdown: Breakdown, rules: Rules) -> Assumption:
    limits = " or ".join(
        f"{limit_s // 60}:{limit_s % 60:02}" for limit_s in np.unique(breakdown.groups.on_time_s).tolist()
    )
    text = f"By the rules {rules.rule_set.name} an arrival is on time up to {limits} min late"
    return Assumption(table="method", column="on_time_s", count=len(breakdown.trains), text=text)
