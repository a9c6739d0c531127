"""Timetables, days and demand, each scripted in a line."""

from dataclasses import replace

import numpy as np
import pandas as pd

from railcap.passengers.models import Cells, assign, travel
from railcap.passengers.routing import passenger_timetable, realized_from_frame
from railcap_contracts.tables import REALIZED, WALKS
from tests.passengers.models.worlds import routes
from tests.studies import line, seconds, study


def rows(train, calls):
    """Realized rows of `A 7:00, B 7:10-7:12, C 7:20 stop, D skipped, E cancelled`."""
    found = []
    for call in calls.split(","):
        point, *words = call.split()
        row = {"train": train, "point": point}
        for word in words:
            if ":" in word:
                arrival, dash, departure = word.partition("-")
                times = {"arrival": arrival, "departure": departure if dash else arrival}
                row |= {name: seconds(time) for name, time in times.items() if time}
            else:
                row |= {"stop": True} if word == "stop" else {"status": word}
        found.append(row)
    return found


def minutes(trips, figure_s=None):
    """The sum over passengers; by default of their delay."""
    return round((trips.passengers * (trips.delay_s if figure_s is None else figure_s)).sum() / 60, 6)


def trains_of(pieces, leg):
    """Of each piece's first leg (0) or last (-1)."""
    return [pieces.timetable.train_ids[route[leg][0]] for route in routes(pieces) if route]


class Script:
    def __init__(self, lines, *trains, walks=(), **options):
        links = [link for points in lines.split(",") for link in line(points)]
        made = study(links, [row for run in trains for row in run], **options)
        walks = WALKS.frame(pd.DataFrame(list(walks), columns=["from", "to", "time_s"]))
        self.timetable = passenger_timetable(replace(made, walks=walks))

    def realized(self, day):
        frame = REALIZED.frame(pd.DataFrame(day, index=range(2, len(day) + 2)))
        return realized_from_frame(self.timetable, frame)

    def assign(self, demand, **options):
        """Of `A B 7:00 10, A C 7:00-8:00 60`."""
        origin, destination, times, passengers = zip(
            *(cell.split() for cell in demand.split(",")), strict=True
        )
        from_s, until_s = (np.array([seconds(each.split("-")[end]) for each in times]) for end in (0, -1))
        ends = (np.array([*map(self.timetable.station_ids.index, each)]) for each in (origin, destination))
        return assign(self.timetable, Cells(*ends, from_s, until_s, np.array(passengers, float)), **options)

    def travel(self, demand, day, model="3", threshold_s=90, expected=None, **options):
        (trips,) = travel(self.assign(demand, **options), self.realized(day), model, threshold_s, expected)
        return trips

    def trains(self, numbers):
        return [self.timetable.train_ids[number] for number in numbers if number != -1]

    def calls(self, *numbers):
        each = self.timetable
        calls = [call for call in np.concatenate(numbers) if call != -1]
        return [f"{each.train_ids[each.train[call]]} {each.point_ids[each.point[call]]}" for call in calls]
