"""Small random networks and days, both as the reference holds them and as the models do."""

import math
import random
from copy import deepcopy
from itertools import pairwise, permutations, product

import numpy as np
import pandas as pd

from railcap.passengers.routing import PassengerTimetable, realized_from_frame
from railcap.passengers.routing.timetable import service
from railcap_contracts.tables import REALIZED
from tests.passengers.models.reference import TICK_S, Call, Stations, exits

STATIONS = 6
START_S = 24 * 3600 - 600
"""So that trains run past midnight."""


class World:
    """With loops, overtaking, walks, closed stops, and runs, dwells and changes that take no time."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        walk = [[0 if a == b else math.inf for b in range(STATIONS)] for a in range(STATIONS)]
        for _ in range(self.random.choice([0, 0, 1, 2])):
            a, b = self.random.sample(range(STATIONS), 2)
            walk[a][b] = walk[b][a] = self.ticks(0, 10)
        for via, a, b in product(range(STATIONS), repeat=3):
            walk[a][b] = min(walk[a][b], walk[a][via] + walk[via][b])
        self.stations = Stations([self.ticks(0, 3) for _ in range(STATIONS)], walk)
        self._lines = [self._line() for _ in range(5)]
        self.planned = [self._run() for _ in range(16)]
        self.timetable = self._timetable()

    def ticks(self, least, most):
        return self.random.randint(least, most) * TICK_S

    def _line(self):
        line = self.random.sample(range(STATIONS), self.random.randint(2, 5))
        return line + line[:1] * (self.random.random() < 0.3)

    def _run(self):
        run, time, chance = [], START_S + self.ticks(0, 40), self.random.random
        line = self.random.choice(self._lines)
        for at, station in enumerate(line):
            first, last = at == 0, at == len(line) - 1
            stop = first or last or chance() < 0.85
            board, alight = stop and not last and chance() < 0.95, stop and not first and chance() < 0.95
            departure = time + self.ticks(0, 1) * stop
            run.append(Call(station, time, departure, board, alight or last, stop))
            time = departure + self.ticks(0, 4)
        return run

    def _timetable(self):
        calls = [call for run in self.planned for call in run]

        def column(name):
            return np.array([getattr(call, name) for call in calls])

        train = np.repeat(np.arange(len(self.planned)), [len(run) for run in self.planned])
        walks = [(a, b, self.stations.walk[a][b]) for a, b in permutations(range(STATIONS), 2)]
        walks = np.array([walk for walk in walks if walk[2] < math.inf], dtype=np.int64).reshape(-1, 3)
        ids, names = [f"S{n}" for n in range(STATIONS)], [f"T{n}" for n in range(len(self.planned))]
        return PassengerTimetable(
            *(ids, ids, np.array(self.stations.change), ids, np.arange(STATIONS), *walks.T.copy()),
            *(names, names, names, train, column("station"), column("arrival"), column("departure")),
            column("stop"),
            *service(train, column("ran"), column("board"), column("alight")),
        )

    def delayed(self):
        """A day on which trains run late or a little early."""
        day = deepcopy(self.planned)
        for run in day:
            delay, time = 0, 0
            for call, kind in product(run, ("arrival", "departure")):
                if self.random.random() < 0.15:
                    delay += self.ticks(-2, 7)
                time = max(time, getattr(call, kind) + delay)
                setattr(call, kind, time)
        return day

    def disturbed(self):
        """Also with trains that are cancelled, cut short and added, and stops that are skipped and made."""
        day, chance = self.delayed(), self.random.random
        for run in day:
            if not any(call.board for call in run):
                continue
            for call in run:
                if chance() < (0.06 if call.stop else 0.3):
                    call.stop = call.board = call.alight = not call.stop
            cut = self.random.randrange(len(run))
            for call in self.random.choice([run, run[cut:], run[:cut], *[[]] * 12]):
                call.ran = call.stop = call.board = call.alight = False
            for call, following in pairwise(run):
                call.alight |= call.stop and not following.ran
        added = [self._run() for _ in range(2)]
        for run in added:
            for at, call in enumerate(run):
                call.board, call.alight = call.stop and at < len(run) - 1, call.stop and at > 0
        return day + added

    def realized(self, day):
        rows = [
            (
                f"T{train}",
                f"S{call.station}",
                call.arrival,
                call.departure,
                call.stop,
                "" if call.ran else "cancelled",
            )
            for train, run in enumerate(day)
            for call in run
        ]
        columns = ["train", "point", "arrival", "departure", "stop", "status"]
        return realized_from_frame(self.timetable, REALIZED.frame(pd.DataFrame(rows, columns=columns)))

    def queries(self, count):
        """Origin, destination and time."""
        return [(*self.random.sample(range(STATIONS), 2), START_S + self.ticks(0, 30)) for _ in range(count)]


def routes(pieces):
    """Per piece: the train of each leg, and its calls by their place in the run."""
    found = [[] for _ in range(len(pieces))]
    for board, alight, piece in zip(*pieces.legs, strict=True):
        train = pieces.timetable.train[board]
        first = pieces.timetable.first_call[train]
        found[piece].append((int(train), int(board - first), int(alight - first)))
    return found


def check_travelled(world, day, route, origin, now):
    """Every leg is a real ride, and each can be reached from the one before."""
    for leg, (train, board, alight) in enumerate(route):
        on = day[train][board]
        assert on.board and alight in exits(day[train], board)
        # One who gives up waiting may have walked there and back, so this is the least that it takes.
        way = world.stations.way(origin, on.station) if leg else world.stations.walk[origin][on.station]
        assert on.departure >= now + way
        origin, now = day[train][alight].station, day[train][alight].arrival
