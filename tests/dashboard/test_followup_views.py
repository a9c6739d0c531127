"""Follow-up as a user meets it: the command with its report file, the routes, and the dashboard."""

import json

import pytest
from playwright.sync_api import expect

from tests.dashboard.pages import address, chart
from tests.dashboard.test_analysis_views import HOSTILE, cells
from tests.followup.records import daily, frame
from tests.platforms import railcap, write_line


@pytest.fixture
def days(tmp_path):
    """T0 of the line, on six days. It reaches C 400 s late on the last three."""
    (folder := tmp_path / "days").mkdir()
    rows = daily("T0", "A> 8:00 0, B 8:05 60, B> 8:05 60, C 8:10 {}", [60] * 3 + [400] * 3, line=HOSTILE)
    reports = frame(rows)
    reports.assign(time_s=reports["planned_s"] + reports["delay_s"]).to_parquet(folder / "march.parquet")
    return folder


def test_the_command_writes_a_report_with_a_map(days, tmp_path):
    line = write_line(tmp_path / "line")
    (line / "points.csv").write_text("id,name,lat,lon\nA,Aby,55,12\nB,<b>Bro,55.03,12\nC,Cel,55.06,12.05\n")
    report = tmp_path / "report.html"
    done = railcap(
        "followup", days, "--study", line, "--before", "..2026-03-04", "--report", report, "--json"
    )
    result = json.loads(done.stdout)
    assert (result["punctuality_pct"], result["before"]["punctuality_pct"]) == (50, 100)
    assert "under a month" in done.stderr

    page = report.read_text("utf-8")
    assert '"chart":"followup-map"' in page
    assert "<td>&lt;b&gt;Bro</td>" in page
    assert "<b>Bro" not in page


def test_the_dashboard_takes_a_record_with_its_own_planned_times(open_page, gateway, days, line):
    gateway.store("followed", line)
    page = open_page(address(gateway, "followed", "followup"))
    page.locator("input[type=file]").first.set_input_files(days / "march.parquet")
    page.get_by_label("Planned times").select_option("own")
    page.get_by_role("button", name="Show", exact=True).click()
    expect(page.locator(".verdict")).to_contain_text("75.0% of 12 arrivals were on time")
    expect(cells(page, "Too little time", "A → B").nth(1)).to_have_text(f"all {HOSTILE}")
    for kind in ("route", "hours", "week"):
        chart(page, f"followup-{kind}")
