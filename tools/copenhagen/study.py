"""The day's trains and their turn-rounds, and the study as a whole."""

from dataclasses import dataclass

import pandas as pd

from railcap_contracts.clock import DAY_S, HOUR_S
from railcap_contracts.study import BlockingSettings, Study, StudySettings
from railcap_contracts.tables import TIMETABLE, VEHICLES
from tools.copenhagen import layouts, network, runs, tracks
from tools.copenhagen.demand import demand
from tools.copenhagen.runs import Call
from tools.copenhagen.services import CYCLE_S, SERVICES

MIRROR_S = 240
"""A train leaving southbound at t in the cycle has a mirror image arriving northbound at this less t."""
LEAST_TURN_S = 300
LONGEST_TURN_S = LEAST_TURN_S + CYCLE_S

VEHICLE = {
    "id": "S-train",
    "mass_t": 290,
    "power_kw": 3440,
    "max_speed_kmh": 120,
    "length_m": 168,
    "rotating_pct": 6,
    "acceleration_ms2": 1.3,
    "braking_ms2": 1.2,
    "resistance_n": 3500,
    "resistance_kg_s": 50,
    "resistance_kg_m": 7,
}
"""Two coupled sets. Approximate, from general knowledge; the running resistance is invented."""

SETTINGS = StudySettings(
    name="Copenhagen S-trains, 2008 (a model)",
    timezone="Europe/Copenhagen",
    rules="dk",
    line_type="suburban",
    running_side="right",
    min_dwell_s=15,
    min_turn_s=LEAST_TURN_S,
    supplement_pct=runs.SUPPLEMENT_PCT,
    blocking=BlockingSettings(
        setup_s=6,
        sighting_s=6,
        release_s=4,
        overlap_m=60,
        train_length_m=168,
        acceleration_ms2=runs.ACCELERATION_MS2,
        braking_ms2=runs.BRAKING_MS2,
    ),
    notes=(
        "From Landex's thesis: the lengths of the line sections, and the southbound minutes from Østerport "
        "to København H and from Skelbæk to Hundige. Stations, routes and coordinates are approximate.",
        "Invented: blocks, station tracks, dwells and all other times. They were fitted to the thesis's "
        "figure for the central section, so agreement with it validates nothing.",
        "Invented too: the routes at stations, each train's track, the shunting and the passengers. The "
        "train's data are approximate.",
    ),
)


@dataclass(frozen=True)
class Train:
    id: str
    line: str
    calls: list[Call]


def build_study() -> Study:
    day = sorted(trains(), key=lambda train: (train.line, train.id))
    following = next_trains(day)
    stays = tracks.assign_tracks({train.id: train.calls for train in day}, following)
    track_of = {(train, stay.point): track for stay, track in stays.items() for train in stay.trains}
    rows = [
        {
            "train": train.id,
            "point": call.point,
            "arrival": None if call is train.calls[0] else call.arrival_s,
            "departure": None if call is train.calls[-1] else call.departure_s,
            "stop": None if call.stop else False,
            "line": train.line,
            "vehicle": VEHICLE["id"] if call is train.calls[0] else "",
            "track": track_of.get((train.id, call.point), ""),
            "next_train": following.get(train.id, "") if call is train.calls[-1] else "",
        }
        for train in day
        for call in train.calls
    ]
    return Study(
        settings=SETTINGS,
        points=network.points(),
        links=network.links(),
        routes=layouts.routes(),
        vehicles=VEHICLES.frame(pd.DataFrame([VEHICLE])),
        timetable=TIMETABLE.frame(pd.DataFrame(rows)),
        shunting=tracks.shunting(stays),
        demand=demand(network.points()),
    )


def trains() -> list[Train]:
    """`A-S0714` is line A's southbound train at København H (the cross line: at Hellerup) at 7:14."""
    day = []
    for service in SERVICES:
        south = runs.southbound(service)
        for minute, hours in service.minutes.items():
            slot_s = round(minute * 60)
            for direction, calls, first_s in (
                ("S", south, slot_s),
                ("N", runs.northbound(south), (MIRROR_S - slot_s) % CYCLE_S),
            ):
                for time_s in range(first_s, 2 * DAY_S, CYCLE_S):
                    if any(start <= time_s / HOUR_S < end for start, end in hours):
                        name = f"{service.line}-{direction}{time_s // HOUR_S:02}{time_s // 60 % 60:02}"
                        day.append(Train(name, service.line, runs.shifted(calls, time_s)))
    return day


def next_trains(day: list[Train]) -> dict[str, str]:
    """A train is formed by its line's last one that came in time. Any other goes to a depot."""
    ready = [(train.calls[-1].arrival_s + LEAST_TURN_S, False, train.calls[-1].point, train) for train in day]
    due = [(train.calls[0].departure_s, True, train.calls[0].point, train) for train in day]
    waiting: dict[tuple[str, str], Train] = {}
    following = {}
    for time_s, leaves, point, train in sorted(ready + due, key=lambda event: event[:2]):
        if not leaves:
            waiting[point, train.line] = train
            continue
        came = waiting.pop((point, train.line), None)
        if came and time_s - came.calls[-1].arrival_s < LONGEST_TURN_S:
            following[came.id] = train.id
    return following
