"""Pages, actions and the set-up, with the real Home Assistant's entities."""

import json
import random
import re
from datetime import datetime

from bus import Bus
from harness import LCDMUX, ROOT, run, wait_for
from relay import Relay
from stand_in import section
from stand_in_fixtures import page
from daemon_on_bus import display_section, wait_glass

REMOTE_ACTIONS = "[server]\nremote_actions = yes\n"
TEMPERATURE = "sensor.outside_temperature"

IDS = [f"{domain}.thing_{n}" for domain in ("light", "sensor", "sensor_x") for n in range(8)]
STATES = ["on", "off", "unavailable", "unknown", "21.50", "007", "-3", "Żółć ☕", 'a "b" \\ {{ 1 }}']
VALUES = [*STATES, 0, 2.5, -7, True, False, None, [], {}, [1, "}]", None], {"a": {"b": [1]}}]
# The daemon tells all that it holds, in a notification.
DUMP = "[action dump]\ncall = persistent_notification.create\ndata = " + json.dumps({
    "notification_id": "{{ states('probe.mark') }}th",
    "message": """{% for s in states %}{{ [
        s.entity_id,
        s.state if has_value(s.entity_id) else 'unknown' if s.state == 'unknown' else 'unavailable',
        s.attributes, s.last_changed.timestamp(), s.last_updated.timestamp()
        ] | to_json }},{% endfor %}"""}) + "\n"


def test_entities_reach_the_glass_through_a_restart_of_each_side(house, start_daemon):
    bus = Bus("amc2004a")
    daemon = start_daemon(display_section(bus) + house.section + page(
        f"{{{{ states('{TEMPERATURE}', with_unit=true) }}}}",
        "{{ states.sensor.outside_humidity.name }}",
        "{{ states.cover | selectattr('state', 'eq', 'open') | list | count }} open",
        "{{ sys.homeassistant }}"), env=bus.env)

    def wait_page(temperature, covers=5, connected=True):
        wait_glass(bus, temperature, "Outside Humidity", f"{covers} open", str(connected))

    wait_page("15.6 °C")
    house.set(TEMPERATURE, 4.4999)
    wait_page("4.5 °C")
    house.command("config/entity_registry/update", entity_id=TEMPERATURE, options_domain="sensor",
                  options={"display_precision": 2, "unit_of_measurement": "°F"})
    wait_page("60.08 °F")
    house.call("cover.open_cover", entity_id="cover.kitchen_window")
    wait_page("60.08 °F", covers=6)

    daemon.stop()
    house.call("cover.open_cover", entity_id="cover.garage_door")
    daemon.start()
    wait_page("60.08 °F", covers=7)

    house.stop()
    wait_page("60.08 °F", covers=7, connected=False)
    house.start()
    wait_page("60.08 °F")
    assert (house.warnings(), bus.lcd.faults) == ([], [])


def test_the_manuals_dimmer_and_other_actions(house, start_daemon):
    def brightness():
        return house.get("light.hall")["attributes"]["brightness"]

    house.command("config/entity_registry/update", entity_id="light.ceiling_lights",
                  new_entity_id="light.hall")
    house.wait_state("light.hall", "on")
    house.call("light.turn_on", entity_id="light.hall", brightness_pct=70)
    dim = re.search(r"(?ms)^\[action dim\].*?(?=^```)", (ROOT / "docs/actions.md").read_text())[0]
    daemon = start_daemon(house.section + REMOTE_ACTIONS + dim + """
[action toggle]
call = light.toggle
data = {"entity_id": "light.hall"}
[action typo]
call = light.togle
[action forbidden]
call = homeassistant.restart
[menu main]
items = dim
""")

    def wait_label(percent):
        wait_for(lambda: any(re.search(rf"Hall +{percent}%", row) for row in daemon.rows()),
                 daemon.rows)

    daemon.do("key enter")
    wait_label(70)
    daemon.do("key enter", "key cw", "key enter")
    wait_for(lambda: brightness() == 204, brightness)
    wait_label(80)
    daemon.do("do toggle")
    house.wait_state("light.hall", "off")
    wait_label(0)

    daemon.do("do typo", "do forbidden")
    daemon.wait_log("refused light.togle: Service light.togle not found")
    daemon.wait_log("refused homeassistant.restart: Unauthorized")
    assert daemon.status()["homeassistant_connects"] == 1


def test_the_set_up_tries_the_token(machine, house, restart):
    machine.config_file.write_text("[display]\nmodel = amc2004a\ndevice = /dev/i2c-9999\n")
    session = machine.setup()
    session.answer("Keep the display")
    session.answer("MQTT broker?", "n")
    session.name_home_assistant(house.url + "/home/overview")  # as copied from a browser
    session.answer("Token to send", "mistyped")
    assert "token" in session.answer("That failed").split("What now?")[0]
    session.answer("Token to send", house.token)
    assert "That works" in session.answer("Open the web view", "n")
    session.answer("Write this")
    assert session.end() == 0, session.screen

    restart()
    run(LCDMUX, "-H", "127.0.0.1", "layout", "a", 1, f"{{{{ states('{TEMPERATURE}') }}}}")
    wait_for(lambda: "15.6" in run(LCDMUX, "-H", "127.0.0.1", "get").stdout)


def change_something(house, dice):
    entity = dice.choice(IDS)
    old = house.get(entity)
    attributes = {name: value for name, value in old.get("attributes", {}).items()
                  if dice.random() < 0.8}
    for _ in range(dice.randrange(3)):
        attributes[dice.choice("abcdeé")] = dice.choice(VALUES)
    if dice.random() < 0.1:
        house.remove(entity)
    else:
        house.set(entity, old["state"] if old and dice.random() < 0.4 else dice.choice(STATES),
                  attributes)


def held_by_daemon(daemon, house, mark):
    daemon.do("do dump")
    [dump] = wait_for(lambda: [note["message"] for note in house.command(
        "persistent_notification/get") if note["notification_id"] == f"{mark}th"])
    return {entity: rest for entity, *rest in json.loads(f"[{dump.rstrip(',')}]")}


def held_by_house(house):
    def seconds(text):
        return int(datetime.fromisoformat(text).timestamp())

    return {held["entity_id"]: [held["state"], held["attributes"], seconds(held["last_changed"]),
                                seconds(held["last_updated"])]
            for held in house.rest("GET", "/api/states")
            if held["entity_id"] in (*IDS, "probe.mark")}


def test_a_stream_of_changes_leaves_both_with_the_same_states(house, start_daemon, tmp_path):
    dice, relay = random.Random(1), Relay(house.port)
    relay.start()
    daemon = start_daemon(section(tmp_path, f"http://127.0.0.1:{relay.port}", house.token)
                          + f"entities = probe.mark, {', '.join(IDS)}\n" + REMOTE_ACTIONS + DUMP
                          + page("{{ states('probe.mark') }}"))
    for mark in range(12):
        if mark == 7:
            relay.cut()
        for _ in range(60):
            change_something(house, dice)
        house.set("probe.mark", mark)
        daemon.wait_rows(str(mark))
        truth = held_by_house(house)
        if mark >= 7:  # a value that was lost during the outage is held for a moment
            wait_for(lambda: held_by_daemon(daemon, house, mark) == truth)
        assert held_by_daemon(daemon, house, mark) == truth and len(truth) > 10
    assert daemon.status()["homeassistant_connects"] == 2
