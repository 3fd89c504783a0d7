"""One browser for each file of tests, and the page in it."""

import pytest

from browser import emulate, start_browser
from page import Page


@pytest.fixture(scope="module")
def browser():
    started = start_browser()
    yield started
    started.quit()


@pytest.fixture
def page(browser):
    """Fails on a script's error or a breach of the policy. Failed requests are the tests' own."""
    emulate(browser, 1200, 900, "light")
    yield Page(browser)
    origin = browser.execute_script("return location.origin")
    browser.get("about:blank")
    # A later test may get the same port.
    browser.execute_cdp_cmd("Storage.clearDataForOrigin",
                            {"origin": origin, "storageTypes": "local_storage"})
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []
