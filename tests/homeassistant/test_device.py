"""The display as a device of the real Home Assistant: docs/home-assistant.md, as it is printed."""

import re

import yaml

from bus import Bus
from buttons import Buttons
from harness import ROOT, wait_for
from daemon_on_bus import display_section, wait_glass

MANUAL = (ROOT / "docs/home-assistant.md").read_text()
BASE = "lcdmux/hall"
LIGHT, POWER, ROW = "light.lcd_hall_backlight", "switch.lcd_hall_power", "text.lcd_hall_row_1"
OK = 17


def states_of_display(house):
    return {state["entity_id"]: state["state"] for state in house.rest("GET", "/api/states")
            if ".lcd_hall_" in state["entity_id"]}


def wait_available(house):
    house.wait_state(POWER, "on")
    wait_for(lambda: "unavailable" not in states_of_display(house).values(),
             lambda: states_of_display(house))


def test_every_entity_works_on_the_glass(house, broker, start_daemon):
    bus = Bus("aip31068-16x2")
    buttons = Buttons(bus.env)
    start_daemon(display_section(bus) + broker.section(BASE) + f"""
[screen first]
dwell = 1h
row1 = First
[screen second]
dwell = 1h
row1 = Second
[button ok]
gpio = /dev/gpiochip0:{OK}
press = ping
long_press = ping
""", env=buttons.env)
    unused = {*re.findall(r"(?m)^\| `(\w+\.lcd_\w+)`", MANUAL), "text.lcd_hall_row_2"}
    wait_for(lambda: set(states_of_display(house)) == unused, lambda: states_of_display(house))
    wait_available(house)

    def use(service, name, **data):
        entity = f"{service.partition('.')[0]}.lcd_hall_{name}"
        unused.discard(entity)
        house.call_as_user(service, entity_id=entity, **data)

    wait_glass(bus, "First")
    use("button.press", "next_screen")
    wait_glass(bus, "Second")
    use("select.select_option", "screen", option="first")
    wait_glass(bus, "First")
    house.wait_state("select.lcd_hall_screen", "first")

    use("notify.send_message", "message", message="Dinner\nis {{ ready }}", title="Dropped")
    wait_glass(bus, "Dinner", "is {{ ready }}")
    use("button.press", "dismiss_message")
    wait_glass(bus, "First")

    use("notify.send_message", "alert", message="Leak")
    wait_glass(bus, "Leak")
    use("button.press", "dismiss_message")
    wait_for(lambda: house.get("event.lcd_hall_dismissed")["attributes"].get("text") == "Leak")
    wait_glass(bus, "First")

    use("text.set_value", "row_1", value="Küche 21°C")
    use("text.set_value", "row_2", value='{"a": 1}')
    house.wait_state("text.lcd_hall_row_2", '{"a": 1}')
    wait_for(lambda: "homeassistant" in
             house.get("select.lcd_hall_screen")["attributes"]["options"])
    use("select.select_option", "screen", option="homeassistant")
    wait_glass(bus, "Küche 21°C", '{"a": 1}')

    use("light.turn_on", "backlight", rgb_color=[255, 0, 0], brightness_pct=100)
    wait_for(lambda: bus.light.color == (255, 0, 0), lambda: bus.light.color)
    use("light.turn_on", "backlight", brightness_pct=40)
    wait_for(lambda: house.get(LIGHT)["attributes"]["brightness"] == 102, lambda: house.get(LIGHT))
    use("light.turn_off", "backlight")
    wait_for(lambda: bus.light.color == (0, 0, 0), lambda: bus.light.color)
    house.wait_state(LIGHT, "off")
    use("button.press", "automatic_backlight")
    wait_for(lambda: bus.light.color == (255, 255, 255), lambda: bus.light.color)

    use("switch.turn_off", "power")
    wait_glass(bus)
    house.wait_state(POWER, "off")
    use("switch.turn_on", "power")
    wait_glass(bus, "Küche 21°C", '{"a": 1}')

    def last_event():
        return house.get("event.lcd_hall_button_ok")["attributes"]["event_type"]

    buttons.press(OK)
    wait_for(lambda: last_event() == "press")
    buttons.set(OK, down=True)
    wait_for(lambda: last_event() == "long_press")
    assert house.state("binary_sensor.lcd_hall_panel") == "off"

    assert unused == {"event.lcd_hall_button_ok", "event.lcd_hall_dismissed",
                      "binary_sensor.lcd_hall_panel"}
    assert (house.warnings(), house.repairs(), bus.lcd.faults) == ([], [], [])


def test_a_panel_that_does_not_answer_is_a_problem(house, broker, start_daemon):
    display = f"[display]\nmodel = amc2004a\ndevice = /dev/no-such-i2c-{broker.port}\n"
    daemon = start_daemon(display + broker.section(BASE))
    house.wait_state("binary_sensor.lcd_hall_panel", "on")
    assert daemon.reload(display + broker.section(BASE) + "discovery = no\n")
    wait_for(lambda: not states_of_display(house), lambda: states_of_display(house))
    assert (house.warnings(), house.repairs()) == ([], [])


def test_the_automations_work_through_a_restart_of_each_side(start_house, broker, start_daemon):
    house = start_house("template: [binary_sensor: [{name: Cellar leak, state: 'off'}]]")
    sensor, leak = "sensor.outside_temperature", "binary_sensor.cellar_leak"
    daemon = start_daemon(broker.section(BASE))
    wait_available(house)
    for text in re.findall(r"(?ms)^```yaml\n(.*?)^```$", MANUAL):
        house.add_automation(yaml.safe_load(text))

    house.set("binary_sensor.doorbell", "unavailable")
    house.set("binary_sensor.doorbell", "on")
    house.set(sensor, 3.5)
    daemon.wait_rows("Outside 3.5°C")
    assert not daemon.status()["message_showing"]
    house.set("binary_sensor.doorbell", "off")
    house.set("binary_sensor.doorbell", "on")
    daemon.wait_rows("🔔 At the door")
    daemon.do("dismiss")

    daemon.stop()
    house.wait_state(ROW, "unavailable")
    house.set(sensor, 4.5)
    house.set(leak, "on")
    house.set(leak, "unavailable")
    daemon.start()
    daemon.wait_rows("Water in the cellar")
    house.set(leak, "off")
    daemon.wait_rows("Outside 4.5°C")

    house.restart()
    daemon.wait_rows("Outside 15.6°C")  # as the demo starts
    wait_available(house)
    house.set(sensor, "unavailable")
    daemon.wait_rows("Outside --°C")
    assert (house.warnings(), house.repairs()) == ([], [])


def test_what_is_done_to_its_area_reaches_it_unless_it_is_hidden(house, broker, start_daemon):
    daemon = start_daemon(broker.section(BASE) + "[screen page]\nrow1 = Page\n")
    wait_available(house)
    device = house.command("config/entity_registry/get", entity_id=LIGHT)["device_id"]
    house.command("config/area_registry/create", name="Upstairs")
    house.command("config/device_registry/update", device_id=device, area_id="upstairs")

    def expect(light, power):
        broker.sync(BASE)
        house.wait_state(LIGHT, light)
        house.wait_state(POWER, power)
        assert daemon.rows()[0] == ("Page" if power == "on" else "")

    house.call_as_user("light.turn_off", area_id="upstairs")
    expect("off", "on")
    house.call_as_user("button.press", entity_id="button.lcd_hall_automatic_backlight")
    expect("on", "on")
    house.call_as_user("homeassistant.turn_off", area_id="upstairs")
    expect("off", "off")
    house.call_as_user("switch.turn_on", area_id="upstairs")
    house.call_as_user("light.turn_on", area_id="upstairs")
    expect("on", "on")

    for entity in (LIGHT, POWER):
        house.command("config/entity_registry/update", entity_id=entity, hidden_by="user")
    commands = broker.spy(f"{BASE}/#")
    for service in ("light.turn_off", "switch.turn_off", "homeassistant.turn_off"):
        house.call_as_user(service, area_id="upstairs")
    house.call_as_user("text.set_value", entity_id=ROW, value="Marker")
    assert commands.arrives(lambda heard: heard.payload == "Marker")
    assert [heard for heard in commands.heard if heard.payload.lower() == "off"] == []
    house.call_as_user("light.turn_off", entity_id=LIGHT)
    house.wait_state(LIGHT, "off")
