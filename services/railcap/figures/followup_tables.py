"""A follow-up in words and tables of text, which the terminal and the report file share."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from railcap.figures.words import count
from railcap_contracts.followup import FollowUpFigures, PeriodFigures
from railcap_contracts.followup_figures import ComparedDeviation, Deviation, RecordCounts

Columns = Mapping[str, Callable[[Any], str]]


@dataclass(frozen=True)
class TextTable:
    title: str
    about: str
    texts: Columns
    numbers: Columns
    rows: Sequence[Any]
    ranked: bool = True
    """Worst first, so its first rows can stand alone."""

    def cells(self, most: int | None) -> list[list[str]]:
        columns = [*self.texts.values(), *self.numbers.values()]
        return [[cell(row) for cell in columns] for row in self.rows[: most if self.ranked else None]]


def late(seconds: float | None) -> str:
    """As minutes and seconds, with a sign."""
    if seconds is None:
        return ""
    minutes, rest = divmod(abs(whole := round(seconds)), 60)
    return f"{'−' if whole < 0 else '+' * (whole > 0)}{minutes}:{rest:02}"


def span(period: PeriodFigures) -> str:
    dates = " to ".join(dict.fromkeys(filter(None, (period.first_date, period.last_date))))
    return ", ".join(filter(None, (dates, count(period.days, "day"))))


def summary(period: PeriodFigures) -> list[str]:
    return [
        f"{period.punctuality_pct:.2f} % of {count(period.arrivals, 'arrival')} were on time. "
        f"Half were within {late(period.p50_s)} and 80 % within {late(period.p80_s)}.",
        f"Reliability is {period.reliability_pct:.2f} %: {count(period.cancelled_arrivals, 'arrival')} "
        f"cancelled. Of {count(period.runs, 'train')}, {period.cancelled_runs:,} cancelled wholly and "
        f"{period.partly_cancelled_runs:,} partly.",
        *[f"No time is reported for {count(period.unreported_arrivals, 'more arrival')}."]
        * bool(period.unreported_arrivals),
    ]


def account(record: RecordCounts) -> str:
    return (
        f"{count(record.files, 'file')} with {count(record.messages, 'message')}, {record.set_aside:,} of "
        f"them set aside. Of {count(record.reports, 'report')}, {record.duplicates:,} are duplicates, "
        f"{record.unmatched:,} unmatched and {record.unplanned:,} without a planned time."
    )


def route_title(result: FollowUpFigures, route: int) -> str:
    rows = [row for row in result.along if row.route == route]
    return f"{rows[0].name} → {rows[-1].name}"


def tables(result: FollowUpFigures) -> dict[str, TextTable]:
    return {name: table for name, table in _tables(result) if table.rows}


def _tables(result: FollowUpFigures) -> Iterator[tuple[str, TextTable]]:
    def figures(counted: str, on_time: bool = True) -> dict[str, Callable[[Any], str]]:
        columns: dict[str, Callable[[Any], str]] = {counted: lambda row: f"{row.observations:,}"}
        if on_time:
            columns["On time %"] = _on_time
            columns["before"] = _before(_on_time)
        columns |= {"P50": lambda row: late(row.p50_s), "P80": lambda row: late(row.p80_s)}
        columns["P80 before"] = _before(lambda row: late(row.p80_s))
        return {title: cell for title, cell in columns.items() if result.before or "before" not in title}

    train: Columns = {"Train": lambda row: row.train, "Group": lambda row: row.group}
    point: Columns = {"Point": lambda row: row.name}
    section: Columns = {"Section": lambda row: f"{row.from_name} → {row.to_name}"}
    grade: Columns = {"Grade": lambda row: row.grade}
    arrivals = figures("Arrivals")

    group: Columns = {"Group": lambda row: row.group or "(none)"}
    reliability: Columns = {"Made %": lambda row: f"{row.reliability_pct:.1f}"}
    yield "groups", TextTable("Lines and categories", "", group, {**arrivals, **reliability}, result.groups)
    about = "The latest pairs of train and point."
    yield "top", TextTable("Top 100", about, {**train, **point}, figures("Arrivals", False), result.top)
    about = "P50 and P80 are the means of those at the train's points."
    yield "trains", TextTable("Trains", about, train, {**arrivals, **grade}, result.trains)
    yield "points", TextTable("Points", "", point, arrivals, result.points)
    about, runs = "The time lost from one point to the next.", figures("Runs", False)
    yield "sections", TextTable("Sections", about, section, {**runs, **grade}, result.sections)

    allowance: Columns = {
        "Runs": lambda row: f"{row.runs:,}",
        "Planned": lambda row: late(row.planned_s).lstrip("+"),
        "Lost": lambda row: late(row.lost_s),
    }
    whose: Columns = {"Trains": lambda row: row.train or f"all {row.group}".strip(), **section}
    for verdict, does in (("too little", "lose time"), ("too much", "gain more than a usual supplement")):
        rows = [row for row in result.allowances if row.verdict == verdict]
        about = f"Four runs in five {does}."
        yield verdict, TextTable(f"{verdict.capitalize()} time", about, whose, allowance, rows)

    event: Columns = {**point, "Event": lambda row: row.event}
    change: Columns = {
        "Change P50": lambda row: late(row.change_p50_s),
        "Change P80": lambda row: late(row.change_p80_s),
    }
    for route in dict.fromkeys(row.route for row in result.along):
        along, title = [row for row in result.along if row.route == route], route_title(result, route)
        yield f"route {route}", TextTable(f"Along {title}", "", event, {**runs, **change}, along, False)
    hour: Columns = {"Hour": lambda row: f"{row.hour}:00"}
    yield "hours", TextTable("By hour", "", hour, arrivals, result.hours, False)
    weekday: Columns = {"Weekday": lambda row: row.weekday}
    yield "weekdays", TextTable("By weekday", "", weekday, arrivals, result.weekdays, False)


def _on_time(row: Deviation) -> str:
    return f"{row.punctuality_pct:.1f}"


def _before(cell: Callable[[Deviation], str]) -> Callable[[ComparedDeviation], str]:
    return lambda row: cell(row.before) if row.before else ""
