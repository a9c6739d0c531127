"""Real Chromium. Every page is watched for errors, and for requests that leave the gateway."""

import contextlib
import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

# Read now, before the tests clear the user's settings.
NAMES = [named] if (named := os.environ.get("RAILCAP_CHROMIUM")) else ["chromium", "chromium-browser"]
CHROMIUM = next(filter(None, map(shutil.which, NAMES)), None)
MISSING = "Chromium is not on the PATH, nor named by RAILCAP_CHROMIUM"
PATIENCE_MS = 120_000


def pytest_terminal_summary(terminalreporter):
    if skipped := sum(
        MISSING in str(report.longrepr) for report in terminalreporter.stats.get("skipped", ())
    ):
        terminalreporter.write_line(f"{skipped} browser tests were skipped: {MISSING}.", yellow=True)


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session: while Playwright runs, no other test can start an event loop."""
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(MISSING)
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])


@pytest.fixture
def open_page(browser):
    """Opens an address. `refusals` are the HTTP statuses that the test will provoke."""
    troubles = []

    def open_at(address, refusals=(), **options):
        context = browser.new_context(**{"viewport": {"width": 1280, "height": 800}} | options)
        stack.callback(context.close)
        context.set_default_timeout(PATIENCE_MS)
        own, page = address.partition("#")[0], context.new_page()

        def on_console(message):
            provoked = any(f"responded with a status of {status}" in message.text for status in refusals)
            if message.type in ("error", "warning") and not provoked:
                troubles.append(message.text)

        page.on("console", on_console)
        page.on("pageerror", lambda error: troubles.append(error.stack))
        page.on("dialog", lambda dialog: (troubles.append(f"dialog: {dialog.message}"), dialog.dismiss()))
        context.on("request", lambda request: request.url.startswith(own) or troubles.append(request.url))
        page.goto(address)
        return page

    with contextlib.ExitStack() as stack:
        yield open_at
    assert troubles == []
