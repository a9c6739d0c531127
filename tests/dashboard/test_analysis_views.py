"""Each analysis, from its tab and form to a figure that is worked out by hand in `tests.analysed`."""

import re

import pytest
from playwright.sync_api import expect

from tests.analysed import SLOWER, write_two_way_line
from tests.dashboard.pages import address, chart, headline, open_tab

HOSTILE = "<img src=x>"
HOUR = "window=7:00-8:00"


@pytest.fixture(scope="module")
def study(gateway, tmp_path_factory):
    for trains in (6, 10):
        gateway.store(
            "viewed", write_two_way_line(tmp_path_factory.mktemp("line"), trains, ("Aby", HOSTILE, "Cel"))
        )
    return "viewed"


def cells(page, table, name):
    return page.get_by_role("table", name=table).get_by_role("row", name=name).first.get_by_role("cell")


def show(page, tab, action=None, **fields):
    open_tab(page, tab)
    expect(page.locator(f".view-{tab.lower()} .answer")).to_have_attribute("aria-busy", "false")
    for label, value in fields.items():
        page.get_by_label(label, exact=True).fill(value)
    if action:
        page.get_by_role("button", name=action, exact=True).click()


def test_the_balance_the_orders_and_the_history(open_page, gateway, study):
    page = open_page(address(gateway, study, "map?from=A&to=C"))
    expect(chart(page, "pyramid")).to_contain_text("10 an hour")
    page.get_by_role("link", name="Hour by hour").click()
    expect(page.locator(".verdict")).to_contain_text("10 trains take 30 of 60 min")
    expect(headline(page)).to_contain_text("50.0%")
    expect(page.get_by_text("What the data cannot give")).to_contain_text("Distance from optimal speed")
    expect(cells(page, "Sections", "Aby → Cel").nth(6)).to_have_text("–")

    show(page, "Orders", "Show", **{"Permitted, %": "75"})
    expect(cells(page, "From the mix alone", "Aby → Cel")).to_contain_text(["180 s", "50.0%", "20.0", "15.0"])

    show(page, "History")
    expect(cells(page, "Sections", "Aby – Cel")).to_contain_text(["30.0%", "+20.0 50.0%"])
    page.get_by_role("checkbox", name="Version 1").uncheck()
    page.get_by_role("button", name="Show", exact=True).click()
    expect(page.get_by_text("A history needs an earlier timetable")).to_be_visible()


def test_a_station_a_closure_and_a_run(open_page, gateway, study):
    page = open_page(address(gateway, study, "stations?window=7:00-8:20"), refusals=[422])
    page.get_by_role("link", name=HOSTILE).click()
    expect(cells(page, "Route nodes", "w")).to_contain_text(["20", "20.0 min", "25.0%"])
    expect(page.get_by_role("img", name=re.compile("conflict", re.I))).to_contain_text("back")
    assert page.locator("main img").count() == 0

    show(page, "Closure", "Close it", From="Nowhere", To="Cel")
    expect(page.get_by_role("alert")).to_contain_text("Nowhere")
    offered = page.get_by_label("From", exact=True).evaluate(
        "field => [...field.list.options].map(o => o.value)"
    )
    assert sorted(offered) == [HOSTILE, "Aby", "Cel"]
    page.get_by_label("From", exact=True).fill(HOSTILE)
    page.keyboard.press("Enter")
    expect(cells(page, "To get under", "Alternating").nth(1)).to_have_text("12.0 min")
    expect(page.get_by_label("From", exact=True)).to_be_focused()
    assert page.locator("main img").count() == 0

    show(page, "Running", Train="T0")
    page.get_by_label("Vehicle").select_option("railcar")
    page.get_by_role("button", name="Calculate").click()
    expect(cells(page, "Link by link", "Cel")).to_contain_text(["too fast", "5:20", "5:00"])
    expect(open_page(page.url).locator(".verdict")).to_contain_text("9:00 min")


def test_paths_are_found_and_added_and_the_rest_is_saturated(open_page, gateway, line):
    gateway.store("roomy", line)
    page = open_page(address(gateway, "roomy", f"paths?{HOUR}&like=T0&find=all"))
    expect(cells(page, "Sections on the route", "Aby → Cel")).to_contain_text(["50.0%", "50.0%", "0.0%"])
    page.get_by_role("combobox", name="Find").select_option("The first free paths")
    page.get_by_label("How many first paths").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator(".verdict")).to_contain_text("2 free paths between 7:00 and 8:00")
    expect(cells(page, "Paths", "path-2")).to_contain_text(["7:09", "7:19"])
    page.get_by_role("button", name="Add to the study").click()
    page.locator(".adding").get_by_role("link", name="See what changed").click()
    expect(cells(page, "Before and after", "Aby → Cel")).to_contain_text(
        ["50.0%", "60.0%", "+10.0", "10 → 12"]
    )


def test_a_scenario_is_mended_and_its_result_can_be_shared(open_page, gateway, study):
    page = open_page(address(gateway, study, "scenario"), refusals=[422])
    page.get_by_role("button", name="Add a change").click()
    page.keyboard.type("Nowhere")
    page.get_by_role("button", name="Show before and after").click()
    expect(page.get_by_role("alert")).to_contain_text("scenario.toml")
    file = {"name": "slower.toml", "mimeType": "text/plain", "buffer": SLOWER.encode()}
    page.get_by_label("Drop a scenario file").set_input_files(file)
    expect(page.get_by_label("Changes, made in order")).to_have_value(SLOWER)
    page.get_by_role("button", name="Show before and after").click()
    expect(page.get_by_role("link", name="viewed + slower")).to_be_visible()
    shared = open_page(page.url)
    expect(cells(shared, "Before and after", "Aby → Cel")).to_contain_text(["50.0%", "66.7%", "+16.7"])


def test_every_control_has_a_name_and_a_phone_needs_no_sideways_scrolling(open_page, gateway, study):
    page = open_page(address(gateway, study, "study"), viewport={"width": 360, "height": 700})
    views = ("balance", "stations?point=B", "orders", "paths?like=T0", "running?train=T0&vehicle=railcar")
    for view in (*views, "closure?from=B&to=C", "scenario", "history"):
        page.goto(address(gateway, study, view))
        expect(page.locator(f".view-{view.partition('?')[0]} .answer")).to_have_attribute(
            "aria-busy", "false"
        )
        expect(page.locator("#views [aria-current]")).to_be_in_viewport()
        assert page.evaluate("document.documentElement.scrollWidth") == 360, view
        controls = "button|link|textbox|searchbox|combobox|spinbutton|checkbox|table"
        assert not re.findall(rf'- (?:{controls})(?! ")\b.*', page.locator("body").aria_snapshot()), view
