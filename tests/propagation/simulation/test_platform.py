"""Simulation as users run it, on ten trains with three minutes of buffer between them."""

import contextlib
import csv

import pytest

from railcap.railway.day_delays import decode_delays
from railcap.runtime.host import load_services
from railcap_contracts.simulation import SIMULATE, SIMULATE_DAYS
from tests.gateways import problem, study_path
from tests.platforms import railcap

LATE = "kind,group,distribution\nentry,T0,fixed 600\n"
"""In their planned order the first four trains are then 600, 420, 240 and 60 s late: a mean of 132 s."""


@pytest.fixture
def late(tmp_path):
    (path := tmp_path / "late.csv").write_text(LATE)
    return path


async def test_one_seed_gives_one_result_with_one_worker_or_three(network, line):
    results = []
    for workers in (1, 3):
        async with contextlib.AsyncExitStack() as stack:
            for services in [["registry"], *[["propagation"]] * workers]:
                await stack.enter_async_context(network.host(*load_services(services), concurrency=1))
            client = await stack.enter_async_context(network.client())
            # Under another name, or the second would be the first one's stored result.
            study = await client.store(line, name=f"by {workers}")
            result = await client.ask(SIMULATE, study, runs=100, seed=7)
            results.append(result.model_dump(exclude={"provenance"}))
            days = [
                await client.ask(SIMULATE_DAYS, study, seed=7, first_day=at, days=25)
                for at in range(0, 100, 25)
            ]
            delays_s = [decode_delays(await client.fetch(each.delays)).reshape(25, 10, 6) for each in days]
    assert results[0] == results[1]
    assert sum(each[:, :, [2, 4]].mean() for each in delays_s) / 4 == pytest.approx(
        result.mean_delay_s, abs=0.001
    )
    assert result.mean_delay_s > 10


def test_the_command_compares_and_keeps_its_days(gateway, line, late, tmp_path):
    (scenario := tmp_path / "fewer.toml").write_text('[[cancel_trains]]\ntrain = "T1"\n')
    asked = "--server", gateway.broker, "--name", "simulated", "--disturbances", late, "--runs", 10
    compared = "--scenario", scenario, "--before", line, "--dispatch", "fixed-order"
    printed = railcap("simulate", line, *asked, *compared, "--keep", tmp_path / "days").stdout
    # Without the second train the third is 60 s late: 660 s over nine trains.
    assert "At all stops 80.0 +8.89 +8.89 to +8.89 132 -58.7 -58.7 to -58.7" in " ".join(printed.split())
    assert len(list((tmp_path / "days").iterdir())) == 10
    rows = csv.DictReader((tmp_path / "days/day-0010.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [row["arrival"] for row in rows if row["point"] == "C"][:3] == ["7:20:00", "7:23:00", "7:28:00"]


def test_a_bad_table_is_bad_input(gateway, line):
    gateway.store("badly disturbed", line)
    form = {"disturbances": ("late.csv", LATE.replace("fixed 600", "exponential -1"))}
    while (
        answer := gateway.http.post(f"{study_path('badly disturbed')}/simulate", files=form)
    ).status_code == 202:
        pass
    refused = problem(answer, 422)
    assert "late.csv, row 2, column distribution: its mean must be above 0" in refused["detail"]


def test_the_route_takes_the_studys_table_and_compares_versions(gateway, line):
    gateway.store("simulated by route", line)
    (line / "disturbances.csv").write_text(LATE)
    gateway.store("simulated by route", line)
    asked = {"runs": 1, "dispatch": "fixed-order"}
    result = gateway.result("simulated by route", "simulate", before_version=1, **asked).json()
    assert (result["mean_delay_s"], result["changes"][0]["mean_delay_change_s"]) == (132, 0)
    assert result["before"]["version"] != result["provenance"]["version"]
    trains = gateway.result("simulated by route", "simulate", format="csv", table="trains", **asked).text
    assert next(csv.DictReader(trains.splitlines()))["mean_delay_s"].startswith("600")
    refused = problem(gateway.result("simulated by route", "simulate", dispatch="priorty"), 422)
    assert "no dispatching rule 'priorty'" in refused["detail"]
