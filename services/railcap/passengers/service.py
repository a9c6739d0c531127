"""The passengers service on the bus. The propagation service makes the days, and never waits for this one."""

from collections.abc import AsyncIterator, Iterable
from functools import partial

from railcap.passengers.advice import expectation
from railcap.passengers.advice.choices import rank_choices
from railcap.passengers.advice.holding import find_change, weigh_holding
from railcap.passengers.advice.retiming import retime
from railcap.passengers.advice.supplements import Trial, with_supplements
from railcap.passengers.assessor import Assessor
from railcap.passengers.days import RealizedFile
from railcap.passengers.demand import Demand, prepare_demand
from railcap.passengers.journey import tell_journey
from railcap.passengers.published import with_demand_of
from railcap.passengers.report import assess
from railcap.railway.day_delays import decode_delays, encode_delays
from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts import advice, passengers
from railcap_contracts.delays import DELAYS, Delays, PropagateDelays
from railcap_contracts.demand import DemandRequest
from railcap_contracts.faults import InputError
from railcap_contracts.passenger_figures import PassengerTally
from railcap_contracts.results import File, Provenance
from railcap_contracts.simulation import SIMULATE_DAYS
from railcap_contracts.study import Study
from railcap_contracts.tables import REALIZED, STATION_CODES

service = Service("passengers")

_Judged = passengers.AssessPassengers | advice.AdviceRequest


@service.does(passengers.PASSENGERS)
async def assess_passengers(request: passengers.AssessPassengers, work: Work) -> passengers.PassengerDelays:
    study, realized = await work.studies.load(request.version), await _realized(request.realized, work)
    planned, published = await _assessor(request, study, work), None
    if request.published_version:
        other = await work.studies.load(request.published_version)
        published = await _assessor(request, with_demand_of(study, other), work)
    found = await in_thread(assess, planned, realized, request, published, work.progress)
    return passengers.PassengerDelays(**dict(found), provenance=_provenance(request, study, work))


@service.does(passengers.JOURNEY)
async def journey(request: passengers.FollowJourney, work: Work) -> passengers.PassengerJourney:
    study = await work.studies.load(request.version)
    found = await in_thread(tell_journey, study, await _realized(request.realized, work), request)
    rules = work.plugins.rules(study.settings.rules).rule_set
    return passengers.PassengerJourney(**dict(found), provenance=work.provenance(request, study, rules))


@service.does(advice.EXPECT)
async def expect(request: advice.ExpectPassengerDelays, work: Work) -> advice.PassengerExpectation:
    study = await work.studies.load(request.version)
    others_pct = sorted(set(request.supplement) - {study.settings.supplement_pct})
    work.progress(0, request.runs * (1 + len(others_pct)))
    present, others = await _assessed(request, request.version, work), []
    for pct in others_pct:
        new = await in_thread(retime, study, pct, work.plugins.dispatcher("fixed-order"))
        others.append(
            Trial.of(new, await _assessed(request, await work.studies.save_derived(new.study), work))
        )
    found = expectation.expectation(present, request)
    if request.supplement:
        found = await in_thread(with_supplements, found, study, present, others)
    return advice.PassengerExpectation(**dict(found), provenance=_provenance(request, study, work))


@service.does(advice.EXPECT_SHARD)
async def expect_shard(request: advice.AssessSimulatedDays, work: Work) -> advice.AssessedDays:
    study, run = await work.studies.load(request.version), await work.studies.load(request.timetable_version)
    assessor = await _assessor(request, run, work, await _demand(request, study, work))
    mean_s = decode_delays(await work.bus.objects.get(request.mean_delays)) if request.mean_delays else None
    [days] = [each async for each in _simulated([request], work)]
    return await in_thread(expectation.assess_days, assessor, request, days, mean_s, work.progress)


@service.does(advice.ADVISE)
async def advise(request: advice.RankChoices, work: Work) -> advice.DispatchAdvice:
    study = await work.studies.load(request.version)
    assessor = await _assessor(request, study, work)
    rules = [info.dispatch_rule.name for info in work.plugins.listing() if info.dispatch_rule]
    found = await rank_choices(request, assessor, rules, partial(_tallied, assessor, work), work.progress)
    return advice.DispatchAdvice(**dict(found), provenance=_provenance(request, study, work))


@service.does(advice.HOLD)
async def hold(request: advice.WeighHolding, work: Work) -> advice.HoldingAdvice:
    study = await work.studies.load(request.version)
    assessor = await _assessor(request, study, work)
    change = await in_thread(find_change, study, assessor.assignment, request)
    found = await weigh_holding(request, assessor, change, partial(_tallied, assessor, work))
    return advice.HoldingAdvice(**dict(found), provenance=_provenance(request, study, work))


async def _realized(file: File | None, work: Work) -> RealizedFile | None:
    if file is None:
        return None
    return RealizedFile(
        file.name, await in_thread(work.plugins.read_table, await work.source(file), REALIZED)
    )


async def _demand(request: DemandRequest, study: Study, work: Work) -> Demand:
    given, codes = None, None
    if request.demand:
        source = await work.source(request.demand)
        given = await in_thread(work.plugins.read_demand, source, request.sheet, request.origins)
    elif request.sheet or request.origins:
        raise InputError("sheet and origins say how to read a file of demand; give that file too")
    if request.codes:
        codes = await in_thread(work.plugins.read_table, await work.source(request.codes), STATION_CODES)
    return await in_thread(prepare_demand, study, given, codes, request.profile)


async def _assessor(request: _Judged, study: Study, work: Work, demand: Demand | None = None) -> Assessor:
    rules, demand = work.plugins.rules(request.rules), demand or await _demand(request, study, work)
    return await in_thread(Assessor, study, demand, rules, request, lambda _: work.progress(*work.steps))


async def _assessed(request: advice.ExpectPassengerDelays, version: str, work: Work) -> advice.AssessedDays:
    """The days of one timetable."""
    mean = None
    if request.model == "2":
        mean_s = await expectation.mean_day(_simulated(expectation.shards_of(request, version), work))
        mean = await work.bus.objects.put(encode_delays(mean_s))
    done = []
    async for shard in work.jobs.run_shards(
        advice.EXPECT_SHARD, expectation.shards_of(request, version, mean)
    ):
        done.append(shard)
        work.progress(work.steps[0] + len(shard.days), work.steps[1])
    return expectation.joined(done)


async def _simulated(
    shards: Iterable[advice.AssessSimulatedDays], work: Work
) -> AsyncIterator[expectation.DrawnDays]:
    async for days in work.jobs.run_shards(SIMULATE_DAYS, map(expectation.days_of, shards)):
        assert days.delays
        delays_s = await in_thread(decode_delays, await work.bus.objects.get(days.delays))
        yield expectation.DrawnDays(delays_s, days.assumptions)


async def _tallied(
    assessor: Assessor, work: Work, questions: Iterable[PropagateDelays]
) -> AsyncIterator[tuple[Delays, PassengerTally]]:
    async for day in work.jobs.run_shards(DELAYS, questions):
        frame = await in_thread(work.plugins.read_table, await work.source(day.timetable), REALIZED)
        yield day, await in_thread(assessor.tally_frame, frame)


def _provenance(request: _Judged, study: Study, work: Work) -> Provenance:
    return work.provenance(request, study, work.plugins.rules(request.rules).rule_set)
