"""How long a study's map takes to appear: python -m tests.dashboard.measure_map FEED.zip [YYYY-MM-DD]"""

import statistics
import sys
import tempfile
import time

from playwright.sync_api import sync_playwright

from tests.dashboard.conftest import CHROMIUM
from tests.dashboard.pages import address
from tests.gateways import Gateway
from tests.platforms import Processes

RUNS = 5
ZOOM = """async () => {
    const start = performance.now();
    document.querySelector('[aria-label="Zoom in"]').click();
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return (performance.now() - start) / 1000;
}"""


def visit(browser, url):
    """Seconds until the map is drawn, with nothing in the browser's cache, and for one step of zoom."""
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        page, start = context.new_page(), time.perf_counter()
        page.goto(url)
        page.wait_for_function("() => document.querySelector('[data-drawn=map]')", timeout=300_000)
        return time.perf_counter() - start, page.evaluate(ZOOM)


def main(source, date=None):
    with (
        tempfile.TemporaryDirectory() as data,
        Processes() as processes,
        Gateway.up(processes, data, RAILCAP_PORT=0) as gateway,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        gateway.store("measured", source, **{"date": date} if date else {})
        gateway.result("measured")
        (first_s, _), *later = (visit(browser, address(gateway, "measured")) for _ in range(1 + RUNS))
    open_s, zoom_s = map(statistics.median, zip(*later, strict=True))
    print(f"first visit {first_s:.1f} s; later ones {open_s:.1f} s; zoom {zoom_s:.2f} s (medians of {RUNS})")


if __name__ == "__main__":
    main(*sys.argv[1:])
