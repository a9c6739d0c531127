"""The waiting service through its shards, its command and its routes."""

import json

import pytest

from railcap.waiting import scores
from railcap_contracts.waiting import WAITING
from tests.gateways import problem, study_path
from tests.plans import generated, single_link, write_single_link
from tests.platforms import railcap


async def test_one_seed_gives_one_result_however_many_workers_share_it(network, tmp_path, monkeypatch):
    monkeypatch.setattr(scores, "_CALLS_IN_A_SHARD", 1)
    options, found = {"timetables": 45, "seed": 3, "improve": 5}, []
    for name, concurrency in (("alone", 1), ("shared", 4)):
        async with network.host(concurrency=concurrency, follow_events=False), network.client() as client:
            study = await client.store(write_single_link(tmp_path / "link"), name=name)
            found.append(await client.ask(WAITING, study, **options))
    assert found[0].ranking == found[1].ranking
    assert found[0].model_dump(exclude={"provenance"}) == found[1].model_dump(exclude={"provenance"})
    assert found[0].curve == generated(single_link(), **options).waiting.curve


def test_the_command_prints_the_figures_and_saves_a_study(gateway, tmp_path):
    link, out = write_single_link(tmp_path / "waited", "[red]Up"), tmp_path / "out"
    options = ("--timetables", "all", "--save", out, "--rank", 60, "--hours", 2)
    done = railcap("waiting", link, *options, "--server", gateway.broker)
    assert done.returncode == 0, done.stderr
    text = " ".join(done.stdout.split())
    assert "in 60 timetables, all that there are" in text
    assert "0.00 % 0.00 % 0.00 % 8.33 %" in text
    assert "[red]Up 60 10.0" in text
    assert "wrote rank 60, with 50.00 % waiting and 4 trains" in done.stderr
    assert gateway.store("waited again", out)["trains"] == 4


def test_the_routes_rank_draw_and_store(gateway, tmp_path):
    gateway.store("ranked", write_single_link(tmp_path / "link"))
    asked = {"timetables": "all", "limits": ["Up=0", "Down=50"]}
    found = gateway.result("ranked", "waiting", **asked).json()
    assert (found["mean_waiting_pct"], found["accepted"]) == (pytest.approx(8.33, abs=0.01), 41 + 5)
    assert gateway.result("ranked", "waiting", format="csv", table="places", **asked).text.count("\n") == 3
    assert "25&#37; fractile: 0.00" in json.dumps(gateway.result("ranked", "figures/waiting", **asked).json())

    address = f"{study_path('ranked')}/waiting"
    stored = gateway.http.post(address, params=asked | {"rank": 46, "hours": 3})
    assert (stored.json()["study"], stored.json()["trains"]) == ("ranked + rank 46", 6)
    assert gateway.result("ranked + rank 46").json()["conflicts"] == []
    assert "no rank 47" in problem(gateway.http.post(address, params=asked | {"rank": 47}), 422)["detail"]
    problem(gateway.result("ranked", "waiting", timetables="many"), 422)
