"""What a planner should know about an inferred network."""

import numpy as np

from railcap.registry.inference.headways import LEAST_HEADWAY_S
from railcap_contracts.study import Study

SPARSE_TRAINS = 30
"""With fewer trains a day, both ways together, a double line can show no meets at all."""


def describe(
    study: Study, sparse_links: int, loops: int, bent_trains: int, unplaced_meets: int
) -> tuple[str, ...]:
    tracks, timetable = study.links["tracks"].to_numpy(), study.timetable
    lowered = np.count_nonzero(study.links["headway_s"] < study.settings.headway_s)
    coupled = timetable.loc[timetable["coupled_to"] != "", "train"].nunique()
    counted = (
        (
            sparse_links,
            f"Sparse traffic proves nothing: links taken as single track with under {SPARSE_TRAINS} trains a day "
            "may well be double",
        ),
        (loops, "Crossing loops added where trains meet between two listed points"),
        (
            unplaced_meets,
            "Meets on single track that the published times put just outside a station, and that show as conflicts",
        ),
        (
            lowered,
            f"Links whose headway is lowered from {study.settings.headway_s} s to the gap that trains regularly "
            f"keep, but not under {LEAST_HEADWAY_S} s",
        ),
        (bent_trains, "Trains with passing times adjusted so that they cross, overtake or follow others"),
        (coupled, "Trains that share another's times over a stretch, and count there as coupled to it"),
    )
    return (
        f"The source shows no tracks, so they are inferred from the timetable. Links: {np.sum(tracks == 1):,} "
        f"single track, {np.sum(tracks == 2):,} double, {np.sum(tracks > 2):,} wider. "
        "To correct them, write the study with `railcap import` and edit links.csv.",
        "Only the source's own trains are counted: freight, empty and other operators' trains come on top.",
        *(f"{text}: {count:,}." for count, text in counted if count),
    )
