"""What the moves at some points rest on that the user did not give."""

from collections.abc import Iterable, Iterator

import numpy as np

from railcap.railway.model import Railway
from railcap_contracts.capacity import Assumption
from railcap_contracts.study import Study


def route_assumptions(study: Study, railway: Railway, points: Iterable[int]) -> Iterator[Assumption]:
    interlocking, stays = railway.interlocking, railway.stays
    tables = {point: interlocking.tables[point] for point in points if point in interlocking.tables}
    if not tables:
        return
    routes = [route for table in tables.values() for route in table.routes]
    calls = stays.calls[np.isin(railway.timetable.point[stays.calls], list(tables))]

    if count := int(interlocking.choice.assumed[calls].sum()):
        text = (
            "A train that could take several routes takes the one that hinders others least "
            f"({count:,} of the day's {len(calls):,} stays at points with routes)"
        )
        yield Assumption(table="timetable", column="track", count=count, text=text)
    if times_s := [route.occupation_s for route in routes if not route.occupation_given]:
        span = " to ".join(f"{value} s" for value in sorted({min(times_s), max(times_s)}))
        share = f"{len(times_s):,} of {len(routes):,} routes"
        text = f"A route is held for its point's clearing time, {span} ({share})"
        yield Assumption(table="routes", column="occupation_s", count=len(times_s), text=text)
    if count := sum(route.marked for route in routes):
        text = f"{study.file_of('routes')} marks values as guesses ({count:,} of {len(routes):,} routes)"
        yield Assumption(table="routes", column="assumed", count=count, text=text)
