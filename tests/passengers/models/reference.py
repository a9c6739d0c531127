"""One passenger at a time, on plain lists, by the clock. It shares nothing with the kernels.

A day is a list of runs, and a run a list of calls. All times are multiples of TICK_S.
"""

import math
from dataclasses import dataclass

TICK_S = 30


@dataclass
class Call:
    station: int
    arrival: int
    departure: int
    board: bool = True
    alight: bool = True
    stop: bool = True
    ran: bool = True


@dataclass
class Stations:
    change: list
    walk: list
    """By start and end: 0 on the spot, and infinite where there is no walk."""

    def way(self, start, end):
        """From getting off one train to being ready for the next."""
        return max(self.change[start], self.walk[start][end])


def exits(run, board):
    """The calls at which one who is aboard at this one can get off."""
    found = []
    for at in range(board + 1, len(run)):
        if not (run[board].ran and run[at].ran):
            break
        if run[at].alight:
            found.append(at)
    return found


def rides(day):
    return [
        (run[board], run[alight], train, board, alight)
        for train, run in enumerate(day)
        for board in range(len(run))
        if run[board].board
        for alight in exits(run, board)
    ]


def best(stations, day, origin, destination, now, change=0, weights=(1, 1, 1, 0)):
    """The cost, number of rides and departure of the best journey: all are tried, one more ride at a time."""
    waiting, riding, changing, penalty = weights
    found = [(changing * stations.walk[origin][destination], 0, -now)]
    every, ends, least = rides(day), {}, {}

    def reach(ends, on, off, cost, departure):
        end, label = (off.station, off.arrival), (cost + riding * (off.arrival - on.departure), -departure)
        if label < least.get(end, (math.inf,)):
            ends[end] = least[end] = label

    for on, off, *_ in every:
        walk = stations.walk[origin][on.station]
        if on.departure >= now + max(walk, change):
            leave = on.departure - walk
            reach(ends, on, off, waiting * (leave - now) + changing * walk, leave)
    count = 1
    while ends:
        before, ends = ends, {}
        for (station, time), (cost, departure) in before.items():
            found.append((cost + changing * stations.walk[station][destination], count, departure))
            for on, off, *_ in every:
                if on.departure >= time + stations.way(station, on.station):
                    reach(ends, on, off, cost + penalty + changing * (on.departure - time), -departure)
        count += 1
    cost, count, departure = min(found)
    return cost, count, -departure


def earliest(stations, day, origin, destination, now, change=0):
    return now + best(stations, day, origin, destination, now, change)[0]


def keep_route(stations, expected, day, route, origin, destination, now):
    """Model 2. A route is a list of train, call to board and call to alight."""
    station = origin
    for leg, (train, board, alight) in enumerate(route):
        start, goal = expected[train][board], expected[train][alight]
        ready = now + (stations.way(station, start.station) if leg else stations.walk[station][start.station])
        on, off = day[train][board], day[train][alight]
        serves = on.board and alight in exits(day[train], board)
        if not serves or on.departure < ready:
            ready = ready if serves else max(ready, start.departure)
            others = [
                (on.departure, *ride, off.arrival)
                for on, off, *ride in rides(day)
                if (on.station, off.station) == (start.station, goal.station) and on.departure >= ready
            ]
            if not others:
                return math.inf
            now = min(others)[-1]
        else:
            now = off.arrival
        station = goal.station
    return now + stations.walk[station][destination]


class Passenger:
    """Of model 3. `timetable` has the planned runs, and the added ones as they ran."""

    def __init__(self, stations, timetable, day, planned_trains, destination, threshold):
        self.stations, self.timetable, self.day = stations, timetable, day
        self.planned_trains, self.destination, self.threshold = planned_trains, destination, threshold

    def travel(self, route, origin, now):
        """His arrival, and when he planned again or None."""
        station, due, aboard = origin, now, None
        for train, board, alight in route:
            if sum(call.ran for call in self.day[train]) < 2:
                return (self._from_train(*aboard, now) if aboard else self._from(origin, now)), now
            start, goal = self.timetable[train][board], self.timetable[train][alight]
            way = (self.stations.way if aboard else lambda a, b: self.stations.walk[a][b])(
                station, start.station
            )
            now += way
            while not (taken := self._seen((train, board, alight), due + way, now)):
                if now >= start.departure + self.threshold:
                    return self._from(start.station, now), now
                now += TICK_S
            aboard, outcome = self._ride(*taken, goal.arrival, now)
            if outcome:
                return outcome
            call = self.day[aboard[0]][aboard[1]]
            station, now, due = call.station, call.arrival, goal.arrival
            if station == self.destination:
                break
        return now + self.stations.walk[station][self.destination], None

    def _seen(self, own, due_ready, now):
        """The ride that he takes among the trains that leave this second."""
        start, goal = self.timetable[own[0]][own[1]], self.timetable[own[0]][own[2]]
        leaving = [
            (train, board)
            for train, run in enumerate(self.day)
            for board, call in enumerate(run)
            if (call.station, call.departure) == (start.station, now) and call.board and exits(run, board)
        ]
        if own[:2] in leaving:
            return own
        overdue = max(0, now - start.departure)
        for train, board in leaving:
            due = self.timetable[train]
            known = train < self.planned_trains and due[board].board and exits(due, board)
            if known and not overdue and due_ready <= due[board].departure <= start.departure:
                continue
            stops = [at for at in exits(due, board) if due[at].station == goal.station]
            if stops and now + due[stops[0]].arrival - due[board].departure <= goal.arrival + overdue:
                return train, board, stops[0]
        return None

    def _ride(self, train, board, goal, planned_arrival, now):
        """Where he gets off; or else what comes of planning again."""
        run, due = self.day[train], self.timetable[train]
        patience = planned_arrival - due[goal].arrival + self.threshold
        events = [(at, kind) for at in range(board + 1, len(run)) for kind in ("arrival", "departure")]
        moment = None
        while True:
            while getattr(run[events[0][0]], events[0][1]) <= now:
                at, kind = events.pop(0)
                call, ends = run[at], not exits(run, at)
                if kind == "departure":
                    continue
                if moment is not None and moment <= now:
                    return None, (self._from_train(train, at, now), moment)
                if call.alight and (at == goal or call.station == self.destination):
                    return (train, at), None
                if moment is None and (ends or at == goal):
                    moment = now + self.threshold
                if ends:
                    change = max(0, now + self.stations.change[call.station] - moment)
                    return None, (self._from(call.station, moment, change), moment)
            if moment is None:
                at, kind = next(each for each in events if due[each[0]].board or due[each[0]].alight)
                if getattr(due[at], kind) + patience <= now:
                    moment = now
            if moment is not None and moment <= now:
                return None, (self._from_train(train, events[0][0], now), moment)
            now += TICK_S

    def _from(self, station, now, change=0):
        return earliest(self.stations, self.day, station, self.destination, now, change)

    def _from_train(self, train, at, now):
        run = self.day[train]
        return min(
            self._from(run[off].station, max(now, run[off].arrival), self.stations.change[run[off].station])
            for off in [at] * run[at].alight + exits(run, at)
        )
