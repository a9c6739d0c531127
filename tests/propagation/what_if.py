"""Short ways to ask what some delays lead to."""

from functools import cache

import pytest

from railcap.propagation.consequences import follow_delays
from railcap.runtime.plugins import load_plugins
from railcap_contracts.clock import format_time
from railcap_contracts.delays import DelayQuestion
from railcap_contracts.faults import InputError
from tests.studies import line, study, train

CASE_4 = study(
    line("A B C D E", headway_s=300),
    train("IC", "A 7:00, B 7:07, (C) 7:17, (D) 7:27, E 7:37", priority=1)
    + train("L1", "B 7:15, C 7:30, D 7:45, E 8:00", priority=2)
    + train("L2", "B 7:45, C 8:00, D 8:15, E 8:30", priority=2),
    {"C": {"kind": "halt"}, "D": {"kind": "halt"}},
)
"""Landex's fourth case, in chapter 10."""

plugins = cache(load_plugins)


def followed(of_study, *delays, dispatch="fixed-order", **asked):
    """The findings and the realized timetable. One text serves for a list of one."""
    lists = {name: [v] if isinstance(v, str) and name != "along" else v for name, v in asked.items()}
    question = DelayQuestion(delay=delays, dispatch=dispatch, **lists)
    return follow_delays(of_study, question, plugins().rules("uic"), plugins().dispatcher)


def day(*arguments, **asked):
    return followed(*arguments, **asked)[0]


def late(found):
    return {row.train: row.arrival_delay_s for row in found.trains if row.arrival_delay_s != 0}


def tree(found):
    return [f"{'  ' * step.depth}{step.train} {step.lost_s} {step.kind}" for step in found.causes]


def realized(*arguments, **asked):
    """Each listed train as text such as `A -7:00, B 7:10-7:11 skipped`."""
    trains = {}
    for row in followed(*arguments, **asked)[1].itertuples():
        times = "-".join(
            format_time(time_s) if time_s >= 0 else "" for time_s in (row.arrival, row.departure)
        )
        trains.setdefault(row.train, []).append(f"{row.point} {times} {row.status}".removesuffix(" ran"))
    return {name: ", ".join(calls) for name, calls in trains.items()}


def refusal(*arguments, **asked):
    with pytest.raises(InputError) as error:
        followed(*arguments, **asked)
    return "\n".join(map(str, error.value.faults))
