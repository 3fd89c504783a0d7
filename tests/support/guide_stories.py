"""For each guide: the hardware and the house that it assumes, and what happens off the keyboard."""

from __future__ import annotations

import json
import math
from collections.abc import Callable

from announcing_devices import BRIDGE, ONLINE, zigbee
from guide_reader import Reader
from harness import Broker, wait_for
from setup_harness import Machine
from stand_in import TOKEN, serving

OLED = "ssd1306-128x64"


def first_page(reader: Reader) -> None:
    reader.answers |= {"Which is the display?": "0x27", "look like": "contrast screw on the back",
                       "What size": "20x4"}
    reader.follow("first-page")
    assert (reader.machine.etc / "conf.d/page-clock.conf").exists()


def pi_status(reader: Reader) -> None:
    def an_hour_passes() -> None:
        for step in range(60):
            degrees = 50 + 5 * math.sin(step / 7) + 1.5 * math.sin(step / 2)
            reader.thermometer.write_text(f"{degrees * 1000:.0f}\n")
            reader.clock.skip(60)
            reader.do("get")
        reader.do("show heat")

    reader.answers |= {"Which is the display?": "0x3c", "look like": "small OLED",
                       "What size": "128x64", "Add the page": "n"}
    reader.skips_time = True
    reader.before["pi-graph"] = an_hour_passes
    reader.follow("pi-status")


def wall_panel(reader: Reader) -> None:
    with serving(8123) as home:
        def turn() -> None:
            reader.knob.turn(17, 27, 2)
            wait_for(lambda: bool(home.states["climate.lounge"].attributes["temperature"] == 21.5))
            assert "Outside" not in "".join(reader.do("get"))

        def open_menu() -> None:
            wait_for(lambda: "Outside" in "".join(reader.do("get")))
            reader.knob.press(22)

        home.extras.words["en"] |= {
            f"component.{domain}.entity_component._.state.{state}": state.title()
            for domain, state in [("light", "on"), ("light", "off"), ("cover", "open")]}
        home.set("climate.lounge", "heat", {
            "friendly_name": "Lounge", "supported_features": 1, "min_temp": 7, "max_temp": 35,
            "current_temperature": 19.4, "temperature": 20.5, "hvac_modes": ["off", "heat"]})
        home.set("light.lounge_ceiling", "off", {"friendly_name": "Lounge ceiling"})
        home.set("cover.lounge_blind", "open", {
            "friendly_name": "Lounge blind", "device_class": "blind", "supported_features": 15,
            "current_position": 70})
        home.set("scene.film", "unknown", {"friendly_name": "Film"})
        home.set("sensor.outside", "4.5", {
            "friendly_name": "Outside temperature", "unit_of_measurement": "°C",
            "device_class": "temperature"})
        reader.has_installed()
        reader.answers |= {"Connect to your Home Assistant?": "y", "Token to send": TOKEN}
        reader.before |= {"wall-turn": turn, "wall-menu": open_menu,
                          "wall-light": lambda: reader.knob.press(22)}
        reader.follow("wall-panel")
        assert home.states["light.lounge_ceiling"].state == "on"


def mqtt_sensors(reader: Reader) -> None:
    door = "zigbee2mqtt/Back door"
    broker = Broker(reader.folder / "broker", "listener 1883 127.0.0.1\nallow_anonymous true")
    try:
        for topic, payload in {
            "zigbee2mqtt/Kitchen": '{"temperature":21.4,"humidity":48,"battery":87}',
            "homeassistant/binary_sensor/0x00158d0001a2b3c4/contact/config": json.dumps(zigbee(
                door, "contact", device_class="door", payload_on=False, payload_off=True)),
            BRIDGE: ONLINE, f"{door}/availability": ONLINE,
        }.items():
            broker.publish(topic, payload, retain=True)
        reader.has_installed()
        reader.answers["Connect to your MQTT broker?"] = "y"
        reader.before |= {"mqtt-house": lambda: broker.publish(door, '{"contact":true}', True),
                          "mqtt-door": lambda: broker.publish(door, '{"contact":false}', True)}
        reader.follow("mqtt-sensors")
    finally:
        broker.stop()


def scripts(reader: Reader) -> None:
    def the_script_has_reported() -> None:
        assert "1.2G" not in "".join(reader.do("get"))

    reader.skips_time = True
    reader.has_installed()
    reader.before |= {"scripts-bar": lambda: reader.clock.skip(10),
                      "scripts-page": lambda: reader.clock.skip(10),
                      "scripts-done": the_script_has_reported,
                      "scripts-late": lambda: reader.clock.skip(25 * 3600 + 1)}
    reader.follow("scripts")


STORIES: dict[str, tuple[str, Callable[[Reader], None]]] = {
    "first-page": ("hd44780-20x4", first_page), "pi-status": (OLED, pi_status),
    "wall-panel": (OLED, wall_panel), "mqtt-sensors": ("hd44780-20x4", mqtt_sensors),
    "scripts": ("hd44780-16x2", scripts)}


def follow_guide(machine: Machine, guide: str) -> dict[str, list[str]]:
    """Returns what the display showed at each picture, as `get pixels` gives it."""
    module, story = STORIES[guide]
    reader = Reader(machine, module)
    try:
        story(reader)
    finally:
        reader.stop_service()
    return reader.pictures
