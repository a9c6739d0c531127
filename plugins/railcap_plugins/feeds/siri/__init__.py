"""SIRI Estimated Timetable, as XML."""

import re

from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.hooks import hookimpl
from railcap_contracts.study import Format, Source
from railcap_plugins.feeds.common import signs

NAME = "siri-et"


@hookimpl
def railcap_feed() -> Format:
    return Format(name=NAME, title="SIRI Estimated Timetable, as XML")


@hookimpl
def railcap_read_feed(source: Source, options: FeedOptions) -> Feed | None:
    if not re.match(r"(?s)<.*?\b(Siri|EstimatedTimetableDelivery)\b", signs.start_of(source)):
        return None
    from railcap_plugins.feeds.siri.reader import read_journeys

    return read_journeys(source, options)
