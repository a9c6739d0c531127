"""The queueing formulas against textbook values, simulated queues, and wholly random timetables."""

import heapq

import numpy as np
import pytest

from railcap.runtime.plugins import load_plugins
from railcap.waiting.plan import plan_of
from railcap.waiting.queueing import Holding, erlang_c, holding_of, mean_wait_s
from railcap.waiting.resolver import Resolver
from railcap.waiting.scores import score
from railcap_contracts.waiting import PlanOptions
from tests.studies import line, study, train
from tests.waiting.lines import as_services

TRAINS = 100_000


def test_textbook_values():
    """At load r, M/M/1 waits r / (1 − r) service times, M/D/1 half of that, and M/M/2 r² / (1 − r²)."""
    assert mean_wait_s(0.8 / 100, Holding(100, 100)) == pytest.approx(400)
    assert mean_wait_s(0.8 / 100, Holding(100, 0)) == pytest.approx(200)
    assert mean_wait_s(1.0 / 100, Holding(100, 100), channels=2) == pytest.approx(100 / 3)
    assert erlang_c(3, 2) == pytest.approx(4 / 9)


@pytest.mark.parametrize(
    ("per_s", "channels"), [(1 / 180, 1), (1 / 100, 1), (3 / 180, 3), (1 / 180 - 1e-18, 1)]
)
def test_a_full_queue_has_no_figure(per_s, channels):
    assert mean_wait_s(per_s, Holding(180, 0), channels) is None


def simulated_section_s(headways_s, per_s):
    """Lindley's recursion, for trains of two kinds whose headway depends on both."""
    random = np.random.default_rng(1)
    kind = random.integers(2, size=TRAINS + 1)
    gained_s = np.cumsum(headways_s[kind[:-1], kind[1:]] - random.exponential(1 / per_s, TRAINS))
    return (gained_s - np.minimum(np.minimum.accumulate(gained_s), 0)).mean()


@pytest.mark.parametrize(
    ("headways_s", "most_above"),
    [
        ([[180, 180], [180, 180]], 0.03),
        ([[180, 660], [660, 180]], 0.03),
        ([[180, 180], [600, 180]], 0.2),
    ],
    ids=["alike", "single track", "fast and slow"],
)
def test_a_section_against_a_simulation(headways_s, most_above):
    """A long headway behind a slow train is never followed by another, which the formula does not know."""
    service = holding_of(np.ravel(headways_s))
    per_s = 0.6 / service.mean_s
    assert (
        -0.03
        < mean_wait_s(per_s, service) / simulated_section_s(np.array(headways_s), per_s) - 1
        < most_above
    )


@pytest.mark.parametrize(("tracks", "stays_s"), [(2, [120]), (2, [60, 600]), (4, [90, 180, 900])])
def test_a_track_group_against_a_simulation(tracks, stays_s):
    random, service = np.random.default_rng(1), holding_of(np.array(stays_s))
    per_s, free_s, waited_s = 0.6 * tracks / service.mean_s, [0.0] * tracks, 0
    comes_s = np.cumsum(random.exponential(1 / per_s, TRAINS)).tolist()
    for at_s, stay_s in zip(comes_s, random.choice(stays_s, TRAINS).tolist(), strict=True):
        waited_s += max(free_s[0] - at_s, 0)
        heapq.heapreplace(free_s, max(free_s[0], at_s) + stay_s)
    assert mean_wait_s(per_s, service, tracks) == pytest.approx(waited_s / TRAINS, rel=0.08)


def test_a_section_against_random_timetables():
    """A train in 10 minutes at a headway of 4. The rare one makes the cycle long."""
    trains = train("often", "A 0:00, B 0:10") + train("rare", "A 0:00, B 0:10")
    given = study(line("A B", headway_s=240), trains, {"A": {"tracks": 20}, "B": {"tracks": 20}})
    plan = plan_of(as_services(given, often=10, rare=720), PlanOptions(random_trains=True, step_min=0.5))
    starts = np.random.default_rng(1).integers(1440, size=(100, 73))
    scores = score(Resolver(plan, load_plugins().dispatcher("first-come")), starts)
    waited_s = scores.waiting_pct(plan).mean() / 100 * 600
    assert mean_wait_s(73 / 43_200, Holding(240, 0)) == pytest.approx(waited_s, rel=0.1)
