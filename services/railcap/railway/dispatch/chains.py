"""Each set of vehicles as one chain of events, with the time that it can win back along it."""

import numpy as np

from railcap.railway.arrays import NONE, Flags, Floats, Ints, components
from railcap.railway.dispatch.records import EVENT, Records, records
from railcap.railway.model import Railway
from railcap.railway.network import Kind
from railcap.railway.resources import Use
from railcap_contracts.study import Study


def chain_events(study: Study, railway: Railway) -> Records:
    timetable, stays = railway.timetable, railway.stays
    count, trains = len(timetable.event_s), len(timetable.train_ids)
    firsts = timetable.first_call[:-1]
    formed = firsts[(stays.arrived_as[firsts] != firsts) & (stays.planned_s[stays.arrived_as[firsts]] >= 0)]
    former = stays.arrived_as[formed]
    # Trains are numbered by departure, so this keeps a ring of trains from being a chain with no start.
    onward = timetable.train[former] < timetable.train[formed]
    formed, former = formed[onward], former[onward]

    previous, following = np.arange(count) - 1, np.arange(count) + 1
    previous[2 * firsts], following[2 * timetable.last_call + 1] = NONE, NONE
    previous[2 * formed], following[2 * former + 1] = 2 * former + 1, 2 * formed

    slack_s = np.zeros(count, dtype=np.int64)
    slack_s[1::2] = np.maximum(stays.planned_s - stays.least_s, 0)
    slack_s[2 * firsts + 1] = (timetable.departure_s - timetable.arrival_s)[firsts]
    slack_s[2 * formed] = slack_s[2 * former + 1]
    slack_s[2 * formed + 1] = slack_s[2 * former + 1] = 0
    runs = np.flatnonzero(timetable.arc != NONE)
    slack_s[2 * runs + 2] = _running_supplements_s(study, railway)[runs]

    train = np.repeat(timetable.train, 2)
    head = components(trains, timetable.train[former], timetable.train[formed])
    vehicle = np.unique(head, return_inverse=True)[1][train]
    along = np.argsort(vehicle, kind="stable")
    spare_s = np.empty(count, dtype=np.int64)
    spare_s[along] = np.cumsum(slack_s[along])
    spare_s -= spare_s[2 * firsts[head]][train]

    refuge = np.zeros(count, dtype=bool)
    refuge[::2] = (railway.network.kind[timetable.point] == Kind.STATION) & ~overlong(study, railway)
    refuge[::2] &= stays.tracks[timetable.point] > 1
    return records(
        EVENT,
        count,
        planned_s=timetable.event_s,
        previous=previous,
        following=following,
        vehicle=vehicle,
        train=train,
        slack_s=slack_s,
        spare_s=spare_s,
        came_by=np.repeat(timetable.arc_in, 2),
        decides=_deciding(railway),
        refuge=refuge,
        guarded=_guarded(railway),
    )


def overlong(study: Study, railway: Railway) -> Flags:
    """Per call: the train is longer than the station's loop."""
    timetable = railway.timetable
    loop_m = study.points["length_m"].to_numpy(dtype=float)[timetable.point]
    at_station = railway.network.kind[timetable.point] == Kind.STATION
    return np.asarray(at_station & (timetable.length_m[timetable.train] > loop_m))


def _running_supplements_s(study: Study, railway: Railway) -> Ints:
    """Per call: of the run that leaves it. Rounded along the train, so that short links lose nothing."""
    timetable = railway.timetable
    running_s = np.where(timetable.arc == NONE, 0, np.roll(timetable.arrival_s, -1) - timetable.departure_s)
    spare_s: Floats = running_s * (1 - 1 / (1 + study.settings.supplement_pct / 100))
    given = "supplement_pct" in study.settings.model_fields_set
    for train, run in timetable.fastest.items():
        calls = slice(timetable.first_call[train], timetable.last_call[train])
        possible_s = np.maximum(running_s[calls] - run.running_s, 0)
        spare_s[calls] = np.minimum(spare_s[calls], possible_s) if given else possible_s
    spare_ms = np.rint(spare_s * 1000).astype(np.int64)
    so_far_ms = np.cumsum(spare_ms)
    so_far_ms -= (so_far_ms - spare_ms)[timetable.first_call[timetable.train]]
    return np.asarray(so_far_ms // 1000 - (so_far_ms - spare_ms) // 1000)


def _deciding(railway: Railway) -> Flags:
    """Every departure but those from a halt on plain line."""
    network, timetable = railway.network, railway.timetable
    decides = np.zeros(len(timetable.event_s), dtype=bool)
    if len(network.tracks):
        plain = (network.kind == Kind.HALT) & network.runs_through
        same_line = network.tracks[timetable.arc_in // 2] == network.tracks[timetable.arc // 2]
        runs_on = (timetable.arc_in != NONE) & (timetable.arc != NONE) & ~railway.stays.turns
        decides[1::2] = ~(plain[timetable.point] & same_line & runs_on)
        # The end of a turn-round's first call is no departure.
        decides[1::2] &= railway.stays.leaves_as == np.arange(len(runs_on))
    return decides


def _guarded(railway: Railway) -> Flags:
    held, stays = railway.occupations, railway.stays
    shares = np.zeros(len(railway.timetable.point), dtype=bool)
    shares[held.call[railway.resources.use[held.resource] == Use.TRACK]] = True
    return np.repeat(shares[stays.leaves_as], 2)
