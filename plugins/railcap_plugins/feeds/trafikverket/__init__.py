"""Trafikverket announcements and stations: JSON or a saved table."""

from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.hooks import hookimpl
from railcap_contracts.study import Format, Source
from railcap_plugins.feeds.common import signs

NAME = "trafikverket"


@hookimpl
def railcap_feed() -> Format:
    return Format(name=NAME, title="Trafikverket announcements and stations: JSON or a saved table")


@hookimpl
def railcap_read_feed(source: Source, options: FeedOptions) -> Feed | None:
    if not (signs.has_json_key(source, "LocationSignature", "RESPONSE") or signs.may_be_table(source)):
        return None
    from railcap_plugins.feeds.trafikverket.reader import read_announcements

    return read_announcements(source, options)
