"""Advice on the bus. The propagation service makes the days, and never waits for this one."""

from collections.abc import AsyncIterator, Iterable
from typing import Any

import numpy as np

from railcap.passengers.advice import choices, holding
from railcap.passengers.advice.expectation import assess_days, expectation, joined, mean_day, shards_of
from railcap.passengers.advice.retiming import held_supplement_pct, retime
from railcap.passengers.advice.supplements import Trial, with_supplements
from railcap.passengers.advice.weighing import basis_of, check_model, lost_min, method
from railcap.passengers.assessor import Assessor
from railcap.passengers.service_demand import demand_of
from railcap.railway.day_delays import decode_delays, encode_delays
from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts import advice
from railcap_contracts.capacity import Assumption
from railcap_contracts.delays import DELAYS, Delays, PropagateDelays
from railcap_contracts.passenger_figures import PassengerTally
from railcap_contracts.results import Provenance
from railcap_contracts.simulation import SIMULATE_DAYS, DrawDays, SimulateDays
from railcap_contracts.study import Study
from railcap_contracts.tables import REALIZED

service = Service("passengers")


@service.does(advice.EXPECT)
async def expect(request: advice.ExpectPassengerDelays, work: Work) -> advice.PassengerExpectation:
    check_model(request)
    study = await work.studies.load(request.version)
    present_pct = study.settings.supplement_pct
    others_pct = sorted(set(request.supplement) - {present_pct})
    work.progress(0, request.runs * (1 + len(others_pct)))
    present, others = Trial(present_pct, await _assessed(request, request.version, work)), []
    for pct in others_pct:
        new = await in_thread(retime, study, pct, work.plugins.dispatcher("fixed-order"))
        assessed = await _assessed(request, await work.studies.save_derived(new.study), work)
        others.append(Trial(pct, assessed, new.moved_trains, new.greatest_move_s, new.new_conflicts))
    found = expectation(present.assessed, request)
    if request.supplement:
        found = with_supplements(found, present, others, await in_thread(held_supplement_pct, study))
    return advice.PassengerExpectation(**dict(found), provenance=_provenance(request, study, work))


@service.does(advice.EXPECT_SHARD)
async def expect_shard(request: advice.AssessSimulatedDays, work: Work) -> advice.AssessedDays:
    demand = await demand_of(request, await work.studies.load(request.version), work)
    study, rules = await work.studies.load(request.timetable_version), work.plugins.rules(request.rules)
    days, assumed = await _simulated(
        request, request.timetable_version, request.first_day, request.runs, work
    )
    mean = decode_delays(await work.bus.objects.get(request.mean_delays)) if request.mean_delays else None
    return await in_thread(assess_days, study, demand, rules, request, days, mean, assumed, work.progress)


@service.does(advice.ADVISE)
async def advise(request: advice.RankChoices, work: Work) -> advice.DispatchAdvice:
    incident = choices.incident_of(request)
    study, assessor = await _assessor(request, work)
    [(usual, tally)] = [day async for day in _days([incident], assessor, work)]
    rules = [info.dispatch_rule.name for info in work.plugins.listing() if info.dispatch_rule]
    names = choices.other_choices(request, rules, usual)
    days = [(choices.usual_choice(request), usual.alternatives[0], tally)]
    async for day, tally in _days([incident.instead(name) for name in names], assessor, work):
        days.append((names[len(days) - 1], day.alternatives[0], tally))
        work.progress(len(days), len(names) + 1)
    basis = basis_of(assessor, request, usual.assumptions, unused=("value_of_time",))
    return advice.DispatchAdvice(
        **dict(basis),
        choices=choices.ranked(days, basis),
        provenance=_provenance(request, study, work),
    )


@service.does(advice.HOLD)
async def hold(request: advice.WeighHolding, work: Work) -> advice.HoldingAdvice:
    study = await work.studies.load(request.version)
    change = await in_thread(holding.find_change, study, request.feeder, request.train, request.at)
    _, assessor = await _assessor(request, work)
    assumed = [
        method(
            "delay",
            f"{request.feeder} alone is disturbed, and only just before {change.point_name}",
        )
    ]
    weights = basis_of(assessor, request)

    async def weigh(wait_s: int) -> advice.HoldingOutcome:
        days = [day async for day in _days(change.days(request, wait_s), assessor, work)]
        assumed.extend(days[0][0].assumptions)
        held, broken = (lost_min(tally, weights) for _, tally in days)
        return advice.HoldingOutcome(
            feeder_late_s=wait_s + change.buffer_s,
            wait_s=wait_s,
            held_min=held,
            broken_min=broken,
            saved_min=round(broken - held, 6),
        )

    changing = await in_thread(holding.changing, assessor.assignment, change)
    max_wait_s, found, waits = await holding.longest_wait(weigh, changing)
    needed_s = (request.late_s or 0) - change.buffer_s
    asked = await weigh(needed_s) if needed_s > 0 else None
    return advice.HoldingAdvice(
        **dict(basis_of(assessor, request, assumed, unused=("value_of_time", "on_time_s"))),
        **{name: getattr(change, name) for name in ("point", "point_name", "departure_s", "buffer_s")},
        feeder=request.feeder,
        train=request.train,
        changing=changing,
        max_wait_s=max_wait_s,
        break_even_found=found,
        asked=asked,
        hold=None if request.late_s is None else asked is not None and holding.pays(asked),
        waits=tuple(waits),
        provenance=_provenance(request, study, work),
    )


async def _assessed(request: advice.ExpectPassengerDelays, version: str, work: Work) -> advice.AssessedDays:
    shared: dict[str, Any] = dict(request) | {"timetable_version": version}
    if request.model == "2":
        sum_s = np.zeros(1, dtype=np.int64)
        for first, runs in shards_of(request.runs):
            sum_s = sum_s + (await _simulated(request, version, first, runs, work))[0].sum(
                axis=0, dtype=np.int64
            )
        shared["mean_delays"] = await work.bus.objects.put(encode_delays(mean_day(sum_s, request.runs)))
    shards = (
        advice.AssessSimulatedDays(**shared | {"first_day": first, "runs": runs})
        for first, runs in shards_of(request.runs)
    )
    done = []
    async for shard in work.jobs.run_shards(advice.EXPECT_SHARD, shards):
        done.append(shard)
        work.progress(work.steps[0] + len(shard.days), work.steps[1])
    return joined(done)


async def _simulated(
    request: DrawDays, version: str, first_day: int, days: int, work: Work
) -> tuple[Any, tuple[Assumption, ...]]:
    drawn = {name: getattr(request, name) for name in DrawDays.model_fields} | {"version": version}
    asked = SimulateDays(**drawn, first_day=first_day, days=days)
    [found] = [each async for each in work.jobs.run_shards(SIMULATE_DAYS, [asked])]
    assert found.delays
    return await in_thread(decode_delays, await work.bus.objects.get(found.delays)), found.assumptions


async def _assessor(request: advice.AdviceRequest, work: Work) -> tuple[Study, Assessor]:
    check_model(request)
    study, rules = await work.studies.load(request.version), work.plugins.rules(request.rules)
    return study, await in_thread(Assessor, study, await demand_of(request, study, work), rules, request)


async def _days(
    questions: Iterable[PropagateDelays], assessor: Assessor, work: Work
) -> AsyncIterator[tuple[Delays, PassengerTally]]:
    async for day in work.jobs.run_shards(DELAYS, questions):
        frame = await in_thread(work.plugins.read_table, await work.source(day.timetable), REALIZED)
        yield day, await in_thread(assessor.tally, await in_thread(assessor.day, frame))


def _provenance(request: advice.AdviceRequest, study: Study, work: Work) -> Provenance:
    return work.provenance(request, study, work.plugins.rules(request.rules).rule_set)
