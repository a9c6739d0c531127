"""Timetable generation on the bus."""

from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap.waiting.building import build_timetable
from railcap.waiting.generation import Round, rounds
from railcap.waiting.resolver import Resolver, shared_resolver
from railcap.waiting.scores import Scores, pack, score, shards, unpack
from railcap_contracts.results import Provenance
from railcap_contracts.waiting import (
    WAITING,
    WAITING_SHARD,
    WAITING_TIMETABLE,
    BuildTimetable,
    BuiltTimetable,
    RankTimetables,
    ResolvedStarts,
    ResolveStarts,
    WaitingTimes,
)

service = Service("waiting")


@service.does(WAITING)
async def rank_timetables(request: RankTimetables, work: Work) -> WaitingTimes:
    resolver = await _resolver(request, work)
    generation = rounds(resolver.plan, request)
    step = await in_thread(generation.__next__)
    while isinstance(step, Round):
        step = await in_thread(generation.send, await _score_in_shards(request, resolver, step, work))
    ranking = await work.bus.objects.put(await in_thread(pack, starts=step.ranking, improved=step.improved))
    return WaitingTimes(
        **dict(step.waiting), ranking=ranking, provenance=_provenance(request, resolver, work)
    )


@service.does(WAITING_SHARD)
async def resolve_starts(request: ResolveStarts, work: Work) -> ResolvedStarts:
    starts = unpack(await work.bus.objects.get(request.starts))["starts"]
    scores = await in_thread(score, await _resolver(request, work), starts, work.progress)
    return ResolvedStarts(scores=await work.bus.objects.put(scores.to_bytes()))


@service.does(WAITING_TIMETABLE)
async def generated_timetable(request: BuildTimetable, work: Work) -> BuiltTimetable:
    ranked = await work.jobs.run(
        WAITING, RankTimetables(**dict(request)), lambda job: work.progress(job.done, job.total)
    )
    resolver, ranking = await _resolver(request, work), unpack(await work.bus.objects.get(ranked.ranking))
    study, found = await in_thread(
        build_timetable, resolver, request, ranking["starts"], int(ranking["improved"])
    )
    version = await work.studies.save_derived(study)
    return BuiltTimetable(**found, version=version, provenance=_provenance(request, resolver, work))


async def _score_in_shards(request: RankTimetables, resolver: Resolver, step: Round, work: Work) -> Scores:
    work.progress(step.done, step.total)
    blobs = [await work.bus.objects.put(pack(starts=part)) for part in shards(resolver, step.starts)]
    parts, done = [], step.done
    async for shard in work.jobs.run_shards(
        WAITING_SHARD, (ResolveStarts(**dict(request), starts=blob) for blob in blobs)
    ):
        parts.append(Scores.from_bytes(await work.bus.objects.get(shard.scores)))
        work.progress(done := done + len(parts[-1]), step.total)
    return Scores.joined(parts)


async def _resolver(request: RankTimetables | ResolveStarts | BuildTimetable, work: Work) -> Resolver:
    study, dispatcher = await work.studies.load(request.version), work.plugins.dispatcher(request.dispatch)
    return await in_thread(shared_resolver, request.version, study, request, dispatcher)


def _provenance(request: RankTimetables | BuildTimetable, resolver: Resolver, work: Work) -> Provenance:
    study = resolver.plan.study
    return work.provenance(request, study, work.plugins.rules(study.settings.rules).rule_set)
