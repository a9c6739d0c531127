"""Which services run on which dates."""

import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from railcap_contracts.faults import Fault, InputError
from railcap_plugins.formats.gtfs import cells
from railcap_plugins.formats.gtfs.cells import Flags, Ints
from railcap_plugins.formats.gtfs.feed import Feed

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_EPOCH = datetime.date(1970, 1, 1)


class Calendar:
    """calendar.txt and calendar_dates.txt, of which either may be absent. Days are counted from 1970."""

    def __init__(self, feed: Feed) -> None:
        if "calendar.txt" not in feed and "calendar_dates.txt" not in feed:
            feed.fault("calendar.txt", "a GTFS feed needs this file or calendar_dates.txt")
        weeks = feed.table("calendar.txt", ["service_id", *WEEKDAYS, "start_date", "end_date"], needed=False)
        weeks = cells.without_repeats(feed, weeks, "service_id")
        dates = feed.table("calendar_dates.txt", ["service_id", "date", "exception_type"], needed=False)
        dates = dates.drop_duplicates(["service_id", "date"], keep="last")
        for weekday in WEEKDAYS:
            cells.check_choices(feed, weeks, weekday, ("0", "1"))
        cells.check_choices(feed, dates, "exception_type", ("1", "2"))
        # The services of calendar.txt come first, so that a row of it has its service's number.
        self.service_ids = pd.concat([weeks["service_id"], dates["service_id"]]).drop_duplicates()
        self._runs_on = (weeks[list(WEEKDAYS)] == "1").to_numpy(bool)
        self._first_day = cells.day_numbers(feed, weeks, "start_date")
        self._last_day = cells.day_numbers(feed, weeks, "end_date")
        self._exception_service = cells.positions(dates["service_id"], self.service_ids)
        self._exception_day = cells.day_numbers(feed, dates, "date")
        self._exception_adds = (dates["exception_type"] == "1").to_numpy()

    def running(self, date: datetime.date) -> Flags:
        """For each service, whether it runs on the date."""
        day = (date - _EPOCH).days
        services = np.arange(len(self.service_ids))
        running = self._in_weekly_pattern(services, np.full(len(services), day))
        today = self._exception_day == day
        running[self._exception_service[today]] = self._exception_adds[today]
        return running

    def trips_by_day(self, trip_service: Ints) -> tuple[Ints, Ints]:
        """The days on which any of these trips run, and how many run on each."""
        trips = np.bincount(trip_service, minlength=len(self.service_ids))
        named = np.concatenate([self._first_day, self._last_day, self._exception_day])
        if not len(named):
            return named, named
        origin = named.min()
        days = np.arange(origin, named.max() + 2)
        total = np.zeros(len(days), np.int64)
        for weekday in range(7):
            rows = np.flatnonzero(self._runs_on[:, weekday] & (self._first_day <= self._last_day))
            starting = np.bincount(self._first_day[rows] - origin, trips[rows], len(days))
            ending = np.bincount(self._last_day[rows] + 1 - origin, trips[rows], len(days))
            total += np.cumsum(starting - ending).astype(np.int64) * (_weekday(days) == weekday)
        usual = self._in_weekly_pattern(self._exception_service, self._exception_day)
        change = (self._exception_adds.astype(np.int64) - usual) * trips[self._exception_service]
        np.add.at(total, self._exception_day - origin, change)
        return days[total > 0], total[total > 0]

    def _in_weekly_pattern(self, service: Ints, day: Ints) -> Flags:
        weekly = service < len(self._runs_on)
        row, day = service[weekly], day[weekly]
        within = (self._first_day[row] <= day) & (day <= self._last_day[row])
        weekly[weekly.copy()] = within & self._runs_on[row, _weekday(day)]
        return weekly


def choose_date(
    feed: Feed, calendar: Calendar, trip_service: Ints, asked: datetime.date | None
) -> datetime.date:
    """The date asked for if any of the trips run then, or with none asked for, a typical weekday."""
    if asked and calendar.running(asked)[trip_service].any():
        return asked
    days, trips = calendar.trips_by_day(trip_service)
    if not len(days):
        raise InputError([Fault(file=feed.name, cause="the calendar gives its trains no date to run on")])
    typical = _date(_typical_day(days, trips))
    if asked:
        nearest = np.sort(days[np.argsort(np.abs(days - (asked - _EPOCH).days), kind="stable")[:3]])
        cause = (
            f"no trains run on {asked}. The feed has trains on {len(days):,} of the days from "
            f"{_date(days[0])} to {_date(days[-1])}; the nearest: "
            f"{', '.join(str(_date(day)) for day in nearest)}. A typical day is --date {typical}"
        )
        raise InputError([Fault(file=feed.name, cause=cause)])
    kind = "weekday" if typical.weekday() < 5 else "day"
    feed.notes.append(
        f"No date was given, so a typical {kind} was taken: {WEEKDAYS[typical.weekday()].title()} {typical}."
    )
    return typical


def clocks_change(date: datetime.date, zone: ZoneInfo) -> bool:
    """Whether noon less twelve hours is not midnight."""
    midnight, noon = (datetime.datetime.combine(date, datetime.time(hour), zone) for hour in (0, 12))
    return midnight.utcoffset() != noon.utcoffset()


def _typical_day(days: Ints, trips: Ints) -> int:
    """The first Tuesday to Thursday with the median count, leaving aside holidays and a feed's thin tail."""
    for weekdays in ((1, 2, 3), (0, 4)):
        if (fitting := np.isin(_weekday(days), weekdays)).any():
            days, trips = days[fitting], trips[fitting]
            break
    full = np.sort(trips[trips >= 0.75 * trips.max()])
    return int(days[np.argmax(trips == full[len(full) // 2])])


def _weekday(day: Ints) -> Ints:
    return (day + _EPOCH.weekday()) % 7


def _date(day: int) -> datetime.date:
    return _EPOCH + datetime.timedelta(days=int(day))
