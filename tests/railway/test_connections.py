"""Connections, the facts of trains, and realized timetables, on an invented junction station B."""

from dataclasses import replace

import pandas as pd
import pytest

from railcap.railway.connections import planned_connections
from railcap.railway.model import compile_railway
from railcap.railway.realized import realized_frame
from railcap.railway.train_facts import train_facts
from railcap_contracts.tables import CONNECTIONS
from tests.studies import line, repeated, study, train
from tests.study_files import assert_fault, faults_of

# The main line reaches B at 7:10, 7:40 and 8:10. The branch leaves B2, a part of B.
JUNCTION = study(
    line("A B C") + line("B2 D"),
    [
        *repeated("M", "A 7:00, B 7:10, C 7:20", times=3, every_s=1800, line="main"),
        *train("X", "A 6:55, (B) 7:05, C 7:15", line="main", category="Freight", priority=4),
        *train("b0", "B2 7:12, D 7:20", line="branch"),
        *train("b1", "B2 8:10:30, D 8:20", line="branch"),
        *train("b2", "B2 9:30, D 9:40", line="branch"),
    ],
    points={"B2": {"station": "B"}},
    line_type="suburban",
)


def connected(*rows, base=JUNCTION):
    frame = pd.DataFrame([{"point": "B", **row} for row in rows], index=range(2, len(rows) + 2))
    both = replace(base, connections=CONNECTIONS.frame(frame))
    timetable = compile_railway(both).timetable
    name = [timetable.train_ids[train] for train in timetable.train]
    return [(name[feeder], name[call], *times) for feeder, call, *times in planned_connections(both).tolist()]


def test_each_departure_of_a_line_waits_for_the_latest_arrival_that_makes_it_within_the_hour():
    assert connected({"feeder": "main", "train": "branch"}) == [("M0", "b0", 60, 180), ("M1", "b1", 60, 180)]
    quick = {"feeder": "main", "train": "branch", "transfer_s": 30, "max_wait_s": 0}
    assert connected(quick) == [("M0", "b0", 30, 0), ("M2", "b1", 30, 0)]


def test_a_named_pair_may_be_further_apart_and_a_later_row_holds():
    rows = {"feeder": "main", "train": "branch"}, {"feeder": "M0", "train": "b0", "max_wait_s": 600}
    assert connected(*rows)[0] == ("M0", "b0", 60, 600)
    assert connected({"feeder": "M0", "train": "b2"}) == [("M0", "b2", 60, 180)]


def test_the_stations_change_time_holds_for_its_parts():
    points = JUNCTION.points.assign(min_transfer_s=[None, 120.0, None, None, None])
    row = {"point": "B2", "feeder": "M0", "train": "b0"}
    assert connected(row, base=replace(JUNCTION, points=points)) == [("M0", "b0", 120, 180)]


@pytest.mark.parametrize(
    ("feeder", "waiting", "column", "words"),
    [
        ("M2", "b1", "train", "at least 60 s after M2"),
        ("main", "b2", "train", "at most an hour"),
        ("X", "b0", "feeder", "does not arrive and stop"),
        ("b0", "M1", "feeder", "does not arrive and stop"),
        ("M0", "X", "train", "does not stop at and leave"),
    ],
)
def test_a_connection_that_the_timetable_does_not_make_is_a_fault(feeder, waiting, column, words):
    faults = faults_of(connected, {"feeder": feeder, "train": waiting})
    assert_fault(faults, ("connections.csv", 2, column), words)


def test_train_facts_are_in_the_order_of_departure():
    freight, first, *_ = train_facts(JUNCTION)
    assert (freight.id, freight.freight, freight.priority, freight.line) == ("X", True, 4, "main")
    assert (first.id, first.freight, first.priority, first.line_type) == ("M0", False, None, "suburban")


def test_a_realized_timetable_has_the_passed_points_too():
    railway = compile_railway(study(line("A B C"), train("T", "A 0:00, C 0:20")))
    frame = realized_frame(railway, railway.timetable.event_s + 5)
    assert frame[["train", "point", "departure", "stop"]].to_numpy().tolist() == [
        ["T", "A", 5, True],
        ["T", "B", 605, False],
        ["T", "C", 1205, True],
    ]
