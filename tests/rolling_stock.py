"""Invented vehicles and alignments, to add to the studies of `tests.studies`."""

from dataclasses import replace

import pandas as pd

from railcap_contracts.tables import ALIGNMENT, VEHICLES

EVEN = {
    "id": "even",
    "mass_t": 100,
    "power_kw": 100000,
    "max_speed_kmh": 72,
    "length_m": 400,
    "rotating_pct": 0,
    "acceleration_ms2": 0.5,
    "braking_ms2": 0.5,
    "resistance_n": 0,
    "resistance_kg_s": 0,
    "resistance_kg_m": 0,
    "cant_deficiency_mm": 165,
}
"""It gains and loses 0.5 m/s each second up to 20 m/s, so its runs can be worked out by hand."""

GREEN_TRAIN = {
    "id": "green",
    "mass_t": 360,
    "power_kw": 360 * 15.3,
    "max_speed_kmh": 280,
    "length_m": 155,
    "rotating_pct": 5.6,
    "acceleration_ms2": 0.6,
    "braking_ms2": 0.6,
    "resistance_n": 2400,
    "resistance_kg_s": 60,
    "resistance_kg_m": 6.5,
}
"""Sipilä 6.4."""


def equipped(study, *vehicles, alignment=()):
    """Alignment rows lie on the link from A to B unless they say otherwise."""
    rows = [{"from": "A", "to": "B", **row} for row in alignment]
    return replace(study, vehicles=_frame(VEHICLES, vehicles), alignment=_frame(ALIGNMENT, rows))


def _frame(table, rows):
    return table.frame(pd.DataFrame(list(rows), index=range(2, len(rows) + 2)))
