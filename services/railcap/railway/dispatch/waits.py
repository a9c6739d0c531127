"""Trains that wait for others though no track is at stake: connections, and portions of one train."""

import numpy as np

from railcap.railway.arrays import NONE, Ints, Lookup
from railcap.railway.dispatch.records import CONNECTION, COUPLING, NEVER, WAIT, Records, records
from railcap.railway.model import Railway
from railcap_contracts.study import Study


def connection_waits(railway: Railway, connections: Ints) -> Records:
    """From rows of the feeder's call, the departing call, the transfer time and the longest wait."""
    feeder, departing, transfer_s, max_wait_s = np.asarray(connections, dtype=np.int64).reshape(-1, 4).T
    timetable = railway.timetable
    return records(
        WAIT,
        len(feeder),
        source=2 * feeder,
        target=2 * departing + 1,
        buffer_s=timetable.departure_s[departing] - timetable.arrival_s[feeder] - transfer_s,
        limit_s=np.minimum(max_wait_s, NEVER),
        on=CONNECTION,
    )


def coupling_waits(study: Study, railway: Railway) -> Records:
    """A portion leaves and arrives with the train that carries it, and that waits for it to be joined."""
    timetable, stays = railway.timetable, railway.stays
    carried = np.flatnonzero(timetable.coupled)
    number = {train: index for index, train in enumerate(timetable.train_ids)}
    listed = np.maximum.accumulate(np.where(timetable.row != NONE, np.arange(len(timetable.row)), 0))
    names = study.timetable["coupled_to"].to_numpy()[timetable.row[listed[carried]]]
    carrier = np.array([number.get(name, NONE) for name in names], dtype=np.int64)

    arcs = len(railway.network.arc_from) + 1
    which, call = Lookup(timetable.train * arcs + timetable.arc + 1).join(
        carrier * arcs + timetable.arc[carried] + 1
    )
    nearest = np.lexsort((np.abs(timetable.departure_s[call] - timetable.departure_s[carried[which]]), which))
    nearest = nearest[np.unique(which[nearest], return_index=True)[1]]
    carried, carrying = carried[which[nearest]], call[nearest]

    joins = ~timetable.coupled[carried - 1]
    joined, stay = carried[joins], stays.arrived_as[carried[joins]]
    spare_s = np.where(stay == joined, stays.planned_s[stay] - stays.least_s[stay], 0)
    source = np.concatenate([2 * carrying + 1, 2 * carrying + 2, 2 * joined])
    target = np.concatenate([2 * carried + 1, 2 * carried + 2, 2 * carrying[joins] + 1])
    buffer_s = np.concatenate([np.zeros(2 * len(carried), dtype=np.int64), spare_s])
    return records(
        WAIT, len(source), source=source, target=target, buffer_s=buffer_s, limit_s=NEVER, on=COUPLING
    )
