"""The registry on the bus."""

from collections.abc import Awaitable, Callable, Sequence

from railcap.registry.listing import freeze_sections, list_points, name_sections
from railcap.registry.reading import all_faults, prepare_study
from railcap.registry.sections import cut_sections
from railcap.registry.variants import with_paths, with_scenario, with_timetable
from railcap.registry.versions import first_version, following
from railcap.runtime.plugins import Plugins
from railcap.runtime.service import Service, Work
from railcap.runtime.threads import in_thread
from railcap_contracts import messages
from railcap_contracts.faults import InputError
from railcap_contracts.paths import Paths
from railcap_contracts.results import File, SectionList, StudyFiles, StudyVersion
from railcap_contracts.study import ReadOptions, Source, Study
from railcap_contracts.tables import TIMETABLE

service = Service("registry")


@service.does(messages.STORE)
async def store(request: messages.StoreStudy, work: Work) -> StudyVersion:
    async def read() -> Study:
        sources = [await work.source(file) for file in request.sources]
        return await in_thread(_read, sources, request.options, work.plugins)

    return await _present(request.study, read, request.sources, work)


@service.does(messages.VARY)
async def vary(request: messages.VaryStudy, work: Work) -> StudyVersion:
    async def change() -> Study:
        study = await work.studies.load(request.base_version)
        if request.timetable:
            rows = await in_thread(work.plugins.read_table, await work.source(request.timetable), TIMETABLE)
            study = await in_thread(with_timetable, study, rows, request.timetable.name)
        if request.scenario:
            scenario = await in_thread(work.plugins.read_scenario, await work.source(request.scenario))
            study = await in_thread(with_scenario, study, scenario)
        if request.paths:
            found = Paths.model_validate_json(await work.bus.objects.get(request.paths))
            study = await in_thread(with_paths, study, found.calls)
        return study

    files = [file for file in (request.timetable, request.scenario) if file]
    return await _present(request.study, change, files, work)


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


async def _present(
    name: str, make: Callable[[], Awaitable[Study]], files: Sequence[File], work: Work
) -> StudyVersion:
    """Make a study, store it as the present version, and announce that."""
    # An attempt that died after storing must not store again, over a version that has come since.
    history = await work.studies.history(name) if work.job.attempt > 1 else []
    stored = next((version for version in history if version.job == work.job.id), None)
    version = stored or await _store(name, await make(), files, work)
    if version.job == work.job.id:
        await work.bus.announce(messages.StudyChanged(**dict(version)), once=str(version.revision))
    return version


async def _store(name: str, study: Study, files: Sequence[File], work: Work) -> StudyVersion:
    first = await in_thread(first_version, name, study, [file.name for file in files], work.job.id)
    work.bus.encode(first)  # Refuse what could not be announced.
    await work.studies.save(first.version, study)
    while True:
        previous = await work.studies.latest(name)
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
