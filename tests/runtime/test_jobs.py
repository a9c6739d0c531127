"""The job machinery on a real broker, with an invented service whose work the tests control."""

import asyncio
import threading
import time

import pytest

from railcap.runtime import stores
from railcap.runtime.jobs import Jobs
from railcap.runtime.plugins import Plugins
from railcap.runtime.service import Service
from railcap.runtime.threads import in_thread
from railcap_contracts.base import Contract
from railcap_contracts.errors import JobCancelledError, NotFoundError, RailcapError, UnavailableError
from railcap_contracts.faults import Fault, InputError
from railcap_contracts.jobs import DeadLetter, JobKind, Request
from railcap_contracts.rules import RuleSet
from tests.runtime.test_plugins import plugin


class Shout(Request):
    text: str = "hi"


class Echo(Contract):
    text: str


SHOUT = JobKind("echo", "shout", Shout, Echo)
HI = Shout(study="s")


def echo(before=None):
    """A service that counts its calls, and awaits `before(work)` in each."""
    service = Service("echo")
    service.calls = 0

    @service.does(SHOUT)
    async def shout(request, work):
        service.calls += 1
        answer = before and await before(work)
        return Echo(text=answer or request.text.upper())

    return service


async def until(jobs, job, status):
    while (job := await jobs.get(job.id)).status != status:
        await asyncio.sleep(0.01)
    return job


async def dead_letter(bus):
    return DeadLetter.model_validate_json((await bus.js.get_msg(stores.DEAD_LETTERS, 1)).data)


async def test_equal_requests_share_one_job_and_its_result(network):
    service = echo(lambda work: asyncio.sleep(0.1))
    async with network.host(service), network.bus() as bus:
        jobs = Jobs(bus)
        together = await asyncio.gather(*(jobs.run(SHOUT, HI) for _ in range(5)))
        assert {*together, await jobs.run(SHOUT, HI)} == {Echo(text="HI")}
        assert service.calls == 1
        assert await jobs.run(SHOUT, Shout(study="other", text="ho")) == Echo(text="HO")
        assert [(job.study, job.status) for job in await jobs.all()] == [("other", "done"), ("s", "done")]
        assert [job.request for job in await jobs.all("s")] == [{"study": "s", "text": "hi"}]


async def test_a_result_outlives_its_service_but_not_a_new_version_of_the_rules(network):
    def rules(version):
        plugins = Plugins()
        plugins.register(plugin(rule_set=lambda: RuleSet(name="mine", title="", version=version)), "mine")
        return plugins

    service = echo()
    async with network.bus() as bus:
        for version, calls in (("1", 1), ("1", 1), ("2", 2)):
            async with network.host(service, plugins=rules(version)):
                await Jobs(bus).run(SHOUT, HI)
            assert await Jobs(bus).run(SHOUT, HI) == Echo(text="HI")
            assert service.calls == calls


async def test_progress_reaches_the_caller_and_cancelling_stops_the_computation(network):
    stopped, seen = threading.Event(), asyncio.Queue()

    def compute(work):
        try:
            for _ in range(3000):
                work.progress(3, 10)
                time.sleep(0.01)
        except JobCancelledError:
            stopped.set()

    async def once(work):
        if work.job.run == 1:
            await in_thread(compute, work)

    async with network.host(echo(once)), network.bus() as bus:
        jobs = Jobs(bus)
        asking = asyncio.create_task(jobs.run(SHOUT, HI, seen.put_nowait))
        while not (job := await seen.get()).total:
            pass
        assert (job.status, job.done, job.total) == ("running", 3, 10)
        assert (await jobs.cancel(job.id)).status == "cancelled"
        with pytest.raises(JobCancelledError):
            await asking
        assert await in_thread(stopped.wait, 20)
        assert await jobs.run(SHOUT, HI) == Echo(text="HI")
        assert (await jobs.cancel(job.id)).status == "done"


async def test_a_job_cancelled_in_the_queue_never_starts(network):
    release = asyncio.Event()

    async def held(work):
        await release.wait()

    service = echo(held)
    async with network.host(service, concurrency=1), network.bus() as bus:
        jobs = Jobs(bus)
        await until(jobs, await jobs.submit(SHOUT, HI), "running")
        await jobs.cancel((await jobs.submit(SHOUT, Shout(study="s", text="never"))).id)
        release.set()
        await jobs.run(SHOUT, Shout(study="s", text="last"))
        assert service.calls == 2


async def test_a_passing_failure_is_tried_again(network):
    async def shaky(work):
        if work.job.attempt < 3:
            raise OSError("not yet")

    service = echo(shaky)
    async with network.host(service), network.bus() as bus:
        assert await Jobs(bus).run(SHOUT, HI) == Echo(text="HI")
        assert service.calls == 3


async def test_a_job_that_keeps_failing_is_a_dead_letter_with_its_cause(network):
    async def broken(work):
        raise KeyError("lost")

    service = echo(broken)
    async with network.host(service, attempts=2), network.bus() as bus:
        with pytest.raises(RailcapError, match="the echo gave up on the shout job: KeyError: 'lost'"):
            await Jobs(bus).run(SHOUT, HI)
        letter = await dead_letter(bus)
        assert (letter.attempts, letter.cause, service.calls) == (2, "KeyError: 'lost'", 2)
        assert await bus.objects.get(letter.body) == b'{"study":"s","text":"hi"}'


async def test_a_message_that_is_no_job_is_a_dead_letter_and_blocks_nothing(network):
    async with network.host(echo(), attempts=1, concurrency=1), network.bus() as bus:
        await bus.js.publish("railcap.v1.job.echo.shout.s", b"\xff")
        assert await Jobs(bus).run(SHOUT, HI) == Echo(text="HI")
        assert await bus.objects.get((await dead_letter(bus)).body) == b"\xff"


async def test_bad_input_is_not_tried_again_and_every_fault_arrives(network):
    faults = [Fault(file="a.csv", row=row, cause="x" * 1000) for row in range(2000)]

    async def refuse(work):
        raise InputError(faults)

    service = echo(refuse)
    async with network.host(service), network.bus() as bus:
        with pytest.raises(InputError) as refusal:
            await Jobs(bus).run(SHOUT, HI)
        assert (refusal.value.faults, service.calls) == (faults, 1)


async def test_a_result_may_be_larger_than_a_message_but_a_request_may_not(network):
    async with network.host(echo(lambda work: asyncio.sleep(0, "x" * 3_000_000))), network.bus() as bus:
        with pytest.raises(InputError, match="over the limit"):
            await Jobs(bus).run(SHOUT, Shout(study="s", text="x" * (2**20 - 40)))
        assert len((await Jobs(bus).run(SHOUT, HI)).text) == 3_000_000


async def test_a_long_job_is_not_handed_to_a_second_copy(network):
    service = echo(lambda work: in_thread(time.sleep, 2.5))
    async with network.host(service, service, ack_wait_s=1), network.bus() as bus:
        await Jobs(bus).run(SHOUT, HI)
        assert service.calls == 1


async def test_copies_share_the_queue(network):
    both = asyncio.Barrier(2)

    async def meet(work):
        await both.wait()

    one, other = echo(meet), echo(meet)
    async with network.host(one, other, concurrency=1), network.bus() as bus:
        await asyncio.gather(*(Jobs(bus).run(SHOUT, Shout(study=name)) for name in "ab"))
        assert (one.calls, other.calls) == (1, 1)


@pytest.mark.parametrize(("drain_s", "answer"), [(30, "first"), (0, "HI")])
async def test_a_stopping_service_finishes_its_job_or_hands_it_back(network, drain_s, answer):
    async with network.bus() as bus:
        jobs = Jobs(bus)
        async with network.host(echo(lambda work: asyncio.sleep(1.5, "first")), drain_s=drain_s):
            job = await until(jobs, await jobs.submit(SHOUT, HI), "running")
        async with network.host(echo()):
            assert Echo.model_validate_json(await jobs.result(await jobs.wait(job))).text == answer


async def test_a_job_with_no_service_says_so(network):
    async with network.bus() as bus:
        jobs = Jobs(bus)
        with pytest.raises(UnavailableError, match="no echo service answers"):
            await jobs.run(SHOUT, HI)
        assert await jobs.all() == []
        async with network.host(echo(lambda work: asyncio.sleep(60))):
            job = await until(jobs, await jobs.submit(SHOUT, HI), "running")
        assert (await jobs.wait(job)).problem.kind == "unavailable"


@pytest.mark.parametrize("id", ["nothing", "*", ">", "a b", "", "ø" * 5000])
async def test_an_unknown_job_is_not_found(network, id):
    async with network.host(echo()), network.bus() as bus:
        await Jobs(bus).run(SHOUT, HI)
        with pytest.raises(NotFoundError):
            await Jobs(bus).get(id)
