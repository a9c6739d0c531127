"""Seeded invented lines, dense and heavily delayed."""

from dataclasses import replace

import numpy as np
import pytest

from railcap.railway.arrays import NONE
from railcap.railway.conflicts import find_conflicts
from railcap.railway.dispatch import dispatch, event_graph, new_conflicts, operation_of, resolve
from railcap.railway.model import compile_railway
from tests.railway.dispatch import reference
from tests.railway.dispatch.days import (
    RULES,
    as_run,
    guarded_everywhere,
    random_delays,
    random_runs,
    ranking,
    timetabled,
    with_complications,
    with_turn_rounds,
)

KINDS = {
    "single": {},
    "mixed": {"link_tracks": (1, 2)},
    "double": {"link_tracks": (2,)},
    "one block": {"link_tracks": (2,), "blocks": 1, "length_km": 2},
    "blocks": {"link_tracks": (1, 2), "blocks": 2, "length_km": 4},
}


def conflicts_of(of):
    return find_conflicts(compile_railway(of))


@pytest.mark.parametrize("seed", range(20))
def test_dense_single_track_never_deadlocks_and_gets_no_conflict(seed):
    """20 lines, 50 days, two rules, and the guard on single track or everywhere: 4,000 days."""
    planned = timetabled(random_runs(seed))
    assert conflicts_of(planned) == []
    operation = operation_of(planned)
    for each in (operation, guarded_everywhere(operation)):
        for rule in ("first-come", "priority"):
            ranks = ranking(planned, rule)
            for day_seed in range(50):
                day = dispatch(each, ranks, *random_delays(operation, day_seed))
                assert new_conflicts(each, day) == []
    assert conflicts_of(as_run(planned, day.time_s)) == []


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_a_generated_timetable_has_no_conflict_and_is_left_as_it_is(kind, seed):
    planned = timetabled(random_runs(seed, **KINDS[kind]), RULES[1 + seed % 2])
    assert conflicts_of(planned) == []
    if kind == "double":
        operation = operation_of(planned)
        again = resolve(operation, ranking(planned, "priority"), np.zeros(14, dtype=np.int64))
        assert again.time_s.tolist() == operation.planned_s.tolist()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_a_plan_full_of_conflicts_invents_no_delay_and_still_runs(kind, seed):
    planned = random_runs(seed, **KINDS[kind])
    assert conflicts_of(planned)
    operation = operation_of(planned)
    for rule in RULES:
        ranks = ranking(planned, rule)
        assert dispatch(operation, ranks).time_s.tolist() == operation.planned_s.tolist()
        for day_seed in range(10):
            day = dispatch(operation, ranks, *random_delays(operation, day_seed))
            assert sorted(day.sequence) == list(range(len(day.sequence)))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_every_delay_is_accounted_for_and_no_conflict_is_made(kind, seed):
    planned = timetabled(random_runs(seed, **KINDS[kind]))
    operation = operation_of(planned)
    for rule in RULES:
        late_s, extra_s = random_delays(operation, seed)
        day = dispatch(operation, ranking(planned, rule), late_s, extra_s)
        assert new_conflicts(operation, day) == []
        delay_s = day.time_s - operation.planned_s
        carried_s = np.where(operation.previous == NONE, 0, delay_s[operation.previous])
        assert (delay_s <= carried_s + day.initial_s + day.hindered_s).all()
        assert ((day.hindered_s > 0) == (day.by != NONE)).all()
        assert (day.initial_s <= late_s + extra_s).all()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_the_event_graph_gives_the_fixed_order_day(kind, seed):
    runs = random_runs(seed, **KINDS[kind])
    for planned in (runs, timetabled(runs)):
        operation = operation_of(planned)
        graph, (late_s, extra_s) = event_graph(operation), random_delays(operation, seed)
        delay_s = late_s.copy()
        for event in graph.order:
            edges = slice(graph.first[event], graph.first[event + 1])
            own_s = delay_s[graph.previous[event]] - graph.slack_s[event] + extra_s[event]
            passed_on_s = delay_s[graph.source[edges]] - graph.buffer_s[edges]
            delay_s[event] = max(late_s[event], own_s * (graph.previous[event] != NONE), 0, *passed_on_s)
        day = dispatch(operation, ranking(planned, "fixed-order"), late_s, extra_s)
        assert (day.time_s - operation.planned_s).tolist() == delay_s.tolist()


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("tracks", (1, 2))
@pytest.mark.parametrize("seed", range(4))
def test_the_times_are_those_of_a_plain_simulation(rule, tracks, seed):
    """Under fixed-order it is given the planned order; else the order that the dispatcher chose."""
    planned = timetabled(random_runs(seed, link_tracks=(tracks,), station_tracks=(60,), trains=10))
    planned = replace(planned, settings=planned.settings.model_copy(update={"supplement_pct": 0}))
    operation = operation_of(planned)
    railway, (late_s, extra_s) = operation.railway, random_delays(operation, seed)
    keys = [
        (railway.timetable.train_ids[train], railway.network.point_ids[point], leaves)
        for train, point in zip(railway.timetable.train, railway.timetable.point, strict=True)
        for leaves in (False, True)
    ]

    def keyed(values):
        return dict(zip(keys, values.tolist(), strict=True))

    day = dispatch(operation, ranking(planned, rule), late_s, extra_s)
    order = keyed(operation.planned_s if rule == "fixed-order" else day.time_s)
    running_s = keyed(np.diff(operation.planned_s, prepend=0))
    expected = reference.simulate(
        planned, lambda train, point: order[train, point, True], keyed(late_s), keyed(extra_s), running_s
    )
    assert keyed(day.time_s) == expected


def test_the_check_for_new_conflicts_finds_one():
    planned = timetabled(random_runs(0))
    operation = operation_of(planned)
    day = dispatch(operation, ranking(planned, "priority"))
    late_s = 600 * (operation.events["train"] == 0)
    assert new_conflicts(operation, replace(day, time_s=day.time_s + late_s))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_junctions_short_loops_turn_rounds_and_early_trains_change_none_of_that(kind, seed):
    planned = timetabled(with_complications(random_runs(seed, **KINDS[kind]), seed))
    assert conflicts_of(planned) == []
    planned = with_turn_rounds(planned)
    operation = operation_of(planned)
    late_s, extra_s = random_delays(operation, seed)
    late_s[operation.events["train"] % 4 == 0] = -900
    for rule in RULES:
        ranks = ranking(planned, rule)
        assert dispatch(operation, ranks).time_s.tolist() == operation.planned_s.tolist()
        for each in (operation, guarded_everywhere(operation)):
            assert new_conflicts(each, dispatch(each, ranks, late_s, extra_s)) == []


def test_a_day_on_which_double_track_locks_up_is_the_better_of_two_that_cannot():
    """Each link holds one train, and some stations one. Found by search: the first attempt stalls."""
    planned = timetabled(with_complications(random_runs(6, **KINDS["one block"]), 6))
    operation, ranks = operation_of(planned), ranking(planned, "priority")
    delays = random_delays(operation, 0)
    day = dispatch(operation, ranks, *delays)
    guarded = dispatch(guarded_everywhere(operation), ranks, *delays)
    fixed = dispatch(operation, ranking(planned, "fixed-order"), *delays)
    assert day.time_s.sum() == min(guarded.time_s.sum(), fixed.time_s.sum())
    assert new_conflicts(operation, day) == []
