"""Lists, words, the recorder and the time zone, with the real Home Assistant."""

import json
import os
import time
from datetime import datetime, timedelta, timezone

from harness import LCDMUXD, run, wait_for
from house import RECORDER
from skipping_clock import SkippingClock
from stand_in_fixtures import page

WIDE = "[display]\nsize = 40x4\n"
FORECAST = "{{ forecast('weather.demo_weather_south') | count }}"
EVENTS = "{% for e in events('calendar.family', 2) %}{{ e.summary }} {% else %}Free{% endfor %}"
TODO = "{% for item in todo_items('todo.shop') %}{{ item.summary }} {% else %}Nothing{% endfor %}"
NOTIFICATIONS = "{% for n in notifications() if n.title == 'T' %}{{ n.message }}{% endfor %}"


def add_day(house, summary, day):
    house.call("calendar.create_event", entity_id="calendar.family", summary=summary,
               start_date=str(day), end_date=str(day + timedelta(days=1)))


def test_lists_across_a_reload_a_restart_and_midnight(house, start_daemon, tmp_path):
    clock, today = SkippingClock(tmp_path), datetime.now(timezone.utc).date()
    entries = house.add_lists()
    daemon = start_daemon(WIDE + "timezone = homeassistant\n" + house.section + "stale = never\n"
                          + page(FORECAST, EVENTS, TODO, NOTIFICATIONS), env=clock.env)
    daemon.wait_rows("7", "Free", "Nothing", "")
    add_day(house, "Today", today)
    for item in ("Milk", "Tea"):
        house.call("todo.add_item", entity_id="todo.shop", item=item)
        house.call("persistent_notification.create", title="T", message=item, notification_id=item)
    daemon.wait_rows("7", "Today", "Milk Tea", "TeaMilk")

    for entry in entries:
        house.rest("POST", f"/api/config/config_entries/entry/{entry}/reload")
        assert daemon.rows()[1:3] == ["Today", "Milk Tea"]
    add_day(house, "Tomorrow", today + timedelta(days=1))
    house.call("todo.update_item", entity_id="todo.shop", item="Milk", status="completed")
    house.call("persistent_notification.dismiss", notification_id="Tea")
    daemon.wait_rows("7", "Today Tomorrow", "Tea", "Milk")

    house.restart()
    add_day(house, "Later", today + timedelta(days=9))
    house.call("todo.add_item", entity_id="todo.shop", item="Jam")
    daemon.wait_rows("7", "Today Tomorrow", "Tea Jam", "")

    clock.skip(86400 - int(time.time()) % 86400)
    daemon.wait_rows("7", "Tomorrow")
    clock.skip(8 * 86400)
    daemon.wait_rows("7", "Later")
    assert house.warnings() == []


def test_a_forecast_across_a_reload_of_its_integration(house, start_daemon):
    daemon = start_daemon(house.section + page(FORECAST))
    daemon.wait_rows("7")
    entry = house.render("{{ config_entry_id('weather.demo_weather_south') }}")
    before = house.get("weather.demo_weather_south")["last_changed"]
    house.rest("POST", f"/api/config/config_entries/entry/{entry}/reload")
    assert house.get("weather.demo_weather_south")["last_changed"] != before
    assert daemon.rows()[0] in ("7", "--")  # never an empty list
    daemon.wait_rows("7")


OWN_WEATHER = """
template own_weather:
  - weather:
      - name: Yard
        unique_id: yard
        condition: "{{ 'sunny' }}"
        temperature: "{{ 20 }}"
        humidity: "{{ 50 }}"
        forecast_daily: >
          {{ [{'datetime': '2040-01-01T12:00:00+00:00', 'condition': 'sunny',
               'temperature': states('sensor.outlook') | int(1)}] }}
"""


def test_later_forecasts_arrive_after_a_reload_of_their_integration(start_house, start_daemon):
    house = start_house(OWN_WEATHER)
    daemon = start_daemon(house.section + page("{{ forecast('weather.yard')[0].temperature }}"))
    daemon.wait_rows("1")
    for temperature in ("12", "23", "34"):
        house.call("template.reload")
        house.wait_state("weather.yard", "sunny")
        for outlook in (temperature, "-" + temperature):  # the first may come with the subscription
            house.set("sensor.outlook", outlook)
            daemon.wait_rows(outlook)


def test_every_state_reads_as_it_does_there(house, start_daemon, tmp_path):
    daemon = start_daemon(WIDE + house.section + page("{{ state_translated(var.id) }}"))
    states = [state for state in house.rest("GET", "/api/states") if len(state["state"]) < 25
              and state["state"] not in ("unknown", "unavailable", "")
              and not state["entity_id"].startswith("sensor.total_")]  # these keep counting

    def words_of(entity):
        return house.render(f"={{{{ state_translated('{entity}') }}}}")[1:]

    def compare(entities):
        for entity in entities:
            daemon.do(f"var id {entity}")
            wait_for(lambda: daemon.rows()[0] == words_of(entity),
                     lambda: (entity, words_of(entity), daemon.rows()[0]))

    assert len(states) > 80
    compare(state["entity_id"] for state in states)

    # With no Home Assistant to ask, the English is the same but for integrations' own words.
    plain = [state for state in states if state["entity_id"].split(".")[0] not in (
        "select", "sensor", "event")]
    (tmp_path / "m").write_text("".join(f"{s['entity_id']}\t{json.dumps(s)}\n" for s in plain))
    (tmp_path / "c").write_text(WIDE + house.section + "".join(
        f"[screen s{n}]\nrow1 = {{{{ state_translated('{state['entity_id']}') }}}}\n"
        for n, state in enumerate(plain)))
    lines = run(LCDMUXD, "-c", tmp_path / "c", "--preview", "--messages", tmp_path / "m").stdout
    assert [row.strip("| ") for row in lines.splitlines()[1::5]] == [
        words_of(state["entity_id"]) for state in plain]
    assert house.warnings() == []

    house.command("config/core/update", language="de")
    wait_for(lambda: words_of("binary_sensor.basement_floor_wet") == "Trocken")
    compare(["binary_sensor.basement_floor_wet", "select.speed", "sun.sun"])


def test_a_history_starts_full_and_the_zone_is_followed(start_house, start_daemon):
    house = start_house(RECORDER)
    hour = datetime.now(timezone.utc).replace(minute=0, second=0, microsecond=0)
    house.set("sensor.grid", 9, {"state_class": "measurement", "unit_of_measurement": "W"})
    house.command("recorder/import_statistics", metadata={
        "statistic_id": "sensor.grid", "source": "recorder", "name": None, "has_sum": False,
        "mean_type": 1, "unit_class": "power", "unit_of_measurement": "W"},
        stats=[{"start": (hour - timedelta(hours=n)).isoformat(), "mean": 4}
               for n in range(1, 200)])
    wait_for(lambda: house.command("recorder/statistics_during_period", period="hour",
                                   start_time="2020-01-01T00:00Z",
                                   statistic_ids=["sensor.grid"]))
    house.set("sensor.tank", 1)
    began = time.monotonic()
    wait_for(lambda: time.monotonic() > began + 1.1, "the state to fill a whole sample")
    house.set("sensor.tank", 2)
    house.restart()
    house.set("sensor.tank", 3)
    house.set("sensor.grid", 9, {"state_class": "measurement", "unit_of_measurement": "W"})
    daemon = start_daemon(WIDE + "timezone = homeassistant\n" + house.section + page(
        "{{ states('sensor.tank') | history('1m') | min }}",
        "{% set all = states('sensor.grid') | history('7d') %}{{ all | count > 115 }} {{ all[0] }}",
        "{{ now().strftime('%z') }}"), env=os.environ | {"TZ": "Asia/Kolkata"})
    daemon.wait_rows("1", "True 4", "+0000")
    house.command("config/core/update", time_zone="Asia/Tokyo")
    daemon.wait_rows("1", "True 4", "+0900")
