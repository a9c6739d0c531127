"""From what the format plugins read to the one checked study that is stored."""

from collections.abc import Sequence

from railcap.registry.checks import check_tables, check_ways
from railcap.registry.inference import infer_network
from railcap.registry.merging import merge_studies
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.findings import Findings, UnreadableCellsError
from railcap_contracts.study import Study


def prepare_study(studies: Sequence[Study]) -> Study:
    """Merge the studies, work out the links if they give none, and raise InputError with any faults."""
    if not studies:
        raise InputError("there is nothing to read; name a study or a feed")
    # Each is checked on its own, while its rows still have the numbers of its files.
    findings = Findings()
    for source in studies:
        with findings.gathering():
            check_tables(source)
            if len(studies) > 1 and not source.links.empty:
                check_ways(source)
    findings.raise_faults()

    study = merge_studies(studies)
    if study.links.empty:
        study = infer_network(study)
    if study is not studies[0]:
        check_tables(study)
    check_ways(study)
    return study


def all_faults(error: InputError) -> list[Fault]:
    """A reader's faults, and what the checks find in the columns that it could read."""
    if not isinstance(error, UnreadableCellsError):
        return error.faults
    findings = Findings()
    with findings.gathering():
        check_tables(error.study)
    unread = {(fault.file, fault.column) for fault in error.faults}
    return [*error.faults, *(fault for fault in findings.faults if (fault.file, fault.column) not in unread)]
