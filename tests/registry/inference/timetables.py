"""Invented timetables without links, written as text."""

import pandas as pd

from railcap.railway.conflicts import find_conflicts
from railcap.railway.model import compile_railway
from railcap.registry.inference import infer_network
from railcap.registry.reading import prepare_study
from railcap_contracts.clock import format_time
from railcap_contracts.study import Study, StudySettings
from railcap_contracts.tables import POINTS, TIMETABLE

KM_PER_DEGREE = 111.195


def along(**km):
    """Places on a straight line."""
    return {point: (east, 0) for point, east in km.items()}


def seconds(time):
    return sum(int(part) * unit for part, unit in zip(time.split(":"), (3600, 60, 1), strict=False))


def bare(places, trains, **settings):
    """Places are km east and north, or None. A train is text such as `A 7:00, B 7:10-7:12, C 7:20`."""
    points = [
        (point, *(float("nan") if place is None else place[n] / KM_PER_DEGREE for n in (0, 1)))
        for point, place in places.items()
    ]
    rows = []
    for train, calls in trains.items():
        for point, times in map(str.split, calls.split(", ")):
            arrival, *departure = map(seconds, times.split("-"))
            rows.append(
                (train, point, arrival, max([arrival, *departure]), train.split("/")[0] * ("/" in train))
            )
    return Study(
        settings=StudySettings(**settings),
        points=POINTS.frame(pd.DataFrame(points, columns=["id", "lon", "lat"])),
        timetable=TIMETABLE.frame(
            pd.DataFrame(rows, columns=["train", "point", "arrival", "departure", "line"])
        ),
    )


def infer(places, trains, **settings):
    """The inferred study, which must pass the registry's checks."""
    return prepare_study([infer_network(bare(places, trains, **settings))])


def repeated(name, calls, every_min, times):
    """The run, and so many more of it."""

    def shifted(call, shift_s):
        point, both = call.split()
        return f"{point} " + "-".join(format_time(seconds(time) + shift_s) for time in both.split("-"))

    return {
        f"{name}{n}": ", ".join(shifted(call, n * every_min * 60) for call in calls.split(", "))
        for n in range(times)
    }


def per_link(study, column="tracks"):
    """By names such as `AB`."""
    return {"".join(sorted(ends)): value for *ends, value in study.links[["from", "to", column]].to_numpy()}


def links(study):
    return set(per_link(study))


def kinds(study):
    return dict(study.points[["id", "kind"]].to_numpy())


def call(study, train, point):
    (row,) = study.timetable.query("train == @train and point == @point").itertuples()
    return row


def conflicts(study):
    return [(each.kind, each.place) for each in find_conflicts(compile_railway(study))]


def notes(study):
    return " ".join(study.settings.notes)
