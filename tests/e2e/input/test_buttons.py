"""[button] sections, through the daemon's real GPIO code and a virtual chip."""

import json

import pytest

from bus import Bus
from buttons import Buttons
from harness import wait_for
from daemon_on_bus import display_section, wait_glass

OK, BACK = 17, 27
CONFIG = f"""
[screen first]
dwell = 1h
row1 = First
[screen second]
dwell = 1h
row1 = Second
[button ok]
gpio = /dev/gpiochip0:{OK}
[button back]
gpio = /dev/gpiochip0:{BACK}
press = say for=forever Short
long_press = say for=forever Long
"""


@pytest.fixture
def bus():
    return Bus("mc20805a")


@pytest.fixture
def buttons(bus):
    return Buttons(bus.env)


@pytest.fixture
def daemon(start_daemon, broker, bus, buttons):
    started = start_daemon(display_section(bus) + broker.section() + CONFIG, env=buttons.env)
    broker.sync()
    wait_glass(bus, "First")
    return started


def events(spy):
    return [(heard.topic, json.loads(heard.payload)["event_type"]) for heard in spy.heard]


def test_a_press_dismisses_a_message_or_else_turns_the_page(daemon, bus, buttons):
    daemon.do("say for=forever Notice")
    wait_glass(bus, "Notice")
    buttons.press(OK)
    wait_glass(bus, "First")
    buttons.press(OK)
    wait_glass(bus, "Second")


def test_short_and_long_presses_run_their_lines_and_are_published(daemon, broker, bus, buttons):
    spy = broker.spy("lcd/button/+")
    buttons.press(BACK)
    wait_glass(bus, "Short")
    daemon.do("dismiss")
    buttons.set(BACK, down=True)
    wait_glass(bus, "Long")
    buttons.set(BACK, down=False)
    buttons.press(OK)
    spy.wait_last("lcd/button/ok")
    assert events(spy) == [("lcd/button/back", "press"), ("lcd/button/back", "long_press"),
                           ("lcd/button/ok", "press")]


def test_a_watcher_hears_of_a_press(daemon, buttons):
    with daemon.connect() as link:
        link.ask("watch")
        buttons.press(OK)
        assert "* button ok press" in iter(link.line, None)


def test_a_press_on_a_dark_panel_only_lights_it(start_daemon, broker, bus, buttons):
    spy = broker.spy("lcd/button/+")
    daemon = start_daemon(display_section(bus, "backlight_when = false") + broker.section()
                          + CONFIG, env=buttons.env)
    broker.sync()
    wait_glass(bus, "First")
    assert not bus.chip.light
    buttons.press(BACK)
    wait_for(lambda: bus.chip.light)
    assert daemon.rows()[0] == "First"
    buttons.press(OK)
    wait_glass(bus, "Second")
    spy.wait_last("lcd/button/ok")
    assert events(spy) == [("lcd/button/ok", "press")]


def test_a_chip_that_goes_is_reported_once_and_used_again(daemon, bus, buttons):
    buttons.set(OK, down=False)
    buttons.set(BACK, down=False)
    buttons.unplug()
    daemon.wait_log("button ok: /dev/gpiochip0 has gone")
    buttons.plug_in()
    daemon.wait_log("button ok is back")
    buttons.press(OK)
    wait_glass(bus, "Second")
    assert daemon.log.count("button ok:") == 1
