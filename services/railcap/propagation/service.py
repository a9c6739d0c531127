"""The propagation service on the bus."""

import pandas as pd

from railcap.propagation.consequences import follow_delays
from railcap.propagation.section_delays import estimate_propagation
from railcap.propagation.simulation.days import all_delays, realized_days
from railcap.propagation.simulation.experiment import Experiment, Table, prepare
from railcap.propagation.simulation.report import report
from railcap.propagation.simulation.sums import Sums, run_shard, shards_of
from railcap.railway.day_delays import encode_delays
from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts import simulation
from railcap_contracts.capacity import Window
from railcap_contracts.delay_formulas import PROPAGATION, EstimatePropagation, Propagation
from railcap_contracts.delays import DELAYS, Delays, PropagateDelays
from railcap_contracts.messages import CAPACITY, StateCapacity
from railcap_contracts.results import File
from railcap_contracts.tables import DISTURBANCES, REALIZED

service = Service("propagation")


@service.does(PROPAGATION)
async def propagation(request: EstimatePropagation, work: Work) -> Propagation:
    window = request.period if isinstance(request.period, Window) else None
    statement = await work.jobs.run(CAPACITY, StateCapacity(**dict(request), window=window))
    study = await work.studies.load(request.version)
    found = await in_thread(estimate_propagation, study, statement, request.period, request.initial_s)
    return Propagation(**dict(found), provenance=work.provenance(request, study, statement.provenance.rules))


@service.does(DELAYS)
async def delays(request: PropagateDelays, work: Work) -> Delays:
    rules, study = work.plugins.rules(request.rules), await work.studies.load(request.version)
    found, realized = await in_thread(
        follow_delays, study, request, rules, work.plugins.dispatcher, work.progress
    )
    timetable = await _realized_file("realized.csv", realized, work)
    origin = work.provenance(request, study, rules.rule_set)
    return Delays(**dict(found), timetable=timetable, provenance=origin)


@service.does(simulation.SIMULATE)
async def simulate(request: simulation.Simulate, work: Work) -> simulation.Simulation:
    rules, experiment = work.plugins.rules(request.rules), await _experiment(request, work)
    sums = await in_thread(Sums.empty, experiment, rules)
    work.progress(0, request.runs)
    async for shard in work.jobs.run_shards(simulation.SIMULATE_SHARD, shards_of(request)):
        await in_thread(sums.merge_packed, shard.sums)
        work.progress(sums.runs, request.runs)
    found = await in_thread(report, experiment, rules, sums)
    origin, before = work.provenance(request, await work.studies.load(request.version), rules.rule_set), None
    if other := request.of_before():
        before = work.provenance(other, await work.studies.load(other.version), rules.rule_set)
    return simulation.Simulation(**dict(found), provenance=origin, before=before)


@service.does(simulation.SIMULATE_SHARD)
async def simulate_shard(request: simulation.SimulateShard, work: Work) -> simulation.ShardSums:
    rules, experiment = work.plugins.rules(request.rules), await _experiment(request, work)
    sums = await in_thread(run_shard, experiment, rules, request.first_day, request.runs, work.progress)
    return simulation.ShardSums(sums=await in_thread(sums.packed))


@service.does(simulation.SIMULATE_DAYS)
async def simulate_days(request: simulation.SimulateDays, work: Work) -> simulation.SimulatedDays:
    experiment = await _experiment(request, work)
    delay_s = await in_thread(all_delays, experiment.model, request.seed, request.first_day, request.days)
    if request.format == "delays":
        delays = await work.bus.objects.put(await in_thread(encode_delays, delay_s))
        return simulation.SimulatedDays(delays=delays, assumptions=experiment.assumptions)
    days = await in_thread(realized_days, experiment.model, request.first_day, delay_s)
    files = [await _realized_file(name, day, work) for name, day in days.items()]
    return simulation.SimulatedDays(files=tuple(files), assumptions=experiment.assumptions)


async def _experiment(request: simulation.DrawDays, work: Work) -> Experiment:
    dispatcher, study = work.plugins.dispatcher(request.dispatch), await work.studies.load(request.version)
    before, table = None, None
    if isinstance(request, simulation.Simulate) and request.before_version:
        before = await work.studies.load(request.before_version)
    if request.disturbances:
        source = await work.source(request.disturbances)
        table = Table(source.name, await in_thread(work.plugins.read_table, source, DISTURBANCES))
    return await in_thread(prepare, study, dispatcher, request, table, before)


async def _realized_file(name: str, realized: pd.DataFrame, work: Work) -> File:
    content = await in_thread(work.plugins.write_table, realized, REALIZED)
    return File(name=name, content=await work.bus.objects.put(content))
