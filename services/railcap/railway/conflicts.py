"""Conflicts: trains planned closer together than their occupations allow."""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Ints, opens_run
from railcap.railway.model import Railway
from railcap.railway.resources import Use
from railcap.railway.separation import FIRST, LEAD, REPEATS, SECOND, daily_order, occupation_matrix, separate
from railcap_contracts.capacity import Conflict
from railcap_contracts.clock import DAY_S


@dataclass(frozen=True, eq=False)
class Clashes:
    """Pairs of occupations in conflict, by time: the worst for each two trains on each link or point."""

    first: Ints
    second: Ints
    shortfall_s: Ints


def find_conflicts(railway: Railway) -> list[Conflict]:
    """Each train against the one before it. The day repeats, so a train past 24:00 meets the morning's."""
    return describe(railway, find_clashes(railway))


def find_clashes(railway: Railway) -> Clashes:
    resources, held = railway.resources, railway.occupations
    matrix = occupation_matrix(resources, held)
    order = daily_order(matrix, held.call)
    separations = separate(matrix[order], DAY_S)
    shortfall_s = separations[:, LEAD] - separations[:, REPEATS] * DAY_S
    early = shortfall_s > 0
    meeting_first, meeting_second = _meetings_on_one_track(railway)
    first = np.append(order[separations[early, FIRST]], meeting_first)
    second = np.append(order[separations[early, SECOND]], meeting_second)
    shortfall_s = np.append(shortfall_s[early], held.end_s[meeting_first] - held.begin_s[meeting_second])

    at_point = resources.arc[held.resource[first]] == NONE
    holder = np.where(held.shunt == NONE, held.call, -1 - held.shunt)
    keys = (at_point, *np.sort([holder[first], holder[second]], axis=0))
    ranked = np.lexsort((second, -shortfall_s, *keys))
    worst = ranked[opens_run(*(key[ranked] for key in keys))]
    worst = worst[np.argsort(held.begin_s[second[worst]], kind="stable")]
    return Clashes(first[worst], second[worst], shortfall_s[worst])


def _meetings_on_one_track(railway: Railway) -> tuple[Ints, Ints]:
    """Trains that cross on one track. If neither stops, their times touch and do not overlap."""
    resources, held = railway.resources, railway.occupations
    platforms = np.flatnonzero(resources.use[held.resource] == Use.PLATFORM)
    first, second = (
        platforms[np.searchsorted(held.call[platforms], calls)] for calls in railway.stays.crossing_pairs
    )
    resource = held.resource[first]
    one_track = (resource == held.resource[second]) & (resources.capacity[resource] == 1)
    return first[one_track], second[one_track]


def describe(railway: Railway, clashes: Clashes) -> list[Conflict]:
    network, resources, held = railway.network, railway.resources, railway.occupations
    columns = (
        clashes.first,
        clashes.second,
        held.resource[clashes.second],
        held.begin_s[clashes.second],
        clashes.shortfall_s,
    )
    return [
        Conflict(
            first_train=railway.holder(first),
            second_train=railway.holder(second),
            kind=Use(resources.use[resource]).kind,
            place=resources.place(resource, network),
            points=tuple(network.point_ids[point] for point in resources.points(resource, network)),
            time_s=time_s,
            shortfall_s=shortfall_s,
        )
        for first, second, resource, time_s, shortfall_s in np.column_stack(columns).tolist()
    ]
