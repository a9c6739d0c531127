"""Several sources as one study, as when operators with a feed each share the tracks."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from railcap_contracts.faults import InputError
from railcap_contracts.places import distance_km
from railcap_contracts.study import Study, StudySettings
from railcap_contracts.tables import MENTIONS, REFERENCES, TABLES

SAME_NAME_KM = 0.5
"""Points of two sources with one name or id, this close, are one station."""
LIKE_NAME_KM = 0.15
"""And this close, so are "Aby" and "Aby station"."""

_TIME_COLUMNS = {"timetable": ("arrival", "departure"), "shunting": ("time",), "demand": ("from", "until")}
_LISTED_ONCE = (
    "sections",
    "vehicles",
    "routes",
    "route_headways",
    "walks",
    "connections",
    "disturbances",
    "station_codes",
    "passenger_groups",
)


def merge_studies(studies: Sequence[Study]) -> Study:
    """One network and one timetable. Where the sources differ on a station or a setting, the first wins.

    An id that an earlier source uses for something else gets its source's number, as in `101~2`.
    """
    if len(studies) == 1:
        return studies[0]
    _refuse_different_dates(studies)
    timezone, shifts_s = _common_clock(studies)
    notes = [
        f"{_name(study, n)}: {note}" for n, study in enumerate(studies, 1) for note in study.settings.notes
    ]
    merged, *others = map(_shifted, studies, shifts_s)
    for number, study in enumerate(others, start=2):
        merged, note = _joined(merged, study, number)
        notes.append(note)
    if any(shifts_s):
        notes.append(f"The sources keep different time zones; all times are now those of {timezone}.")
    return replace(merged, settings=_settings(studies, timezone, notes))


def _name(study: Study, number: int) -> str:
    return study.settings.name or f"Source {number}"


def _refuse_different_dates(studies: Sequence[Study]) -> None:
    dated = [
        (_name(study, n), study.settings.date) for n, study in enumerate(studies, 1) if study.settings.date
    ]
    if len({date for _, date in dated}) > 1:
        days = ", ".join(f"{name} for {date}" for name, date in dated)
        raise InputError(f"the sources were read for different days ({days}); name one day with --date")


def _common_clock(studies: Sequence[Study]) -> tuple[str | None, list[int]]:
    """The zone whose day starts first, so that no time falls before it, and what each source must add."""
    zones = [s.settings.timezone if "timezone" in s.settings.model_fields_set else None for s in studies]
    named = list(dict.fromkeys(zone for zone in zones if zone))
    if len(named) < 2:
        return next(iter(named), None), [0] * len(studies)
    date = next((study.settings.date for study in studies if study.settings.date), None)
    if date is None:
        raise InputError(f"the sources keep different time zones ({', '.join(named)}) and name no date")
    noon_s = {z: datetime.datetime.combine(date, datetime.time(12), ZoneInfo(z)).timestamp() for z in named}
    first = min(named, key=noon_s.__getitem__)
    return first, [round(noon_s[zone or first] - noon_s[first]) for zone in zones]


def _shifted(study: Study, shift_s: int) -> Study:
    tables = {
        name: getattr(study, name).assign(**{c: getattr(study, name)[c] + shift_s for c in columns})
        for name, columns in _TIME_COLUMNS.items()
    }
    return replace(study, **tables)


def _joined(merged: Study, study: Study, number: int) -> tuple[Study, str]:
    shared_points = _same_points(merged.points, study.points)
    point_ids = _free_ids(study.points["id"], merged.points["id"], number) | shared_points
    tables = _renamed({name: getattr(study, name) for name in TABLES}, ("points", "id"), point_ids)
    tables["points"] = tables["points"].loc[~study.points["id"].isin(shared_points).to_numpy()]

    shared_trains = _same_trains(merged.timetable, tables["timetable"])
    trains = study.timetable["train"]
    train_ids = _free_ids(trains.unique(), merged.timetable["train"].unique(), number) | shared_trains
    tables["timetable"] = tables["timetable"].loc[~trains.isin(shared_trains).to_numpy()]
    tables = _renamed(tables, ("timetable", "train"), train_ids)
    service_ids = _free_ids(study.plan["service"].unique(), merged.plan["service"].unique(), number)
    tables = _renamed(tables, ("plan", "service"), service_ids)

    known_links = set(map(frozenset, merged.links[["from", "to"]].to_numpy().tolist()))
    for name in ("links", "signals", "alignment"):
        is_new = [frozenset(ends) not in known_links for ends in tables[name][["from", "to"]].to_numpy()]
        tables[name] = tables[name].loc[np.array(is_new, bool)]
    for name, table in tables.items():
        both = pd.concat([getattr(merged, name), table])
        both = both.drop_duplicates() if name in _LISTED_ONCE else both
        tables[name] = both.set_axis(pd.RangeIndex(2, len(both) + 2))

    note = f"{_name(study, number)} shares {len(shared_points):,} of its {len(study.points):,} stations"
    repeats = f", and {len(shared_trains):,} of its trains, which count once" if shared_trains else ""
    return Study(**tables), f"{note} with the sources before it{repeats}."  # type: ignore[arg-type]


def _renamed(
    tables: dict[str, pd.DataFrame], key: tuple[str, str], ids: dict[str, str]
) -> dict[str, pd.DataFrame]:
    """With other ids in the table and column `key`, and wherever they are named."""
    tables = dict(tables)
    for name, column in (key, *REFERENCES.get(key, ()), *MENTIONS.get(key, ())) if ids else ():
        values = tables[name][column]
        tables[name] = tables[name].assign(**{column: values.map(ids).astype("str").fillna(values)})
    return tables


def _free_ids(ids: Iterable[str], in_use: Iterable[str], number: int) -> dict[str, str]:
    """New ids for those that are in use."""
    own, earlier = set(ids), set(in_use)
    taken, renamed = own | earlier, {}
    for clashing in sorted(own & earlier):
        free = clashing
        while free in taken:
            free += f"~{number}"
        taken.add(free)
        renamed[clashing] = free
    return renamed


def _same_points(known: pd.DataFrame, points: pd.DataFrame) -> dict[str, str]:
    """The known id of each point that is known already. No two become the same one."""
    known_ids, known_names = known["id"].tolist(), [_words(name) for name in known["name"]]
    lat, lon = known["lat"].to_numpy(), known["lon"].to_numpy()
    matches = []
    for point_id, name, north, east in points[["id", "name", "lat", "lon"]].itertuples(index=False):
        words, apart_km = _words(name), distance_km(north, east, lat, lon)
        for other in np.flatnonzero(~(apart_km > SAME_NAME_KM)).tolist():
            same_id, theirs = point_id == known_ids[other], known_names[other]
            same_name = bool(words) and words == theirs
            like_name = words <= theirs or theirs <= words
            if np.isnan(apart_km[other]):
                same = same_name or (same_id and like_name)
            else:
                same = same_name or same_id or (like_name and apart_km[other] <= LIKE_NAME_KM)
            if same:
                matches.append((not same_id, not same_name, np.nan_to_num(apart_km[other]), point_id, other))
    shared: dict[str, str] = {}
    claimed = set()
    for *_, point_id, other in sorted(matches):
        if point_id not in shared and other not in claimed:
            shared[point_id] = known_ids[other]
            claimed.add(other)
    return shared


def _words(name: str) -> frozenset[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    return frozenset(re.findall(r"\w+", plain))


def _same_trains(known: pd.DataFrame, timetable: pd.DataFrame) -> dict[str, str]:
    """The known id of each train that makes a known train's calls at the same times."""
    known_runs, runs = _runs(known), _runs(timetable)
    by_run = {run: train for train, run in known_runs.items()}
    return {
        train: train if known_runs.get(train) == run else by_run[run]
        for train, run in runs.items()
        if run in by_run
    }


def _runs(timetable: pd.DataFrame) -> dict[str, tuple[object, ...]]:
    """Each train's points and times, but not its first arrival and last departure, which are optional."""
    arrival = timetable["arrival"].fillna(timetable["departure"]).tolist()
    departure = timetable["departure"].fillna(timetable["arrival"]).tolist()
    events: dict[str, list[object]] = {}
    for train, *call in zip(
        timetable["train"].tolist(), arrival, timetable["point"].tolist(), departure, strict=True
    ):
        events.setdefault(train, []).extend(call)
    return {train: tuple(run[1:-1]) for train, run in events.items()}


def _settings(studies: Sequence[Study], timezone: str | None, notes: list[str]) -> StudySettings:
    given: dict[str, object] = {}
    for study in reversed(studies):
        given |= study.settings.model_dump(exclude_unset=True, exclude_none=True)
    if len({study.settings.line_type for study in studies if not study.timetable.empty}) > 1:
        del given["line_type"]
    if timezone:
        given["timezone"] = timezone
    names = dict.fromkeys(study.settings.name for study in studies if study.settings.name)
    return StudySettings.model_validate(
        given | {"name": " + ".join(names), "notes": tuple(dict.fromkeys(notes))}
    )
