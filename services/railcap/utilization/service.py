"""The utilization service on the bus."""

from railcap.runtime.service import Context, Service, Work
from railcap.runtime.threads import in_thread
from railcap.utilization.comparison import compare_capacity
from railcap.utilization.cuts import dropped_sections
from railcap.utilization.history import Year, trace_history
from railcap.utilization.running import calculate_run
from railcap.utilization.statement import state_utilization
from railcap.utilization.stations import analyse_stations
from railcap_contracts.comparison import COMPARE, CompareCapacity, Comparison
from railcap_contracts.history import HISTORY, OVERLAP, History, StateOverlap, TraceHistory
from railcap_contracts.messages import CAPACITY, Compressed, StateCapacity, Stated
from railcap_contracts.running import RUNNING, CalculateRun, RunningTimes
from railcap_contracts.stations import STATIONS, AnalyseStations, StationReport
from railcap_contracts.utilization import UTILIZATION, StateUtilization, Utilization

service = Service("utilization")


@service.does(UTILIZATION)
async def utilization(request: StateUtilization, work: Work) -> Utilization:
    rules, study = work.plugins.rules(request.rules), await work.studies.load(request.version)
    statement = await work.jobs.run(CAPACITY, StateCapacity(**dict(request)))
    found = await in_thread(state_utilization, study, statement, rules)
    return Utilization(**dict(found), provenance=statement.provenance)


@service.does(STATIONS)
async def stations(request: AnalyseStations, work: Work) -> StationReport:
    rules, study = work.plugins.rules(request.rules), await work.studies.load(request.version)
    found = await in_thread(analyse_stations, study, rules, request.point, request.period, request.limit_pct)
    return StationReport(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


@service.does(RUNNING)
async def running(request: CalculateRun, work: Work) -> RunningTimes:
    study = await work.studies.load(request.version)
    found = await in_thread(
        calculate_run, study, **request.model_dump(by_alias=False, exclude={"study", "version"})
    )
    rules = work.plugins.rules(study.settings.rules)
    return RunningTimes(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


@service.does(COMPARE)
async def compare(request: CompareCapacity, work: Work) -> Comparison:
    asked = StateCapacity(**dict(request))
    rules = request.before_rules or request.rules
    earlier = {"study": request.before_study, "version": request.before_version, "rules": rules}
    before = await work.jobs.run(CAPACITY, asked.model_copy(update=earlier))
    after = await work.jobs.run(CAPACITY, asked)
    found = await in_thread(compare_capacity, before, after)
    return Comparison(**dict(found), provenance=after.provenance, before=before.provenance)


@service.does(HISTORY)
async def history(request: TraceHistory, work: Work) -> History:
    rules, years = work.plugins.rules(request.rules), list[Year]()
    names, versions = (*request.earlier_studies, request.study), (*request.earlier_versions, request.version)
    for label, name, version in zip(request.years, names, versions, strict=True):
        asked = StateUtilization(study=name, version=version, rules=request.rules, window=request.window)
        study, statement = await work.studies.load(version), await work.jobs.run(UTILIZATION, asked)
        overlap = None
        if years and (dropped := dropped_sections(years[-1].statement, statement)):
            recut = await work.jobs.run(OVERLAP, StateOverlap(**dict(asked), sections=tuple(dropped)))
            overlap = await in_thread(state_utilization, study, recut, rules)
        years.append(Year(label, statement, overlap))
        work.progress(len(years), len(names))
    found = await in_thread(trace_history, years)
    return History(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


@service.follows(Compressed)
async def publish(compressed: Compressed, context: Context) -> None:
    """Add the balance of capacity to each statement that the compressor announces."""
    source = compressed.provenance
    request = StateUtilization(study=compressed.study, version=source.version, rules=source.rules.name)
    job = await context.jobs.wait(await context.jobs.submit(UTILIZATION, request))
    statement = await in_thread(Utilization.model_validate_json, await context.jobs.result(job))
    assert job.result
    stated = Stated(
        study=compressed.study,
        revision=compressed.revision,
        provenance=statement.provenance,
        job=job.id,
        statement=job.result,
    )
    await context.bus.announce(stated, once=str(compressed.revision))
