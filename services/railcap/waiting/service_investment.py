"""The waiting service's comparisons on the bus."""

from typing import Any

from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap.waiting import journey_times, queues
from railcap.waiting.appraisal import PLANNED_PCT, SIMULATED_HOURS, Trial, appraise
from railcap.waiting.existing import timetable_waiting
from railcap.waiting.network_effects import compare_areas, cut_areas
from railcap.waiting.plan import plan_of
from railcap.waiting.variants import make_variants
from railcap_contracts import investment, messages, scheduled
from railcap_contracts.faults import InputError
from railcap_contracts.orders import ORDERS, CompareOrders
from railcap_contracts.passengers import PASSENGERS, AssessPassengers, PassengerDelays
from railcap_contracts.queues import QUEUES, EstimateQueues, QueueEstimate
from railcap_contracts.results import Provenance
from railcap_contracts.simulation import SIMULATE, Simulate
from railcap_contracts.stations import STATIONS, AnalyseStations
from railcap_contracts.study import Study
from railcap_contracts.waiting import WAITING, WAITING_TIMETABLE, BuildTimetable, PlanOptions, RankTimetables

service = Service("waiting")


@service.does(scheduled.SCHEDULED)
async def existing(request: scheduled.StateScheduledWaiting, work: Work) -> scheduled.ScheduledWaiting:
    study = await work.studies.load(request.version)
    found = await in_thread(timetable_waiting, study, request.window)
    return scheduled.ScheduledWaiting(**dict(found), provenance=_origin(request, study, work))


@service.does(scheduled.PASSENGER_WAITING)
async def passenger_waiting(request: scheduled.CompareJourneys, work: Work) -> scheduled.PassengerWaiting:
    study, others = await work.studies.load(request.version), await _others(request, work)
    count, window = journey_times.what_to_compare(request)
    travelling = await in_thread(journey_times.travelling_in, study, window)

    async def assess(timetable: Study) -> PassengerDelays:
        version = await work.studies.save_derived(journey_times.with_passengers_of(travelling, timetable))
        asked = AssessPassengers(study=request.study, version=version, rules=study.settings.rules, top=1)
        return await work.jobs.run(PASSENGERS, asked)

    found = [journey_times.Candidate(name, "other", await assess(other)) for name, other in others]
    if not study.timetable.empty:
        found.insert(0, journey_times.Candidate(request.study, "study", await assess(study)))
    waiting = None
    if count and window:
        drawn = dict(journey_times.generation_of(request, study, count, window))
        waiting = await work.jobs.run(WAITING, RankTimetables(**drawn))
        start_s, hours = journey_times.covering(waiting, window)
        for rank in range(1, waiting.accepted + 1):
            work.progress(rank - 1, waiting.accepted)
            built = await work.jobs.run(WAITING_TIMETABLE, BuildTimetable(**drawn, rank=rank, hours=hours))
            timetable = journey_times.beginning_at(
                await work.studies.load(built.version), start_s, built.cycle_s
            )
            found.append(
                journey_times.Candidate(f"Rank {rank}", "generated", await assess(timetable), built.timetable)
            )
    compared = journey_times.compare_journeys(study, found, window, waiting)
    return scheduled.PassengerWaiting(**dict(compared), provenance=_origin(request, study, work))


@service.does(investment.INVEST)
async def invest(request: investment.AppraiseVariants, work: Work) -> investment.Appraisal:
    study, others = await work.studies.load(request.version), await _others(request, work)
    scenarios = [
        await in_thread(work.plugins.read_scenario, await work.source(file)) for file in request.scenarios
    ]
    plan = await in_thread(plan_of, study, PlanOptions(step_min=request.step_min))
    trials = [
        Trial(each) for each in await in_thread(make_variants, plan, request.variants, scenarios, others)
    ]
    loads_pct = dict.fromkeys([PLANNED_PCT, *request.traffic_pct])
    for done, trial in enumerate(trials):
        drawn = await _sampling(request, trial.variant.study, work)
        for step, load_pct in enumerate(loads_pct):
            work.progress(done * len(loads_pct) + step, len(trials) * len(loads_pct))
            trial.by_traffic_pct[load_pct] = await work.jobs.run(
                WAITING, RankTimetables(**drawn, traffic_pct=load_pct)
            )
        for rank in range(1, min(request.best, trial.planned.accepted) + 1):
            built = await work.jobs.run(
                WAITING_TIMETABLE, BuildTimetable(**drawn, rank=rank, hours=SIMULATED_HOURS)
            )
            days = {"rules": study.settings.rules, "runs": request.runs, "seed": request.seed}
            simulated = await work.jobs.run(
                SIMULATE, Simulate(study=request.study, version=built.version, **days)
            )
            trial.simulated.append((built.timetable, simulated))
    found = appraise(trials, plan.assumptions)
    return investment.Appraisal(**dict(found), provenance=_origin(request, study, work))


@service.does(investment.NETWORK_EFFECTS)
async def network_effects(request: investment.StateNetworkEffects, work: Work) -> investment.NetworkEffects:
    study = await work.studies.load(request.version)
    plan = await in_thread(plan_of, study, PlanOptions(step_min=request.step_min))
    areas, found = await in_thread(cut_areas, plan, request.from_, request.to, request.via), {}
    for done, (area, kept) in enumerate(areas.cases):
        work.progress(done, len(areas.cases))
        drawn = await _sampling(request, areas.studies[area], work)
        found[area, kept] = await work.jobs.run(WAITING, RankTimetables(**drawn, connections=kept))
    compared = compare_areas(plan, areas, found)
    return investment.NetworkEffects(**dict(compared), provenance=_origin(request, study, work))


@service.does(QUEUES)
async def queue_estimate(request: EstimateQueues, work: Work) -> QueueEstimate:
    study, rules = await work.studies.load(request.version), work.plugins.rules(request.rules)
    traffic, period, source = await in_thread(queues.traffic_of, study, request.period)
    asked = {
        "study": request.study,
        "version": await work.studies.save_derived(traffic),
        "rules": request.rules,
    }
    cut = await work.jobs.run(messages.SECTIONS, messages.CutSections(**asked))
    asked["version"] = await work.studies.save_derived(
        await in_thread(queues.with_queue_sections, traffic, cut.sections)
    )
    orders = await work.jobs.run(ORDERS, CompareOrders(**asked, period=period, permitted_pct=100))
    stations = await work.jobs.run(STATIONS, AnalyseStations(**asked, period=period, limit_pct=100))
    found = await in_thread(queues.estimate_queues, traffic, source, orders, stations)
    return QueueEstimate(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


async def _sampling(request: Any, planned: Study, work: Work) -> dict[str, Any]:
    """The fields of a request for timetables, from a study that holds the plan."""
    fields = {name: getattr(request, name) for name in investment.Sampling.model_fields}
    return {"study": request.study, "version": await work.studies.save_derived(planned), **fields}


async def _others(
    request: investment.AppraiseVariants | scheduled.CompareJourneys, work: Work
) -> list[tuple[str, Study]]:
    if len(request.studies) != len(request.versions):
        raise InputError("give one of versions for each of studies")
    return [
        (name, await work.studies.load(at))
        for name, at in zip(request.studies, request.versions, strict=True)
    ]


def _origin(request: messages.VersionRequest, study: Study, work: Work) -> Provenance:
    return work.provenance(request, study, work.plugins.rules(study.settings.rules).rule_set)
