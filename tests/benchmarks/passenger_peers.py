"""The peers' side of passengers.py, which runs this in their own environment."""

import datetime
import json
import statistics
import sys
import time
from pathlib import Path


def pynigiri(folder, question):
    """Per query: the earliest arrival and its fewest changes, or None."""
    import pynigiri as ng

    day = datetime.datetime.fromisoformat(question["date"]).replace(tzinfo=datetime.UTC)
    first, last = (str((day + datetime.timedelta(days)).date()) for days in (-1, 3))
    timetable = ng.load_timetable([ng.TimetableSource("feed", str(folder))], first, last)
    midnight_s, journeys = int(day.timestamp()), []
    for origin, destination, time_s in question["queries"]:
        query = ng.Query()
        query.start_time = (midnight_s + time_s) // 60
        query.start, query.destination = (
            [ng.Offset(timetable.find_location(str(end)), 0, 0)] for end in (origin, destination)
        )
        query.max_transfers, query.max_travel_time = question["most_changes"], 2 * 24 * 60
        found = [(each.dest_time * 60 - midnight_s, each.transfers) for each in ng.route(timetable, query)]
        journeys.append(min(found, default=None))
    return {"journeys": journeys}


def ferrobus(folder, question):
    """The travel times between all stations. It needs streets, so one long one passes them all."""
    import ferrobus
    import osmium

    positions, streets = question["positions"], str(folder / "streets.osm.pbf")
    with osmium.SimpleWriter(streets) as writer:
        for number, (lat, lon) in enumerate(positions, 1):
            writer.add_node(osmium.osm.mutable.Node(id=number, location=(lon, lat)))
        for number in range(1, len(positions)):
            tags = {"highway": "residential"}
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=[number, number + 1], tags=tags))
    model = ferrobus.create_transit_model(
        streets, [str(folder)], datetime.date.fromisoformat(question["date"]), 60
    )
    points = [ferrobus.create_transit_point(lat, lon, model, 60, 1) for lat, lon in positions]
    times_s = []
    for _ in range(question["runs"] + 1):
        start_s = time.process_time()
        travel_s = ferrobus.travel_time_matrix(model, points, question["time_s"], 8)
        times_s.append(time.process_time() - start_s)
    return {"travel_s": travel_s, "time_s": statistics.median(times_s[1:])}


if __name__ == "__main__":
    peer, place = {"pynigiri": pynigiri, "ferrobus": ferrobus}[sys.argv[1]], Path(sys.argv[2])
    answer = peer(place, json.loads((place / "question.json").read_text()))
    (place / "answer.json").write_text(json.dumps(answer))
