"""The report and a notebook's output, opened from a file with no network."""

import re

from playwright.sync_api import expect

from railcap.figures import time_distance
from tests.dashboard.pages import chart
from tests.figures.results import HOSTILE, explanation, plain_line
from tests.platforms import railcap, write_line


def test_the_report_opens_offline_and_prints(open_page, tmp_path):
    line, report = write_line(tmp_path / "line", names=HOSTILE), tmp_path / "report.html"
    assert railcap("capacity", line, "--report", report).returncode == 0
    page = open_page(report.as_uri(), offline=True)
    expect(page.locator("body")).to_have_attribute("data-drawn", "all")
    expect(chart(page, "map")).to_contain_text([HOSTILE[1]] * 2)
    expect(chart(page, "diagram")).to_contain_text("occupied 30 min of 60 min")
    expect(page.locator("#sections tbody tr").first).to_contain_text(f"{HOSTILE[0]} → {HOSTILE[2]}")
    # Two maps, the section, and the table with what follows it: nothing spills onto a page of its own.
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 4


def test_a_chart_shows_in_a_notebook_with_nothing_loaded(open_page, tmp_path):
    output = time_distance(explanation(plain_line(), "A C"))._repr_html_()
    (notebook := tmp_path / "notebook.html").write_text(
        f"<!doctype html><meta charset=utf-8>{output}", "utf-8"
    )
    frame = open_page(notebook.as_uri(), offline=True).frame_locator("iframe")
    expect(chart(frame, "diagram")).to_contain_text("occupied 30 min of 60 min")
    assert frame.locator("html").evaluate("page => page.scrollHeight <= innerHeight")
