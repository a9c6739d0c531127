"""From a plan of operation to a stored timetable, with the figures of two trains on one link."""

from playwright.sync_api import expect

from tests.dashboard.pages import address, chart
from tests.plans import write_single_link


def test_a_plan_is_ranked_drawn_and_stored(open_page, gateway, tmp_path):
    gateway.store("planned", write_single_link(tmp_path / "link", "<img src=x>"))
    page = open_page(address(gateway, "planned", "waiting"))
    expect(page.locator(".verdict")).to_contain_text("60 timetables, which is all there are")
    expect(page.locator(".verdict")).to_contain_text("8.3%")
    expect(chart(page, "waiting")).to_contain_text("25% fractile: 0.00%")
    expect(chart(page, "waiting-services")).to_contain_text("<img src=x>")
    expect(chart(page, "waiting-places")).to_contain_text("Bro")

    page.get_by_role("link", name="Rank 3").click()
    expect(page.get_by_role("heading", name="The timetable of rank 3")).to_be_visible()
    expect(chart(page, "waiting-timetable")).to_contain_text("Aby")
    page.get_by_role("button", name="Store as a study").click()
    expect(page.get_by_role("link", name="planned + rank 3")).to_be_visible()
