"""Calibration finds again the initial delays that some days were simulated with."""

import csv
import io

import numpy as np
import pytest

from railcap.followup.growth import Growth, measured_events
from railcap.railway.dispatch import operation_of
from railcap.railway.train_facts import train_facts
from railcap.runtime.host import load_services
from railcap_contracts.faults import InputError
from railcap_contracts.followup import CALIBRATE
from railcap_contracts.simulation import SIMULATE, SIMULATE_DAYS
from railcap_contracts.study import Source
from tests.platforms import write_line
from tests.studies import line, study, train

KNOWN = b"""kind,group,point,to,share_pct,distribution
entry,,,,30,uniform 0 240
running,,B,C,20,uniform 0 900
"""


def rows_for(delays_s, **settings):
    """The delays are those of leaving A, reaching B, leaving B and reaching C. B has 30 s to spare."""
    planned = study(line("A B C"), train("1", "A 7:00, B 7:11-7:12, C 7:23"), **settings)
    operation, delay_s = operation_of(planned), np.full((len(delays_s), 6), np.nan, dtype=np.float32)
    delay_s[:, 1:5] = delays_s
    growth = Growth(operation, train_facts(planned), delay_s, measured_events(operation, delay_s))
    rows = growth.disturbances(0.5)
    return {(row.kind, row.point + row.to): (row.share_pct, row.distribution) for row in rows.itertuples()}


def test_growth_is_that_of_sipilas_formula():
    days = [[-60, 100, 70, 50], [200, 300, 270, 270], [0, -20, 0, 400], [0, 0, 10, 10]]
    assert rows_for(days) == {
        ("entry", "A"): (12.5, "empirical 200=1"),
        ("running", "AB"): (25, "empirical 100=2"),
        ("dwell", "B"): (12.5, "empirical 40=1"),
        ("running", "BC"): (12.5, "empirical 400=1"),
    }


def test_a_late_train_has_also_lost_its_supplement_and_unmeasured_events_are_bridged():
    # Each run of 660 s has 60 s to spare. From B, 100 s late less the stop's 30 s is 70 s.
    assert rows_for([[np.nan, 100, np.nan, 110]], supplement_pct=10) == {
        ("entry", "A"): (50, "empirical 160=1"),
        ("running", "BC"): (50, "empirical 100=1"),
    }


def mean_s(row):
    pairs = np.array(
        [word.split("=") for word in row["distribution"].split()[1:] if "=" in word], dtype=float
    )
    return float(row["share_pct"]) / 100 * np.average(pairs[:, 0], weights=pairs[:, 1]) if len(pairs) else 0


async def test_the_known_delays_of_simulated_days_are_recovered(network, tmp_path):
    async with (
        network.host(*load_services(["registry", "propagation", "followup"]), follow_events=False),
        network.client() as client,
    ):
        stored = await client.store(write_line(tmp_path / "line", trains=120))
        known = Source("known.csv", KNOWN)
        days = (await client.ask(SIMULATE_DAYS, stored, days=15, format="csv", disturbances=known)).files
        result = await client.ask(CALIBRATE, stored, files=days, runs=16)
        table = (await client.fetch(result.disturbances)).decode("utf-8-sig")
        truth = await client.ask(SIMULATE, stored, runs=32, disturbances=known)
        again = await client.ask(SIMULATE, stored, runs=32, disturbances=result.disturbances)
        with pytest.raises(InputError, match="at least two days"):
            await client.ask(CALIBRATE, stored, files=days[:1])

    found = {(row["kind"], row["point"]): mean_s(row) for row in csv.DictReader(io.StringIO(table))}
    # 30 % of 120 s and 20 % of 450 s. Ten days fitted and 16 simulated leave a standard error of 9 %.
    assert (found["entry", "A"], found["running", "B"]) == pytest.approx((36, 90), rel=0.27)
    assert found["running", "A"] + found["dwell", "B"] < 3
    assert again.mean_delay_s == pytest.approx(truth.mean_delay_s, rel=0.15)
    # Much of the growth is knock-on delay, so keeping all of it would be wrong.
    assert result.shares.passenger_pct < 100
    assert (result.fitted_days, result.held_out_days) == (10, 5)
    fits = {row.days: row.rmse_mean_s for row in result.held_out}
    assert fits["calibrated"] < fits["uncalibrated"] / 3
