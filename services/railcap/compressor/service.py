"""The compressor on the bus."""

from collections import Counter

from railcap.compressor.contingency import examine_closure
from railcap.compressor.detail import explain_section
from railcap.compressor.orders import compare_orders
from railcap.compressor.overlap import state_overlap
from railcap.compressor.paths import find_paths
from railcap.compressor.saturation import saturate
from railcap.compressor.statement import state_capacity
from railcap.runtime.service import Context, Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts import messages
from railcap_contracts.capacity import Section
from railcap_contracts.closure import CLOSURE, CloseOneTrack, Closure
from railcap_contracts.errors import PluginError
from railcap_contracts.history import OVERLAP, StateOverlap
from railcap_contracts.jobs import Job
from railcap_contracts.orders import ORDERS, CompareOrders, OrderComparison
from railcap_contracts.paths import PATHS, SATURATION, FindPaths, Paths, Saturate, Saturation
from railcap_contracts.results import Explanation, Statement, StudyVersion
from railcap_contracts.rules import Rules
from railcap_contracts.study import Study

service = Service("compressor")


@service.does(messages.CAPACITY)
async def capacity(request: messages.StateCapacity, work: Work) -> Statement:
    study, sections, rules = await _gather(request, work)
    found = await in_thread(state_capacity, study, sections, rules, request.window, work.progress)
    return Statement(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


@service.does(messages.EXPLAIN)
async def explain(request: messages.ExplainSection, work: Work) -> Explanation:
    study, sections, rules = await _gather(request, work)
    found = await in_thread(
        explain_section, study, sections, rules, request.from_, request.to, request.via, request.period
    )
    return Explanation(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


@service.does(OVERLAP)
async def overlap(request: StateOverlap, work: Work) -> Statement:
    rules, study = work.plugins.rules(request.rules), await work.studies.load(request.version)
    found = await in_thread(state_overlap, study, request.sections, rules, request.window, work.progress)
    return Statement(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


@service.does(ORDERS)
async def orders(request: CompareOrders, work: Work) -> OrderComparison:
    study, sections, rules = await _gather(request, work)
    asked = request.period, request.mix, request.permitted_pct
    found = await in_thread(compare_orders, study, sections, rules, *asked, work.progress)
    return OrderComparison(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


@service.does(PATHS)
async def paths(request: FindPaths, work: Work) -> Paths:
    study = await work.studies.load(request.version)
    found = await in_thread(find_paths, study, request, request.window, request.count)
    rules = work.plugins.rules(study.settings.rules)
    return Paths(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


@service.does(SATURATION)
async def saturation(request: Saturate, work: Work) -> Saturation:
    study, sections, rules = await _gather(request, work)
    found = await in_thread(saturate, study, sections, rules, request, request.window)
    return Saturation(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


@service.does(CLOSURE)
async def closure(request: CloseOneTrack, work: Work) -> Closure:
    rules, study = work.plugins.rules(request.rules), await work.studies.load(request.version)
    found = await in_thread(examine_closure, study, rules, request)
    return Closure(**dict(found), provenance=work.provenance(request, study, rules.rule_set))


@service.follows(messages.StudyChanged)
async def recompute(change: messages.StudyChanged, context: Context) -> None:
    """Goes through the queue, so that it shares the work with anybody who asks for the same statement."""
    latest = await context.studies.latest(change.study)
    if not latest or latest.revision <= change.revision:
        job = await context.jobs.submit(messages.CAPACITY, _usual_request(change))
        await _announce(change, await context.jobs.wait(job), context)


@service.follows(messages.JobChanged)
async def catch_up(news: messages.JobChanged, context: Context) -> None:
    """A statement whose first run was cancelled or failed is announced once somebody has had it made."""
    job = news.job
    if job.kind == messages.CAPACITY.name and job.status == "done" and job.run > 1:
        latest = await context.studies.latest(job.study)
        if latest and job.request == _usual_request(latest).model_dump(mode="json"):
            await _announce(latest, job, context)


def _usual_request(version: StudyVersion) -> messages.StateCapacity:
    return messages.StateCapacity(study=version.study, version=version.version, rules=version.rules)


async def _announce(version: StudyVersion, job: Job, context: Context) -> None:
    statement = await in_thread(Statement.model_validate_json, await context.jobs.result(job))
    assert job.result
    compressed = messages.Compressed(
        study=version.study,
        revision=version.revision,
        provenance=statement.provenance,
        job=job.id,
        statement=job.result,
        peak_levels=Counter(figure.level for figure in statement.sections if figure.period == "peak"),
        conflicts=len(statement.conflicts),
    )
    await context.bus.announce(compressed, once=str(version.revision))


async def _gather(
    request: messages.StateCapacity | messages.ExplainSection | CompareOrders | Saturate, work: Work
) -> tuple[Study, list[Section], Rules]:
    """The registry never waits for the compressor, so waiting for it here cannot deadlock."""
    rules = work.plugins.rules(request.rules)
    cut = await work.jobs.run(
        messages.SECTIONS,
        messages.CutSections(study=request.study, version=request.version, rules=request.rules),
    )
    if cut.provenance.rules != rules.rule_set:
        raise PluginError(
            f"the registry has version {cut.provenance.rules.version} of the rules {request.rules} and the "
            f"compressor {rules.rule_set.version}: install the same plugin for both"
        )
    return await work.studies.load(request.version), list(cut.sections), rules
