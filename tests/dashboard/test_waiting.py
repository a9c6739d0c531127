"""An empty platform, and a job that takes its time."""

from playwright.sync_api import expect

from tests.dashboard.pages import address, chart
from tests.gateways import Gateway

PATIENT_RULES = """
import pathlib, time
from railcap_contracts.hooks import hookimpl
from railcap_contracts.rules import RuleSet

@hookimpl
def railcap_rule_set():
    return RuleSet(name="patient", title="Invented", levels=("calm", "<b>busy", "tight", "full", "burst"))

@hookimpl
def railcap_level(load):
    for _ in range(2400):
        if pathlib.Path(__file__).with_name("go").exists():
            return "<b>busy"
        time.sleep(0.05)
"""


def test_a_long_job_shows_its_progress_and_is_cancelled_and_tried_again(open_page, processes, line, tmp_path):
    (tmp_path / "patient.py").write_text(PATIENT_RULES)
    (installed := tmp_path / "patient-1.dist-info").mkdir()
    (installed / "METADATA").write_text("Metadata-Version: 2.1\nName: patient\nVersion: 1\n")
    (installed / "entry_points.txt").write_text("[railcap]\npatient = patient\n")
    with Gateway.up(processes, tmp_path / "data", PYTHONPATH=tmp_path) as gateway:
        page = open_page(f"{gateway.url}/", refusals=[409])
        expect(page.get_by_text("There are no studies yet.")).to_be_visible()
        gateway.store("slow", line)
        expect(page.get_by_role("link", name="slow · version 1")).to_be_visible()

        page.goto(address(gateway, "slow", "map?rules=patient"))
        expect(page.get_by_text("Compressing the timetable")).to_be_visible()
        page.get_by_role("button", name="Cancel").click()
        expect(page.get_by_role("alert")).to_contain_text("Cancelled")
        (tmp_path / "go").touch()
        page.get_by_role("button", name="Try again").click()
        expect(chart(page, "map")).to_contain_text("burst (0)full (0)tight (0)<b>busy (1)calm (0)")
        page.close()
