"""GTFS schedule feeds: one service day's trains and their stations. The registry works out the tracks."""

from railcap_contracts.hooks import hookimpl
from railcap_contracts.study import Format, ReadOptions, Source, Study
from railcap_plugins.formats.archive import open_archive

_TELLTALE_FILES = ("stop_times.txt", "trips.txt", "stops.txt", "routes.txt")


@hookimpl
def railcap_format() -> Format:
    return Format(name="gtfs", title="GTFS schedule feed")


@hookimpl
def railcap_read_study(source: Source, options: ReadOptions) -> Study | None:
    archive = open_archive(source)
    if archive is None or not any(name.lower().split("/")[-1] in _TELLTALE_FILES for name in archive.names):
        return None
    # Imported here, so that listing the plugins does not load pandas.
    from railcap_plugins.formats.gtfs.reader import read_feed

    return read_feed(archive, options)
