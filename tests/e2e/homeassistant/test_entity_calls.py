"""Actions that call Home Assistant's services."""

import json

import pytest

from harness import wait_for
from stand_in_fixtures import page

ACTIONS = """
[server]
remote_actions = yes
[action hall]
label = Hall {{ states('light.hall') }}
call = light.toggle
data = {"entity_id": "light.hall"}
[action heating]
label = Heating {{ value }}
value = state_attr('climate.hall', 'temperature')
range = 16, 24, 0.5
call = climate.set_temperature
data = {"entity_id": "climate.hall", "temperature": "{{ value }}"}
[action note]
call = notify.send_message
data = {"message": "{{ states('sensor.note') }}", "lines": ["{{ states('sensor.power') }} W"]}
[action typo]
call = light.togle
[menu main]
items = hall, heating
""" + page("{{ sys.homeassistant }}")


@pytest.fixture
def daemon(start_daemon, home):
    home.set("climate.hall", "heat", {"temperature": 20})
    started = start_daemon(home.section + ACTIONS)
    started.wait_rows("True")
    return started


def wait_shown(daemon, text):
    wait_for(lambda: text in " ".join(daemon.rows()), daemon.rows)


def calls(home):
    return [(f"{call['domain']}.{call['service']}", call["service_data"])
            for call in home.asked("call_service")]


def test_a_menu_switches_a_light_and_sets_a_thermostat(daemon, home):
    daemon.do("key enter")
    wait_shown(daemon, "Hall on")
    daemon.do("key enter")
    wait_shown(daemon, "Hall off")
    daemon.do("key down", "key enter", "key up", "key enter")
    wait_shown(daemon, "Heating 20.5")
    wait_for(lambda: len(calls(home)) == 2)
    assert calls(home) == [
        ("light.toggle", {"entity_id": "light.hall"}),
        ("climate.set_temperature", {"entity_id": "climate.hall", "temperature": 20.5})]


def test_a_value_stays_one_value_and_a_missing_one_is_not_sent(daemon, home):
    assert daemon.ask("do note")[0].startswith("error")
    text = json.dumps({"entity_id": "lock.door"})[1:] + " \\ {{ sys.host }}"
    home.set("sensor.note", text)
    wait_for(lambda: daemon.ask("do note") == ["ok"])
    assert wait_for(lambda: calls(home)) == [
        ("notify.send_message", {"message": text, "lines": ["230 W"]})]


def test_a_refusal_shows(daemon):
    daemon.do("do typo")
    daemon.wait_log("Home Assistant refused light.togle: Service light.togle not found.")
    wait_shown(daemon, "refused")


def test_nothing_is_kept_for_the_end_of_an_outage(daemon, home):
    home.stop()
    daemon.wait_rows("False")
    assert "Home Assistant is not connected" in daemon.ask("do hall")[0]
    home.start()
    daemon.wait_rows("True")
    daemon.do("do heating 18")
    assert [service for service, _ in wait_for(lambda: calls(home))] == ["climate.set_temperature"]


def test_a_timer_waits_for_each_connection(start_daemon, home):
    start_daemon(home.section + "[action hello]\nevery = 1h\ncall = light.turn_on\n")
    wait_for(lambda: calls(home))
    home.drop_connections()
    wait_for(lambda: calls(home) == [("light.turn_on", {})] * 2, lambda: calls(home))
