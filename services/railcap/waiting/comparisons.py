"""The jobs that are made of other jobs: what each asks for, and in what order."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from typing import Any, ParamSpec, Protocol, TypeVar

from railcap.waiting import journey_times, queues
from railcap.waiting.appraisal import PLANNED_PCT, SIMULATED_HOURS, Trial, appraise
from railcap.waiting.journey_times import Candidate
from railcap.waiting.network_effects import compare_areas, cut_areas
from railcap.waiting.plan import plan_of
from railcap.waiting.scores import Progress
from railcap.waiting.variants import make_variants
from railcap_contracts.faults import InputError
from railcap_contracts.investment import (
    AppraiseVariants,
    AreaComparison,
    Sampling,
    StateNetworkEffects,
    Variants,
)
from railcap_contracts.jobs import JobKind, ResultT
from railcap_contracts.messages import SECTIONS
from railcap_contracts.orders import ORDERS
from railcap_contracts.passengers import PASSENGERS, PassengerDelays
from railcap_contracts.queues import EstimateQueues, Queues
from railcap_contracts.scenario import Scenario
from railcap_contracts.scheduled import CompareJourneys, JourneyComparison
from railcap_contracts.simulation import SIMULATE
from railcap_contracts.stations import STATIONS
from railcap_contracts.study import Study
from railcap_contracts.waiting import WAITING, WAITING_TIMETABLE, PlanOptions

P = ParamSpec("P")
T = TypeVar("T")


class Ask(Protocol):
    def __call__(self, kind: JobKind[Any, ResultT], version: str, /, **fields: Any) -> Awaitable[ResultT]: ...


class InThread(Protocol):
    def __call__(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> Awaitable[T]: ...


@dataclass(frozen=True)
class Platform:
    """What the service lends them. Studies are loaded, saved and asked about by version."""

    ask: Ask
    load: Callable[[str], Awaitable[Study]]
    save: Callable[[Study], Awaitable[str]]
    in_thread: InThread
    progress: Progress


async def compare_timetables(study: Study, request: CompareJourneys, on: Platform) -> JourneyComparison:
    others = await _other_studies(request, on)
    count, window = journey_times.what_to_compare(request)
    travelling = await on.in_thread(journey_times.travelling_in, study, window)

    async def assess(timetable: Study) -> PassengerDelays:
        version = await on.save(journey_times.with_passengers_of(travelling, timetable))
        return await on.ask(PASSENGERS, version, rules=study.settings.rules, top=1)

    found = [] if study.timetable.empty else [Candidate(request.study, "study", await assess(study))]
    found += [Candidate(name, "other", await assess(other)) for name, other in others]
    waiting = None
    if count and window:
        drawn = {"timetables": count, "seed": request.seed, "at_s": journey_times.plan_time_s(study, window)}
        waiting = await on.ask(WAITING, request.version, **drawn)
        start_s, hours = journey_times.covering(waiting, window)
        for rank in range(1, waiting.accepted + 1):
            on.progress(rank - 1, waiting.accepted)
            built = await on.ask(WAITING_TIMETABLE, request.version, **drawn, rank=rank, hours=hours)
            timetable = journey_times.beginning_at(await on.load(built.version), start_s, built.cycle_s)
            found.append(Candidate(f"Rank {rank}", "generated", await assess(timetable), built.timetable))
    return journey_times.compare_journeys(study, found, window, waiting)


async def appraise_variants(
    study: Study, request: AppraiseVariants, scenarios: Sequence[Scenario], on: Platform
) -> Variants:
    others = await _other_studies(request, on)
    plan = await on.in_thread(plan_of, study, PlanOptions(step_min=request.step_min))
    trials = list(map(Trial, await on.in_thread(make_variants, plan, request.variants, scenarios, others)))
    drawn, loads_pct = _sampling(request), dict.fromkeys([PLANNED_PCT, *request.traffic_pct])
    days = {"rules": study.settings.rules, "runs": request.runs, "seed": request.seed}
    for done, trial in enumerate(trials):
        version = await on.save(trial.variant.study)
        for step, load_pct in enumerate(loads_pct):
            on.progress(done * len(loads_pct) + step, len(trials) * len(loads_pct))
            trial.by_traffic_pct[load_pct] = await on.ask(WAITING, version, **drawn, traffic_pct=load_pct)
        for rank in range(1, min(request.best, trial.planned.accepted) + 1):
            built = await on.ask(WAITING_TIMETABLE, version, **drawn, rank=rank, hours=SIMULATED_HOURS)
            trial.simulated.append((built.timetable, await on.ask(SIMULATE, built.version, **days)))
    return appraise(trials, plan.assumptions)


async def network_effects(study: Study, request: StateNetworkEffects, on: Platform) -> AreaComparison:
    plan = await on.in_thread(plan_of, study, PlanOptions(step_min=request.step_min))
    areas, found = await on.in_thread(cut_areas, plan, request.from_, request.to, request.via), {}
    for done, (area, kept) in enumerate(areas.cases):
        on.progress(done, len(areas.cases))
        version = await on.save(areas.studies[area])
        found[area, kept] = await on.ask(WAITING, version, **_sampling(request), connections=kept)
    return compare_areas(plan, areas, found)


async def queue_estimate(study: Study, request: EstimateQueues, on: Platform) -> Queues:
    traffic, period, source = await on.in_thread(queues.traffic_of, study, request.period)
    cut = await on.ask(SECTIONS, await on.save(traffic), rules=request.rules)
    version = await on.save(await on.in_thread(queues.with_queue_sections, traffic, cut.sections))
    orders = await on.ask(ORDERS, version, rules=request.rules, period=period, permitted_pct=100)
    stations = await on.ask(STATIONS, version, rules=request.rules, period=period, limit_pct=100)
    return await on.in_thread(queues.estimate_queues, traffic, source, orders, stations)


def _sampling(request: Sampling) -> dict[str, Any]:
    return request.model_dump(include=set(Sampling.model_fields))


async def _other_studies(
    request: AppraiseVariants | CompareJourneys, on: Platform
) -> list[tuple[str, Study]]:
    if len(request.studies) != len(request.versions):
        raise InputError("give one of versions for each of studies")
    return [(name, await on.load(at)) for name, at in zip(request.studies, request.versions, strict=True)]
