"""What late trains, blockages and speed restrictions do to one day of the whole network (Landex 7)."""

import re
from typing import Any, Literal, Self

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption
from railcap_contracts.delay_formulas import PROPAGATION
from railcap_contracts.dispatching import DEFAULT_DISPATCH
from railcap_contracts.faults import InputError
from railcap_contracts.jobs import JobKind
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import File, Result

_PARTS = "skip|turn|cancel|connect|dispatch"


class DelayQuestion(Contract):
    """What goes wrong, and what is done about it.

    A point is an id or a name, and `POINT#2` is a train's second call there.
    A duration is `600`, `600s`, `10min` or `10:00`.
    """

    delay: tuple[str, ...] = Field(default=(), max_length=10_000)
    """`TRAIN@POINT=DURATION`: the train leaves that point at least so late."""
    block: tuple[str, ...] = Field(default=(), max_length=100)
    """`POINT=7:00-9:00` or `FROM..TO=7:00-9:00`: no train enters it then. Add `,one-way` for one way."""
    slow: tuple[str, ...] = Field(default=(), max_length=100)
    """`FROM..TO=KMH`: a speed restriction. Add `,7:00-9:00` for a part of the day, and `,one-way`."""
    connect: tuple[str, ...] = Field(default=(), max_length=1000)
    """`FEEDER..TRAIN@POINT=DURATION`: the train waits at most so long for the feeder, whatever the study
    says; 0 for not at all. Add `,DURATION` for the time to change trains."""
    dispatch: str = Field(default=DEFAULT_DISPATCH, max_length=100)
    """`fixed-order`, `first-come`, `priority`, or a plugin's rule."""
    skip: tuple[str, ...] = Field(default=(), max_length=1000)
    """`TRAIN@POINT` or `TRAIN@FROM..TO`: the train passes these stops."""
    turn: tuple[str, ...] = Field(default=(), max_length=1000)
    """`TRAIN@POINT`: the train ends there, and its next train starts there. Add `=TRAIN` to name that."""
    cancel: tuple[str, ...] = Field(default=(), max_length=1000)
    """`TRAIN`: the train does not run."""
    compare: tuple[str, ...] = Field(default=(), max_length=20)
    """Another way to recover, with `;` between its parts: `turn=T1@B;cancel=T3;dispatch=first-come`.
    Its parts are `skip`, `turn`, `cancel`, `connect` and `dispatch`."""
    along: str | None = None
    """The route of the diagram: a train, or `FROM..TO`. Default: the train whose delay spreads most."""

    def instead(self, alternative: str) -> Self:
        """The same trouble, with the actions of an alternative as `compare` takes it, or "" for none."""
        before, *parts = re.split(rf"(?:^|;)\s*({_PARTS})\s*=", alternative)
        if before.strip():
            raise InputError(
                f"the alternative {alternative!r} must be parts such as cancel=TRAIN, with ; between; "
                f"they are {_PARTS.replace('|', ', ')}"
            )
        changes: dict[str, Any] = {"skip": (), "turn": (), "cancel": (), "connect": self.connect}
        for name, text in zip(parts[::2], map(str.strip, parts[1::2]), strict=True):
            changes[name] = text if name == "dispatch" else (*changes[name], text)
        return self.model_copy(update=changes | {"compare": ()})


class PropagateDelays(DelayQuestion, VersionRequest):
    """Work out the timetable that results from some delays, blockages and speed restrictions."""

    rules: str


class DelayedTrain(Contract):
    """One train's day. Turn-round + initial + consecutive - recovered = arrival delay."""

    train: str
    line: str
    category: str
    status: Literal["ran", "skipped stops", "cut short", "cancelled"]
    from_name: str
    to_name: str
    """The ends of what it ran."""
    planned_arrival_s: int
    arrival_delay_s: int | None
    """At its last point. None if it is cancelled."""
    greatest_delay_s: int
    turn_round_s: int
    """What it starts with, as its vehicles came late."""
    initial_s: int
    consecutive_s: int
    """Gained by waiting for other trains."""
    recovered_s: int
    """Won back by running and dwell supplements, and skipped stops."""
    on_time: bool | None
    """At its last point, by the rules. None if it is cancelled."""


class DelayStep(Contract):
    """A train loses time for one cause. The steps form a tree for each initial delay, and are listed
    from the root down, the branch with most delay first."""

    id: int
    parent: int | None
    """The step whose delay led to this one. None for an initial delay."""
    root: int
    depth: int
    train: str
    by_train: str | None
    """The train that it waited for, or whose vehicles it takes over."""
    kind: str
    """Initial: `delay`, `blockage` or `restriction`. Consecutive: `headway`, `block`, `single track`,
    `junction`, `station track`, `turn-round`, `coupling` or `connection`."""
    place: str
    point: str
    time_s: int
    """When the train was let go, where it first lost time for this cause."""
    lost_s: int
    """There, and further on for the same cause."""
    branch_s: int
    """The time lost in this step and all that follow from it."""
    branch_trains: int
    """The other trains among those that follow from it."""


class ConnectionOutcome(Contract):
    """A connection that the delays bear on."""

    feeder: str
    train: str
    point: str
    point_name: str
    planned_departure_s: int
    outcome: Literal["held", "broken"]
    """`held` also where the train was late enough for another cause."""
    needed_s: int | None
    """How late the train had to leave to keep it. None if either does not call there any more."""
    max_wait_s: int


class RecoveryOutcome(Contract):
    """The day under one way to recover. Trains and stops that are left out count for no delay."""

    name: str
    dispatch: str
    total_delay_s: int
    """The sum of the trains' arrival delays."""
    stop_delay_s: int
    """The sum of the arrival delays at every stop."""
    greatest_delay_s: int
    delayed_trains: int
    """Those that are late anywhere."""
    late_trains: int
    """Those that end too late to be on time by the rules."""
    ends_s: int | None
    """When the last late arrival or departure takes place."""
    cancelled_trains: int
    shortened_trains: int
    lost_stops: int
    """Stops that are skipped or cancelled."""
    lost_km: float
    held_connections: int
    broken_connections: int
    notes: tuple[str, ...]
    """What each action does, and what becomes of the vehicles."""


class RoutePoint(Contract):
    id: str
    name: str
    km: float


class DiagramRun(Contract):
    """A train's way along the diagram's route, with an entry for each arrival and departure."""

    train: str
    line: str
    km: tuple[float, ...]
    planned_s: tuple[int, ...]
    actual_s: tuple[int | None, ...]
    """None where it is cancelled."""


class DiagramMark(Contract):
    """Where on the route a step of the tree takes place."""

    step: int
    km: float
    time_s: int
    by_km: float | None
    by_time_s: int | None
    """Where and when the other train let it go, if that is on the route."""


class DiagramClosure(Contract):
    kind: Literal["blockage", "restriction"]
    text: str
    from_km: float
    to_km: float
    start_s: int
    end_s: int


class DelayDiagram(Contract):
    """What a time-distance diagram needs, for the time in which the route is disturbed."""

    points: tuple[RoutePoint, ...]
    start_s: int
    end_s: int
    runs: tuple[DiagramRun, ...]
    marks: tuple[DiagramMark, ...]
    closures: tuple[DiagramClosure, ...]


class DelayFindings(Contract):
    dispatch: str
    total_delay_s: int
    """The sum of the trains' arrival delays: initial + consecutive - recovered."""
    initial_s: int
    consecutive_s: int
    """Passed on by other trains and by turn-rounds."""
    recovered_s: int
    trains: tuple[DelayedTrain, ...]
    """Every train: those that an action concerns, and then the latest first."""
    causes: tuple[DelayStep, ...]
    connections: tuple[ConnectionOutcome, ...]
    alternatives: tuple[RecoveryOutcome, ...]
    """First this day. Then doing nothing, if this day has recovery actions, and what `compare` names."""
    diagram: DelayDiagram | None
    """None if nothing is disturbed and no route is named."""
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]


class Delays(Result, DelayFindings):
    """The day that results from some delays, and how each consecutive delay came about."""

    timetable: File
    """A realized timetable as CSV, of the trains that do not run as planned."""


DELAYS = JobKind("propagation", "delays", PropagateDelays, Delays)

KINDS: tuple[JobKind[Any, Any], ...] = (DELAYS, PROPAGATION)
