import copy
import gzip
import json
import random
import subprocess
import sys

import pandas as pd
import pytest

from railcap.runtime.plugins import Plugins
from railcap_contracts.errors import PluginError
from railcap_contracts.faults import InputError
from railcap_contracts.feeds import Feed, FeedOptions
from railcap_contracts.hooks import hookimpl
from railcap_contracts.study import Format, Source
from tests.feeds import (
    announcement,
    at,
    call,
    finnish_train,
    journey,
    movement,
    observation,
    read,
    realtime,
    siri,
    trip_update,
)

JSON = {
    "plain": observation(date="2026-03-04", sequence=2, stop=True),
    "trafikverket": announcement(),
    "digitraffic": finnish_train(("A", "DEPARTURE", "07:00", {"cancelled": False})),
    "trust": movement(at("07:01"), at("07:00"), planned_timestamp=at("07:00")),
}
SAMPLES = [
    *((name, json.dumps([message]).encode()) for name, message in JSON.items()),
    ("siri-et", siri(journey(call("A", Order="1", AimedDepartureTime="07:00"))).encode()),
    ("gtfs-realtime", realtime(trip_update({"stop_id": "B", "arrival": {"time": at("07:10")}}))),
    ("plain", pd.DataFrame([observation()]).to_csv().encode()),
    ("plain", pd.DataFrame([observation()]).to_parquet()),
    ("plain", b"date,train,point,arrival,departure\n2026-03-04,1,A,,7:00\n"),
]
NAMES = [name for name, _ in SAMPLES]
ODD = [None, True, -1, 1e300, float("nan"), 10**30, "", "x", "\ud800", "9999-12-31T23:59:59", [], [[]], {}]


@pytest.mark.parametrize(("name", "content"), SAMPLES, ids=NAMES)
def test_a_feed_is_known_by_its_content_even_gzipped(name, content):
    feed = read(gzip.compress(content))
    assert (feed.format, feed.messages, len(feed.reports)) == (name, 1, 1)


@pytest.mark.parametrize(
    "quiet", ["[]", siri(), realtime(), {"RESPONSE": {"RESULT": [{"TrainAnnouncement": []}]}}]
)
def test_a_feed_with_no_news_is_empty(quiet):
    feed = read(quiet)
    assert (feed.messages, len(feed.reports), len(feed.set_aside)) == (0, 0, 0)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is no feed that railcap reads: digitraffic"),
        ("<html>Bad gateway</html>", "is no feed"),
        (gzip.compress(b"[]")[:-3], "gzip file is damaged"),
        (siri(journey())[:-9], "not well-formed XML"),
        ("<Siri><ServiceDelivery/></Siri>", "no EstimatedTimetableDelivery"),
        ("<Siri><ErrorCondition>No access</ErrorCondition></Siri>", "an error: No access"),
        (realtime(trip_update())[:-3], "cut short"),
        (json.dumps([observation()] * 2, indent=1)[:-9], "not whole JSON"),
        ({"RESPONSE": {"RESULT": [{"ERROR": {"MESSAGE": "No access"}}]}}, "an error: No access"),
        ("train,point,time\n", "need a column 'event'"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 45 else "",
)
def test_a_source_without_messages_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_record_that_was_cut_off_loses_its_last_line_only():
    feed = read("\n".join([json.dumps([observation()] * 2)] * 2)[:-5])
    assert (len(feed.reports), feed.set_aside.to_numpy().tolist()) == (2, [[3, "the line is not whole JSON"]])


def test_an_unknown_time_zone_is_named():
    with pytest.raises(InputError, match="did you mean 'Europe/Oslo'"):
        read("[]", timezone="Europe/Olso")


def test_a_gzip_file_that_swells_is_refused(monkeypatch):
    monkeypatch.setattr("railcap.runtime.feed_sources.MOST_UNPACKED_BYTES", 99)
    with pytest.raises(InputError, match="more than 99 bytes"):
        read(gzip.compress(b" " * 100))


def spoilt(message, dice):
    message = part = copy.deepcopy(message)
    while True:
        key = dice.choice(list(part) if isinstance(part, dict) else range(len(part)))
        if not isinstance(part[key], dict | list) or dice.random() < 0.2:
            part[key] = dice.choice(ODD)
            return message
        part = part[key]


@pytest.mark.parametrize("name", JSON)
def test_every_odd_message_is_read_or_set_aside(name):
    dice = random.Random(1)
    feed = read([JSON[name], *(spoilt(JSON[name], dice) for _ in range(300))])
    assert len(feed.reports) + len(feed.set_aside) <= feed.messages == 301
    assert len(feed.reports) > 0 < len(feed.set_aside)


@pytest.mark.parametrize(("name", "content"), SAMPLES, ids=NAMES)
def test_damaged_bytes_end_in_a_result_or_a_clear_error(name, content):
    dice = random.Random(2)
    for _ in range(6):
        damaged = bytearray(content)
        place = dice.randrange(len(damaged))
        damaged[place : place + dice.choice((0, 1, 1, 9))] = dice.randbytes(dice.choice((0, 1, 1)))
        try:
            feed = read(bytes(damaged))
        except InputError as error:
            assert error.faults[0].file == "feed"
        else:
            assert len(feed.set_aside) <= feed.messages


def test_a_feed_plugin_that_returns_nonsense_is_named():
    class Odd:
        @hookimpl
        def railcap_feed(self):
            return Format(name="odd", title="Odd")

        @hookimpl
        def railcap_read_feed(self):
            return Feed(format="odd", messages=1, reports=pd.DataFrame({"train": ["1"]}))

    plugins = Plugins()
    plugins.register(Odd(), "odd")
    with pytest.raises(PluginError, match="plugin odd returned reports without their columns"):
        plugins.read_feed(Source("a", b""), FeedOptions())
    with pytest.raises(PluginError, match="another plugin has a feed of that name"):
        plugins.register(Odd(), "again")


def test_loading_the_feeds_imports_no_parser():
    code = (
        "import sys; from railcap_plugins.feeds import digitraffic, gtfs_realtime, plain, siri;"
        "from railcap_plugins.feeds import trafikverket, trust;"
        "sys.exit(bool({'lxml', 'google.transit', 'pandas', 'pyarrow'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
