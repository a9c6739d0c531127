"""From what the format plugins read to the one checked study that is stored."""

from collections.abc import Sequence

from railcap.registry.additions import is_addition, with_additions
from railcap.registry.checks import check_tables, check_ways
from railcap.registry.inference import infer_network
from railcap.registry.merging import merge_studies
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.findings import Findings, UnreadableCellsError
from railcap_contracts.study import Study


def prepare_study(studies: Sequence[Study]) -> Study:
    """Merge the studies, work out the links if they give none, and raise InputError with any faults."""
    additions = [study for study in studies if is_addition(study)]
    studies = [study for study in studies if study not in additions]
    if not studies:
        cause = "these tables only add to a study" if additions else "there is nothing to read"
        raise InputError(f"{cause}; name a study or a feed{' beside them' * bool(additions)}")
    if len(studies) == 1 and additions:
        studies, additions = [with_additions(studies[0], additions)], []
    # Each is checked on its own, while its rows still have the numbers of its files.
    findings = Findings()
    for source in studies:
        with findings.gathering():
            check_tables(source)
            if len(studies) > 1 and not source.links.empty:
                check_ways(source)
    findings.raise_faults()

    study = merge_studies(studies)
    if additions:
        study = with_additions(study, additions)
        check_tables(study)
    if study.links.empty and study.timetable.empty:
        raise InputError([Fault(file=study.file_of("plan"), cause="a plan needs links.csv or a timetable")])
    if study.links.empty:
        study = infer_network(study)
    if study is not studies[0]:
        check_tables(study)
    check_ways(study)
    return study


def all_faults(error: InputError) -> list[Fault]:
    """A reader's faults, and what the checks find in the columns that it could read."""
    if not isinstance(error, UnreadableCellsError) or is_addition(error.study):
        return error.faults
    findings = Findings()
    with findings.gathering():
        check_tables(error.study)
    unread = {(fault.file, fault.column) for fault in error.faults}
    return [*error.faults, *(fault for fault in findings.faults if (fault.file, fault.column) not in unread)]
