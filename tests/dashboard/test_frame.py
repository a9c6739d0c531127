"""The groups of views, and forms with files and lists."""

from pathlib import Path

from playwright.sync_api import expect

from tests.dashboard.pages import address, open_tab, settled
from tests.gateway.test_files import LATE


def test_a_chosen_file_goes_with_the_question_and_its_downloads(open_page, gateway, line):
    (line / "demand.csv").write_text("origin,destination,from,until,passengers\nA,C,7:00,7:00,30\n")
    gateway.store("with a file", line)
    page = open_page(address(gateway, "with a file", "study"))
    settled(page)
    expect(page.locator("#views").get_by_role("link")).to_have_count(0)
    open_tab(page, "Passengers")
    expect(page.locator("#views").get_by_role("link", name="Map")).to_be_hidden()

    file = {"name": "day #1.csv", "mimeType": "text/csv", "buffer": LATE}
    page.get_by_label("Realized timetable").first.set_input_files(file)
    with page.expect_response(lambda response: response.request.method == "POST" and response.status == 200):
        page.locator("form.ask [type=submit]").click()
    expect(page.locator(".answer")).to_have_attribute("aria-busy", "false")
    with page.expect_download() as download:
        page.locator(".answer").get_by_role("link", name="JSON").click()
    assert '"delay_min":60' in Path(download.value.path()).read_text("utf-8")

    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("The page does not hold day #1.csv")


def test_a_list_grows_as_it_is_filled_and_comes_back_from_the_address(open_page, gateway, line):
    gateway.store("with a list", line)
    page = open_page(address(gateway, "with a list", "study"))
    shown = page.evaluate(
        """async () => {
            const { questionForm, toSend } = await import("/static/form.js");
            const fields = [{ name: "delay", title: "Delays", type: "list" }];
            const form = questionForm(fields, "Ask", (values) => (window.sent = toSend(fields, values)));
            document.body.append(form);
            form.setValues({ delay: "a\\nb" });
            return [...form.querySelectorAll("input")].map((input) => input.value);
        }"""
    )
    assert shown == ["a", "b", ""]
    lines = page.locator(".lines input")
    lines.last.fill(" c ")
    lines.first.fill("")
    expect(lines).to_have_count(4)
    page.get_by_role("button", name="Ask").click()
    assert page.evaluate("window.sent") == {"delay": ["b", "c"]}
