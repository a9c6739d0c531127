"""What a running time rests on that the user did not give."""

import math
from collections.abc import Iterator

import numpy as np

from railcap.railway.alignment import usable_cant_mm
from railcap.railway.arrays import Floats
from railcap.railway.network import Network
from railcap.railway.vehicles import vehicle_assumption
from railcap.utilization.journeys import Journey
from railcap_contracts.capacity import Assumption

REACTION_S = 6
"""Of driver and brakes, in Landex's example of crossing in motion."""


def running_assumptions(
    network: Network, journey: Journey, loops_m: Floats, default_reaction: bool
) -> Iterator[Assumption]:
    """`loops_m` has the loop length of each single-track station on the way, or NaN."""
    run, tracks = journey.run, [network.stretches(arc) for arc in journey.arcs]
    if assumption := vehicle_assumption(run.vehicle):
        yield assumption
    unlimited = sum(any(math.isinf(each.speed_kmh) for each in track) for track in tracks)
    level = sum(not any(each.gradient_permille for each in track) for track in tracks)
    curves = [(each.radius_m, each.cant_mm) for track in tracks for each in track if each.radius_m]
    uncanted = sum(cant_mm is None for _, cant_mm in curves)
    steep = sum(usable_cant_mm(radius_m, cant_mm) < cant_mm for radius_m, cant_mm in curves if cant_mm)
    untimed = 0 if journey.timed is None else int((~journey.timed).sum())
    moving = int(np.count_nonzero(run.profile.speed_ms[[0, -1]]))
    unknown = int(np.isnan(loops_m).sum())
    reacting = (len(loops_m) - unknown) * default_reaction

    for table, column, count, unit, text in (
        ("links", "speed_kmh", unlimited, "link", "With no line speed, the vehicle's top speed holds"),
        ("alignment", "gradient_permille", level, "link", "With no gradient, the line is level"),
        ("alignment", "cant_mm", uncanted, "curve", "A curve with no cant given has none"),
        ("method", "cant", steep, "curve", "Cant beyond an excess of 110 mm at 90 km/h is not counted"),
        ("method", "curves", len(curves), "curve", "Curves are standard gauge, and add no resistance"),
        ("timetable", "arrival", untimed, "point", "A passing time is estimated from the times around it"),
        (
            "method",
            "ends",
            moving,
            "end",
            "Where its timetable begins or ends with a pass, it is at full speed",
        ),
        ("method", "reaction_s", reacting, "loop", f"Driver and brakes react in {REACTION_S} s"),
        ("points", "length_m", unknown, "station", "With no loop length, there is no speed for crossing"),
    ):
        if count:
            counted = f"{text} ({count:,} {unit}{'s' * (count > 1)})"
            yield Assumption(table=table, column=column, count=count, text=counted)
    text = (
        "The train uses full force, brakes at a constant rate, keeps to main tracks and meets no red signal"
    )
    yield Assumption(table="method", column="driving", count=1, text=text)
