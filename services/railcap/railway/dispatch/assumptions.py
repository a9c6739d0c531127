"""What a dispatched day rests on that the user did not give."""

from collections.abc import Iterator

import numpy as np

from railcap.railway.arrays import NONE
from railcap.railway.guesses import network_guesses
from railcap.railway.model import Railway
from railcap.railway.route_assumptions import route_assumptions
from railcap_contracts.capacity import Assumption
from railcap_contracts.clock import DAY_S
from railcap_contracts.study import Study


def operating_assumptions(study: Study, railway: Railway) -> tuple[Assumption, ...]:
    rows = {"links": range(len(study.links)), "points": range(len(study.points))}
    found = [stated for guess in network_guesses(study, railway) for stated in guess.among(rows[guess.table])]
    return (*found, *route_assumptions(study, railway, rows["points"]), *_of_trains(study, railway))


def _of_trains(study: Study, railway: Railway) -> Iterator[Assumption]:
    timetable, stays, settings = railway.timetable, railway.stays, study.settings
    trains = len(timetable.train_ids)
    forms_next = stays.leaves_as != np.arange(len(timetable.point))
    unstated = np.append(study.timetable["min_dwell_s"].isna(), True)[timetable.row]
    cut = unstated & (stays.least_s < stays.planned_s)
    ending = ((timetable.arc == NONE) & ~forms_next).sum()

    def by_default(setting: str) -> bool:
        return setting not in settings.model_fields_set

    for table, column, count, text in (
        (
            "study",
            "supplement_pct",
            (trains - len(timetable.fastest)) * (by_default("supplement_pct") or settings.date is not None),
            f"Running times hold a supplement of {settings.supplement_pct:g} %, which a late train wins back",
        ),
        (
            "timetable",
            "min_dwell_s",
            (cut & ~forms_next).sum() * by_default("min_dwell_s"),
            f"A late train cuts its dwell to {settings.min_dwell_s} s",
        ),
        (
            "timetable",
            "min_dwell_s",
            (cut & forms_next).sum() * by_default("min_turn_s"),
            f"A late train turns round in {settings.min_turn_s} s",
        ),
        (
            "timetable",
            "next_train",
            stays.turn_assumed.sum(),
            "A train that ends at a halt forms the next one back",
        ),
        (
            "timetable",
            "next_train",
            ending,
            f"With no known turn-round, a train hands on no delay ({ending:,} of {trains:,} trains)",
        ),
        ("method", "stops", trains, "A train that is held loses no time in braking and starting"),
        ("method", "shunting", len(study.shunting), "Shunting gives way to trains"),
        (
            "method",
            "day",
            trains and np.ptp(timetable.event_s) > DAY_S,
            "Trains that run on into the next day do not meet that day's",
        ),
    ):
        if count:
            yield Assumption(table=table, column=column, count=int(count), text=text)
