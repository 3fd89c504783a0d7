"""From a token to good pages: the set-up, a few clicks in Chromium, and a turn of the knob.

With LCDMUX_PICTURES set to a folder, it leaves screenshots there.
"""

import os

import pytest
from selenium.webdriver.support.select import Select

from browser import emulate, start_browser
from bus import Bus
from buttons import Buttons
from harness import LCDMUX, run, wait_for
from page import Page


@pytest.fixture
def page(machine):
    """On the machine's network."""
    browser = start_browser()
    yield Page(browser)
    browser.quit()


def furnish(house):
    house.command("config/area_registry/create", name="Galley")
    for entity, name in [("sensor.outside_temperature", "Galley Fridge"),
                         ("light.kitchen_lights", "Galley Lights"),
                         ("cover.kitchen_window", "Galley Window")]:
        house.command("config/device_registry/update", area_id="galley", name_by_user=name,
                      device_id=house.render(f"{{{{ device_id('{entity}') }}}}"))
    house.set("sensor.price", "0.31", {"unit_of_measurement": "EUR/kWh", "friendly_name": "Price"})


def set_up(machine, house, bus, env):
    session = machine.setup(env=env)
    if bus.module.startswith("hd44780"):
        session.take_backpack("16x2")
    else:
        session.choose("Which is the display?", "0x3c")
        session.choose("look like", '1.3"')
        session.answer("Send a test pattern", "y")
    session.choose("What does it show?", "exactly that")
    session.answer("MQTT broker?", "n")
    session.name_home_assistant(house.url)
    session.answer("Token to send", house.token)
    session.answer("Open the web view")
    session.answer('Add the page "Clock"')
    session.answer('Add the page "Weather"')
    session.answer("Is a knob wired", "y")
    session.answer("lines of A and B")
    assert "such as climate." in session.answer('What should "knob" set?', "climate.hvac")
    session.answer("Write this")
    assert session.end() == 0, session.screen
    return session.page_address()


def wait_shown(screen, *words):
    """Each of the words shows in some part of that screen."""
    wait_for(lambda: run(LCDMUX, "-H", "127.0.0.1", "hold", screen).returncode == 0)
    for word in words:
        wait_for(lambda: word in run(LCDMUX, "-H", "127.0.0.1", "get").stdout,
                 lambda: run(LCDMUX, "-H", "127.0.0.1", "get").stdout)


def photograph(page, name):
    for size, width, height, scheme in [("desktop", 1200, 2000, "light"),
                                        ("phone", 360, 2400, "dark")]:
        emulate(page.browser, width, height, scheme)
        assert page.browser.execute_script("return document.documentElement.scrollWidth") == width
        if "LCDMUX_PICTURES" in os.environ:
            page.browser.save_screenshot(f"{os.environ['LCDMUX_PICTURES']}/{name}-{size}.png")


@pytest.mark.parametrize("module", ["hd44780-16x2", "sh1106-128x64"])
def test_a_newcomer_gets_the_weather_a_room_and_a_knob(machine, house, restart, page, module):
    bus = Bus(module, khz=400)
    chip = Buttons(bus.env)
    furnish(house)
    address = set_up(machine, house, bus, chip.env)
    restart(chip.env)
    wait_shown("weather", "°")

    emulate(page.browser, 1200, 900, "light")
    page.browser.get(address)
    page.wait_text("#cards [data-key=area] select", "Galley")
    Select(page.find("#cards [data-key=area] select")).select_by_visible_text("Galley")
    page.click("[aria-label='Add An area']")
    page.wait_text("#cards [data-key=area]", "Added as galley")
    wait_shown("galley", "Fridge", "15.6")

    page.type("#words", "galley")
    page.tick("Galley Lights", "Galley Window")
    page.type("#words", "")
    page.tick("Hvac current temperature")
    page.type("#list li:last-child [name=label]", "Hall")
    page.click("#list li:last-child .more-button")
    page.type("#name", "My room")
    page.save()
    wait_shown("My_room", "Lights", "Closed")
    page.find("#cards [data-key=wifi] svg")
    page.wait_text("#cards", "Electricity")
    photograph(page, module)

    def target():
        return house.get("climate.hvac")["attributes"]["temperature"]

    before = target()
    wait_for(lambda: chip.turn(17, 27, 1) or target() > before)
    assert not bus.lcd.faults
