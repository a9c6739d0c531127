"""Who must wait for whom: the one definition of a conflict.

Occupations come as a matrix with the columns named below, grouped by resource and in order of time of day.
The trains are taken to repeat with a period, so an occupation may follow one of an earlier repetition.
"""

import numpy as np

from railcap.railway.arrays import NONE, Ints
from railcap.railway.kernels import kernel
from railcap.railway.occupations import Occupations
from railcap.railway.resources import Resources
from railcap_contracts.clock import DAY_S

RESOURCE, CAPACITY, SIDE, TIE, ORDER, BEGIN, END = range(7)

# A separation: SECOND may begin only when FIRST, of REPEATS periods earlier, has ended (or begun, for two
# trains of one side). As planned, it is early by LEAD - REPEATS × period.
FIRST, SECOND, FROM_END, LEAD, REPEATS = range(5)


def occupation_matrix(resources: Resources, occupations: Occupations) -> Ints:
    """Every occupation as a row, still to be sorted with `daily_order`."""
    held = occupations
    columns = (held.side, held.tie, held.order_s, held.begin_s, held.end_s)
    return np.column_stack([held.resource, resources.capacity[held.resource], *columns])


def daily_order(matrix: Ints, call: Ints) -> Ints:
    return np.lexsort((call, matrix[:, TIE], matrix[:, RESOURCE] * DAY_S + matrix[:, ORDER] % DAY_S))


@kernel
def separate(held: Ints, period_s: int) -> Ints:
    """One separation for each occupation: from the one whose place on the resource it takes."""
    separations = np.empty((len(held), 5), dtype=np.int64)
    begins = np.empty((len(held), 2), dtype=np.int64)
    ends = np.empty((len(held), 2), dtype=np.int64)
    low = 0
    while low < len(held):
        high, earliest = low, low
        while high < len(held) and held[high, RESOURCE] == held[low, RESOURCE]:
            if held[high, ORDER] < held[earliest, ORDER]:
                earliest = high
            high += 1
        count, capacity, origin_s = high - low, held[low, CAPACITY], held[earliest, ORDER]

        # Several tracks go to arriving trains in the order that they fall free.
        leaving = ORDER if capacity == 1 else END
        present = 0
        for place in range(count):
            row = earliest + place if earliest + place < high else earliest + place - count
            begin_lap, phase_s = lap(held[row, ORDER] - origin_s, period_s)
            _insert(begins, place, row, phase_s, held)
            end_lap, phase_s = lap(held[row, leaving] - origin_s, period_s)
            _insert(ends, place, row, phase_s, held)
            present += end_lap - begin_lap

        for place in range(count):
            wraps, before = lap(place - capacity + present, count)
            first, second = ends[before, 0], begins[place, 0]
            from_end = held[first, SIDE] == NONE or held[first, SIDE] != held[second, SIDE]
            laps = lap(held[first, leaving] - origin_s, period_s)[0]
            laps -= lap(held[second, ORDER] - origin_s, period_s)[0]
            separations[low + place, FIRST] = first
            separations[low + place, SECOND] = second
            separations[low + place, FROM_END] = from_end
            separations[low + place, LEAD] = held[first, END if from_end else BEGIN] - held[second, BEGIN]
            separations[low + place, REPEATS] = laps - wraps
        low = high
    return separations


@kernel
def lap(value: int, length: int) -> tuple[int, int]:
    """divmod, which is slow, and seldom needed."""
    if 0 <= value < length:
        return 0, value
    if -length <= value < 0:
        return -1, value + length
    return value // length, value % length


@kernel
def _insert(ranked: Ints, place: int, row: int, phase_s: int, held: Ints) -> None:
    """Insertion sort by time within the period. The rows come nearly sorted."""
    while place and (
        ranked[place - 1, 1] > phase_s
        or (ranked[place - 1, 1] == phase_s and held[ranked[place - 1, 0], TIE] > held[row, TIE])
    ):
        ranked[place, 0], ranked[place, 1] = ranked[place - 1, 0], ranked[place - 1, 1]
        place -= 1
    ranked[place, 0], ranked[place, 1] = row, phase_s
