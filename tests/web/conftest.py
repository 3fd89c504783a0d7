"""One browser for each file of tests, and the page in it."""

import json

import pytest

from browser import emulate, start_browser
from page import Page
from web_harness import EDIT, Web, announce

HALL = {"temperature": 21.46, "humidity": 48.2, "contact": False}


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


@pytest.fixture
def start(start_daemon, broker, page):
    """Opens the editor of a daemon whose broker has three sensors."""
    announce(broker, "Hall", "temperature", unit_of_measurement="°C")
    announce(broker, "Hall", "humidity", unit_of_measurement="%", expire_after="3600")
    announce(broker, "Hall", "contact", "binary_sensor", device_class="door", payload_on=False,
             payload_off=True)
    broker.publish("zigbee2mqtt/Hall", json.dumps(HALL), retain=True)

    def start(config="", pages=""):
        web = Web(start_daemon, EDIT + broker.section() + config)
        assert web.save(pages).status == 200
        page.open(web)
        return web

    return start
