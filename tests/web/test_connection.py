"""The page never shows an old picture as live, and nothing that is pressed in it happens late."""

import pytest
from selenium.webdriver import Keys

from harness import wait_for
from network import Wifi
from nginx_harness import nginx
from web_harness import EDIT, Web

LIGHT = """
[server]
remote_actions = yes
[screen a]
row1 = Value {{ var.t }}
[action light]
command = var switched yes
[menu main]
items = light
"""
HIDE = """Object.defineProperty(document, 'hidden', { value: arguments[0], configurable: true });
          document.dispatchEvent(new Event('visibilitychange'));"""


@pytest.fixture
def web(start_daemon):
    started = Web(start_daemon, EDIT + LIGHT.removeprefix("\n[server]\n"))
    started.daemon.do("var t 1")
    return started


@pytest.fixture
def wifi(web, page):
    link = Wifi(web.port)
    page.open(web, link.url)
    yield link
    link.close()


def keys_in(chunks):
    return b"".join(chunks).count(b"POST /api/key")


def test_presses_during_a_cut_never_happen(web, wifi, page):
    wifi.cut()
    for _ in range(4):
        page.click("#keys [value=enter]")
    page.wait_text("#link", "Reconnecting")
    assert page.is_dimmed("#glass")
    page.wait_text("#refusal", "does not answer")
    page.click("#keys [value=enter]")
    wifi.restore()
    page.wait_text("#link", "Live")
    assert keys_in(wifi.passed) == keys_in(wifi.held) == 1  # it was on its way already
    assert page.text("#refusal") == "" and not page.is_dimmed("#glass")
    assert not web.daemon.status()["menu_open"]
    page.click("#keys [value=enter]")
    wait_for(lambda: web.daemon.status()["menu_open"])


def test_silence_is_noticed_and_nothing_is_sent_into_it(web, wifi, page):
    assert web.save("[screen b]\nrow1 = b\n").status == 200
    page.find("[data-key=b] .switch")
    wifi.cut()
    page.wait_text("#link", "Reconnecting")
    page.click("#hold")
    page.click("[data-key=b] .switch")
    for note in "#refusal", "#screens-problem":
        page.wait_text(note, "does not answer")
    wifi.restore()
    page.wait_text("#panel-health", "Virtual panel")
    assert page.text("#refusal, #screens-problem").strip() == ""
    assert not web.daemon.status()["held"] and "enabled" not in web.get("/v1/pages").text


def test_a_tab_that_was_hidden_is_dimmed_until_a_new_frame_comes(web, wifi, page):
    page.browser.execute_script(HIDE, True)
    web.daemon.do("var t 2")
    wifi.cut()
    page.browser.execute_script(HIDE, False)
    assert page.text("#link") != "Live" and page.is_dimmed("#glass")
    wifi.restore()
    page.wait_text("#link", "Live")
    page.wait_panel("#glass", "Value 2")


def test_a_failure_to_answer_goes_with_the_recovery(web, page):
    page.open(web)
    web.daemon.stop()
    page.click("#next")
    page.wait_text("#refusal", "does not answer")
    web.daemon.start()
    page.wait_text("#link", "Live")
    assert page.text("#refusal") == ""


def test_many_windows_all_work(web, page):
    browser, first = page.browser, page.browser.current_window_handle
    page.open(web)
    try:
        for _ in range(6):
            browser.switch_to.new_window("window")
            page.open(web)
        page.type("#message", "From the last" + Keys.ENTER)
        web.daemon.wait_rows("From the last")
        web.daemon.do("dismiss", "var t 7")
        for window in browser.window_handles:
            browser.switch_to.window(window)
            page.wait_panel("#glass", "Value 7")
            page.wait_text("#link", "Live")
    finally:
        for window in set(browser.window_handles) - {first}:
            browser.switch_to.window(window)
            browser.close()
        browser.switch_to.window(first)


@pytest.mark.parametrize("path", ["/", "/lcd/"])
def test_the_page_works_behind_nginx(web, page, tmp_path, path):
    with nginx(tmp_path, f"location {path} {{ proxy_pass {web.url}; "
                         "proxy_set_header Host $host; }") as address:
        page.open(web, address + path)
        page.type("#message", "Through" + Keys.ENTER)
        page.wait_panel("#glass", "Through")
        page.type_row(1, "Saved")
        page.save()
        web.daemon.stop()
        page.wait_text("#link", "Reconnecting")
        web.daemon.start()
        page.wait_text("#link", "Live")


def test_a_proxy_that_replaces_the_host_is_explained(web, page, tmp_path):
    with nginx(tmp_path, f"location / {{ proxy_pass {web.url}; }}") as address:
        page.open(web, address)
        page.click("#next")
        page.wait_text("#refusal", "have the proxy pass Host on")
