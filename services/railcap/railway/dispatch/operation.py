"""A study made ready for dispatching."""

from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.connections import planned_connections
from railcap.railway.dispatch.assumptions import operating_assumptions
from railcap.railway.dispatch.chains import chain_events, overlong
from railcap.railway.dispatch.claims import Claims, for_new_timetable, make_claims
from railcap.railway.dispatch.layout import Layout, lay_out
from railcap.railway.dispatch.records import CONNECTION, COUPLING, PLAIN, TURN_ROUND, Records
from railcap.railway.dispatch.safe_order import planned_turns
from railcap.railway.dispatch.thinning import without_idle_blocks
from railcap.railway.dispatch.tracks import leaving_one_free, on_own_tracks, one_at_a_time
from railcap.railway.dispatch.waits import connection_waits, coupling_waits
from railcap.railway.model import Railway, compile_railway
from railcap.railway.resources import Use
from railcap_contracts.capacity import Assumption
from railcap_contracts.study import Study

_WAITED_FOR = {CONNECTION: "connection", COUPLING: "coupling", TURN_ROUND: "turn-round"}


@dataclass(frozen=True, eq=False)
class _Plan:
    on_tracks: Claims
    pooled: Claims
    waits: Records
    turn: Ints


@dataclass(frozen=True, eq=False)
class Operation:
    railway: Railway
    events: Records
    made: Claims
    couplings: Records
    connections: Ints
    """Rows of the feeder's call, the departing call, the transfer time and the longest wait."""
    assumptions: tuple[Assumption, ...]

    @property
    def planned_s(self) -> Ints:
        return self.railway.timetable.event_s

    @cached_property
    def previous(self) -> Ints:
        """Per event: the one before it of the same vehicles, through turn-rounds, or NONE."""
        return self.events["previous"].astype(np.int64)

    @cached_property
    def starts(self) -> Ints:
        """Each vehicle's first event."""
        return np.flatnonzero(self.previous == NONE)

    @cached_property
    def least_s(self) -> Ints:
        """Per event: the least time since the previous one."""
        least_s = self.planned_s - self.planned_s[self.previous] - self.events["slack_s"]
        return np.where(self.previous == NONE, 0, least_s)

    def reason(self, on: int) -> tuple[str, str]:
        """What kind of thing a train waited for, and where it is if it is a resource."""
        if on in _WAITED_FOR:
            return _WAITED_FOR[on], ""
        resources = self.railway.resources
        return Use(resources.use[on]).kind, resources.place(on, self.railway.network)

    def with_connections(self, connections: Ints) -> "Operation":
        """With these in place of its own."""
        return replace(self, connections=connections)

    @property
    def claimed(self) -> Ints:
        """The occupations that count: not shunting, nor a stay for which the plan leaves no track."""
        held, use = self.railway.occupations, self.railway.resources.use
        pooled = self._plan.pooled
        stays = pooled.occupation[pooled.claims["resource"] < len(use)]
        return np.union1d(stays, np.flatnonzero(use[held.resource] == Use.BLOCK))

    @cached_property
    def fixed(self) -> Layout:
        """Each train keeps to one track in each station."""
        return lay_out(self.events, self._plan.on_tracks, self._plan.waits, self._plan.turn, True)

    @cached_property
    def flexible(self) -> Layout:
        """A train takes any free track of a station."""
        made = leaving_one_free(self.railway, self._plan.pooled, self.events, self._plan.turn)
        return lay_out(self.events, made, self._plan.waits, self._plan.turn, True)

    @cached_property
    def template(self) -> Layout:
        """For trains with no timetable: none wins back time. Turns and queues are made for each day."""
        events = self.events.copy()
        events["slack_s"] = events["spare_s"] = 0
        serial = np.argsort(np.argsort(events["vehicle"], kind="stable"))
        made = without_idle_blocks(
            self.railway, for_new_timetable(self.railway, self.made), events, excusing=False
        )
        return lay_out(events, made, self.couplings, serial, False)

    @cached_property
    def _plan(self) -> _Plan:
        waits = np.concatenate([self.couplings, connection_waits(self.railway, self.connections)])
        waits["buffer_s"] = np.maximum(waits["buffer_s"], 0)
        made = without_idle_blocks(self.railway, self.made, self.events, excusing=True)
        on_tracks, pooled_as = on_own_tracks(made, self.events)
        turn = planned_turns(self.railway, self.events, on_tracks, waits)
        in_pool = made.resources["capacity"][made.claims["resource"][pooled_as]] > 1
        kept = ~in_pool | one_at_a_time(on_tracks, turn)
        waits = waits[turn[waits["source"]] < turn[waits["target"]]]
        return _Plan(_only(on_tracks, kept), _only(made, np.sort(pooled_as[kept])), waits, turn)


def _only(made: Claims, kept: Ints | Flags) -> Claims:
    return Claims(made.claims[kept], made.resources, made.occupation[kept])


_operations: WeakKeyDictionary[Study, Operation] = WeakKeyDictionary()


def operation_of(study: Study) -> Operation:
    """It is kept while the study is."""
    if study not in _operations:
        railway = compile_railway(study)
        events = chain_events(study, railway)
        made = make_claims(railway, events, overlong(study, railway))
        # Trains from different lines meet on the routes and given tracks of a point as they arrive.
        claimed = made.resources[made.claims["resource"]]
        contested = (claimed["role"] == PLAIN) & (railway.resources.use[claimed["on"]] > Use.PLATFORM)
        events["decides"][made.claims["take"][contested]] = True
        couplings, connections = coupling_waits(study, railway), planned_connections(study)
        assumptions = operating_assumptions(study, railway)
        _operations[study] = Operation(railway, events, made, couplings, connections, assumptions)
    return _operations[study]
