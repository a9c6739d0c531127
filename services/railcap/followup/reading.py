"""From feeds to a record, with an account of what was left out."""

import datetime
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from railcap.followup.compacting import RecordBuilder
from railcap.followup.record import UNDATED, Record
from railcap.railway.matching import joined, match_reports, merge_reports
from railcap_contracts.capacity import Assumption
from railcap_contracts.faults import InputError
from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.followup_figures import LeftOut, RecordCounts
from railcap_contracts.study import Study
from railcap_contracts.tables import POINTS

_BATCH_ROWS = 500_000
_MOST_LISTED = 20


@dataclass(frozen=True, eq=False)
class Reading:
    record: Record
    counts: RecordCounts
    left_out: tuple[LeftOut, ...]
    assumptions: tuple[Assumption, ...]
    notes: tuple[str, ...]


def feed_options(number: int, timezone: str | None, study: Study | None) -> FeedOptions:
    """For the file of this number."""
    if study:
        timezone = timezone or study.settings.timezone
    return FeedOptions(timezone=timezone, date=UNDATED + datetime.timedelta(days=number))


def read_record(
    feeds: list[tuple[str, Feed]], study: Study | None = None, ids: pd.DataFrame | None = None
) -> Reading:
    """It empties `feeds`, which are named by their files, so that each is freed once it has been used."""
    if ids is not None and not study:
        raise InputError("a table of foreign ids needs a study to match to")
    counts = Counter(
        files=len(feeds),
        messages=sum(feed.messages for _, feed in feeds),
        set_aside=sum(len(feed.set_aside) for _, feed in feeds),
        reports=sum(len(feed.reports) for _, feed in feeds),
    )
    set_aside = _gathered([row for name, feed in feeds for row in _set_aside(name, feed)])
    notes = tuple(dict.fromkeys(note for _, feed in feeds for note in feed.notes))[:_MOST_LISTED]
    places = [feed.points for _, feed in feeds if len(feed.points)] or [POINTS.frame()]
    tables = [feed.reports for _, feed in feeds if len(feed.reports)]
    feeds.clear()

    builder, unmatched = RecordBuilder(), list[LeftOut]()
    for batch in map(joined, _whole_days(tables)):
        if study:
            matching = match_reports(batch, study, ids)
            reports, distinct = matching.reports, len(matching.reports) + matching.unmatched["reports"].sum()
            if (batch["event"] == "onward").any():  # Matching has made a row for each event that it covers.
                distinct = len(merge_reports([batch]))
            unmatched += _unmatched(matching.unmatched)
        else:
            distinct = len(reports := merge_reports([batch]))
        counts["duplicates"] += len(batch) - int(distinct)
        builder.add(reports)
    counts["unmatched"], counts["unplanned"] = sum(row.count for row in unmatched), builder.unplanned
    left_out = (*set_aside, *_gathered(unmatched))
    if not builder:
        raise InputError(_why_empty(counts, left_out))
    assumed = Assumption(
        table="method",
        column="timezone",
        count=builder.without_offset,
        text="The files do not say what the local time is, so hours are those of UTC. Give a time zone",
    )
    assumptions = (assumed,) if assumed.count else ()
    return Reading(builder.record(study, places), RecordCounts(**counts), left_out, assumptions, notes)


def _whole_days(tables: list[pd.DataFrame]) -> Iterator[list[pd.DataFrame]]:
    """Batches that share no service day, so that each can be merged alone. It empties `tables`."""
    if any(table["day"].hasnans for table in tables):
        yield tables
        return
    tables.sort(key=lambda table: table["day"].min(), reverse=True)
    while tables:
        batch = [tables.pop()]
        rows, last_day = len(batch[0]), batch[0]["day"].max()
        while tables and (rows < _BATCH_ROWS or tables[-1]["day"].min() <= last_day):
            batch.append(tables.pop())
            rows, last_day = rows + len(batch[-1]), max(last_day, batch[-1]["day"].max())
        yield batch


def _set_aside(file: str, feed: Feed) -> Iterator[LeftOut]:
    if len(feed.set_aside):
        for cause, messages in feed.set_aside.groupby("cause")["message"]:
            where = f"{file}, message {messages.min()}"
            yield LeftOut(kind="set aside", where=where, cause=str(cause), count=len(messages))


def _unmatched(rows: pd.DataFrame) -> Iterator[LeftOut]:
    for cause, same in rows.groupby("cause", observed=True):
        where = " at ".join(filter(None, same[["train", "point"]].iloc[0]))
        yield LeftOut(kind="unmatched", where=where, cause=str(cause), count=int(same["reports"].sum()))


def _gathered(rows: list[LeftOut]) -> list[LeftOut]:
    """A row for each of the commonest causes."""
    totals, firsts = Counter[str](), dict[str, LeftOut]()
    for row in rows:
        totals[row.cause] += row.count
        firsts.setdefault(row.cause, row)
    return [firsts[cause].model_copy(update={"count": n}) for cause, n in totals.most_common(_MOST_LISTED)]


def _why_empty(counts: Counter[str], left_out: tuple[LeftOut, ...]) -> str:
    if counts["unplanned"] and not counts["unmatched"]:
        return "the files have no planned times; give the study that holds their timetable"
    example = f". {left_out[-1].where}: {left_out[-1].cause}" if left_out else ""
    return (
        f"the files hold no train with a planned time: of {counts['messages']:,} messages "
        f"{counts['set_aside']:,} were set aside, and {counts['unmatched']:,} reports are unmatched{example}"
    )
