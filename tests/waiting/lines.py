"""Small invented plans, and the single-track example, for the comparisons of waiting time."""

from dataclasses import replace
from functools import cache

import pandas as pd

from railcap.registry.reading import prepare_study
from railcap.runtime.plugins import load_plugins
from railcap.sources import gather_sources
from railcap_contracts.study import ReadOptions
from railcap_contracts.tables import PLAN, TIMETABLE


@cache
def single_track():
    (source,) = gather_sources(["example:single-track"])
    return prepare_study([load_plugins().read_study(source, ReadOptions())])


def as_services(study, **every_min):
    """The study's trains as services, hourly unless it is said otherwise."""
    rows = study.timetable.rename(columns={"train": "service"})
    rows["every_min"] = [every_min.get(name, 60) for name in rows["service"]]
    return replace(study, plan=PLAN.frame(pd.DataFrame(rows)), timetable=TIMETABLE.frame())


def write_tables(folder, **tables):
    """Each table's rows have spaces between them."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows.split()) + "\n", encoding="utf-8")
    return folder


def write_half_single(folder, **more):
    """An hourly train each way, for 10 minutes on the single track A-B and 10 on the double track B-C.

    Of the 60 timetables, 19 have a conflict. They wait 1 + ... + 10 + ... + 1 = 100 minutes: 50 s a train.
    """
    tables = {
        "points": "id,tracks A,6 B,6 C,6",
        "links": "from,to,length_km,tracks,headway_s,clearing_s A,B,12,1,120,0 B,C,12,2,120,0",
        "plan": "service,every_min,point,arrival,departure Up,60,A,,0:00 Up,60,B,0:10,0:10 Up,60,C,0:20, "
        "Down,60,C,,0:00 Down,60,B,0:10,0:10 Down,60,A,0:20,",
    }
    return write_tables(folder, **tables | more)


def write_table_9_2(folder, from_d):
    """Landex's network: a train from D at this minute meets one from A to C at B, every 20 minutes."""

    def time(minute):
        return f"{minute // 60}:{minute % 60:02}"

    rows = [
        f"{name}{start},{point},{time(start + minute)},{time(start + minute)}"
        for start in range(6 * 60, 10 * 60, 20)
        for name, calls in (("Branch", {"D": from_d, "B": from_d + 4}), ("Main", {"A": 8, "B": 14, "C": 18}))
        for point, minute in calls.items()
    ]
    return write_tables(
        folder,
        points="id A B C D",
        links="from,to,length_km A,B,6 B,C,4 D,B,4",
        timetable=" ".join(["train,point,arrival,departure", *rows]),
        demand="origin,destination,from,until,passengers D,C,7:00,9:00,120",
    )
