"""Checking a day with the conflict detector, which shares no logic with the dispatcher."""

from dataclasses import replace

import numpy as np

from railcap.railway.arrays import NONE
from railcap.railway.conflicts import Clashes, describe
from railcap.railway.dispatch.claims import anchors
from railcap.railway.dispatch.day import Day
from railcap.railway.dispatch.operation import Operation
from railcap.railway.dispatch.records import NEVER
from railcap.railway.separation import (
    BEGIN,
    END,
    FIRST,
    LEAD,
    ORDER,
    REPEATS,
    RESOURCE,
    SECOND,
    TIE,
    occupation_matrix,
    separate,
)
from railcap_contracts.capacity import Conflict


def new_conflicts(operation: Operation, day: Day) -> list[Conflict]:
    """The conflicts of the occupations as they moved with their trains, less those of the plan."""
    railway, planned = operation.railway, operation.railway.occupations
    take, free = anchors(railway, operation.events)
    delay_s = day.time_s - operation.planned_s
    on_link = railway.resources.arc[planned.resource] != NONE
    entry = np.where(on_link, 2 * planned.call + 1, take)
    moved = replace(
        planned,
        begin_s=planned.begin_s + delay_s[take],
        end_s=planned.full_end_s + delay_s[free],
        order_s=planned.order_s + delay_s[entry],
    )
    rows = operation.claimed
    held = occupation_matrix(railway.resources, moved)[rows]
    held[:, TIE] = np.where(
        on_link[rows], np.argsort(day.sequence)[entry[rows]], held[:, END] - held[:, BEGIN]
    )
    order = np.lexsort((held[:, TIE], held[:, ORDER], held[:, RESOURCE]))
    separations = separate(held[order], NEVER)
    separations = separations[(separations[:, LEAD] > 0) & (separations[:, REPEATS] == 0)]
    first, second = (rows[order[separations[:, end]]] for end in (FIRST, SECOND))

    vehicle = operation.events["vehicle"][take]
    in_plan_order = planned.order_s[first] <= planned.order_s[second]
    overlapped = planned.full_end_s[first] > planned.begin_s[second]
    overlapped &= in_plan_order | (planned.full_end_s[second] > planned.begin_s[first])
    alone = railway.resources.capacity[planned.resource[first]] == 1
    new = (vehicle[first] != vehicle[second]) & ~(overlapped & alone)
    clashes = Clashes(first[new], second[new], separations[new, LEAD])
    return describe(replace(railway, occupations=moved), clashes)
