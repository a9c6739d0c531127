"""From the demand that was given, or none, to cells. Every journey is either used or counted."""

from typing import Literal

import numpy as np
import pandas as pd

from railcap.passengers.demand import gravity
from railcap.passengers.demand.cells import Demand
from railcap.passengers.demand.profile import LEAD_S, Profile, parse_profile, spread
from railcap.passengers.demand.stations import StationNames
from railcap.passengers.routing import PassengerTimetable, passenger_timetable, service_hours
from railcap.railway.arrays import NONE, Floats, Ints
from railcap.railway.model import compile_railway
from railcap.railway.scenarios.names import count
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import DAY_S
from railcap_contracts.demand import DemandAccount, DemandFile, UnknownStation
from railcap_contracts.faults import InputError
from railcap_contracts.findings import did_you_mean
from railcap_contracts.study import Study

MOST_UNKNOWN_LISTED = 50
_MATCHES_SHOWN = 12


def prepare_demand(
    study: Study,
    given: DemandFile | None = None,
    codes: pd.DataFrame | None = None,
    profile: str | None = None,
) -> Demand:
    """`given` and `codes` take the place of the study's own tables."""
    rows, shape = given.rows if given else study.demand, parse_profile(profile)
    names = StationNames(study.points, study.station_codes if codes is None else codes)
    if not len(rows):
        return _estimate(study, np.array(names.station, dtype=np.int64), shape, profile)

    label, texts = pd.factorize(pd.concat([rows["origin"], rows["destination"]]))
    label, size = label.reshape(2, -1), rows["passengers"].to_numpy(dtype=float)
    point = np.array([names.point(text) for text in texts], dtype=np.int64)
    origin, destination = point[label]
    unknown = (origin == NONE) | (destination == NONE)
    same = ~unknown & np.equal(*np.array(names.station)[point[label]])
    daily = rows["from"].isna().to_numpy()
    if profile is not None and not daily.any():
        raise InputError(
            "every row of the demand has its own times, so there is nothing for a profile to spread"
        )

    timed, totals = (np.flatnonzero(~unknown & ~same & (size > 0) & kind) for kind in (~daily, daily))
    pair, from_s, until_s, share = _spread(study, shape, origin[totals], destination[totals])
    row = np.concatenate([timed, totals[pair]])
    passengers = np.concatenate([size[timed], size[totals[pair]] * share])
    served = passenger_timetable(study)
    own_from_s, own_until_s = rows[["from", "until"]].to_numpy()[timed].astype(np.int64).T
    next_day = served.is_after_midnight(own_from_s, own_until_s)
    strangers, unmatched = _unknown_stations(names, served, texts.tolist(), point, label, size)
    source: Literal["study", "file"] = "file" if given else "study"
    account = DemandAccount(
        source=source,
        total=size.sum(),
        used=passengers.sum(),
        unknown_station=size[unknown].sum(),
        same_station=size[same].sum(),
        no_service=size[np.delete(totals, pair)].sum(),
        cells=len(row),
        unknown=strangers,
        unmatched=unmatched,
    )
    if account.unknown_station and not account.used:
        raise InputError(_nothing_known(account))
    own_notes = [note for note in study.settings.notes if note.startswith(f"{study.file_of('demand')}:")]
    assumptions = [_assumption("file", 1, note) for note in (given.notes if given else own_notes)]
    assumptions += _loose_matches(names) + [_spreading(shape, profile, len(totals))] * bool(len(totals))
    if moved := int(next_day.sum()):
        text = f"Times long before the first train are taken as after midnight ({count(moved, 'row')})"
        assumptions.append(_assumption("until", moved, text))
    return Demand(
        origin=origin[row],
        destination=destination[row],
        from_s=np.concatenate([own_from_s + DAY_S * next_day, from_s]),
        until_s=np.concatenate([own_until_s + DAY_S * next_day, until_s]),
        passengers=passengers,
        group=_groups(study, rows)[row],
        account=account,
        assumptions=tuple(assumptions),
    )


def _spread(study: Study, shape: Profile, origin: Ints, destination: Ints) -> tuple[Ints, Ints, Ints, Floats]:
    timetable = passenger_timetable(study)
    ends = timetable.station_of_point[origin], timetable.station_of_point[destination]
    first_s, last_s = service_hours(timetable, *ends) if len(origin) else ends
    served = np.flatnonzero(first_s != NONE)
    pair, from_s, until_s, share = spread(shape, first_s[served], last_s[served])
    return served[pair], from_s, until_s, share


def _estimate(study: Study, station: Ints, shape: Profile, profile: str | None) -> Demand:
    origin, destination, pull, starting = gravity.gravity_pairs(compile_railway(study), station)
    pair, from_s, until_s, share = _spread(study, shape, origin, destination)
    if not len(pair):
        raise InputError(
            "the study has no demand, and no train carries passengers within the profile's hours"
        )
    origin, weight = origin[pair], pull[pair] * share
    passengers = starting[origin] * weight / np.bincount(origin, weight)[origin]
    total, pairs = passengers.sum(), len(np.unique(pair))
    text = (
        f"NO DEMAND WAS GIVEN, so it is a gravity estimate: {gravity.BOARDINGS_PER_DEPARTURE} journeys start "
        "for each departure, and go to other stations in proportion to their trains over their distance. "
        f"Only the nearest count where there would be more than {gravity.MOST_PAIRS:,} pairs."
    )
    left_out = {"unknown_station": 0, "same_station": 0, "no_service": 0}
    return Demand(
        origin=origin,
        destination=destination[pair],
        from_s=from_s,
        until_s=until_s,
        passengers=passengers,
        group=np.full(len(pair), NONE),
        account=DemandAccount(source="gravity", total=total, used=total, cells=len(pair), **left_out),
        assumptions=(_assumption("passengers", pairs, text), _spreading(shape, profile, pairs)),
    )


def _groups(study: Study, rows: pd.DataFrame) -> Ints:
    ids = study.passenger_groups["id"].tolist()
    group = pd.Index(ids, dtype="str").get_indexer(pd.Index(rows["group"]))
    for row, name in rows["group"][(group == NONE) & (rows["group"] != "")].items():
        hint = did_you_mean(name, ids) or "; give its weights in a table passenger_groups, or drop the column"
        raise InputError(f"row {row} of the demand names the group {name!r:.60}, which the study lacks{hint}")
    return np.asarray(group, dtype=np.int64)


def _unknown_stations(
    names: StationNames,
    timetable: PassengerTimetable,
    texts: list[str],
    point: Ints,
    label: Ints,
    size: Floats,
) -> tuple[tuple[UnknownStation, ...], tuple[str, ...]]:
    """With the stations that are left for them to mean."""
    at_ends = np.concatenate([size, np.where(label[0] == label[1], 0, size)])
    touching = np.bincount(label.ravel(), at_ends) * (point == NONE)
    if not touching.any():
        return (), ()
    station = np.array(names.station)
    served = station[timetable.point[timetable.boarding | timetable.alighting]]
    free = np.setdiff1d(served, station[point[point != NONE]]).tolist()
    unknown = tuple(
        UnknownStation(name=texts[each], passengers=touching[each], hint=names.hint(texts[each], free))
        for each in np.argsort(-touching, kind="stable")[:MOST_UNKNOWN_LISTED].tolist()
        if touching[each]
    )
    return unknown, tuple(map(names.label, free[:MOST_UNKNOWN_LISTED]))


def _nothing_known(account: DemandAccount) -> str:
    named = ", ".join(
        repr(station.name) + f" ({station.hint})" * bool(station.hint) for station in account.unknown[:5]
    )
    return (
        f"none of the demand's {account.total:,.0f} journeys can be used: the study has no station {named}"
        f"{' and more' * (len(account.unknown) > 5)}; give a table of code and point with --codes"
    )


def _loose_matches(names: StationNames) -> list[Assumption]:
    matches = [f"{name!r} is {own!r}" for name, own in names.loose.items()]
    text = f"Stations matched by a like name: {', '.join(matches[:_MATCHES_SHOWN])}"
    text += " and more." if len(matches) > _MATCHES_SHOWN else "."
    return [_assumption("origin", len(matches), text)] if matches else []


def _spreading(shape: Profile, given: str | None, pairs: int) -> Assumption:
    which = "the profile" if given else "an invented weekday profile (set --profile),"
    return _assumption(
        "from",
        pairs,
        f"Daily totals are spread by {which} {shape.text.replace(',', ', ')}, alike in both directions, from "
        f"{LEAD_S // 60} min before each pair's first journey to its last.",
    )


def _assumption(column: str, count: int, text: str) -> Assumption:
    return Assumption(table="demand", column=column, count=count, text=text)
