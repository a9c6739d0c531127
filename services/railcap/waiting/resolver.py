"""From start times to a conflict-free timetable that can run for ever, or the verdict that none can."""

import math
import threading
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Ints
from railcap.waiting.plan import Plan, plan_of
from railcap.waiting.steady import keeps_growing, queues, repeating_cycles
from railcap.waiting.template import Cycle, Template
from railcap_contracts.dispatching import Dispatcher
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study
from railcap_contracts.waiting import PlanOptions

OVER_CAPACITY, UNSETTLED = -1, 0
MORE_CYCLES = (0, 9, 30, 120)
"""Beyond the fewest that can show a repetition. Each run is made if the one before shows none, and the last
only if waiting grows: it can creep up for many cycles, until trains change order and it settles."""
MOST_CALLS_TO_SETTLE = 20_000
"""In the last run but one. A plan with more is large, and gets a single run."""
MORE_CYCLES_IF_LARGE = 12
LEAST_GROWTH_IF_LARGE = 0.03
"""In waiting per time. In so short a run, a slower rise is mostly that of queues which are still filling."""
_KEPT_IN_MEMORY = 3
MARGIN_S = 900
"""More than a train holds anything before it starts and after it ends, unless a link's headway says so."""


@dataclass(frozen=True, eq=False)
class Resolved:
    cycle: Cycle
    waiting_s: Ints
    """At each event (columns) of each cycle (rows): of those that repeat, or else of all measured."""
    repeats_after: int
    """Cycles, or UNSETTLED or OVER_CAPACITY."""


class Resolver:
    """Threads may share one."""

    def __init__(self, plan: Plan, dispatcher: Dispatcher) -> None:
        if dispatcher.rule.keeps_order:
            raise InputError(
                f"the rule {dispatcher.rule.name} keeps a planned order, and a plan of operation has none; "
                "take priority or first-come"
            )
        self.plan, self.dispatcher = plan, dispatcher
        links = plan.study.links[["headway_s", "headway_back_s", "clearing_s"]].fillna(0).to_numpy()
        settings = plan.study.settings
        self._margin_s = int(max(MARGIN_S, links.max(initial=0), settings.headway_s, settings.clearing_s))
        self._lead = math.ceil(int(plan.running_s.max()) / plan.cycle_s)
        """The cycles that the line takes to fill, and to empty."""
        large = plan.calls * (self.fewest_cycles + MORE_CYCLES[-2]) > MOST_CALLS_TO_SETTLE
        self._runs = (MORE_CYCLES_IF_LARGE,) if large else MORE_CYCLES
        self._least_growth = LEAST_GROWTH_IF_LARGE if large else 0
        self._templates: dict[tuple[bytes, int], Template] = {}
        self._lock = threading.Lock()

    @property
    def fewest_cycles(self) -> int:
        return 3 * self._lead + 4

    def resolve(self, starts: Ints) -> Resolved:
        """`starts` are in steps, with NONE for a strand that does not run."""
        cycle_s, first = self.plan.cycle_s, self._lead
        for more in self._runs:
            template = self._template(starts, self.fewest_cycles + more)
            cycle, waiting_s = template.cycle, template.waiting_s(starts)
            end = template.cycles - self._lead - 1
            train_waiting_s = waiting_s[first:end, cycle.last_arrival]
            starts_s = cycle.starts_s(starts)
            ends_s = starts_s + self.plan.running_s[cycle.service] + train_waiting_s.max(axis=0)
            reach = int(ends_s.max() + self._margin_s - starts_s.min()) // cycle_s
            start, period = repeating_cycles(waiting_s, first, end, reach)
            if period:
                return Resolved(cycle, waiting_s[start : start + period], period)
            if self._jammed(train_waiting_s):
                break
            if more == MORE_CYCLES[-2] and not keeps_growing(train_waiting_s, cycle_s):
                break
        grows = keeps_growing(train_waiting_s, cycle_s, self._least_growth)
        return Resolved(cycle, waiting_s[first:end], OVER_CAPACITY if grows else UNSETTLED)

    def _jammed(self, train_waiting_s: Ints) -> bool:
        """A queue that still grows is longer than any train runs, and than two cycles."""
        long = train_waiting_s[-1] > max(self.plan.running_s.max(), 2 * self.plan.cycle_s)
        return bool(long.any() and (queues(train_waiting_s) & long).any())

    def _template(self, starts: Ints, cycles: int) -> Template:
        running = starts != NONE
        with self._lock:
            if (key := (running.tobytes(), cycles)) not in self._templates:
                cycle = Cycle.of(self.plan, np.flatnonzero(running))
                self._templates[key] = Template(cycle, cycles, self.dispatcher)
            return self._templates[key]


_shared: dict[Hashable, Resolver] = {}
_sharing = threading.Lock()


def shared_resolver(version: str, study: Study, options: PlanOptions, dispatcher: Dispatcher) -> Resolver:
    """The shards that one process does of a job compile its templates once."""
    key = (version, dispatcher.rule, *(getattr(options, name) for name in PlanOptions.model_fields))
    with _sharing:
        _shared[key] = _shared.pop(key) if key in _shared else Resolver(plan_of(study, options), dispatcher)
        if len(_shared) > _KEPT_IN_MEMORY:
            del _shared[next(iter(_shared))]
        return _shared[key]
