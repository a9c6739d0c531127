"""The timetable's events in the terms of reports."""

from typing import Any

import numpy as np
import pandas as pd

from railcap.railway.arrays import Floats, Ints
from railcap.railway.model import compile_railway
from railcap.railway.train_facts import FREIGHT, first_text
from railcap_contracts.feeds import EVENTS
from railcap_contracts.moments import dates_of, day_origins_s, utc_offsets_s
from railcap_contracts.study import Study


def planned_columns(study: Study, event: Ints, day: Floats) -> dict[str, Any]:
    """Of each compiled event on its service day. `sequence` counts a train's calls from 1."""
    timetable, zone = compile_railway(study).timetable, study.settings.timezone
    call = event // 2
    train = timetable.train[call]
    planned_s = day_origins_s(day, zone) + timetable.event_s[event]
    categories = first_text(study, "category")
    return {
        "day": dates_of(day),
        "train": texts_at(timetable.train_ids, train),
        "aliases": "",
        **point_columns(study, timetable.point[call]),
        "sequence": call - timetable.first_call[train] + 1,
        "event": texts_at(list(EVENTS), event % 2),
        "planned_s": planned_s,
        "utc_offset_s": utc_offsets_s(planned_s, zone),
        "stop": timetable.stop[call],
        "added": False,
        "freight": np.array([category.casefold() == FREIGHT for category in categories], dtype=bool)[train],
        "category": texts_at(categories, train),
        "line": texts_at(first_text(study, "line"), train),
    }


def point_columns(study: Study, point: Ints) -> dict[str, Any]:
    """Merging knows a station by its name, so points that share one get their ids too."""
    ids = study.points["id"]
    names = study.points["name"].mask(study.points["name"] == "", ids)
    names = names.mask(names.duplicated(keep=False), names + " (" + ids + ")")
    return {"point": texts_at(ids.tolist(), point), "point_name": texts_at(names.tolist(), point)}


def run_events(study: Study, train: Ints, day: Floats) -> tuple[Ints, Floats]:
    """Each distinct run's events in order, from its first departure to its last arrival, and their days."""
    timetable = compile_railway(study).timetable
    runs = pd.DataFrame({"day": day, "train": train}).drop_duplicates().sort_values(["day", "train"])
    first = 2 * timetable.first_call[runs["train"]] + 1
    count = 2 * timetable.last_call[runs["train"]] + 1 - first
    events = np.repeat(first - (np.cumsum(count) - count), count) + np.arange(count.sum())
    return events, np.repeat(runs["day"].to_numpy(), count)


def texts_at(texts: list[str], places: Ints) -> pd.Categorical:
    codes, distinct = pd.factorize(pd.Index(texts, dtype="str"))
    return pd.Categorical.from_codes(codes[places], pd.Index(distinct))
