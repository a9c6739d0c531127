"""Each view of advice, from its form to a figure that is worked out by hand in `tests.advised`."""

from playwright.sync_api import expect

from tests.advised import CHANGE, SHUTTLE, write_study
from tests.dashboard.pages import address, chart, open_tab


def ask(page, view, action, **fields):
    expect(page.locator(f".view-{view} .answer")).to_have_attribute("aria-busy", "false")
    for label, value in fields.items():
        page.get_by_label(label, exact=True).fill(value)
    page.get_by_role("button", name=action, exact=True).click()
    return page.locator(f".view-{view} .verdict")


def test_holding_and_choices(open_page, gateway, tmp_path):
    gateway.store("held", write_study(tmp_path, CHANGE))
    page = open_page(address(gateway, "held", "hold"))
    fields = {"Late train": "F", "Waiting train": "T1", "Station": "B", "Minutes late": "9"}
    verdict = ask(page, "hold", "Weigh it", **fields)
    expect(verdict).to_contain_text("T1 should wait at most 4:30 min for F at <b>Bro")
    expect(verdict).to_contain_text("a wait of 8:00 costs 440 min")
    expect(chart(page, "hold")).to_contain_text("longest wait that pays")

    open_tab(page, "Choices")
    fields = {"Late train": "F", "Minutes late": "3", "Ways to recover": "connect=F..T1@B=5min"}
    expect(ask(page, "advise", "Rank them", **fields)).to_contain_text("340 min")
    expect(chart(page, "advise")).to_contain_text("dispatch=priority")


def test_the_expected_delay_and_the_best_supplement(open_page, gateway, tmp_path):
    gateway.store("expected", write_study(tmp_path, SHUTTLE))
    page = open_page(address(gateway, "expected", "expect"))
    verdict = ask(page, "expect", "Simulate", **{"Days": "2", "Supplements to try, %": "10, 15"})
    expect(verdict).to_contain_text("200 min")
    expect(page.get_by_text("A supplement of 10% serves passengers best").first).to_be_visible()
    expect(chart(page, "supplement")).to_contain_text("weighted delay")
