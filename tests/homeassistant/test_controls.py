"""Menus and knobs that name the demo house's entities, as a user who is no administrator."""

import os

import pytest

from actions_harness import REMOTE, keys, settled
from buttons import Buttons
from harness import wait_for

pytestmark = pytest.mark.xdist_group("controls")
SHARED_YAML = """
input_boolean:
  guest:
  ran:
input_number:
  offset: {min: -1, max: 1, step: 0.25, initial: 0}
input_select:
  mode: {options: [Day, None, 'A "quote"']}
input_button:
  bell:
scene:
  - {name: Film, entities: {switch.ac: "on"}}
script:
  run: {sequence: [{action: input_boolean.turn_on, entity_id: input_boolean.ran}]}
template:
  - light:
      - {name: Gone, availability: "{{ false }}", turn_on: [], turn_off: []}
"""
A, B = 17, 27
ANY_TIME = object()


@pytest.fixture
def chip():
    return Buttons(os.environ)


@pytest.fixture
def start(start_daemon, chip):
    def start_with(house, entity, sections):
        daemon = start_daemon(
            f"{house.section}{REMOTE}[display]\nsize = 40x2\n{sections}"
            f"[screen up]\nrow1 = {{{{ 'Up' if states.{entity} }}}}\n", env=chip.env)
        daemon.wait_rows("Up")
        return daemon

    return start_with


def knob(entity):
    return f"[encoder knob]\ngpio = /dev/gpiochip0:{A},{B}\naction = {entity}\n"


def wait_values(house, entity, wanted):
    def has_them():
        found = house.get(entity)
        values = {**found["attributes"], "state": found["state"]}
        return all(values[key] != "unknown" if value is ANY_TIME else values[key] == value
                   for key, value in wanted.items())

    wait_for(has_them, lambda: house.get(entity))


@pytest.mark.parametrize("entity, presses, wanted", [
    ("light.bed_light", "", {"state": "on"}),
    ("switch.decorative_lights", "", {"state": "off"}),
    ("fan.living_room_fan", "", {"state": "on"}),
    ("siren.siren", "", {"state": "off"}),
    ("input_boolean.guest", "", {"state": "on"}),
    ("climate.heatpump", "up up up enter", {"temperature": 21.5}),
    ("water_heater.demo_water_heater_celsius", "up enter", {"temperature": 46}),
    ("humidifier.humidifier", "down enter", {"humidity": 60}),
    ("number.pwm_1", "up enter", {"state": "0.43"}),
    ("input_number.offset", "down enter", {"state": "-0.25"}),
    ("select.speed", "up enter", {"state": "ludicrous_speed"}),
    ("input_select.mode", "up up enter", {"state": 'A "quote"'}),
    ("cover.garage_door", "", {"state": "open"}),
    ("cover.bedroom_curtains", "up up enter", {"current_position": 50}),
    ("cover.pergola_roof", "down down enter", {"current_tilt_position": 50}),
    ("valve.orchard", "", {"state": "open"}),
    ("valve.trees", "up up enter", {"current_position": 40}),
    ("media_player.walkman", "down down down enter", {"volume_level": 0.97}),
    ("scene.film", "", {"state": ANY_TIME}),
    ("script.run", "", {"last_triggered": ANY_TIME}),
    ("button.push", "", {"state": ANY_TIME}),
    ("input_button.bell", "", {"state": ANY_TIME}),
])
def test_each_kind_in_a_menu(start, shared_house, entity, presses, wanted):
    daemon = start(shared_house, entity, f"[menu main]\nitems = {entity}\n")
    keys(daemon, f"enter enter {presses}")
    assert settled(daemon) == (1, 0, "")
    wait_values(shared_house, entity, wanted)


@pytest.mark.parametrize("entity, steps, shown, wanted", [
    ("climate.hvac", 3, "22.5°C", {"temperature": 22.5}),
    ("light.ceiling_lights", -2, "60%", {"brightness": 153}),
    ("light.kitchen_lights", -30, "0%", {"state": "off"}),
    ("fan.ceiling_fan", 2, "66%", {"percentage": 66}),
    ("fan.preset_only_limited_fan", 1, "On", {"state": "on"}),
    ("humidifier.dehumidifier", 1, "55%", {"humidity": 55}),
    ("number.temperature_setting", -2, "20°C", {"state": "20.0"}),
    ("cover.kitchen_window", 1, "Open", {"state": "open"}),
    ("cover.hall_window", 2, "20%", {"current_position": 20}),
    ("valve.front_garden", -1, "Closed", {"state": "closed"}),
    ("media_player.kitchen", -10, "90%", {"volume_level": 0.9}),
])
def test_each_kind_on_a_knob(start, shared_house, chip, entity, steps, shown, wanted):
    daemon = start(shared_house, entity, knob(entity))
    chip.turn(A, B, steps)
    wait_for(lambda: daemon.rows()[1].endswith(f" {shown}"), daemon.rows)
    wait_values(shared_house, entity, wanted)
    assert settled(daemon)[1:] == (0, "")


def test_a_thermostat_with_a_range_has_two_values(start, shared_house, chip):
    entity = "climate.ecobee"
    daemon = start(shared_house, entity, f"{knob(entity)}[menu main]\nitems = {entity}\n")
    keys(daemon, "enter enter down enter up up enter back")
    wait_values(shared_house, entity, {"target_temp_low": 20.5, "target_temp_high": 25})
    assert settled(daemon) == (1, 0, "")
    chip.turn(A, B, 40)
    wait_values(shared_house, entity, {"target_temp_low": 30.5, "target_temp_high": 35})


def test_an_unavailable_light_is_not_called(start, shared_house, chip):
    daemon = start(shared_house, "light.gone", knob("light.gone"))
    chip.turn(A, B, 1)
    daemon.wait_rows("it is unavailable, so nothing was sent")


def test_a_knob_across_a_restart_of_the_house(start, house, chip):
    daemon = start(house, "climate.hvac", knob("climate.hvac"))
    house.stop()
    wait_for(lambda: daemon.status()["homeassistant"] != "connected")
    chip.turn(A, B, 6)
    wait_for(lambda: "not connected" in " ".join(daemon.rows()), daemon.rows)
    house.start()
    daemon.wait_rows("Up")
    wait_for(lambda: daemon.status()["homeassistant"] == "connected")
    assert settled(daemon)[0] == 0
    wait_values(house, "climate.hvac", {"temperature": 21})
    chip.turn(A, B, -1)
    wait_values(house, "climate.hvac", {"temperature": 20.5})
