"""One rank of a generation, as a study and as a report on it."""

from typing import Any

from railcap.railway.conflicts import find_clashes
from railcap.railway.model import compile_railway
from railcap.waiting.resolver import Resolver
from railcap.waiting.saving import saved_timetable
from railcap.waiting.scores import score, unpack
from railcap.waiting.summary import ranked_timetable
from railcap.waiting.traces import diagram
from railcap_contracts.faults import InputError
from railcap_contracts.study import Study
from railcap_contracts.waiting import BuildTimetable


def build_timetable(
    resolver: Resolver, request: BuildTimetable, packed_ranking: bytes
) -> tuple[Study, dict[str, Any]]:
    """With the fields of a BuiltTimetable that describe it."""
    ranked = unpack(packed_ranking)
    ranking, improved = ranked["starts"], int(ranked["improved"])
    if not len(ranking):
        raise InputError("no timetable is within capacity and the limits, so none has a rank")
    if (rank := request.rank) > len(ranking):
        raise InputError(
            f"there is no rank {rank:,}: those within capacity and the limits end at {len(ranking):,}"
        )
    plan, starts = resolver.plan, ranking[rank - 1]
    saved = saved_timetable(resolver, starts, request.hours)
    railway = compile_railway(saved.study)
    return saved.study, {
        "timetable": ranked_timetable(plan, score(resolver, starts[None]), rank, rank <= improved),
        "services": tuple(service.name for service in plan.services),
        "trains": len(railway.timetable.train_ids),
        "hours": saved.hours,
        "cycle_s": plan.cycle_s,
        "conflicts": len(find_clashes(railway).first),
        "added_s": saved.added_s,
        "diagram": diagram(plan, saved, request.along),
    }
