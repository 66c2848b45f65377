"""Real headless Chromium, for the tests of the pages."""

import os
import shutil
from contextlib import contextmanager

import pytest

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")


@contextmanager
def opened(path):
    """A page, once it is drawn. On leaving, it must have had no error and asked for nothing."""
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, NAMES)), None)
    if os.environ.get("FRAMEPLUG_TEST_BROWSER") == "off" or not (program or os.environ.get("CI")):
        pytest.skip("Chromium is not on the PATH, or is switched off")
    with sync_playwright() as playwright:
        # Software WebGL, for machines with no graphics card.
        browser = playwright.chromium.launch(executable_path=program, args=["--enable-unsafe-swiftshader"])
        page = browser.new_context(viewport={"width": 1200, "height": 900}, offline=True).new_page()
        page.set_default_timeout(120_000)
        faults, address = [], path.resolve().as_uri()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on(
            "request", lambda ask: ask.url.startswith((address, "data:", "blob:")) or faults.append(ask.url)
        )
        page.goto(address)
        page.wait_for_selector("body[data-ready], body > .verdict:first-child")
        assert faults == []
        yield page
        assert faults == []
        browser.close()


def traces(page, plot, key):
    """One property of each trace that a plot now shows."""
    return page.evaluate("([id, key]) => document.getElementById(id).data.map(t => t[key])", [plot, key])
