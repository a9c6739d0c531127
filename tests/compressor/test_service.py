import asyncio
import threading

import pytest

from railcap.compressor import service as compressor
from railcap.registry import service as registry
from railcap_contracts.errors import PluginError
from railcap_contracts.rules import RuleSet
from tests.platforms import figure, first, write_line
from tests.runtime.test_plugins import plugin, with_plugin


async def test_each_change_is_recomputed_with_nobody_asking(network, line):
    async with network.host(), network.client() as client:
        for revision, (trains, pct, level) in enumerate(
            [(10, 50, "free"), (4, 20, "free"), (10, 50, "free")], 1
        ):
            study = await client.store(write_line(line, trains))
            event = (await first(revision, client.events("line", kind="compressed")))[-1].event
            assert (event.revision, event.provenance.version) == (revision, study.version)
            assert (event.peak_levels, event.conflicts) == ({level: 2}, 0)
            assert figure(await client.capacity("line"))["consumption_pct"] == pct
        computed = [job for job in await client.jobs.all() if job.kind == "capacity"]
    assert [(job.run, job.attempt) for job in computed] == [(1, 1), (1, 1)]


async def test_a_compressor_that_starts_late_computes_only_the_present_version(network, line):
    async with network.host(registry.service), network.client() as client:
        await client.store(line)
        await client.store(write_line(line, trains=4))
        async with network.host(compressor.service):
            (delivery,) = await first(1, client.events(kind="compressed"))
    assert delivery.event.revision == 2


async def test_a_study_that_cannot_be_computed_does_not_hold_up_the_next(network, line):
    async with network.host(), network.client() as client:
        (line / "study.toml").write_text('rules = "none"')
        await client.store(line, name="bad")
        (line / "study.toml").unlink()
        await client.store(line, name="good")
        (delivery,) = await first(1, client.events(kind="compressed"))
    assert delivery.event.study == "good"


async def test_jobs_that_wait_for_the_registry_cannot_block_it(network, line):
    async with network.host(concurrency=1), network.client() as client:
        study = await client.store(line)
        asked = [client.capacity(study, rules=rules, window="7:00-8:00") for rules in ("uic", "dk", "se")]
        statements = await asyncio.gather(*asked)
    assert [figure(statement, "window")["occupation_s"] for statement in statements] == [1800] * 3


async def test_services_with_different_versions_of_the_rules_do_not_mix_them(network, line):
    def version(number):
        return with_plugin(plugin(rule_set=lambda: RuleSet(name="mine", title="", version=number)))

    async with (
        network.host(registry.service, plugins=version("1")),
        network.host(compressor.service, plugins=version("2")),
        network.client() as client,
    ):
        with pytest.raises(PluginError, match=r"registry has version 1 .* compressor 2"):
            await client.capacity(await client.store(line), rules="mine")


async def test_a_statement_that_was_cancelled_is_announced_once_it_is_made(network, line):
    begun, release = threading.Event(), threading.Event()

    def slow_cut(point):
        begun.set()
        return not release.wait(60)

    (line / "study.toml").write_text('rules = "mine"')
    slow = with_plugin(plugin(rule_set=lambda: RuleSet(name="mine", title=""), cuts_at=slow_cut))
    async with network.host(plugins=slow), network.client() as client:
        study = await client.store(line)
        await asyncio.to_thread(begun.wait, 60)
        (job,) = (job for job in await client.jobs.all() if job.kind == "capacity")
        await client.jobs.cancel(job.id)
        await asyncio.sleep(1)  # The follower of the change must have given up.
        release.set()
        await client.capacity(study)
        (delivery,) = await first(1, client.events(kind="compressed"))
    assert (delivery.event.job, delivery.event.revision) == (job.id, 1)
