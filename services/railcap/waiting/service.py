"""The waiting service on the bus."""

from collections.abc import Awaitable
from typing import Any

from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap.waiting import comparisons
from railcap.waiting.building import build_timetable
from railcap.waiting.existing import timetable_waiting
from railcap.waiting.generation import Round, rounds
from railcap.waiting.resolver import Resolver, shared_resolver
from railcap.waiting.scores import Scores, pack, score, shards, unpack
from railcap_contracts import investment, queues, scheduled, waiting
from railcap_contracts.jobs import JobKind, ResultT
from railcap_contracts.messages import VersionRequest
from railcap_contracts.results import Provenance
from railcap_contracts.study import Study

service = Service("waiting")


@service.does(waiting.WAITING)
async def rank_timetables(request: waiting.RankTimetables, work: Work) -> waiting.WaitingTimes:
    resolver = await _resolver(request, work)
    generation = rounds(resolver.plan, request)
    step = await in_thread(generation.__next__)
    while isinstance(step, Round):
        step = await in_thread(generation.send, await _score_in_shards(request, resolver, step, work))
    ranking = await work.bus.objects.put(await in_thread(pack, starts=step.ranking, improved=step.improved))
    origin = _provenance(request, resolver.plan.study, work)
    return waiting.WaitingTimes(**dict(step.waiting), ranking=ranking, provenance=origin)


@service.does(waiting.WAITING_SHARD)
async def resolve_starts(request: waiting.ResolveStarts, work: Work) -> waiting.ResolvedStarts:
    starts = unpack(await work.bus.objects.get(request.starts))["starts"]
    scores = await in_thread(score, await _resolver(request, work), starts, work.progress)
    return waiting.ResolvedStarts(scores=await work.bus.objects.put(pack(**vars(scores))))


@service.does(waiting.WAITING_TIMETABLE)
async def generated_timetable(request: waiting.BuildTimetable, work: Work) -> waiting.BuiltTimetable:
    asked = waiting.RankTimetables(**dict(request))
    ranked = await work.jobs.run(waiting.WAITING, asked, lambda job: work.progress(job.done, job.total))
    resolver, ranking = await _resolver(request, work), await work.bus.objects.get(ranked.ranking)
    study, found = await in_thread(build_timetable, resolver, request, ranking)
    version = await work.studies.save_derived(study)
    return waiting.BuiltTimetable(**found, version=version, provenance=_provenance(request, study, work))


@service.does(scheduled.SCHEDULED)
async def existing(request: scheduled.StateScheduledWaiting, work: Work) -> scheduled.ScheduledWaiting:
    study = await work.studies.load(request.version)
    found = await in_thread(timetable_waiting, study, request.window)
    return scheduled.ScheduledWaiting(**dict(found), provenance=_provenance(request, study, work))


@service.does(scheduled.PASSENGER_WAITING)
async def passenger_waiting(request: scheduled.CompareJourneys, work: Work) -> scheduled.PassengerWaiting:
    study = await work.studies.load(request.version)
    found = await comparisons.compare_timetables(study, request, _platform(request, work))
    return scheduled.PassengerWaiting(**dict(found), provenance=_provenance(request, study, work))


@service.does(investment.INVEST)
async def invest(request: investment.AppraiseVariants, work: Work) -> investment.Appraisal:
    study, read = await work.studies.load(request.version), work.plugins.read_scenario
    scenarios = [await in_thread(read, await work.source(file)) for file in request.scenarios]
    found = await comparisons.appraise_variants(study, request, scenarios, _platform(request, work))
    return investment.Appraisal(**dict(found), provenance=_provenance(request, study, work))


@service.does(investment.NETWORK_EFFECTS)
async def network_effects(request: investment.StateNetworkEffects, work: Work) -> investment.NetworkEffects:
    study = await work.studies.load(request.version)
    found = await comparisons.network_effects(study, request, _platform(request, work))
    return investment.NetworkEffects(**dict(found), provenance=_provenance(request, study, work))


@service.does(queues.QUEUES)
async def queue_estimate(request: queues.EstimateQueues, work: Work) -> queues.QueueEstimate:
    study, rules = await work.studies.load(request.version), work.plugins.rules(request.rules)
    found = await comparisons.queue_estimate(study, request, _platform(request, work))
    return queues.QueueEstimate(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


async def _score_in_shards(
    request: waiting.RankTimetables, resolver: Resolver, step: Round, work: Work
) -> Scores:
    work.progress(step.done, step.total)
    blobs = [await work.bus.objects.put(pack(starts=part)) for part in shards(resolver, step.starts)]
    asked = (waiting.ResolveStarts(**dict(request), starts=blob) for blob in blobs)
    parts, done = [], step.done
    async for shard in work.jobs.run_shards(waiting.WAITING_SHARD, asked):
        parts.append(Scores(**unpack(await work.bus.objects.get(shard.scores))))
        work.progress(done := done + len(parts[-1]), step.total)
    return Scores.joined(parts)


async def _resolver(
    request: waiting.RankTimetables | waiting.ResolveStarts | waiting.BuildTimetable, work: Work
) -> Resolver:
    study, dispatcher = await work.studies.load(request.version), work.plugins.dispatcher(request.dispatch)
    return await in_thread(shared_resolver, request.version, study, request, dispatcher)


def _platform(request: VersionRequest, work: Work) -> comparisons.Platform:
    def ask(kind: JobKind[Any, ResultT], version: str, /, **fields: Any) -> Awaitable[ResultT]:
        return work.jobs.run(kind, kind.request(study=request.study, version=version, **fields))

    return comparisons.Platform(ask, work.studies.load, work.studies.save_derived, in_thread, work.progress)


def _provenance(request: VersionRequest, study: Study, work: Work) -> Provenance:
    return work.provenance(request, study, work.plugins.rules(study.settings.rules).rule_set)
