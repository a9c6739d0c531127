"""Finding and doing things on the dashboard, as a user would."""

from urllib.parse import quote

from playwright.sync_api import expect


def address(gateway, study, view="map"):
    return f"{gateway.url}/#/{quote(study, safe='')}/{view}"


def open_tab(page, title):
    """Go through the groups to the one that has the tab, or is the view itself."""
    tab = page.locator("#views").get_by_role("link", name=title, exact=True)
    settled(page)
    for group in page.locator("#groups a").all():
        if group.text_content() == title:
            return group.click()
    for group in page.locator("#groups a").all():
        if tab.is_visible():
            break
        group.click()
        expect(group).to_have_attribute("aria-current", "true")
    return tab.click()


def chart(page, kind):
    found = page.locator(f'[data-drawn="{kind}"]')
    expect(found.first).to_be_visible()
    return found


def headline(page):
    return page.locator(".headline .figure")


def settled(page):
    expect(page.locator("#view")).to_have_attribute("aria-busy", "false")


def spot_on(line, share):
    """Where on the screen a drawn line is, some share of the way along it."""
    return line.evaluate(
        """(path, share) => {
            const { x, y } = path.getPointAtLength(share * path.getTotalLength())
                .matrixTransform(path.getScreenCTM());
            return [x, y];
        }""",
        share,
    )


def click_on_map(page, share=0.3, line=-1):
    chart(page, "map")
    settled(page)
    page.mouse.click(*spot_on(page.locator(".chart-map path.js-line").nth(line), share))


def tab_to(page, target, most=40):
    for _ in range(most):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"the Tab key does not reach {target}")
