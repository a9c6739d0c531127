"""The requests that name other versions beside the one asked for."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import Query

from railcap.client import GatewayClient
from railcap.gateway.dependencies import Asked, AskedWindow, Client, Version, pick_version
from railcap.gateway.questions import validated
from railcap_contracts.comparison import CompareCapacity
from railcap_contracts.faults import InputError
from railcap_contracts.history import TraceHistory
from railcap_contracts.results import StudyVersion


async def comparison_question(
    client: Client,
    version: Version,
    asked: Asked,
    window: AskedWindow,
    before_study: Annotated[str | None, Query(description="Default: the same study.")] = None,
    before_version: Annotated[
        str | None,
        Query(
            description="A hash or a revision number. Default: another study's present version; "
            "or with `before_rules` the same version; or else the revision before."
        ),
    ] = None,
    before_rules: Annotated[str | None, Query(max_length=100, description="Default: the same rules.")] = None,
) -> CompareCapacity:
    if not before_version and before_study in (None, "", version.study):
        if not before_rules and version.revision == 1:
            raise InputError("this is the first version; give before_study, before_version or before_rules")
        before_version = str(version.revision if before_rules else version.revision - 1)
    before = await _find(client, before_study or version.study, before_version)
    other = {"before_study": before.study, "before_version": before.version}
    rules = before_rules if before_rules and before_rules != asked["rules"] else None
    return validated(CompareCapacity, {**asked, **other, "window": window, "before_rules": rules})


async def history_question(
    client: Client,
    version: Version,
    asked: Asked,
    window: AskedWindow,
    earlier_studies: Annotated[
        tuple[str, ...], Query(description="Oldest first. Default: this study, for each earlier version.")
    ] = (),
    earlier_versions: Annotated[
        tuple[str, ...],
        Query(
            description="A hash or a revision number for each earlier study. Default: its present version; "
            "or, with no study named, every revision before this one."
        ),
    ] = (),
    years: Annotated[
        tuple[str, ...],
        Query(description="What to call each, and then this one. Default: their years, days or names."),
    ] = (),
) -> TraceHistory:
    if earlier_studies and earlier_versions and len(earlier_studies) != len(earlier_versions):
        raise InputError("give one of earlier_versions for each of earlier_studies, or none")
    if earlier_studies or earlier_versions:
        studies = earlier_studies or (version.study,) * len(earlier_versions)
        wanted = zip(studies, earlier_versions or ("",) * len(studies), strict=True)
        earlier = [await _find(client, *each) for each in wanted]
    elif not (earlier := (await client.versions(version.study))[: version.revision - 1]):
        raise InputError("this is the first version; give earlier_studies to set beside it")
    others = {
        "earlier_studies": [each.study for each in earlier],
        "earlier_versions": [each.version for each in earlier],
        "years": years or _labels([*earlier, version]),
    }
    return validated(TraceHistory, {**asked, **others, "window": window})


async def _find(client: GatewayClient, study: str, version: str | None) -> StudyVersion:
    return pick_version(await client.versions(study), version) if version else await client.present(study)


def _labels(versions: Sequence[StudyVersion]) -> list[str]:
    """The shortest that tell them apart."""
    for labels in (
        [str(each.date.year) if each.date else "" for each in versions],
        [str(each.date or "") for each in versions],
        [each.study for each in versions],
    ):
        if all(labels) and len(set(labels)) == len(labels):
            return labels
    one_study = len({each.study for each in versions}) == 1
    return [f"{'Version' if one_study else each.study} {each.revision}" for each in versions]
