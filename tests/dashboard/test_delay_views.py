"""A late train and the delay formulas, on ten trains that run every 6 minutes at a headway of 3."""

from playwright.sync_api import expect

from tests.dashboard.pages import address, chart
from tests.dashboard.test_analysis_views import HOSTILE, cells
from tests.platforms import write_line


def test_a_late_train_from_the_form_to_its_tree_and_the_formulas(open_page, gateway, tmp_path):
    gateway.store("delayed", write_line(tmp_path / "line", names=(HOSTILE, "Bro", "Cel")))
    page = open_page(address(gateway, "delayed", "delays"))
    for label, value in {"Late train": "T0", "Minutes late": "4"}.items():
        page.get_by_label(label, exact=True).fill(value)
    page.get_by_label("Dispatching").select_option("fixed-order")
    page.get_by_role("button", name="Follow it").click()
    expect(page.locator(".causes")).to_contain_text(
        f"T1 loses 1:00 at 7:07: headway behind T0, leaving {HOSTILE}"
    )
    expect(chart(page, "delays")).to_contain_text(HOSTILE)
    expect(cells(page, "The trains", "T1").last).to_have_text("1:00")

    page.goto(address(gateway, "delayed", "propagation?initial_s=240"))
    expect(cells(page, "Every section", "Cel").last).to_have_text("1.25")
    chart(page, "propagation")
