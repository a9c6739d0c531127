"""Occupations as claims: each is taken at one event of its train, and freed at that or a later one.

Shunting is left out: it gives way to the trains.
"""

from dataclasses import dataclass

import numpy as np

from railcap.railway.arrays import NONE, Flags, Ints
from railcap.railway.dispatch.records import ALONG, CLAIM, ENTRY, PLAIN, RESOURCE, Records, records
from railcap.railway.model import Railway
from railcap.railway.network import Kind, Signalling
from railcap.railway.resources import Use


@dataclass(frozen=True, eq=False)
class Claims:
    """Grouped by resource, and in planned order on each."""

    claims: Records
    resources: Records
    occupation: Ints
    """Per claim: the one that it was made from."""


def make_claims(railway: Railway, events: Records, overlong: Flags) -> Claims:
    held = railway.occupations
    take, free = anchors(railway, events)
    rows = np.flatnonzero(held.shunt == NONE)
    vehicle = events["vehicle"][take]
    columns = {"resource": held.resource, "take": take, "free": free, "side": held.side, "vehicle": vehicle}
    every = records(CLAIM, len(take), begin_s=held.begin_s, end_s=held.full_end_s, **columns)

    every["end_s"] += _only_track_before_single_track(railway)[held.resource]

    resources = _resources(railway)
    fouled, fouling, entries = _station_entries(railway, every, overlong, len(resources))
    claims, occupation = np.concatenate([every[rows], fouling]), np.concatenate([rows, fouled])
    keys = (held.tie[occupation], held.order_s[occupation], events["planned_s"][claims["take"]])
    order = np.lexsort((*keys, claims["resource"]))
    return Claims(claims[order], np.concatenate([resources, entries]), occupation[order])


def anchors(railway: Railway, events: Records) -> tuple[Ints, Ints]:
    """Per occupation: the events that its begin and end move with.

    A link's exit and later blocks move with the arrival, so that a train can be slowed or held on its way.
    """
    held, resources = railway.occupations, railway.resources
    take = held.begin_event + (resources.from_m > 0)[held.resource]
    own_train = events["train"][held.end_event] == events["train"][take]
    # Of two trains that are joined, only one goes on as the same vehicles.
    own_vehicle = events["vehicle"][held.end_event] == events["vehicle"][take]
    free = np.where(own_train, np.maximum(held.end_event, take), held.end_event)
    return take, np.where(own_vehicle, free, take | 1)


def for_new_timetable(railway: Railway, made: Claims) -> Claims:
    """A train that cannot start yet waits off the line, and none waits at a signal: its blocking times must
    stay those of the unhindered run. So it takes all that it needs up to its next stop or station before
    it leaves for a link with signals.
    """
    network, timetable = railway.network, railway.timetable
    if not len(network.signalling):
        return made
    signalled = (timetable.arc_in != NONE) & (network.signalling[timetable.arc_in] != Signalling.HEADWAY)
    runs_on = signalled & ~timetable.stands & (network.kind[timetable.point] != Kind.STATION)
    follows = np.column_stack([signalled, runs_on]).ravel()
    settled_at = np.maximum.accumulate(np.where(follows, 0, np.arange(len(follows))))
    settled_at[2 * timetable.first_call[:-1]] += 1
    claims = made.claims.copy()
    claims["take"] = settled_at[claims["take"]]
    claims["free"] += np.isin(claims["free"], 2 * timetable.first_call[:-1])
    resources = made.resources.copy()
    resources["depth"] = 0
    return Claims(claims, resources, made.occupation)


def _only_track_before_single_track(railway: Railway) -> Flags:
    """Per resource. Opposing trains that were there in the same second would count as crossing on it."""
    network, given = railway.network, railway.resources
    beside = np.isin(given.point, network.arc_from[np.repeat(network.single_track, 2)])
    return np.asarray(beside & (given.use == Use.PLATFORM) & (given.capacity == 1))


def _resources(railway: Railway) -> Records:
    given = railway.resources
    on_link = np.isin(given.use, [Use.ENTRY, Use.EXIT, Use.BLOCK])
    blocks = np.flatnonzero(given.use == Use.BLOCK)
    entries = blocks[given.from_m[blocks] == 0]
    depth = np.zeros(len(given.use), dtype=np.int64)
    arc = given.arc[entries]
    if len(entries):
        depth[entries] = np.bincount(given.arc[blocks])[arc] // np.bincount(arc)[arc]
    return records(
        RESOURCE,
        len(depth),
        on=np.arange(len(depth)),
        role=np.where(on_link, np.where(given.from_m == 0, ENTRY, ALONG), PLAIN),
        capacity=given.capacity,
        depth=depth,
    )


def _station_entries(
    railway: Railway, claims: Records, overlong: Flags, first_resource: int
) -> tuple[Ints, Records, Records]:
    """While a train that is longer than the loop is in a station, no other comes in.

    Returns the platform occupations of such stations, a claim for each, and the resources that they claim.
    """
    held = railway.occupations
    stays = np.flatnonzero(railway.resources.use[held.resource] == Use.PLATFORM)
    fouled = np.unique(held.resource[stays[overlong[held.call[stays]]]])
    stays = stays[np.isin(held.resource[stays], fouled)]
    entering, fits = claims[stays], ~overlong[held.call[stays]]
    entering["resource"] = first_resource + np.searchsorted(fouled, entering["resource"])
    entering["side"] = np.where(fits, 0, NONE)
    entering["free"][fits], entering["end_s"][fits] = entering["take"][fits], entering["begin_s"][fits]
    return stays, entering, records(RESOURCE, len(fouled), on=fouled, capacity=1)
