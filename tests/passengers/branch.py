"""An invented main line A-B-C with a branch from D to B, and figures that are worked out by hand.

    Feeder (line F)  D 7:02, B 7:06
    Main1  (line M)  A 7:08, B 7:14, C 7:18
    Main2  (line M)  A 7:28, B 7:34, C 7:38

At 7:00, 10 passengers are ready at D for C (18 min each, changing at B), 4 at D for B (6 min) and 6 at A
for C (18 min): 312 min in all. With the feeder 8 min late, the 10 miss Main1 and lose 20 min each, and
the 4 lose 8 min each: 232 min.
"""

from dataclasses import replace

import pandas as pd

from railcap.passengers.assessor import Assessor
from railcap.passengers.days import RealizedFile, read_days
from railcap.passengers.demand import prepare_demand
from railcap.passengers.report import assess
from railcap.passengers.routing import passenger_timetable
from railcap.runtime.plugins import load_plugins
from railcap_contracts.passengers import Behaviour, ReportScope
from railcap_contracts.study import Source
from railcap_contracts.tables import DEMAND, REALIZED
from tests.studies import line, seconds, study, train

PLUGINS = load_plugins()
HEADER = "train,point,arrival,departure"
LATE_FEEDER = f"{HEADER}\nFeeder,D,,7:10\nFeeder,B,7:14,\n"
JOURNEYS = ("D C 7:00 7:00 10", "D B 7:00 7:00 4", "A C 7:00 7:00 6")
LINKS = (*line("A B C"), *line("D B"))
FEEDER = train("Feeder", "D 7:02, B 7:06", line="F")
MAIN1 = train("Main1", "A 7:08, B 7:14, C 7:18", line="M")
MAIN2 = train("Main2", "A 7:28, B 7:34, C 7:38", line="M")


def branch(rows=(*FEEDER, *MAIN1, *MAIN2), journeys=JOURNEYS, links=LINKS):
    cells = [
        (a, b, seconds(start), seconds(end), float(size))
        for a, b, start, end, size in map(str.split, journeys)
    ]
    demand = pd.DataFrame(cells, columns=["origin", "destination", "from", "until", "passengers"])
    return replace(study(list(links), list(rows)), demand=DEMAND.frame(demand))


BRANCH = branch()


def file_of(text):
    return text and RealizedFile("day.csv", PLUGINS.read_table(Source("day.csv", text.encode()), REALIZED))


def days_of(text, on=BRANCH, day=None):
    return read_days(passenger_timetable(on), file_of(text), day).chosen


def assessor_of(on=BRANCH, rules="uic", **behaviour):
    return Assessor(on, prepare_demand(on), PLUGINS.rules(rules), Behaviour(**behaviour))


def report(text=None, on=BRANCH, published=None, **asked):
    scope = ReportScope(**{name: asked.pop(name) for name in ReportScope.model_fields if name in asked})
    return assess(assessor_of(on, **asked), file_of(text), scope, published)


def columns(rows, *names):
    return [tuple(getattr(row, name) for name in names) for row in rows]


def write_branch(folder, names=("Aby", "Bro", "Cel", "Dal"), trains=("Feeder", "Main1", "Main2")):
    folder.mkdir(exist_ok=True)
    calls = (
        ["D,,7:02", "B,7:06,"],
        ["A,,7:08", "B,7:14,7:14", "C,7:18,"],
        ["A,,7:28", "B,7:34,7:34", "C,7:38,"],
    )
    runs = dict(zip(("Feeder", "Main1", "Main2"), calls, strict=True))
    tables = {
        "points": ["id,name", *(f'{id},"{name}"' for id, name in zip("ABCD", names, strict=True))],
        "links": ["from,to,length_km", "A,B,5", "B,C,5", "D,B,5"],
        "timetable": [HEADER, *(f"{name},{call}" for name in trains for call in runs[name])],
        "demand": ["origin,destination,from,until,passengers", *(row.replace(" ", ",") for row in JOURNEYS)],
    }
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows), encoding="utf-8")
    return folder
