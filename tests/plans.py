"""Tiny invented plans of operation."""

import functools
from dataclasses import replace

import numpy as np
import pandas as pd

from railcap.runtime.plugins import load_plugins
from railcap.waiting.generation import Round, rounds
from railcap.waiting.plan import plan_of
from railcap.waiting.resolver import Resolver
from railcap.waiting.scores import Scores, score, shards
from railcap_contracts.tables import CONNECTIONS, PLAN
from railcap_contracts.waiting import WaitingOptions
from tests.studies import line, study, train


def service(name, every_min, calls, **columns):
    """The plan's rows for `A 0:00, B 0:10`, written as a train's."""
    rows = train(name, calls, every_min=every_min, **columns)
    return [{"service": row.pop("train"), **row} for row in rows]


def planned(links, rows, points=None, connections=(), **settings):
    def frame(table, rows):
        return table.frame(pd.DataFrame(list(rows), index=range(2, len(rows) + 2)))

    bare = study(links, [], points, **settings)
    return replace(bare, plan=frame(PLAN, rows), connections=frame(CONNECTIONS, connections))


def single_link(up=None, down=None, **settings):
    """An hourly train each way takes ten minutes over one track."""
    rows = service("Up", 60, "A 0:00, B 0:10", **up or {}) + service(
        "Down", 60, "B 0:00, A 0:10", **down or {}
    )
    return planned(line("A B", tracks=1, headway_s=120, clearing_s=0), rows, **settings)


def write_single_link(folder, name="Up"):
    folder.mkdir(exist_ok=True)
    runs = [f"{name},60,A,0:00,0:00", f"{name},60,B,0:10,0:10", "Down,60,B,0:00,0:00", "Down,60,A,0:10,0:10"]
    tables = {
        "points": ["id,name", "A,Aby", "B,Bro"],
        "links": ["from,to,length_km,tracks,headway_s,clearing_s", "A,B,12,1,120,0"],
        "plan": ["service,every_min,point,arrival,departure", *runs],
    }
    for table, rows in tables.items():
        (folder / f"{table}.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
    return folder


@functools.cache
def dispatcher(name):
    return load_plugins().dispatcher(name)


def resolver_of(study, **options):
    options = WaitingOptions(**options)
    return Resolver(plan_of(study, options), dispatcher(options.dispatch))


def generate(resolver, options):
    """As the service does, with the shards in this thread."""
    work = rounds(resolver.plan, options)
    step = next(work)
    while isinstance(step, Round):
        step = work.send(Scores.joined([score(resolver, part) for part in shards(resolver, step.starts)]))
    return step


def generated(study, timetables="all", **options):
    return generate(resolver_of(study, **options), WaitingOptions(timetables=timetables, **options))


def waiting_min(study, *starts, **options):
    """Of each train of a steady cycle, for these starts in steps."""
    resolved = resolver_of(study, **options).resolve(np.array(starts))
    assert resolved.repeats_after == 1
    return (resolved.waiting_s[0, resolved.cycle.last_arrival] / 60).tolist()
