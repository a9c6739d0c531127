"""The paths under framework contracts, as a timetable of their own (Büker 3.2)."""

from dataclasses import replace

from railcap.railway.model import compile_railway
from railcap.railway.network import flags
from railcap_contracts.study import Study


def framework_only(study: Study) -> Study | None:
    """The same railway with only those trains. None if the timetable does not say which they are."""
    table = study.timetable
    if table["framework"].isna().all():
        return None
    kept = set(table["train"][flags(table["framework"], False)])
    # A portion under contract runs in the path of the train that it is coupled to.
    while carriers := set(table["coupled_to"][table["train"].isin(kept)]) - kept - {""}:
        kept |= carriers
    table = table[table["train"].isin(kept)]
    return replace(
        study,
        # A station whose tracks are not given keeps those that the whole timetable needs.
        points=study.points.assign(tracks=compile_railway(study).stays.tracks.astype(float)),
        timetable=table.assign(next_train=table["next_train"].where(table["next_train"].isin(kept), "")),
    )
