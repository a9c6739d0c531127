import random

import pandas as pd
import pytest

from railcap.runtime import stores
from railcap.runtime.studies import Studies
from railcap_contracts.errors import NotFoundError, RailcapError
from railcap_contracts.results import Blob
from railcap_contracts.study import BlockingSettings, Study, StudySettings
from railcap_contracts.tables import POINTS, TABLES


@pytest.mark.parametrize("size", [0, 1, 3_000_000])
async def test_objects_come_back_and_are_stored_once(network, size):
    content = random.Random(1).randbytes(size)
    async with network.bus() as bus:
        blob = await bus.objects.put(content)
        before = (await bus.js.stream_info(f"OBJ_{stores.OBJECTS}")).state.last_seq
        assert await bus.objects.put(content) == blob
        assert (await bus.js.stream_info(f"OBJ_{stores.OBJECTS}")).state.last_seq == before
        assert await bus.objects.get(blob) == content


async def test_a_missing_object_is_not_found(network):
    async with network.bus() as bus:
        with pytest.raises(NotFoundError):
            await bus.objects.get(Blob(sha256="0" * 64, size=1))


async def test_a_stored_study_keeps_its_values_row_numbers_and_what_was_assumed(network):
    points = pd.DataFrame({"id": ["007", "Å"], "tracks": [2, None], "flyover": [None, True]}, index=[2, 5])
    study = Study(
        settings=StudySettings(headway_s=180, blocking=BlockingSettings(setup_s=6)),
        points=POINTS.frame(points),
        files={"points": "Points.csv"},
    )
    async with network.bus() as bus:
        await Studies(bus).save("v", study)
        loaded = await Studies(bus).load("v")
    for table in TABLES:
        pd.testing.assert_frame_equal(getattr(loaded, table), getattr(study, table))
    assert loaded.settings.model_fields_set == {"headway_s", "blocking"}
    assert loaded.settings.blocking.model_fields_set == {"setup_s"}
    assert loaded.file_of("points") == "Points.csv"


async def test_a_store_from_a_later_railcap_is_refused(network):
    async with network.bus() as bus:
        await (await bus.js.key_value(stores.META)).put("format", b"99")
    with pytest.raises(RailcapError, match="format 99"):
        async with network.bus():
            pass


async def test_reading_all_records_misses_none_and_leaves_no_consumer(network):
    async with network.bus() as bus:
        bucket = await bus.js.create_key_value(bucket="listed")
        records = stores.Records(bus.js, "listed", bucket, Blob)
        assert await records.all() == []
        blobs = [Blob(sha256="0" * 64, size=size) for size in range(3)]
        for blob in blobs:
            await records.replace(f"key.{blob.size}", blob, 0)
        for _ in range(300):
            assert await records.all() == blobs
        assert (await bus.js.stream_info("KV_listed")).state.consumer_count == 0
