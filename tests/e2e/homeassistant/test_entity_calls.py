"""Actions that call Home Assistant's services."""

import json

import pytest

from actions_harness import REMOTE, outcome, settled
from harness import wait_for
from skipping_clock import SkippingClock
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


@pytest.fixture
def start_calling(start_daemon, home):
    def start(service, data=None, more="", entities="", **options):
        started = start_daemon(f"{home.section}keepalive = 1h\n{entities}\n{REMOTE}[action it]\n"
                               f"call = {service}\ndata = {json.dumps(data or {})}\n{more}\n"
                               + page("{{ sys.homeassistant }}"), **options)
        wait_for(lambda: started.status()["homeassistant"] == "connected")
        return started

    return start


@pytest.mark.parametrize("service, data, glass, words", [
    ("light.togle", {}, "Service light.to", "refused light.togle: Service light.togle not found."),
    ("homeassistant.reload_core_config", {}, "Unauthorized; th", "needs an administrator's token"),
    ("climate.set_temperature", {"entity_id": "climate.hall", "temperature": 39},
     "Provided tempera", "climate.set_temperature: Validation error: Provided temperature 39.0"),
])
def test_the_glass_gives_a_refusals_reason_first(start_calling, home, service, data, glass, words):
    home.set("climate.hall", "heat")
    daemon = start_calling(service, data, "[action outer]\ncommand = do it\n[menu main]\n"
                           "items = outer\n[display]\nsize = 16x2\nscroll_step = 10s")
    daemon.do("key enter", "key enter")
    done, failed, problem = settled(daemon)
    assert (done, failed) == (0, 2) and problem.startswith("outer failed: it failed: Home Assist")
    assert words in problem and daemon.log.count(words) == 1
    assert daemon.rows() == [glass, "<    Failed    >"]


def test_a_timers_failure_leaves_the_page_alone(start_calling):
    daemon = start_calling("script.gone", more="every = 100ms\n[menu main]\nitems = it")
    wait_for(lambda: daemon.status()["actions_failed"] >= 2)
    assert daemon.rows()[0] == "True" and daemon.log.count("script.gone not found") == 1
    daemon.do("key enter")
    assert daemon.status()["menu_open"]


def test_a_long_script_is_no_failure_unless_the_connection_ends(start_calling, home, tmp_path):
    clock = SkippingClock(tmp_path)
    daemon = start_calling("script.slow", env=clock.env)
    daemon.do("do it")
    wait_for(lambda: home.scripts)
    clock.skip(20)
    assert daemon.status()["actions_pending"] == 1
    home.end_scripts()
    assert settled(daemon) == (1, 0, "")
    daemon.do("do it")
    wait_for(lambda: home.scripts)
    home.drop_connections()
    done, failed, problem = settled(daemon)
    assert (done, failed) == (1, 1) and "no answer came" in problem


TYPO = 'light.hlal: Home Assistant has no such entity; did you mean "light.hall"?'
GONE = "light.gone: it is unavailable"


@pytest.mark.parametrize("service, data, expected", [
    ("light.toggle", {"entity_id": "light.hlal"}, TYPO),
    ("light.toggle", {"target": {"entity_id": ["light.gone"]}, "data": {}}, GONE),
    ("light.toggle", {"entity_id": "Light.Gone, light.absent"}, GONE),
    ("light.toggle", {"entity_id": "light.{{ 'gone' }}"}, GONE),
    ("switch.toggle", {"entity_id": "light.hall"}, "light.hall: switch.toggle skips it"),
    ("light.toggle", {"entity_id": ["light.gone", "light.hall", "light.hlal"]}, "done"),
    ("light.toggle", {"entity_id": "all"}, "done"),
    ("light.toggle", {"entity_id": "light.gone", "area_id": "attic"}, "done"),
    ("switch.toggle", {"entity_id": "switch.not_allowed"}, "done"),
    ("homeassistant.update_entity", {"entity_id": "light.gone"}, "done"),
])
def test_a_call_that_reaches_no_entity_is_not_done(start_calling, home, service, data, expected):
    home.set("light.gone", "unavailable")
    daemon = start_calling(service, data, entities="entities = light.*")
    if "hlal" in str(data):
        daemon.wait_log(TYPO)
        assert "light.hlal" in daemon.status()["homeassistant_absent"]
    assert expected in outcome(daemon, "it") and len(calls(home)) == 1
    assert daemon.rows()[0].startswith("True" if expected == "done" else expected.split()[0])


def test_the_entities_of_a_removed_action_are_no_longer_watched(start_calling, home):
    daemon = start_calling("light.toggle", {"entity_id": "light.hall"})
    assert home.subscribed() == [["light.hall"]]
    assert daemon.reload(home.section + "keepalive = 1h\n" + page("{{ states('sensor.power') }}"))
    wait_for(lambda: home.subscribed() == [["sensor.power"]], home.subscribed)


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
