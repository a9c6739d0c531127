"""The compressor on the bus."""

from collections import Counter

from railcap.compressor.detail import explain_section
from railcap.compressor.statement import state_capacity
from railcap.runtime.service import Context, Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts import messages
from railcap_contracts.capacity import Section
from railcap_contracts.errors import PluginError
from railcap_contracts.results import Explanation, Statement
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


@service.follows(messages.StudyChanged)
async def recompute(change: messages.StudyChanged, context: Context) -> None:
    """Goes through the queue, so that it shares the work with anybody who asks for the same statement."""
    latest = await context.studies.latest(change.study)
    if latest and latest.revision > change.revision:
        return
    request = messages.StateCapacity(study=change.study, version=change.version, rules=change.rules)
    job = await context.jobs.wait(await context.jobs.submit(messages.CAPACITY, request))
    statement = await in_thread(Statement.model_validate_json, await context.jobs.result(job))
    assert job.result
    compressed = messages.Compressed(
        study=change.study,
        revision=change.revision,
        provenance=statement.provenance,
        job=job.id,
        statement=job.result,
        peak_levels=Counter(figure.level for figure in statement.sections if figure.period == "peak"),
        conflicts=len(statement.conflicts),
    )
    await context.bus.announce(compressed, once=str(change.revision))


async def _gather(
    request: messages.StateCapacity | messages.ExplainSection, work: Work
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
