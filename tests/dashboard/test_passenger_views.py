"""The passenger views, on the late feeder of `tests.passengers.branch`."""

from playwright.sync_api import expect

from tests.dashboard.pages import address, chart, open_tab
from tests.passengers.branch import LATE_FEEDER, write_branch

HOSTILE = "<img src=x>"


def test_a_realized_timetable_gives_delays_and_a_journey(open_page, gateway, tmp_path):
    gateway.store("passengers-viewed", write_branch(tmp_path / "branch", ("Aby", HOSTILE, "Cel", "Dal")))
    page = open_page(address(gateway, "passengers-viewed", "passengers"))

    def show_late_feeder():
        late = {"name": "late.csv", "mimeType": "text/csv", "buffer": LATE_FEEDER.encode()}
        page.locator('[data-name="realized"] input[type="file"]').set_input_files(late)
        page.get_by_role("button", name="Show", exact=True).click()

    expect(page.locator(".verdict")).to_contain_text("20 passengers on the planned timetable")
    show_late_feeder()
    expect(page.locator(".verdict")).to_contain_text("30.0% of 20 passengers were punctual, and 66.7%")
    expect(chart(page, "passenger-delays")).to_contain_text("15 to 20")
    expect(chart(page, "passenger-loads")).to_contain_text(HOSTILE)
    missed = page.get_by_role("table", name="Missed connections").get_by_role("cell")
    expect(missed).to_have_text([HOSTILE, "Feeder → Main1", "7:14", "10", "200", "0"])

    open_tab(page, "Journey")
    for label, value in {"From": "Dal", "To": "Cel", "Ready at": "7:00"}.items():
        page.get_by_label(label, exact=True).fill(value)
    show_late_feeder()
    expect(page.locator(".verdict")).to_contain_text("Dal → Cel: 20.0 min late")
    expect(page.get_by_role("table", name="Travelled")).to_contain_text("Main2")
