"""The whole way of a new user: the set-up, a few ticks in the browser, and the glass."""

import pytest

import setup_fixtures
from browser import start_browser
from bus import Bus
from harness import PATIENCE
from page import tick_and_save
from web_harness import announce

machine, restart = setup_fixtures.machine, setup_fixtures.restart


@pytest.fixture
def browser(machine):
    """On the machine's network."""
    started = start_browser()
    yield started
    started.quit()


def shows_both(rows):
    return any("21.5" in row and "°C" in row for row in rows) and any("48" in row for row in rows)


def test_from_no_file_to_two_sensors_on_the_glass(machine, start_broker, restart, browser):
    bus = Bus("hd44780-20x4")
    bus.bystanders = {0x23: bytearray()}  # a light sensor
    broker = start_broker("listener 1883 127.0.0.1\nallow_anonymous true")
    announce(broker, "Hall", "temperature", unit_of_measurement="°C")
    announce(broker, "Hall", "humidity", unit_of_measurement="%")
    announce(broker, "Hall", "battery", unit_of_measurement="%")
    broker.publish("zigbee2mqtt/Hall", '{"temperature": 21.46, "humidity": 48.2, "battery": 97}',
                   retain=True)

    session = machine.setup(env=bus.env)
    session.take_backpack("20x4")
    session.choose("What does it show?", "exactly that")
    session.answer("Connect to your MQTT broker?")
    session.answer("Look on the local network")
    session.choose("Which is your MQTT broker?", "localhost:1883")
    session.answer("User name")
    assert "That works" in session.answer("Connect to your Home Assistant?", "n")
    session.answer("Open the web view")
    session.answer("Write this")
    assert session.end() == 0, session.screen
    written = machine.files()

    restart(bus.env)
    tick_and_save(browser, session.page_address(), ["Hall Temperature", "Hall Humidity"])
    bus.wait(shows_both, PATIENCE)
    assert "97" not in "".join(bus.lcd.text())

    # The glass keeps its picture while the daemon is away, so a new value is the proof.
    restart(bus.env)
    broker.publish("zigbee2mqtt/Hall", '{"temperature": 22.04, "humidity": 51}', retain=True)
    bus.wait(lambda rows: "22.0" in "".join(rows) and "51" in "".join(rows), PATIENCE)
    assert not bus.lcd.faults and not bus.bystanders[0x23]
    assert written.items() <= machine.files().items()
