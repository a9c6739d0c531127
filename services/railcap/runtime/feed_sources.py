"""What is done before and after any feed plugin is asked."""

import gzip
import io
import zlib
import zoneinfo

from railcap.runtime.plugin_calls import Plugin
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.feeds import REPORT_COLUMNS, Feed, FeedOptions
from railcap_contracts.findings import did_you_mean
from railcap_contracts.study import Source
from railcap_contracts.tables import POINTS

MOST_UNPACKED_BYTES = 2 * 2**30
MOST_INFLATION = 200
"""Feeds pack to between a fifth and a fiftieth of their size."""
_HARMLESS_BYTES = 32 * 2**20
_GZIP = b"\x1f\x8b"


def check_options(options: FeedOptions) -> None:
    if (name := options.timezone) is not None:
        try:
            zoneinfo.ZoneInfo(name)
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError) as error:
            hint = did_you_mean(name, zoneinfo.available_timezones())
            raise InputError(f"there is no time zone {name!r}{hint}") from error


def unpacked(source: Source) -> Source:
    if not source.content.startswith(_GZIP):
        return source
    most = min(MOST_UNPACKED_BYTES, _HARMLESS_BYTES + MOST_INFLATION * len(source.content))
    try:
        with gzip.open(io.BytesIO(source.content)) as file:
            content = file.read(most + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError([Fault(file=source.name, cause="the gzip file is damaged or cut short")]) from error
    if len(content) > most:
        raise InputError([Fault(file=source.name, cause=f"it unpacks to more than {most:,} bytes; split it")])
    return Source(source.name, content)


def check_feed(feed: Feed, plugin: Plugin) -> None:
    dtypes = getattr(feed.reports, "dtypes", {})
    if {name: str(dtype) for name, dtype in dtypes.items()} != REPORT_COLUMNS:
        raise plugin.blame("returned reports without their columns; build them with report_frame")
    if list(getattr(feed.set_aside, "columns", ())) != ["message", "cause"]:
        raise plugin.blame("returned messages set aside without their columns; use set_aside_frame")
    if list(getattr(feed.points, "columns", ())) != [column.name for column in POINTS.columns]:
        raise plugin.blame("returned points without their columns; build them with POINTS.frame")
