"""The dashboard in a real browser, on invented lines."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.dashboard.pages import address, chart, click_on_map, headline, open_tab, settled, spot_on, tab_to
from tests.figures.results import HOSTILE
from tests.platforms import write_line
from tests.study_files import zipped

FEED = {
    "agency.txt": "agency_name,agency_url,agency_timezone\nInvented Rail,https://example.org,UTC\n",
    "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\n{0}1,{0} North,{1}.1,5\n{0}2,{0} South,{1}.0,5\n",
    "routes.txt": "route_id,route_short_name,route_type\n{0},{0},2\n",
    "calendar_dates.txt": "service_id,date,exception_type\nbusy,20240102,1\ncalm,20240103,1\n",
    "trips.txt": "route_id,service_id,trip_id\n{0},busy,{0}a\n{0},busy,{0}b\n{0},calm,{0}c\n",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    + "".join(
        f"{{0}}{trip},{hour}:{stop}0:00,{hour}:{stop}0:00,{{0}}{stop},{stop}\n"
        for trip, hour in zip("abc", (7, 8, 9), strict=True)
        for stop in (1, 2)
    ),
}


@pytest.fixture(scope="module")
def plain(gateway, tmp_path_factory):
    gateway.store("plain 1/2", write_line(tmp_path_factory.mktemp("line")))
    return "plain 1/2"


def test_from_upload_to_map_to_section_diagram(open_page, gateway, line):
    page = open_page(f"{gateway.url}/")
    page.get_by_label("Drop files here").set_input_files(sorted(line.iterdir()))
    page.get_by_label("Name", exact=True).fill("uploaded")
    page.get_by_role("button", name="Analyse").click()
    expect(chart(page, "map").get_by_role("list", name="Legend")).to_contain_text("free (1)")
    click_on_map(page)
    expect(headline(page)).to_have_text("Peak 7:00–8:0050.0%free")
    expect(chart(page, "profile")).to_contain_text("peak 50.0%")
    expect(chart(page, "diagram")).to_contain_text("occupied 30 min of 60 min")
    expect(page.get_by_role("table", name="Critical chain").get_by_role("row").nth(1)).to_contain_text(
        "180 s"
    )


def test_several_feeds_are_dropped_in_for_a_day_and_rules(open_page, gateway):
    page = open_page(f"{gateway.url}/")
    feeds = {
        f"{town}.zip": list(zipped({name: text.format(town, lat) for name, text in FEED.items()}).content)
        for town, lat in (("Eke", 50), ("Fur", 51))
    }
    dropped = page.evaluate_handle(
        """feeds => {
            const transfer = new DataTransfer();
            for (const name in feeds) transfer.items.add(new File([new Uint8Array(feeds[name])], name));
            return transfer;
        }""",
        feeds,
    )
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": dropped})
    expect(page.get_by_label("Name", exact=True)).to_have_value("Eke+Fur")
    page.get_by_label("Service day").fill("2024-01-03")
    page.locator(".upload").get_by_label("Rules").select_option("se")
    page.get_by_role("button", name="Analyse").click()
    expect(page.locator("#facts")).to_contain_text(
        "Stored as Eke+Fur · Wednesday 2024-01-03 · 2 trains · 4 points"
    )
    expect(chart(page, "map")).to_contain_text(re.compile(r"balance \(2\).*assumed values \(all\)"))
    page.get_by_role("link", name="Study", exact=True).click()
    expect(page.get_by_label("Service day")).to_have_value("2024-01-03")


def test_a_new_version_arrives_without_a_reload_and_is_compared(open_page, gateway, line):
    gateway.store("growing", line)
    page = open_page(address(gateway, "growing", "map?from=A&to=C"))
    expect(headline(page)).to_contain_text("50.0%")
    page.evaluate("window.sameDocument = true")
    gateway.store("growing", write_line(line, trains=6))
    expect(headline(page)).to_contain_text("30.0%")
    expect(chart(page, "diagram")).to_contain_text("occupied 18 min of 60 min")
    assert page.evaluate("window.sameDocument")

    page.get_by_role("link", name="See what changed").click()
    changes = page.get_by_role("table", name="Before and after").get_by_role("row").nth(1)
    expect(changes).to_have_text(re.compile("Aby → Cel.*50.0%.*30.0%.*−20.0"))
    expect(chart(page, "map")).to_have_count(2)
    page.get_by_label("Base rules").select_option("se")
    expect(page.get_by_text("the two are not comparable")).to_be_visible()
    expect(changes).to_have_count(0)

    page.goto(address(gateway, "growing", "map?version=1&from=A&to=C"))
    expect(headline(page)).to_contain_text("50.0%")
    gateway.store("growing", write_line(line, trains=7))
    expect(page.locator("#notice")).to_contain_text("Version 3 has arrived. Show it")
    settled(page)
    expect(headline(page)).to_contain_text("50.0%")


def test_an_address_can_be_shared_and_the_back_button_retraces(open_page, gateway, plain):
    page = open_page(address(gateway, plain))
    page.get_by_role("link", name="Aby → Cel").click()
    expect(headline(page)).to_contain_text("50.0%")
    page.get_by_label("Rules").select_option("se")
    expect(headline(page)).to_contain_text("25.0%balance")
    page.get_by_label("Window").fill("7:00-7:15")
    page.keyboard.press("Enter")
    expect(headline(page)).to_have_text(re.compile("Window 7:00–7:15.*60.0%"))

    expect(headline(open_page(page.url))).to_have_text(re.compile("Window 7:00–7:15.*60.0%balance"))
    for figure in ("25.0%balance", "50.0%free"):
        page.go_back()
        expect(headline(page)).to_contain_text(figure)
    page.go_back()
    expect(page.get_by_role("heading", name="Fullest sections")).to_be_visible()


def test_the_table_sorts_filters_and_downloads(open_page, gateway, plain):
    page = open_page(address(gateway, plain, "table"))
    rows = page.get_by_role("table", name="Line sections").get_by_role("link")
    expect(rows).to_have_text(["Aby → Cel", "Cel → Aby"])
    for _ in range(2):
        page.get_by_role("button", name="Trains").click()
    expect(rows).to_have_text(["Cel → Aby", "Aby → Cel"])
    expect(page.get_by_role("columnheader", name="Trains")).to_have_attribute("aria-sort", "ascending")
    page.get_by_label("Station").fill("nowhere")
    page.reload()
    expect(page.get_by_text("No section fits the filter.")).to_be_visible()
    page.get_by_label("Station").fill("bró")
    expect(rows).to_have_text(["Cel → Aby", "Aby → Cel"])

    for title, words in (("CSV", "consumption_pct"), ("Report", "1. Aby → Cel, peak 7:00–8:00")):
        page.get_by_text("Download").click()
        with page.expect_download() as download:
            page.get_by_role("link", name=title).click()
        assert words in Path(download.value.path()).read_text("utf-8")


def test_the_keyboard_is_enough(open_page, gateway, plain):
    page = open_page(address(gateway, plain))
    plot = chart(page, "map").get_by_role("img", name="Capacity map, peak")
    settled(page)
    tab_to(page, page.get_by_role("radio", name="Peak"))
    tab_to(page, plot)
    before = spot_on(plot.locator("path.js-line").last, 0)
    page.keyboard.press("ArrowLeft")
    assert spot_on(plot.locator("path.js-line").last, 0) == pytest.approx([before[0] + 80, before[1]], abs=1)

    tab_to(page, section := page.get_by_role("link", name="Aby → Cel"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Aby → Cel")).to_be_focused()
    tab_to(page, chart(page, "diagram").get_by_role("img", name="Time-distance"))
    page.keyboard.press("+")
    expect(chart(page, "diagram").locator(".ytick").first).not_to_have_text("7:00")
    page.keyboard.press("Escape")
    expect(section).to_be_focused()
    page.get_by_role("radio", name="Peak").press("ArrowRight")
    expect(section).to_contain_text("2.1%")
    expect(page.get_by_role("radio", name="Day")).to_be_focused()


def test_the_map_is_dragged_and_zoomed_and_stays_there_for_another_period(open_page, gateway, plain):
    page = open_page(address(gateway, plain))
    plot = chart(page, "map").locator(".chart-plot")
    line = plot.locator("path.js-line").last
    settled(page)
    x, y = spot_on(line, 0.5)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + 100, steps=3)
    page.mouse.up()
    page.get_by_role("radio", name="Day").check()
    expect(page.get_by_role("img", name="Capacity map, day")).to_be_visible()
    settled(page)
    assert spot_on(line, 0.5) == pytest.approx([x, y + 100], abs=1)
    assert "from=" not in page.url

    expect(plot).to_contain_text("Aby")
    page.mouse.move(x, y + 100)
    for _ in range(8):
        page.mouse.wheel(0, -100)
    expect(plot).not_to_contain_text("Aby")
    page.get_by_role("button", name="Fit the whole network").click()
    expect(plot).to_contain_text("Aby")


def test_every_control_has_a_name_and_a_phone_needs_no_sideways_scrolling(open_page, gateway, plain):
    page = open_page(address(gateway, plain), viewport={"width": 360, "height": 700}, has_touch=True)
    chart(page, "map")
    settled(page)
    page.touchscreen.tap(*spot_on(page.locator(".chart-map path.js-line").last, 0.3))
    chart(page, "diagram")
    for link, shown in (
        (None, "map"),
        ("Table", "table"),
        ("Changes", "scenario"),
        ("Compare", "compare"),
        ("Study", "study"),
        ("railcap", "home"),
    ):
        if link:
            page.get_by_role("link", name=re.compile(f"^{link}")).first.click()
        expect(page.locator(f"#view[aria-busy=false] .view-{shown}")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        controls = "button|link|textbox|searchbox|combobox|radio|checkbox|slider|table"
        assert not re.findall(rf'- (?:{controls})(?! ")\b.*', page.locator("body").aria_snapshot())


def test_faults_are_shown_by_file_row_and_column(open_page, gateway, line):
    (line / "links.csv").write_text("from,to,length_km\nA,B,4\nB,C,far\n")
    page = open_page(f"{gateway.url}/", refusals=[422])
    page.get_by_label("Drop files here").set_input_files(sorted(line.iterdir()))
    page.get_by_role("button", name="Analyse").click()
    cells = page.get_by_role("alert").get_by_role("cell")
    expect(cells).to_have_text([re.compile("links.csv"), "3", "length_km", re.compile("far")])
    expect(page.get_by_role("button", name="Analyse")).to_be_enabled()


def test_a_wrong_address_says_what_is_wrong_and_shows_no_old_figure(open_page, gateway, plain, line):
    page = open_page(address(gateway, plain, "map?from=A&to=B"), refusals=[404, 422])
    expect(page.get_by_text("has no line section from A to B")).to_be_visible()
    for view, cause in (
        ("map?window=noon", "not two times"),
        ("map?version=9", "no version 9"),
        ("x", "no view"),
    ):
        page.goto(address(gateway, plain, view))
        expect(page.get_by_role("alert")).to_contain_text(cause)
        expect(page.get_by_text("50.0%")).to_be_hidden()
    page.goto(address(gateway, "still to come"))
    expect(page.get_by_role("alert")).to_contain_text("no study")
    gateway.store("still to come", line)
    expect(page.get_by_text("50.0%")).to_be_visible()


def test_hostile_names_stay_text(open_page, gateway, tmp_path):
    name = "<img src=x onerror=alert(1)> 100% #?"
    gateway.store(name, write_line(tmp_path / "line", names=HOSTILE))
    page = open_page(address(gateway, name))
    expect(chart(page, "map").locator(".textpoint")).to_contain_text([HOSTILE[0], HOSTILE[2], HOSTILE[1]])
    settled(page)
    page.mouse.move(*spot_on(page.locator(".chart-map path.js-line").last, 0.3))
    expect(page.locator(".chart-tip")).to_contain_text(f"{HOSTILE[0]} → {HOSTILE[2]}")
    click_on_map(page)
    diagram = chart(page, "diagram")
    expect(diagram.locator(".xtick")).to_contain_text([HOSTILE[0][:20], HOSTILE[1], HOSTILE[2]])
    diagram.scroll_into_view_if_needed()
    page.mouse.move(*spot_on(diagram.locator(".xy .scatter:nth-last-of-type(2) path.js-line").first, 0.5))
    expect(diagram.locator(".hovertext")).to_contain_text(HOSTILE[1])
    for tab in ("Table", "Compare", "Study"):
        open_tab(page, tab)
        expect(page.locator(f".view-{tab.lower()}")).to_contain_text(name if tab == "Study" else HOSTILE[0])
        assert page.locator("main script, main img").count() == 0


def test_the_example_loads_and_its_one_way_sections_and_whole_day_can_be_read(open_page, gateway):
    page = open_page(f"{gateway.url}/")
    page.get_by_role("button", name="Load the example").click()
    plot = chart(page, "map")
    settled(page)
    titles = set()
    for line in plot.locator('path.js-line[style*="stroke-width: 7px"]').all():
        page.mouse.move(*spot_on(line, 0.5))
        titles.add(page.locator(".chart-tip > div").first.text_content())
    assert {"Skelbæk → Hundige", "Hundige → København H"} <= titles

    expect(plot).not_to_contain_text("Nørreport")
    page.get_by_label("Find a station").fill("nørreport")
    page.get_by_role("link", name="Østerport").click()
    expect(plot).to_contain_text("Nørreport")
    page.get_by_role("link", name="Whole day").click()
    page.get_by_label("Planned time at the top").press("End")
    for panel in (".xy", ".x2y2"):
        expect(chart(page, "diagram").locator(f".subplot{panel}")).to_contain_text(
            re.compile(r"[A-H]-[NS]2[34]")
        )
