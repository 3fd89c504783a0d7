"""The page, used as a person would use it."""

import json
from urllib.parse import quote

import pytest
from selenium.common.exceptions import JavascriptException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

from browser import emulate
from harness import wait_for
from pixels import dots_in, dots_on
from web_harness import EDIT, Web, announce

KITCHEN = """
[source kitchen]
topic = home/kitchen
[screen room]
row1 = Kitchen {{ kitchen.temperature }}
row2 = {{ kitchen.note }}
"""


@pytest.fixture
def web(start_daemon, broker, page):
    started = Web(start_daemon, broker.section() + KITCHEN)
    broker.sync()
    page.open(started)
    return started


def test_a_publish_appears(web, broker, page):
    page.wait_text("#values", "not heard yet")
    broker.publish("home/kitchen", '{"temperature": 21.5, "note": "Zażółć"}')
    page.wait_panel("#glass", "Kitchen 21.5", "Zażółć")
    page.wait_text("#values .value", "21.5")
    page.wait_text("#values .age", "s ago")
    assert page.text("#screens").split() == ["room", "normal", "showing"]
    assert page.text("#save, #new, #keys, #kinds") == ""
    assert dots_in(page.find("#glass svg").get_attribute("outerHTML")) == dots_on(web.daemon)
    web.daemon.do("backlight off")
    page.find("#glass svg.dark")


def test_a_template_and_a_faulty_one_are_previewed(web, page):
    web.daemon.do("var t 21.46")
    page.type_row(1, "{{ var.t | rund(1) }} C")
    page.wait_text(".mistake", 'did you mean "round"?')
    assert page.text(".mistake mark") == "rund"
    assert not page.find("#copy").is_enabled()

    page.type_row(1, "{{ var.t | round(1) }} C")
    page.wait_panel("#preview", "21.5 C")
    assert page.text(".mistake") == ""
    assert page.text("#section").strip() == "[screen mine]\nrow1 = {{ var.t | round(1) }} C"
    web.daemon.do("var t 3")
    page.wait_panel("#preview", "3.0 C")
    assert web.daemon.rows()[0] == "Kitchen --"

    page.find("#copy").click()
    page.find("#message").send_keys(Keys.CONTROL + "v")
    assert page.find("#message").get_property("value").startswith("[screen mine] row1 = ")
    page.open(web)
    page.wait_panel("#preview", "3.0 C")


def test_a_click_on_a_field_inserts_its_path(web, broker, page):
    broker.publish("home/kitchen", '{"PM2.5": 7}')
    page.type_row(1, "Dust ")
    page.find("#values button").click()
    page.press(" {{ 2 * ")
    page.find("#values button").click()
    page.press(" }}")
    page.wait_panel("#preview", "Dust 7 14")
    assert page.row(1).get_property("value") == ("Dust {{ kitchen['PM2.5'] }} "
                                                 "{{ 2 * kitchen['PM2.5'] }}")


def test_the_keyboard_works_every_control(web, page):
    daemon = web.daemon
    daemon.do("screen b dwell=1h", "set b 1 Other", "screen c dwell=1h", "set c 1 Last", "show b")
    page.tab_to("#message")
    page.press("Dinner", Keys.ENTER)
    daemon.wait_rows("Dinner")
    daemon.do("dismiss", "say for=forever Door")
    page.tab_to("#dismiss")
    page.press(Keys.ENTER)
    daemon.wait_rows("Other")
    page.tab_to("#next")
    page.press(Keys.ENTER)
    daemon.wait_rows("Last")
    page.tab_to("#screens [data-key=b] button")
    page.press(Keys.ENTER)
    daemon.wait_rows("Other")
    page.tab_to("#hold")
    for held in ["true", "false"]:
        page.press(Keys.SPACE)
        page.find(f"#hold[aria-pressed={held}]")
        assert daemon.status()["held"] is json.loads(held)


def test_a_refused_message_is_explained_and_kept(web, page):
    page.browser.execute_script("arguments[0].value = 'x'.repeat(2000)", page.find("#message"))
    page.find("#say button").click()
    page.wait_text("#refusal", "024")
    assert len(page.find("#message").get_property("value")) == 2000


def test_the_page_reconnects_after_a_restart(web, page):
    web.daemon.stop()
    page.wait_text("#link", "Reconnecting")
    web.daemon.write_config(web.section + "[display]\nsize = 16x2\n[screen a]\nrow1 = Back\n")
    web.daemon.start()
    page.wait_panel("#glass", "Back")
    page.wait_text("#broker-health", "No broker")
    assert page.text("#rows .number").split() == ["1", "2"]


def test_a_lost_broker_is_shown(web, broker, page):
    page.wait_text("#broker-health", "Broker connected")
    broker.stop()
    page.wait_text("#broker-health", "Broker offline")
    assert page.text("#problems").startswith("MQTT broker: ")


def test_html_is_shown_as_text(web, broker, page):
    html = "<img src=x onerror=alert(1)>"
    broker.publish("home/kitchen", json.dumps({"temperature": "<b>1</b>", html: html}))
    page.wait_panel("#glass", "Kitchen <b>1</b>")
    page.wait_text("#values .value", html)
    page.wait_text("#values .path", html)
    page.type_row(1, "<b>{{ <b> }}")
    page.wait_text(".mistake code", "<b>{{ <b> }}")
    assert page.browser.find_elements(By.CSS_SELECTOR, "main img, main b") == []

    with pytest.raises(JavascriptException, match="TrustedHTML"):
        page.browser.execute_script("document.body.innerHTML = '<b>'")
    assert page.browser.get_log("browser")


def test_the_token_is_asked_for_once(start_daemon, page):
    web = Web(start_daemon, "[screen a]\nrow1 = Private\n", token="sésame 100%")
    page.open(web)
    page.press("wrong", Keys.ENTER)
    page.wait_text("#token-problem", "Try again")
    assert page.text("main") == ""
    page.press(web.daemon.token, Keys.ENTER)
    page.wait_panel("#glass", "Private")
    page.browser.refresh()
    page.wait_panel("#glass", "Private")
    assert page.browser.current_url == web.url


@pytest.mark.parametrize("width", [320, 768, 1200])
def test_long_text_never_widens_the_page(web, broker, page, width):
    emulate(page.browser, width, 700, "dark")
    long = "w" * 64
    web.daemon.do(f"set {long} 1 a", f"var {long} {long}")
    broker.publish("home/kitchen", json.dumps({long * 2: long * 2}))
    web.daemon.do(*(f"say for=forever {number}" for number in range(12)))
    page.wait_text("#waiting", "11")
    page.type_row(1, long + "{{ " + long)
    for part in ["#screens", "#values li:first-child", "#values li:last-child", "#section"]:
        page.wait_text(part, "wwww")
    assert page.browser.execute_script("return document.documentElement.scrollWidth") == width


@pytest.mark.parametrize("token, given", [
    ("a+b/c=", "a+b/c="), ("a&b", "a&b"), ("a%41", "a%41"), ("é %41", "é %41"), ("100%", "100%"),
    ("é&%41", quote("é&%41")), ("space ", "space "), ("pasted", "pasted%20")])
def test_a_token_in_the_address_is_taken_out_of_it(start_daemon, page, token, given):
    web = Web(start_daemon, "[screen a]\nrow1 = Private\n", token=token)
    page.browser.get(f"{web.url}#token={given}")
    page.wait_panel("#glass", "Private")
    assert page.browser.current_url == web.url


def test_a_wrong_token_does_not_replace_the_right_one(start_daemon, page):
    web = Web(start_daemon, "[screen a]\nrow1 = Private\n", token="right")
    page.open(web)
    page.press("right ", Keys.ENTER)
    page.wait_panel("#glass", "Private")
    page.browser.get(f"{web.url}#token=wrong")
    web.daemon.wait_log("wrong token")
    page.wait_panel("#glass", "Private")
    page.browser.refresh()
    page.wait_panel("#glass", "Private")


def test_an_oled_is_drawn_pixel_by_pixel(start_daemon, page):
    web = Web(start_daemon, "[display]\nmodel = ssd1306\n"
              "[screen a]\nrow1 = Zażółć\nrow2 = {{ 40 | bar(0, 100) }}\nrow8 = {{ fill }}█\n")
    page.open(web)
    page.wait_panel("#glass", "Zażółć")
    drawn = dots_in(page.find("#glass svg.oled.lit").get_attribute("outerHTML"))
    assert drawn == dots_in(web.daemon.client("snapshot", "-").stdout) != set()
    assert page.text("#rows .number").split() == list("12345678")
    web.daemon.do("brightness 0")
    page.find("#glass svg.oled.dark")


def test_colour_and_brightness_are_drawn(start_daemon, page):
    web = Web(start_daemon, "[display]\nmodel = aip31068\nlight_chip = pca9633\n")
    page.open(web)
    assert page.find("#glass .shade").get_attribute("opacity") == "0"
    web.daemon.do("brightness 20", "color #ff0000")
    assert "#ff0000" in page.find("#glass svg.deep").get_attribute("style")
    assert 0.3 < float(page.find("#glass .shade").get_attribute("opacity")) < 0.7


def test_keys_work_a_menu_while_the_configuration_allows_it(start_daemon, page):
    menu = ("[action a]\ncommand = say First\n[action b]\ncommand = say for=forever Second\n"
            "[menu main]\nitems = a, b\n")
    web = Web(start_daemon, "[server]\nremote_actions = yes\n" + menu)
    page.open(web)
    page.click("#keys [value=enter]")
    wait_for(lambda: web.daemon.status()["menu_open"])
    page.press(Keys.DOWN, Keys.ENTER, Keys.LEFT)
    page.wait_panel("#glass", "Second")
    assert web.daemon.reload(web.section + menu)
    wait_for(lambda: page.text("#keys") == "")


def test_the_cause_of_a_missing_value_stands_beside_it(web, broker, page):
    page.wait_text("#missing", "home/kitchen")
    broker.publish("home/kitchen", '{"temperature": 21.5, "note": "a"}')
    wait_for(lambda: page.text("#missing") == "")
    page.type_row(2, "{{ kitchen.temp }}")
    page.wait_text("[data-key=row2] .why", "temperature")


def count_posts(page):
    """Returns a function that lists the controls that the page has sent since."""
    page.browser.execute_script("""
        const real = fetch;
        window.sent = [];
        fetch = (path, options) => {
          if (/key|say|next|hold/.test(path)) sent.push(path.slice('api/'.length));
          return real(path, options);
        };""")

    def sent():
        page.click("#hold")  # it is sent after all that was pressed before
        page.find("#hold[aria-pressed=true]")
        return page.browser.execute_script("return sent")[:-1]

    return sent


@pytest.mark.parametrize("focus, control", [
    ("#glass", "key"), ("#keys [value=enter]", "key"), ("#next", "next"), ("#message", "say")])
def test_a_held_enter_acts_once(start_daemon, page, focus, control):
    page.open(Web(start_daemon, "[server]\nremote_actions = yes\n[screen a]\nrow1 = a\n"))
    sent = count_posts(page)
    page.type("#message", "Hello")
    page.tab_to(focus)
    page.hold_enter()
    assert sent() == [control]


def test_a_double_click_sends_once_and_typing_goes_on(web, page):
    sent = count_posts(page)
    page.type("#message", "Once")
    ActionChains(page.browser).double_click(page.find("#say button")).perform()
    page.find("#message").send_keys("Next one")
    assert sent() == ["say"]
    assert page.find("#message").get_property("value") == "Next one"


@pytest.mark.parametrize("width", [320, 1200])
def test_each_cause_has_a_line_and_no_button_moves(web, page, width):
    def places(selector):
        return [button.rect for button in page.browser.find_elements(By.CSS_SELECTOR, selector)]

    emulate(page.browser, width, 700, "light")
    page.wait_text("#missing", "home/kitchen")
    controls = places(".controls button")
    web.daemon.do("layout b 1 {{ var.x }} {{ var.y }} {{ var.z }}", "hold b")
    page.wait_text("#missing", "var.z")
    assert [line[:5] for line in page.text("#missing").splitlines()] == ["var.x", "var.y", "var.z"]
    assert places(".controls button") == controls
    page.browser.execute_async_script(
        "requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(arguments[0])))")
    below = places("#copy")
    web.daemon.do(*(f"say for=forever {number}" for number in range(12)))
    page.wait_text("#waiting", "11")
    assert page.text("#missing") == ""
    assert (places(".controls button"), places("#copy")) == (controls, below)


def test_the_editor_says_when_a_value_that_is_not_retained_comes(start_daemon, broker, page):
    announce(broker, "Hall", "temperature")
    page.open(Web(start_daemon, EDIT + broker.section()))
    page.wait_text("#retain-hint", "next report")
    assert "turn on retain" in page.text("#retain-hint")
    broker.publish("zigbee2mqtt/Hall", '{"temperature": 21}')
    wait_for(lambda: page.text("#retain-hint") == "")
