"""The registry on the bus."""

from collections.abc import Sequence

from railcap.registry.listing import freeze_sections, list_points, name_sections
from railcap.registry.reading import all_faults, prepare_study
from railcap.registry.sections import cut_sections
from railcap.registry.versions import first_version, following
from railcap.runtime.plugins import Plugins
from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts import messages
from railcap_contracts.faults import InputError
from railcap_contracts.results import File, SectionList, StudyFiles, StudyVersion
from railcap_contracts.study import ReadOptions, Source, Study

service = Service("registry")


@service.does(messages.STORE)
async def store(request: messages.StoreStudy, work: Work) -> StudyVersion:
    # An attempt that died after storing must not store again, over a version that has come since.
    history = await work.studies.history(request.study) if work.job.attempt > 1 else []
    version = next((v for v in history if v.job == work.job.id), None) or await _store(request, work)
    if version.job == work.job.id:
        await work.bus.announce(messages.StudyChanged(**dict(version)), once=str(version.revision))
    return version


@service.does(messages.SECTIONS)
async def sections(request: messages.CutSections, work: Work) -> SectionList:
    rules, study = work.plugins.rules(request.rules), await work.studies.load(request.version)
    named = await in_thread(lambda: name_sections(study, cut_sections(study, rules)))
    provenance = work.provenance(request, study, rules.rule_set)
    return SectionList(sections=named, points=await in_thread(list_points, study), provenance=provenance)


@service.does(messages.EXPORT)
async def export(request: messages.ExportStudy, work: Work) -> StudyFiles:
    study = await work.studies.load(request.version)
    if request.freeze_rules:
        rules = work.plugins.rules(request.freeze_rules)
        study = freeze_sections(study, await in_thread(cut_sections, study, rules))
    written = await in_thread(work.plugins.write_study, study, request.format)
    files = [File(name=name, content=await work.bus.objects.put(data)) for name, data in written.items()]
    return StudyFiles(files=tuple(files))


async def _store(request: messages.StoreStudy, work: Work) -> StudyVersion:
    sources = [Source(file.name, await work.bus.objects.get(file.content)) for file in request.sources]
    study = await in_thread(_read, sources, request.options, work.plugins)
    first = await in_thread(first_version, request.study, study, [s.name for s in sources], work.job.id)
    work.bus.encode(first)  # Refuse what could not be announced.
    await work.studies.save(first.version, study)
    while True:
        previous = await work.studies.latest(request.study)
        version = following(previous, first)
        if version is previous or await work.studies.append(version):
            return version


def _read(sources: Sequence[Source], options: ReadOptions, plugins: Plugins) -> Study:
    studies, faults = [], []
    for source in sources:
        try:
            studies.append(plugins.read_study(source, options))
        except InputError as error:
            faults += all_faults(error)
    if faults:
        raise InputError(faults)
    return prepare_study(studies)
