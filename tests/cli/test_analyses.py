"""The further analyses as users run them, on ten trains that fill half an hour of double track."""

import pytest

from tests.platforms import figure, first, railcap, railcap_json, write_line


@pytest.fixture
def ask(gateway, request):
    """Through the running platform, which is quicker than starting one for each command."""
    return lambda *arguments: railcap_json(
        *arguments, "--server", gateway.broker, "--name", request.node.name
    )


@pytest.fixture
def scenario(tmp_path):
    path = tmp_path / "fewer.toml"
    path.write_text('[[cancel_trains]]\ntrain = "T3"\n')
    return path


def test_every_command_takes_a_scenario(ask, line, scenario):
    assert figure(ask("capacity", line, "--scenario", scenario))["consumption_pct"] == 45
    rows = ask("compare", line, "--scenario", scenario)["sections"]
    assert (50, 45) in [(row["before_pct"], row["after_pct"]) for row in rows]


def test_a_scenario_that_names_an_unknown_point_is_bad_input(line, tmp_path):
    (tmp_path / "works.toml").write_text('[[close_track]]\nfrom = "Abby"\nto = "Bro"\n')
    done = railcap("capacity", line, "--scenario", tmp_path / "works.toml")
    assert done.returncode == 2
    assert "works.toml" in done.stderr
    assert "did you mean 'Aby'" in done.stderr


def test_the_history_of_two_years(ask, tmp_path):
    years = [write_line(tmp_path / name, trains) for name, trains in (("old", 6), ("new", 10))]
    rows = ask("history", *years, "--year", "2025", "--year", "2026")["sections"]
    peaks = [
        (row["year"], row["consumption_pct"]) for row in rows if row["period"] == "peak" and row["trains"]
    ]
    assert peaks == [("2025", 30), ("2026", 50)]


def test_found_paths_are_added_to_the_study_with_no_conflict(ask, line, tmp_path):
    found = ask(
        "paths", line, "--like", "T0", "--window", "7:00-7:10", "--count", 2, "--out", tmp_path / "more"
    )
    assert [path["departure_s"] for path in found["paths"]] == [7 * 3600 + 180, 7 * 3600 + 540]
    statement = ask("capacity", tmp_path / "more")
    assert (figure(statement)["consumption_pct"], statement["conflicts"]) == (60, [])


async def test_the_full_statement_follows_a_change_with_nobody_asking(network, line):
    async with network.host(), network.client() as client:
        study = await client.store(line)
        (delivery,) = await first(1, client.events(kind="stated"))
        content = await client.jobs.result(await client.jobs.get(delivery.event.job))
    assert delivery.event.provenance.version == study.version
    assert b'"trains_per_hour":10.0' in content


def test_the_pyramids_are_written_as_a_page(ask, line, tmp_path):
    ask("utilization", line, "--pyramid", tmp_path / "pyramids.html")
    assert "<h2>Aby → Cel</h2>" in (tmp_path / "pyramids.html").read_text()
