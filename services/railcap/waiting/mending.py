"""Blocking times follow from how a train moves, and one that stops to wait moves otherwise than planned."""

from dataclasses import replace

import numpy as np

from railcap.railway.conflicts import find_clashes
from railcap.railway.connections import planned_connections
from railcap.railway.dispatch import operation_of, ranking_of, resolve
from railcap.railway.model import compile_railway
from railcap.railway.network import Signalling
from railcap.waiting.template import ANY_WAIT_S
from railcap_contracts.dispatching import Dispatcher
from railcap_contracts.study import Study

MOST_ROUNDS = 12


def mended(study: Study, dispatcher: Dispatcher) -> Study:
    """With the blocking times of its stops, resolved again until nothing conflicts. Every call has a row."""
    for _ in range(MOST_ROUNDS):
        study = _with_waits_as_stops(study)
        railway = compile_railway(study)
        if not len(find_clashes(railway).first):
            break
        timetable, connections = railway.timetable, planned_connections(study)
        connections[:, 3] = ANY_WAIT_S
        unmoved = np.zeros(len(timetable.train_ids), dtype=np.int64)
        time_s = resolve(operation_of(study), ranking_of(study, dispatcher), unmoved, connections).time_s
        time_s[2 * timetable.first_call[:-1]] = time_s[2 * timetable.first_call[:-1] + 1]
        time_s[2 * timetable.last_call + 1] = time_s[2 * timetable.last_call]
        arrival_s, departure_s = time_s.reshape(-1, 2)[np.argsort(timetable.row)].T.astype(float)
        study = replace(study, timetable=study.timetable.assign(arrival=arrival_s, departure=departure_s))
    return study


def _with_waits_as_stops(study: Study) -> Study:
    """Beside a link with signals, where a train that is said to pass holds its blocks while it stands."""
    railway = compile_railway(study)
    timetable, signalled = (
        railway.timetable,
        np.append(railway.network.signalling != Signalling.HEADWAY, False),
    )
    waits = timetable.stands & ~timetable.stop & (signalled[timetable.arc] | signalled[timetable.arc_in])
    if not waits.any():
        return study
    rows = study.timetable.copy()
    rows.loc[rows.index[timetable.row[waits]], ["stop", "boarding", "alighting", "min_dwell_s"]] = [
        True,
        False,
        False,
        0,
    ]
    return replace(study, timetable=rows)
