"""Items read as in Home Assistant's own frontend, but where docs/tiles.md says that they differ."""

import json
import re
from datetime import datetime, timezone

import pytest

from browser import start_browser
from harness import wait_for

# More kinds of entity than the demo has
HELPERS = {"input_boolean": {"guests": {}}, "counter": {"cups": {"initial": 3}},
           "input_select": {"mode": {"options": ["None", "eco_plus"]}}, "timer": {"tea": {}},
           "input_number": {"target": {"min": 0, "max": 9999, "initial": 1234}},
           "input_text": {"pin": {"mode": "password", "initial": "1234"}}}
ATTRIBUTES = {"climate.hvac": ["current_temperature", "humidity", "hvac_action", "swing_mode"],
              "weather.demo_weather_south": ["temperature", "humidity", "pressure", "wind_speed"],
              "media_player.walkman": ["volume_level", "media_artist"],
              "light.ceiling_lights": ["brightness", "color_temp_kelvin"],
              "water_heater.demo_water_heater_celsius": ["temperature"]}
READ_FRONTEND = """
const hass = document.querySelector('home-assistant')?.hass;
const sun = hass?.states?.['sun.sun'];
if (!sun || hass.formatEntityState(sun) === sun.state || !hass.entities) return null;
return Object.values(hass.states).map(state => ({
    ...state, words: hass.formatEntityState(state), parts: Object.fromEntries(
        Object.keys(state.attributes).map(name => [
            name, hass.formatEntityAttributeValue(state, name)]))}));
"""


@pytest.fixture
def browser():
    started = start_browser()
    yield started
    started.quit()


def read_frontend(browser, house, language):
    tokens = {"hassUrl": house.url, "access_token": house.token, "expires": 1e13}
    browser.get(f"{house.url}/robots.txt")
    browser.execute_script("Object.assign(localStorage, arguments[0])", {
        "hassTokens": json.dumps(tokens), "selectedLanguage": json.dumps(language)})
    browser.get(f"{house.url}/profile")
    return wait_for(lambda: browser.execute_script(READ_FRONTEND), "its frontend", 90)


def as_time(state):
    if re.fullmatch(r"\d\d:\d\d:00", state):
        return state[:5]
    moment, now = datetime.fromisoformat(state), datetime.now(timezone.utc)
    if "T" in state and abs((moment.date() - now.date()).days) < 7:
        return moment.strftime("%a %H:%M")
    return moment.strftime("%-d %b %Y" if moment.year != now.year
                           else "%-d %b %H:%M" if "T" in state else "%a %-d %b")


def wanted_for(entity):
    """Made of the frontend's own texts, but for times."""
    domain, state, words = entity["entity_id"].split(".")[0], entity["state"], entity["words"]
    has = entity["attributes"].get

    def digits(name):
        return re.match(r"[-\d.,]+", entity["parts"][name])[0]

    if state in ("unknown", "unavailable", ""):
        return "--"
    if has("mode") == "password":
        return "****"
    if re.match(r"\d{4}-\d\d-\d\d|\d\d:\d\d:00$", state) and words != state:
        return as_time(state)
    if level := {"light": "brightness", "fan": "percentage"}.get(domain):
        return entity["parts"][level] if state == "on" and has(level) else words
    if 0 < (has("current_position") or 0) < 100:
        return f"{words} {entity['parts']['current_position']}"
    if domain in ("climate", "humidifier"):
        target = "temperature" if domain == "climate" else "humidity"
        start = digits(f"current_{target}") if has(f"current_{target}") else words
        if has(target):
            return f"{start}→{entity['parts'][target]}"
        return f"{start}→{digits('target_temp_low')}-{entity['parts']['target_temp_high']}"
    return words


def plain(text, language):
    """Without spaces, and without the marks between thousands."""
    mark = "," if language == "en" else r"\."
    return re.sub(rf"\s|(?<=\d){mark}(?=\d{{3}}\b)", "", text)


def read_items(daemon, names):
    """Each item has its number as its label, so that the rows can be told from earlier ones."""
    values = {}
    for first in range(0, len(names), 4):
        batch = dict(enumerate(names[first:first + 4], first))
        daemon.do(*(f"layout page {number % 4 + 1} {{{{ item('{name}', '#{number}') }}}}"
                    for number, name in batch.items()))

        def read():
            rows = [row.split(None, 1) for row in daemon.rows()[:len(batch)]]
            return [row[:1] for row in rows] == [[f"#{number}"] for number in batch] and rows

        values.update(zip(batch.values(), (row[-1] for row in wait_for(read, daemon.rows))))
    return values


def test_every_entity_reads_as_in_the_frontend(start_house, start_daemon, browser):
    house = start_house("".join(f"{key}: {json.dumps(value)}\n" for key, value in HELPERS.items()))
    house.call("button.press", entity_id="button.push")
    house.set("sensor.bill", 1234.5, {"device_class": "monetary", "unit_of_measurement": "EUR"})
    for language, comma, dry in ("en", "no", "Dry"), ("de", "yes", "Trocken"):
        house.command("config/core/update", language=language)
        daemon = start_daemon(
            f"[display]\nsize = 40x4\ntimezone = homeassistant\ndecimal_comma = {comma}\n"
            f"{house.section}"
            "[screen all]\nwhen = false\nrow1 = {{ item(var.any) }}"
            "{{ item('binary_sensor.basement_floor_wet') }}\n")
        entities = {each["entity_id"]: each for each in read_frontend(browser, house, language)}
        wait_for(lambda: dry in read_items(daemon, ["binary_sensor.basement_floor_wet"]).values())
        wanted = {name: wanted_for(entity) for name, entity in entities.items()}
        wanted |= {f"{name}.{attribute}": entities[name]["parts"][attribute]
                   for name, attributes in ATTRIBUTES.items() for attribute in attributes}
        ours = read_items(daemon, list(wanted))
        # The demo's meters keep counting.
        steady = [name for name in wanted if name not in entities
                  or house.state(name) == entities[name]["state"]]
        assert len(steady) > 130
        assert {name: (ours[name], wanted[name]) for name in steady
                if plain(ours[name], language) != plain(wanted[name], language)} == {}
        daemon.stop()


def test_an_area_alone_gives_a_page(house, start_daemon):
    def move_device(entity, **changes):
        house.command("config/device_registry/update", area_id="galley",
                      device_id=house.render(f"{{{{ device_id('{entity}') }}}}"), **changes)

    def wait_page(*rows):
        wait_for(lambda: [" ".join(row.split()) for row in daemon.rows()] == list(rows),
                 daemon.rows)

    house.command("config/area_registry/create", name="Galley")
    move_device("sensor.outside_temperature", name_by_user="Galley Fridge")  # has a battery too
    move_device("light.kitchen_lights", name_by_user="Galley Lights")
    move_device("cover.kitchen_window", name_by_user="Galley Window")
    daemon = start_daemon(house.section + "[screen page]\nitems = area:galley\n")
    wait_page("Galley", "Fridge 15.6 °C", "Lights 71 %", "Window Closed")
    house.command("config/entity_registry/update", entity_id="light.kitchen_lights",
                  hidden_by="user")
    house.command("config/area_registry/update", area_id="galley", name="Pantry")
    move_device("sensor.outside_temperature", name_by_user="Freezer")
    move_device("cover.kitchen_window", name_by_user="Skylight")
    wait_page("Pantry", "Freezer 15.6 °C", "Skylight Closed", "")
    house.restart()
    house.call("cover.open_cover", entity_id="cover.kitchen_window")
    wait_page("Pantry", "Freezer 15.6 °C", "Skylight Open", "")
    assert house.warnings() == []
