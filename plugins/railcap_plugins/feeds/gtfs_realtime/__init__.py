"""GTFS-Realtime trip updates."""

from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.hooks import hookimpl
from railcap_contracts.study import Format, Source
from railcap_plugins.feeds.common import signs

NAME = "gtfs-realtime"


@hookimpl
def railcap_feed() -> Format:
    return Format(name=NAME, title="GTFS-Realtime trip updates")


@hookimpl
def railcap_read_feed(source: Source, options: FeedOptions) -> Feed | None:
    if not signs.is_protobuf(source):
        return None
    from railcap_plugins.feeds.gtfs_realtime.reader import read_trip_updates

    return read_trip_updates(source, options)
