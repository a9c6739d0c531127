"""TRUST train movements, as JSON."""

from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.hooks import hookimpl
from railcap_contracts.study import Format, Source
from railcap_plugins.feeds.common import signs

NAME = "trust"


@hookimpl
def railcap_feed() -> Format:
    return Format(name=NAME, title="TRUST train movements, as JSON")


@hookimpl
def railcap_read_feed(source: Source, options: FeedOptions) -> Feed | None:
    if not signs.has_json_key(source, "msg_type"):
        return None
    from railcap_plugins.feeds.trust.reader import read_messages

    return read_messages(source, options)
