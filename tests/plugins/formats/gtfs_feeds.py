"""A tiny invented GTFS feed, with any of its files replaced."""

import io
import zipfile

import pytest

from railcap_contracts.clock import format_time
from railcap_contracts.faults import InputError
from railcap_contracts.study import ReadOptions, Source
from railcap_plugins.formats.gtfs import railcap_read_study

WEDNESDAY = "2026-03-04"
STOP_TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"
FILES = {
    "agency": "agency_name,agency_timezone\nInvented Rail,Europe/Berlin",
    "stops": "stop_id,stop_name,stop_lat,stop_lon\nA,Aby,50.0,10\nB,Bury,50.1,10\nC,Cove,50.4,10",
    "routes": "route_id,route_short_name,route_type\nr,R1,2",
    "trips": "route_id,service_id,trip_id\nr,week,007",
    "calendar": f"{CALENDAR}\nweek,1,1,1,1,1,0,0,20260302,20260331",
    "stop_times": f"{STOP_TIMES}\n007,7:00:00,7:00:00,A,1\n007,7:10:00,7:11:00,B,2\n007,7:40:00,7:40:00,C,3",
}


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return Source("feed.zip", content.getvalue())


def feed(folder="", **files):
    return zipped({f"{folder}{name}.txt": text for name, text in (FILES | files).items() if text is not None})


def read(options=None, **files):
    return railcap_read_study(feed(**files), ReadOptions(**{"date": WEDNESDAY} | (options or {})))


def faults(options=None, **files):
    with pytest.raises(InputError) as refusal:
        read(options, **files)
    return [str(fault) for fault in refusal.value.faults]


def trips(*rows, columns="trip_id,route_id,service_id"):
    """Trips from rows such as `t1,r,week: A 7:00, B 7:10`."""
    heads, calls = [columns], [STOP_TIMES]
    for row in rows:
        head, run = row.split(": ")
        heads.append(head)
        for sequence, call in enumerate(run.split(", ")):
            stop, time = call.rsplit(" ", 1)
            calls.append(f"{head.split(',')[0]},{time}:00,{time}:00,{stop},{sequence}")
    return {"trips": "\n".join(heads), "stop_times": "\n".join(calls)}


def runs(study):
    """Each train as text such as `A 7:00, B 7:10-7:11`."""
    found = {}
    for call in study.timetable.itertuples():
        times = "-".join(dict.fromkeys(map(format_time, (call.arrival, call.departure))))
        found.setdefault(call.train, []).append(f"{call.point} {times}")
    return {train: ", ".join(calls) for train, calls in found.items()}


def notes(study):
    return " ".join(study.settings.notes)
