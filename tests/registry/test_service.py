import asyncio

import pytest

from railcap.registry import service as registry
from railcap.runtime.bus import Bus
from railcap_contracts.errors import NotFoundError
from railcap_contracts.faults import InputError
from tests.platforms import first, write_line


async def test_versions_say_what_changed_and_are_announced(network, line):
    async with network.host(registry.service), network.client() as client:
        one = await client.store(line)
        await client.store(write_line(line, trains=11))
        await client.store(write_line(line, trains=11, names=("Aby", "Bro", "Central")))
        (line / "demand.csv").write_text("origin,destination,from,until,passengers\nA,C,7:00,8:00,5\n")
        await client.store(line)
        (line / "study.toml").write_text('rules = "dk"')
        await client.store(line)
        history = await client.versions("line")
        announced = await first(5, client.events("line", kind="study-changed"))
        later = await first(1, client.events("line", kind="study-changed", after=announced[2].sequence))

    assert (one.points, one.links, one.trains) == (3, 2, 10)
    assert [(version.revision, version.changed) for version in history] == [
        (1, ("network", "timetable")),
        (2, ("timetable",)),
        (3, ("network",)),
        (4, ("demand",)),
        (5, ("settings",)),
    ]
    assert [dict(delivery.event) for delivery in announced] == [dict(version) for version in history]
    assert later == [announced[3]]


async def test_the_same_content_is_no_new_version_however_it_is_written(network, line):
    async with network.host(registry.service), network.client() as client:
        one = await client.store(line)
        (line / "links.csv").write_text("to;from;length_km;headway_s;tracks\n\nB;A;4,0;180;2\nC;B;6;180;2\n")
        assert await client.store(line) == one
        await client.store(write_line(line, trains=11))
        back = await client.store(write_line(line))
        announced = await first(3, client.events(kind="study-changed"))
    assert (back.version, back.revision) == (one.version, 3)
    assert [delivery.event.revision for delivery in announced] == [1, 2, 3]


async def test_a_refused_study_leaves_the_stored_version(network, line):
    async with network.host(registry.service), network.client() as client:
        good = await client.store(line)
        (line / "links.csv").write_text("from,to,length_km\nA,B,far\nB,C,near\n")
        with pytest.raises(InputError) as refusal:
            await client.store(line)
        assert [(fault.row, fault.column) for fault in refusal.value.faults] == [
            (2, "length_km"),
            (3, "length_km"),
        ]
        assert await client.versions("line") == [good]


async def test_rival_stores_each_get_a_revision(network, tmp_path):
    folders = [write_line(tmp_path / str(trains), trains) for trains in range(1, 7)]
    async with network.host(registry.service, registry.service), network.client() as client:
        stored = await asyncio.gather(*(client.store(folder, name="one") for folder in folders))
        assert sorted(version.revision for version in stored) == [1, 2, 3, 4, 5, 6]
        assert await client.versions("one") == sorted(stored, key=lambda version: version.revision)


async def test_a_store_that_fails_before_announcing_announces_once_when_tried_again(
    network, line, monkeypatch
):
    announce, failures = Bus.announce, [OSError("lost")]

    async def shaky(bus, event, once=None):
        if event.kind == "study-changed" and failures:
            raise failures.pop()
        await announce(bus, event, once)

    monkeypatch.setattr(Bus, "announce", shaky)
    async with network.host(registry.service), network.client() as client:
        await client.store(line)
        await client.store(write_line(line, trains=11))
        announced = await first(2, client.events(kind="study-changed"))
    assert not failures
    assert [delivery.event.revision for delivery in announced] == [1, 2]


async def test_any_name_is_a_study_of_its_own(network, line):
    names = ["*", ">", "a", "a.1", "Køge 2.0: 50%", "🚆" * 100]
    async with network.host(registry.service), network.client() as client:
        assert await client.studies() == []
        for name in names:
            assert (await client.store(line, name=name)).revision == 1
        assert [version.study for version in await client.studies()] == sorted(names)
        assert len(await client.versions("*")) == 1
        with pytest.raises(NotFoundError):
            await client.versions("b")
        with pytest.raises(InputError, match="100 characters"):
            await client.store(line, name="x" * 101)
