"""The views that compare scheduled waiting time, on a plan that is worked out by hand."""

from playwright.sync_api import expect

from tests.dashboard.pages import address, chart, open_tab
from tests.waiting.lines import write_half_single


def row(page, table, name):
    return page.get_by_role("table", name=table).get_by_role("row", name=name).first


def test_from_the_timetable_to_variants_and_queues(open_page, gateway, tmp_path):
    folder = write_half_single(
        tmp_path / "line",
        timetable="train,point,arrival,departure,line U,A,,7:00,Up U,B,7:10,7:15,Up U,C,7:25,,Up",
        demand="origin,destination,from,until,passengers A,C,7:00,7:00,10",
    )
    (scenario := tmp_path / "wide.toml").write_text(
        'name = "<b>Wide"\n[[change_line]]\nfrom = "A"\nto = "B"\ntracks = 2\n'
    )
    gateway.store("weighed", folder)
    page = open_page(address(gateway, "weighed", "scheduled"))
    expect(page.locator(".verdict")).to_contain_text("The trains wait 25.0% of their unhindered time")
    chart(page, "scheduled")

    page.goto(address(gateway, "weighed", "passenger-waiting?timetables=1"))
    expect(row(page, "Timetables", "weighed")).to_contain_text("25.0 min")

    page.goto(address(gateway, "weighed", "invest?best=1&runs=2&timetables=20"))
    page.locator("input[type=file]").set_input_files(scenario)
    page.get_by_role("button", name="Compare", exact=True).click()
    expect(row(page, "Scheduled waiting", "<b>Wide")).to_contain_text("100.0%")
    expect(chart(page, "variant-curves")).to_contain_text("<b>Wide")
    chart(page, "variant-delays")

    page.goto(address(gateway, "weighed", "effects?from=B&to=C"))
    expect(row(page, "Network effects", "The whole network")).to_contain_text("+0.8 min")

    open_tab(page, "Queues")
    expect(row(page, "Sections", "A ↔ B")).to_contain_text("1.1 min")
    chart(page, "queues")
