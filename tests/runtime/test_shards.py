"""Shards on a real broker, with an invented service that squares numbers."""

import asyncio

import pytest

from railcap.runtime import stores
from railcap.runtime.jobs import Jobs
from railcap.runtime.service import Service
from railcap.runtime.shards import IN_FLIGHT
from railcap_contracts.base import Contract
from railcap_contracts.errors import JobCancelledError, RailcapError
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.jobs import JobKind, Request


class Number(Request):
    n: int


class Numbers(Contract):
    values: tuple[int, ...]
    padding: str = ""


SQUARES = JobKind("squaring", "squares", Number, Numbers)
SQUARE = JobKind("squaring", "square", Number, Numbers)


def squaring(in_shard=None, in_parent=None, kind=SQUARE):
    service = Service("squaring")
    service.started, service.ended = [], []

    @service.does(SQUARES)
    async def squares(request, work):
        values = []
        shards = work.jobs.run_shards(kind, (Number(study=request.study, n=n) for n in range(request.n)))
        async for result in shards:
            values += result.values
            if in_parent:
                await in_parent()
        return Numbers(values=tuple(values))

    @service.does(SQUARE)
    async def square(request, work):
        service.started.append(request.n)
        try:
            if in_shard:
                await in_shard(request.n)
        finally:
            service.ended.append(request.n)
        return Numbers(values=(request.n**2,), padding="x" * 1_200_000 * (request.n == 5))  # Over a message

    return service


async def until(condition):
    while not condition():
        await asyncio.sleep(0.01)


async def stored(bus):
    """Messages that are queued, and kept as job records, objects, outcomes and dead letters."""
    streams = (stores.QUEUE, f"KV_{stores.JOBS}", f"OBJ_{stores.OBJECTS}", stores.SHARDS, stores.DEAD_LETTERS)
    return [(await bus.js.stream_info(name)).state.messages for name in streams]


async def drained(bus):
    while (counts := await stored(bus))[0]:
        await asyncio.sleep(0.01)
    return counts


async def test_copies_share_the_shards_and_results_come_in_order_and_leave_nothing(network):
    copies = [squaring(lambda n: asyncio.sleep(0.1 * (n == 0))) for _ in range(2)]
    async with network.host(*copies, concurrency=1), network.bus() as bus:
        result = await Jobs(bus).run(SQUARES, Number(study="s", n=40))
        assert result.values == tuple(n * n for n in range(40))
        assert all(copy.started for copy in copies)
        assert sorted(copies[0].started + copies[1].started) == list(range(40))
        # The parent's record, and the description and one chunk of its result.
        assert await drained(bus) == [0, 1, 2, 0, 0]
        assert (await bus.js.stream_info(stores.EVENTS)).state.messages == 3


async def test_parents_that_fill_their_lanes_do_not_block_their_shards(network):
    async with network.host(squaring(), concurrency=1), network.bus() as bus:
        results = await asyncio.gather(*(Jobs(bus).run(SQUARES, Number(study=s, n=3)) for s in "abc"))
        assert [result.values for result in results] == [(0, 1, 4)] * 3


async def test_an_outcome_that_the_parent_does_not_hear_of_is_found(network, monkeypatch):
    async def deaf(batch):
        pass

    monkeypatch.setattr("railcap.runtime.shards._Batch.listen", deaf)
    monkeypatch.setattr("railcap.runtime.shards._POLL_S", 0.02)
    async with network.host(squaring()), network.bus() as bus:
        assert (await Jobs(bus).run(SQUARES, Number(study="s", n=6))).values == (0, 1, 4, 9, 16, 25)


async def test_a_shard_that_crashes_is_tried_again_and_then_fails_its_parent(network):
    async def crash(n):
        raise OSError("out of order")

    service = squaring(crash)
    async with network.host(service, attempts=2), network.bus() as bus:
        with pytest.raises(RailcapError, match="gave up on the square job: OSError: out of order"):
            await Jobs(bus).run(SQUARES, Number(study="s", n=1))
        assert service.started == [0, 0]


async def test_a_job_cannot_be_its_own_shard(network):
    async with network.host(squaring(kind=SQUARES)), network.bus() as bus:
        with pytest.raises(RailcapError, match="lanes that its own shards need"):
            await Jobs(bus).run(SQUARES, Number(study="s", n=2))


async def test_a_slow_parent_has_few_shards_ahead_and_cancelling_it_ends_them(network):
    async def last_never_ends(n):
        await asyncio.sleep(1000 * (n == IN_FLIGHT - 1))

    service = squaring(last_never_ends, in_parent=lambda: asyncio.sleep(1000))
    async with network.host(service), network.bus() as bus:
        jobs = Jobs(bus)
        job = await jobs.submit(SQUARES, Number(study="s", n=10**9))
        await until(lambda: len(service.ended) == IN_FLIGHT - 1 and len(service.started) == IN_FLIGHT)
        assert [each.id for each in await jobs.all()] == [job.id]
        with pytest.raises(JobCancelledError):
            await jobs.result(await jobs.cancel(job.id))
        assert await drained(bus) == [0, 1, 0, 0, 0]
        assert sorted(service.ended) == list(range(IN_FLIGHT))


async def test_a_shards_fault_reaches_the_caller_and_the_other_shards_are_dropped(network):
    fault = Fault(cause="too odd", file="numbers.csv", row=3)

    async def second_fails(n):
        if n == 1:
            raise InputError([fault])
        await asyncio.sleep(1000 * (n > 1))

    service = squaring(second_fails)
    async with network.host(service), network.bus() as bus:
        with pytest.raises(InputError) as refusal:
            await Jobs(bus).run(SQUARES, Number(study="s", n=20))
        assert refusal.value.faults == [fault]
        assert await drained(bus) == [0, 1, 2, 0, 0]
        assert max(service.started) <= 3
