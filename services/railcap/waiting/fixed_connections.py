"""Fixed connections between services. They bind start times, and hold a train for its feeder."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from railcap.railway.connections import DEFAULT_MAX_WAIT_S, passenger_stations, transfer_time_s
from railcap.waiting.unhindered import Service
from railcap_contracts.capacity import Assumption
from railcap_contracts.findings import Findings, did_you_mean
from railcap_contracts.study import Study

LONGEST_EXTRA_CHANGE_S = 300
"""Beyond the transfer time. Passengers who must wait longer than this have no connection to speak of."""


@dataclass(frozen=True)
class FixedConnection:
    """Services by their place in the plan, and calls by their place in the service."""

    feeder: int
    arrival_call: int
    service: int
    departure_call: int
    transfer_s: int
    max_wait_s: int
    lead_s: int
    """From the arrival to the departure, were both services to start at 0:00."""

    @property
    def starts_apart_s(self) -> tuple[int, int]:
        """The least and most by which a train may start after its feeder."""
        made_s = self.transfer_s - self.lead_s
        return made_s - self.max_wait_s, made_s + LONGEST_EXTRA_CHANGE_S


def fixed_connections(
    study: Study, services: Sequence[Service]
) -> tuple[list[FixedConnection], list[Assumption]]:
    """A row that names trains or lines holds for their services. Of two rows for one pair, the later."""
    station = dict(zip(study.points["id"], passenger_stations(study).tolist(), strict=True))
    in_timetable = {*study.timetable["train"], *study.timetable["line"], *study.plan["service"]}
    found: dict[tuple[int, ...], FixedConnection] = {}
    findings, unused = Findings(), 0

    def stops(name: str, point: str, end: int) -> list[tuple[int, int]]:
        """But for the call at this end of the run."""
        named = [at for at, each in enumerate(services) if name == each.name]
        return [
            (at, call)
            for at in named or [at for at, each in enumerate(services) if name in (each.line, *each.trains)]
            for call, stop in enumerate(services[at].rows["stop"])
            if stop and station[services[at].points[call]] == station[point]
            if call != end % len(services[at].points)
        ]

    for number, row in zip(study.connections.index, study.connections.to_dict("records"), strict=True):
        arrivals, departures = stops(row["feeder"], row["point"], 0), stops(row["train"], row["point"], -1)
        max_wait_s = DEFAULT_MAX_WAIT_S if math.isnan(row["max_wait_s"]) else int(row["max_wait_s"])
        pairs = [(*come, *go) for come in arrivals for go in departures if come[0] != go[0]]
        for feeder, arrival, service, departure in pairs:
            lead_s = services[service].event_s[2 * departure + 1] - services[feeder].event_s[2 * arrival]
            found[feeder, arrival, service, departure] = FixedConnection(
                feeder, arrival, service, departure, transfer_time_s(study, row), max_wait_s, int(lead_s)
            )
        unused += not pairs
        names = [each.name for each in services]
        for column, calls, doing in (("feeder", arrivals, "arrive"), ("train", departures, "depart")):
            if not calls and (row[column] in names or row[column] not in in_timetable):
                hint = "" if row[column] in names else did_you_mean(row[column], names)
                cause = f"the plan has no {row[column]} that stops to {doing} at {row['point']}{hint}"
                findings.add(cause, study.file_of("connections"), int(number), column)
    findings.raise_faults()
    return list(found.values()), _remarks(len(found), unused)


def _remarks(kept: int, unused: int) -> list[Assumption]:
    texts = {
        f"A connection is made where the unhindered train leaves at most {LONGEST_EXTRA_CHANGE_S // 60} "
        "minutes after the change is done, or needs to be held for at most its max_wait_s. It then waits "
        "for its feeder, however long that is hindered.": kept,
        f"Connections that join no two services of the plan are left out: {unused}.": unused,
    }
    return [
        Assumption(table="connections", column="train", count=count, text=text)
        for text, count in texts.items()
        if count
    ]
