"""railcap's own observations or realized timetable: JSON or a table."""

from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.hooks import hookimpl
from railcap_contracts.study import Format, Source
from railcap_plugins.feeds.common import signs

NAME = "plain"


@hookimpl
def railcap_feed() -> Format:
    return Format(name=NAME, title="railcap's own observations or realized timetable: JSON or a table")


@hookimpl
def railcap_read_feed(source: Source, options: FeedOptions) -> Feed | None:
    if not (
        signs.has_json_key(source, "train", "point")
        or signs.is_empty_list(source)
        or signs.may_be_table(source)
    ):
        return None
    from railcap_plugins.feeds.plain.reader import read_plain

    return read_plain(source, options)
