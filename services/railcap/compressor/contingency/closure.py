"""From a closed track to the ways of working round it, and a proposal."""

import math

from railcap.compressor.contingency import remarks
from railcap.compressor.contingency.stretch import (
    Traffic,
    narrowest_part,
    section_of,
    with_own_trains,
    with_planned_dwells,
)
from railcap.compressor.contingency.workings import (
    Plan,
    SharedTrack,
    fuller_direction,
    plan_on_fewer_tracks,
    plan_with_no_track,
)
from railcap.compressor.statement import state_capacity
from railcap.railway.limits import needed_limit_pct
from railcap.railway.network import compile_network
from railcap.railway.scenarios.closing import between_crossovers, close_way
from railcap.railway.scenarios.names import Way, find_way
from railcap_contracts.capacity import Capacity, Window
from railcap_contracts.closure import ClosureDirection, ClosureFindings, ClosureQuestion, CrossoverNeed
from railcap_contracts.rules import Period, Rules
from railcap_contracts.study import Study


def examine_closure(study: Study, rules: Rules, question: ClosureQuestion) -> ClosureFindings:
    whole = between_crossovers(
        study, find_way(compile_network(study), question.from_, question.to, question.via)
    )
    way = narrowest_part(whole)
    study = with_own_trains(study, way)
    tracks_left = int(way.network.tracks[way.links[0]]) - 1
    shared = tracks_left == 1 and not section_of(way).one_way
    closed = close_way(study, way, 1)[0] if tracks_left else study
    traffic = Traffic(with_planned_dwells(closed) if shared else closed, way)

    window, peak_s = question.window, rules.rule_set.peak_s
    period: Period = "window" if window else "peak"
    window_s = window.end_s - window.start_s if window else peak_s
    limit_pct = question.limit_pct or needed_limit_pct(rules, period, window_s, study.settings.line_type)
    if shared:
        track = SharedTrack(traffic, rules)
        window = window or track.peak(peak_s)
        plans = track.plans(window, limit_pct, question.largest_bundle)
    elif tracks_left:
        if window is None:
            start_s = fuller_direction(traffic, closed, rules, None).start_s
            window = Window(start_s=start_s, end_s=start_s + peak_s)
        plans = [plan_on_fewer_tracks(traffic, rules, window, limit_pct)]
    else:
        window = window or max(traffic.sliding_windows(peak_s), key=lambda each: len(traffic.within(each)))
        plans = [plan_with_no_track(traffic.within(window))]

    proposal = min(plans, key=lambda plan: _drawbacks(plan, question.max_wait_s))
    before = state_capacity(study, [section_of(way)], rules, window)
    after = state_capacity(closed, [section_of(way)], rules, window) if tracks_left else before
    directions, offsets_s = _directions(traffic, window, before), traffic.offsets_s(window)
    found = ClosureFindings(
        points=tuple(way.ids),
        length_km=round(way.km[-1], 3),
        tracks_left=tracks_left,
        period="window" if question.window else "peak",
        start_s=window.start_s,
        window_s=window_s,
        limit_pct=limit_pct,
        directions=directions,
        workings=tuple(plan.working.model_copy(update={"proposed": plan is proposal}) for plan in plans),
        trains=tuple(
            traffic.rows[at].model_copy(
                update={
                    "planned_s": window.start_s + offsets_s[at],
                    "cancelled": at in proposal.cancelled,
                    "wait_s": proposal.waits_s.get(at),
                }
            )
            for at in traffic.within(window)
        ),
        crossovers=_crossovers(way, directions, question.headway_s, window, limit_pct, track)
        if shared
        else None,
        assumptions=(),
        notes=(),
    )
    assumed = *remarks.assumed_crossovers(study, whole), *remarks.assumed_by_method(found, question, shared)
    compressed = after.sections if tracks_left and not shared else ()
    notes = *remarks.notes(found, question, whole, compressed), *study.settings.notes
    return found.model_copy(update={"assumptions": (*assumed, *after.assumptions), "notes": notes})


def _drawbacks(plan: Plan, max_wait_s: int) -> tuple[float, ...]:
    """Fewest cancellations within the wait allowed, and then least waiting."""
    working = plan.working
    longest_s = working.reduced_longest_wait_s
    too_long_s = math.inf if longest_s is None else max(longest_s - max_wait_s, 0)
    return too_long_s, working.cancelled, working.reduced_mean_wait_s or 0


def _directions(traffic: Traffic, window: Window, before: Capacity) -> tuple[ClosureDirection, ...]:
    way, own, found = traffic.way, [traffic.rows[at] for at in traffic.within(window)], []
    for back in (False, True):
        points = way.points[::-1] if back else way.points
        ids = tuple(way.network.point_ids[point] for point in points)
        running_s, all_day_s = (
            [row.running_s for row in rows if (row.from_, row.to) == (ids[0], ids[-1])]
            for rows in (own, traffic.rows)
        )
        figures = (row.consumption_pct for row in before.sections if row.both_ways or row.points == ids)
        found.append(
            ClosureDirection(
                from_=ids[0],
                to=ids[-1],
                from_name=way.network.names[points[0]],
                to_name=way.network.names[points[-1]],
                trains=sum((row.from_km > row.to_km) == back for row in own),
                shortest_running_s=min(running_s or all_day_s, default=None),
                longest_running_s=max(running_s or all_day_s, default=None),
                before_pct=next(figures, None),
            )
        )
    return tuple(found)


def _crossovers(
    way: Way,
    directions: tuple[ClosureDirection, ...],
    headway_s: int | None,
    window: Window,
    limit_pct: float,
    track: SharedTrack,
) -> CrossoverNeed | None:
    """Formula 6.2, turned round: the running time is taken to grow evenly with the distance."""
    (there_s, back_s), window_s = (
        (each.longest_running_s for each in directions),
        window.end_s - window.start_s,
    )
    busier = max(each.trains for each in directions)
    if not there_s or not back_s or not (headway_s or busier):
        return None
    headway_s = headway_s or round(window_s / busier)
    clearing_s = int(way.network.clearing_s[[way.links[0], way.links[-1]]].sum())

    # Consumption is linear in the occupation, whatever the supplements.
    pairs = window_s / headway_s
    idle_pct, full_pct = (
        track.consumption_pct(window, None, at_s, round(2 * pairs)) for at_s in (0, window_s)
    )
    permitted_s = headway_s * (limit_pct - idle_pct) / (full_pct - idle_pct)
    spacing_km, at_limit_km = (
        way.km[-1] * (cycle_s - clearing_s) / (there_s + back_s) for cycle_s in (headway_s, permitted_s)
    )
    return CrossoverNeed(
        round_trip_s=there_s + back_s,
        clearing_s=clearing_s,
        headway_s=headway_s,
        spacing_km=round(spacing_km, 3) if spacing_km > 0 else None,
        spacing_at_limit_km=round(at_limit_km, 3) if at_limit_km > 0 else None,
        more_crossovers=math.ceil(round(way.km[-1] / at_limit_km, 6)) - 1 if at_limit_km > 0 else None,
    )
