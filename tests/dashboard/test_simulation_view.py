"""One train ten minutes late, ahead of nine with three minutes of buffer each."""

from playwright.sync_api import expect

from tests.dashboard.pages import address, chart
from tests.platforms import write_line

HOSTILE = "<img src=x>"


def test_a_simulation_from_its_form(open_page, gateway, tmp_path):
    folder = write_line(tmp_path / "line", names=("Aby", HOSTILE, "Cel"))
    (folder / "disturbances.csv").write_text("kind,group,distribution\nentry,T0,fixed 600\n")
    gateway.store("simulation viewed", folder)
    page = open_page(address(gateway, "simulation viewed", "simulation?runs=1"))
    page.get_by_label("Dispatching").select_option("fixed-order")
    page.get_by_label("Days", exact=True).fill("12")
    page.get_by_role("button", name="Simulate").click()
    expect(page.locator(".verdict")).to_contain_text(
        "80.0% of arrivals are on time, over 12 days with fixed-order"
    )
    expect(page.get_by_role("table", name="Stations").get_by_role("row", name=HOSTILE)).to_contain_text(
        "132 s"
    )
    expect(chart(page, "punctuality-hours")).to_contain_text("7:00")
    expect(chart(page, "delay-distribution")).to_contain_text("10 min")
