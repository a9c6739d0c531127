"""Digitraffic trains and stations, as JSON."""

from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.hooks import hookimpl
from railcap_contracts.study import Format, Source
from railcap_plugins.feeds.common import signs

NAME = "digitraffic"


@hookimpl
def railcap_feed() -> Format:
    return Format(name=NAME, title="Digitraffic trains and stations, as JSON")


@hookimpl
def railcap_read_feed(source: Source, options: FeedOptions) -> Feed | None:
    if not signs.has_json_key(source, "timeTableRows", "stationShortCode"):
        return None
    from railcap_plugins.feeds.digitraffic.reader import read_trains

    return read_trains(source, options)
