"""The follow-up reports, after Schittenhelm and Richter."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from railcap.followup.arrivals import Arrivals
from railcap.followup.reading import Reading
from railcap.followup.record import Record
from railcap.followup.routes import Routes
from railcap.followup.sections import FEWEST_RUNS, Sections
from railcap.followup.selection import of_groups, of_stretch, periods, short_period
from railcap.railway.arrays import Ints
from railcap_contracts.capacity import Assumption
from railcap_contracts.faults import InputError
from railcap_contracts.followup import FollowUp, FollowUpFigures, PeriodFigures
from railcap_contracts.followup_figures import Deviation
from railcap_contracts.rules import Rules

_OWN_SCALES = Assumption(
    table="method",
    column="grade",
    count=0,
    text="The grades and the verdicts on time allowances are railcap's own, and no railway's standard",
)


def follow_up(reading: Reading, asked: FollowUp, rules: Rules) -> FollowUpFigures:
    record = of_stretch(of_groups(reading.record, asked.groups, asked.exclude), asked.from_, asked.to)
    if asked.stops_only:
        record = record.of_events(record.events.stop)
    record, earlier = periods(record, asked.dates, asked.before)
    late_from_s = np.array([asked.late_from_s or rules.on_time_s(train) + 1 for train in record.trains])

    whole, tables = _of_period(record, late_from_s)
    routes = Routes(record)
    busiest = routes.busiest()
    tables["along"] = routes.along(busiest)
    before, tables_before, warnings = None, dict[str, pd.DataFrame](), short_period(record)
    if earlier:
        before, tables_before = _of_period(earlier, late_from_s, compared=True)
        tables_before["along"] = Routes(earlier).along(busiest)
        warnings += short_period(earlier, "The period compared with")

    tables["groups"] = tables["groups"].sort_values("punctuality_pct", kind="stable")
    for name in ("trains", "points", "sections"):
        tables[name] = _latest_first(tables[name])
    assumed = [] if asked.late_from_s else [_limits(record, late_from_s, rules)]
    return FollowUpFigures.model_validate(
        dict(whole)
        | {name: list(_rows(rows, tables_before.get(name))) for name, rows in tables.items()}
        | {
            "before": before,
            "record": reading.counts,
            "left_out": reading.left_out,
            "warnings": warnings,
            "assumptions": [*assumed, *reading.assumptions, _OWN_SCALES],
            "notes": reading.notes,
        }
    )


def _of_period(
    record: Record, late_from_s: Ints, compared: bool = False
) -> tuple[PeriodFigures, dict[str, pd.DataFrame]]:
    if not len(arrivals := Arrivals(record, late_from_s)):
        period = "the period compared with" if compared else "what is asked for"
        raise InputError(f"the record has no arrival with an actual and a planned time in {period}")
    whole = arrivals.whole()
    tables = arrivals.times() | {
        "groups": arrivals.groups(),
        "trains": arrivals.trains(),
        "points": arrivals.points(),
        "top": arrivals.pairs if compared else arrivals.top(),
    }
    del arrivals
    sections = Sections(record)
    tables["sections"] = sections.changes()
    return whole, tables if compared else tables | {"allowances": sections.allowances()}


def _latest_first(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.iloc[np.lexsort((-rows["p50_s"], -rows["p80_s"], rows["observations"] < FEWEST_RUNS))]


def _rows(rows: pd.DataFrame, before: pd.DataFrame | None) -> Iterator[dict[Any, Any]]:
    earlier = {}
    if before is not None and len(before):
        earlier = before[before.index.isin(rows.index)].filter(list(Deviation.model_fields)).to_dict("index")
    for key, row in zip(
        rows.index, rows.astype(object).where(rows.notna(), None).to_dict("records"), strict=True
    ):
        yield row | {"before": earlier.get(key)}


def _limits(record: Record, late_from_s: Ints, rules: Rules) -> Assumption:
    trains = np.unique(record.train[record.runs])
    limits_s, counts = np.unique(late_from_s[trains], return_counts=True)
    cases = [
        f"{limit_s} s ({n:,} train{'s' * int(n != 1)})" for limit_s, n in zip(limits_s, counts, strict=True)
    ]
    limits = " or ".join(cases) if len(cases) > 1 else f"{limits_s[0]} s"
    text = f"By the {rules.rule_set.name} rules an arrival is late from {limits}"
    return Assumption(table="method", column="late_from_s", count=len(trains), text=text)
