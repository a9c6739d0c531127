"""Simulation on the bus."""

from railcap.propagation.simulation.days import all_delays
from railcap.propagation.simulation.experiment import Experiment, Table, prepare
from railcap.propagation.simulation.report import report
from railcap.propagation.simulation.sums import Sums, run_shard, shards_of
from railcap.railway.day_delays import encode_delays
from railcap.railway.realized import realized_frame
from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts import simulation
from railcap_contracts.results import File
from railcap_contracts.simulation import SIMULATE, SIMULATE_DAYS, SIMULATE_SHARD
from railcap_contracts.tables import DISTURBANCES, REALIZED

service = Service("propagation")


@service.does(SIMULATE)
async def simulate(request: simulation.Simulate, work: Work) -> simulation.Simulation:
    rules, experiment = work.plugins.rules(request.rules), await _experiment(request, work)
    sums = await in_thread(Sums.empty, experiment, rules)
    work.progress(0, request.runs)
    async for shard in work.jobs.run_shards(SIMULATE_SHARD, shards_of(request)):
        await in_thread(sums.merge_packed, await work.bus.objects.get(shard.sums))
        work.progress(sums.runs, request.runs)
    found = await in_thread(report, experiment, rules, sums)
    origin = work.provenance(request, await work.studies.load(request.version), rules.rule_set)
    before = None
    if request.before_version:
        date = (await work.studies.load(request.before_version)).settings.date
        other = {"study": request.before_study, "version": request.before_version, "date": date}
        before = origin.model_copy(update=other)
    return simulation.Simulation(**dict(found), provenance=origin, before=before)


@service.does(SIMULATE_SHARD)
async def simulate_shard(request: simulation.SimulateShard, work: Work) -> simulation.ShardSums:
    rules, experiment = work.plugins.rules(request.rules), await _experiment(request, work)
    sums = await in_thread(run_shard, experiment, rules, request.first_day, request.runs, work.progress)
    return simulation.ShardSums(sums=await work.bus.objects.put(await in_thread(sums.packed)))


@service.does(SIMULATE_DAYS)
async def simulate_days(request: simulation.SimulateDays, work: Work) -> simulation.SimulatedDays:
    experiment = await _experiment(request, work)
    delay_s = await in_thread(all_delays, experiment.model, request.seed, request.first_day, request.days)
    if request.format == "delays":
        delays = await work.bus.objects.put(await in_thread(encode_delays, delay_s))
        return simulation.SimulatedDays(delays=delays, assumptions=experiment.assumptions)
    railway, files = experiment.model.operation.railway, []
    for day, row in enumerate(delay_s, request.first_day + 1):
        frame = await in_thread(realized_frame, railway, railway.timetable.event_s + row)
        content = await work.bus.objects.put(await in_thread(work.plugins.write_table, frame, REALIZED))
        files.append(File(name=f"day-{day:04}.csv", content=content))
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
