"""What passengers can expect of a timetable, and which decisions serve them best (Landex 8.5, 8.6, 10.4)."""

from typing import Annotated, Any

from pydantic import Field

from railcap_contracts.base import Contract
from railcap_contracts.capacity import Assumption
from railcap_contracts.demand import DemandAccount, DemandRequest
from railcap_contracts.jobs import JobKind
from railcap_contracts.passenger_figures import Model, PassengerFigures, PassengerTally, TrainFigures
from railcap_contracts.passengers import Behaviour
from railcap_contracts.punctuality import Interval
from railcap_contracts.results import Blob, Result
from railcap_contracts.simulation import DrawDays

STRANDED_MIN = 120.0


class AdviceRequest(DemandRequest, Behaviour):
    """A question that weighs passengers' losses against each other."""

    rules: str
    stranded_min: float | None = Field(default=None, ge=0, le=100_000)
    """The minutes of delay that a stranded passenger counts as. Default: 120."""


class AdviceBasis(Contract):
    model: Model
    demand: DemandAccount
    unreachable: float
    """Passengers of one day who have no planned journey, and are in no other figure."""
    stranded_min: float
    delay_weight: float
    """Minutes lost = minutes late + `stranded_min` × the stranded - minutes early / this."""
    assumptions: tuple[Assumption, ...]


class ExpectPassengerDelays(AdviceRequest, DrawDays):
    """Send the demand through simulated days, and through the same days with other supplements."""

    runs: int = Field(default=20, ge=1, le=10_000)
    """How many days."""
    supplement: tuple[Annotated[float, Field(ge=0, le=100)], ...] = Field(default=(), max_length=20)
    """Running time supplements to try beside the study's own, in per cent."""


class AssessSimulatedDays(ExpectPassengerDelays):
    """A part of an expectation: `runs` days from `first_day` on."""

    first_day: int = Field(ge=0)
    timetable_version: str
    """The study that is run. The demand is always spread by that of `version`."""
    mean_delays: Blob | None = None
    """For model 2: each event's mean delay over all the days."""


class AssessedDays(AdviceBasis):
    """A shard's days, in order."""

    days: tuple[PassengerTally, ...]


class ExpectedDay(Contract):
    day: int
    """From 1."""
    punctuality_pct: float | None
    train_punctuality_pct: float | None
    stop_punctuality_pct: float | None
    delay_min: float
    stranded: float


class SupplementOutcome(Contract):
    """The timetable with one supplement. Minutes are for the mean passenger."""

    supplement_pct: float
    present: bool
    planned_min: float
    lost_min: float
    burden_min: float
    """The planned minutes, and those lost times the delay's weight."""
    change_min: float
    """In the burden, from that of the present supplement."""
    change_ci_min: Interval
    punctuality_pct: float | None
    train_punctuality_pct: float | None
    unreachable: float
    moved_trains: int
    """Those that had to be put later, to keep their order, headways and turn-rounds."""
    greatest_move_s: int
    new_conflicts: int
    """Those that the present timetable does not have, and that moving trains did not cure."""


class Expected(AdviceBasis, TrainFigures, PassengerFigures):
    """Sums are those of the mean day. Intervals are 95 %, with the day as the unit."""

    runs: int
    seed: int
    dispatch: str
    punctuality_ci_pct: Interval
    train_punctuality_ci_pct: Interval
    stop_punctuality_ci_pct: Interval
    mean_delay_ci_s: Interval
    train_mean_delay_ci_s: Interval
    delay_ci_min: Interval
    missed: float
    """Passengers who miss a planned connection."""
    cost: float
    """The weighted delay in money, without the stranded."""
    days: tuple[ExpectedDay, ...]
    supplements: tuple[SupplementOutcome, ...] = ()
    best_supplement_pct: float | None = None
    notes: tuple[str, ...] = ()


class PassengerExpectation(Result, Expected):
    """Passenger punctuality beside the trains' over simulated days, and the best running time supplement."""


class RankChoices(AdviceRequest):
    """Run one incident under each dispatching rule and each way to recover. Texts are as `delays` takes."""

    delay: tuple[str, ...] = Field(default=(), max_length=10_000)
    """`TRAIN@POINT=DURATION`: the train leaves that point at least so late."""
    block: tuple[str, ...] = Field(default=(), max_length=100)
    """`POINT=7:00-9:00` or `FROM..TO=7:00-9:00`: no train enters it then."""
    slow: tuple[str, ...] = Field(default=(), max_length=100)
    """`FROM..TO=KMH`: a speed restriction."""
    dispatch: str = "priority"
    """The rule that holds unless a choice names another."""
    compare: tuple[str, ...] = Field(default=(), max_length=20)
    """A way to recover, with `;` between its parts: `turn=T1@B;cancel=T3;dispatch=first-come`."""


class RankedChoice(Contract):
    choice: str
    """As `compare` takes it."""
    usual: bool
    """Nothing is done but what the dispatching rule does."""
    lost_min: float
    saved_min: float
    """Against the usual choice."""
    late_min: float
    early_min: float
    stranded: float
    missed: float
    punctuality_pct: float | None
    train_delay_min: float
    """The sum of the trains' arrival delays, in which a cancelled train has none."""
    lost_stops: int
    notes: tuple[str, ...]


class RankedChoices(AdviceBasis):
    choices: tuple[RankedChoice, ...]
    """The best for passengers first."""


class DispatchAdvice(Result, RankedChoices):
    """Dispatching rules and recovery actions, ranked by the passenger minutes that they lose."""


class WeighHolding(AdviceRequest):
    """Make a feeder later and later, and run the day with the connection held and with it broken."""

    feeder: str
    """The train that is late."""
    train: str
    """The train that may wait for it."""
    at: str
    """The station: an id or a name."""
    late_s: int | None = Field(default=None, ge=0, le=6 * 3600)
    """How late the feeder arrives, for a yes or no."""
    dispatch: str = "priority"


class HoldingOutcome(Contract):
    """Passenger minutes lost in the whole network."""

    feeder_late_s: int
    wait_s: int
    """How late the train must leave to keep the connection."""
    held_min: float
    broken_min: float
    saved_min: float
    """By holding."""


class WeighedHolding(AdviceBasis):
    feeder: str
    train: str
    point: str
    point_name: str
    departure_s: int
    buffer_s: int
    """How late the feeder can be before the train has to wait."""
    changing: float
    """The passengers who plan to make this change."""
    max_wait_s: int
    """The longest wait that pays, to within 10 s. 0 if none does."""
    break_even_found: bool
    """Else the longest wait that was tried still pays."""
    asked: HoldingOutcome | None
    """At `late_s`. Null without it, or if the train need not wait."""
    hold: bool | None
    """Whether it should wait at `late_s`."""
    waits: tuple[HoldingOutcome, ...]


class HoldingAdvice(Result, WeighedHolding):
    """Whether a connection should be held, and for how long at most."""


EXPECT = JobKind("passengers", "expect", ExpectPassengerDelays, PassengerExpectation)
EXPECT_SHARD = JobKind("passengers", "expect-shard", AssessSimulatedDays, AssessedDays)
ADVISE = JobKind("passengers", "advise", RankChoices, DispatchAdvice)
HOLD = JobKind("passengers", "hold", WeighHolding, HoldingAdvice)

KINDS: tuple[JobKind[Any, Any], ...] = (EXPECT, EXPECT_SHARD, ADVISE, HOLD)
