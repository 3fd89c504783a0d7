"""A knob that sets an action's value or an entity's, and menus that name entities."""

import itertools
import json
import os
import random
import re
import time

import pytest

from actions_harness import REMOTE, keys, settled
from buttons import Buttons
from evdev_device import EvdevDevice
from harness import LCDMUXD, run, wait_for
from skipping_clock import SkippingClock

A, B = 17, 27
QUICK = 10
PANEL = f"{REMOTE}[screen still]\nrow1 = Still\n[display]\nsize = 16x2\nscroll_step = 10s\n"
VOLUME = """
[action volume]
label = Volume
value = var.volume
range = 0, 1000
publish = out/volume
payload = {{ value }}
"""
HALL = {"friendly_name": "Hall", "supported_features": 3, "min_temp": 7, "max_temp": 40,
        "temperature": 20, "hvac_modes": ["off", "heat"]}


def knob(action):
    return f"[encoder knob]\ngpio = /dev/gpiochip0:{A},{B}\naction = {action}\n"


@pytest.fixture
def clock(tmp_path):
    return SkippingClock(tmp_path)


@pytest.fixture
def chip(clock):
    return Buttons(clock.env)


def turn(daemon, chip, steps, **options):
    """Returns once the daemon has taken every click. Asking for the count is a command too."""
    before, asked = daemon.status()["commands"], itertools.count(1)
    chip.turn(A, B, steps, **options)
    wait_for(lambda: daemon.status()["commands"] - next(asked) == before + abs(steps))


def number_shown(daemon):
    return int(re.findall(r"\d+", daemon.rows()[1])[0])


def wait_shown(daemon, text):
    wait_for(lambda: text in " ".join(row.strip() for row in daemon.rows()), daemon.rows)


@pytest.fixture
def player(start_daemon, broker, chip):
    daemon = start_daemon(broker.section() + PANEL + VOLUME + knob("volume")
                          + "[menu main]\nitems = volume\n", env=chip.env)
    broker.sync()
    daemon.do("var volume 500")
    return daemon


def test_a_turn_shows_a_bar_and_is_published(player, broker, chip, clock):
    spy = broker.spy("out/#", "lcd/encoder/#")
    turn(player, chip, 3)
    turn(player, chip, -1)
    assert re.fullmatch(r"Volume\|█+\S? +502", "|".join(player.rows()))
    spy.wait_last("out/volume", lambda payload: payload == "502")
    assert [json.loads(payload)["event_type"] for payload in spy.payloads("lcd/encoder/knob")
            ] == ["cw", "cw", "cw", "ccw"]
    clock.skip(4)
    player.wait_rows("Still")
    turn(player, chip, 1)  # the device has not followed, so this starts from what it last told
    assert number_shown(player) == 501


def test_a_flood_is_sent_five_times_a_second_and_ends_on_the_last_step(player, broker, chip):
    spy, rng, position, started = broker.spy("out/#"), random.Random(1), 500, time.monotonic()
    while len(spy.heard) < 4:
        steps = rng.randint(max(-40, 1 - position), min(40, 999 - position))
        turn(player, chip, steps)
        position += steps
    turn(player, chip, 1000 - position)
    spy.wait_last("out/volume", lambda payload: payload == "1000")
    sent = len(spy.heard)
    assert sent <= 1 + 5 * (time.monotonic() - started)
    turn(player, chip, 5)
    assert settled(player) == (sent, 0, "")


def test_the_last_step_is_sent_across_a_reload(player, broker, chip):
    spy = broker.spy("out/#")
    turn(player, chip, 1)
    spy.wait_last("out/volume")
    turn(player, chip, 2)
    assert player.reload(broker.section() + PANEL + VOLUME)
    spy.wait_last("out/volume", lambda payload: payload == "503")


@pytest.mark.parametrize("opening", ["back", "enter enter"])
def test_only_a_quick_turn_of_a_real_knob_takes_larger_steps(player, chip, opening):
    keys(player, opening)
    turn(player, chip, 4, click_ms=QUICK)
    turn(player, chip, -24)
    assert number_shown(player) == 480
    turn(player, chip, 15, click_ms=QUICK)
    assert 600 < (reached := number_shown(player)) < 900
    turn(player, chip, -1, click_ms=QUICK)
    assert number_shown(player) == reached - 1
    player.do("menu", "key enter", *["key cw"] * 30)
    assert number_shown(player) == 530


def test_an_input_device_is_quick_by_its_own_times(start_daemon):
    device = EvdevDevice(os.environ)
    daemon = start_daemon(f"{PANEL}[encoder knob]\nevdev = {device.path}\naction = level\n"
                          "[action level]\nrange = 0, 200\ncommand = var level {{ value }}\n",
                          env=device.env)
    device.turn(20)
    wait_shown(daemon, " 20")
    device.turn(40, click_ms=QUICK)
    wait_shown(daemon, " 200")


def test_what_is_unknown_past_the_range_or_under_an_alert_is_not_sent(player, chip, clock):
    player.do("var volume")
    turn(player, chip, 1)
    wait_shown(player, "its present")
    player.do("var volume 1200")
    turn(player, chip, 1)
    wait_shown(player, "1200 is past")
    player.do("var volume 5", "say priority=alert for=1h Fire")
    turn(player, chip, 1)
    clock.skip(1)
    assert settled(player)[:2] == (0, 2) and "Fire" in player.rows()[0]


def test_turns_in_an_outage_fail_and_are_not_kept(player, broker, chip):
    broker.stop()
    wait_for(lambda: player.status()["mqtt"] != "connected")
    turn(player, chip, 7)
    wait_shown(player, "MQTT")
    broker.start()
    spy = broker.spy("out/#")
    broker.sync()
    wait_for(lambda: turn(player, chip, -1) or settled(player)[0])
    wait_shown(player, "Volume")
    assert spy.wait_last("out/volume") and all(int(sent) < 500 or sent == "506"
                                               for sent in spy.payloads("out/volume"))


@pytest.fixture
def thermostat(start_daemon, home, chip):
    home.set("climate.hall", "heat", HALL)
    daemon = start_daemon(f"{home.section}keepalive = 1h\n{PANEL}"
                          f"brightness = states('sensor.power')\n{knob('climate.hall')}"
                          "[menu main]\nitems = climate.hall, light.hall as Lamp\n", env=chip.env)
    daemon.do("menu")
    daemon.wait_rows(">Hall       20°C", " Lamp        50%")
    daemon.do("key back")
    return daemon


def calls(home):
    return [call["service_data"] for call in home.asked("call_service")]


def test_a_refused_value_gives_way_to_its_cause(thermostat, home, chip):
    turn(thermostat, chip, 32)
    wait_shown(thermostat, "Provided")
    assert calls(home)[-1] == {"entity_id": "climate.hall", "temperature": 36}


@pytest.mark.parametrize("fault, cause", [
    (lambda home: home.set("climate.hall", "unavailable", HALL), "it is unavailable"),
    (lambda home: home.unload("climate.hall"), "has not told its present state"),
    (lambda home: home.remove("climate.hall"), "no such entity"),
])
def test_an_entity_that_goes_during_an_edit_is_not_called(thermostat, home, chip, fault, cause):
    keys(thermostat, "enter enter up")
    fault(home)
    home.set("sensor.power", 7)  # comes after the fault
    wait_for(lambda: thermostat.status()["brightness"] == 7)
    keys(thermostat, "enter")
    assert "Failed" in thermostat.rows()[1] and cause in settled(thermostat)[2]
    keys(thermostat, "back back")
    turn(thermostat, chip, 1)
    wait_for(lambda: settled(thermostat)[1] == 2)
    assert not calls(home)


def test_a_thermostat_that_is_off_offers_its_modes_and_no_target(thermostat, home, chip):
    home.set("climate.hall", "off", {**HALL, "temperature": None})
    keys(thermostat, "enter")
    wait_for(lambda: "off" in thermostat.rows()[0].lower())
    keys(thermostat, "enter up")
    assert "heat" in thermostat.rows()[1].lower()
    keys(thermostat, "back back")
    turn(thermostat, chip, 1)
    wait_shown(thermostat, "it has no value")
    assert not calls(home)


def test_a_house_that_hangs_gets_no_value_late(thermostat, home, chip, clock):
    home.silent = True
    turn(thermostat, chip, 1)
    wait_for(lambda: thermostat.status()["actions_pending"])
    turn(thermostat, chip, 3)
    clock.skip(6)
    wait_for(lambda: thermostat.status()["actions_failed"] == 2)
    assert "Hall" not in thermostat.rows()[0] and not calls(home)


@pytest.mark.parametrize("restarts", [False, True])
def test_no_turn_starts_from_a_value_of_an_earlier_connection(thermostat, home, chip, restarts):
    home.lags = True
    if restarts:
        thermostat.stop()
        chip.unplug()
        chip.plug_in()
        thermostat.start()
    else:
        home.drop_connections()
    wait_for(lambda: home.held)
    turn(thermostat, chip, 1)
    wait_for(lambda: settled(thermostat)[:2] != (0, 0))
    assert not calls(home)
    home.catch_up()
    wait_for(lambda: turn(thermostat, chip, 1) or settled(thermostat)[0])
    assert calls(home)[0]["temperature"] > 20


def test_a_thermostat_steps_by_whole_degrees_where_they_are_fahrenheit(start_daemon, home, chip):
    home.configure(unit_system={"temperature": "°F"})
    home.set("climate.hall", "heat", HALL)
    daemon = start_daemon(home.section + PANEL + knob("climate.hall"), env=chip.env)
    wait_for(lambda: daemon.status()["homeassistant"] == "connected")
    turn(daemon, chip, 1)
    assert wait_for(lambda: calls(home))[0]["temperature"] == 21


def test_do_takes_no_entity(thermostat, home):
    assert thermostat.ask("do light.hall")[0].startswith("error")
    assert not calls(home)


@pytest.mark.parametrize("text, advice", [
    ("[menu m]\nitems = lock.front", "add an [action] that calls its service, with confirm"),
    (knob("alarm_control_panel.house"), "add an [action] that calls its service, with confirm"),
    ("[menu m]\nitems = sensor.outside", "show sensor.outside on a screen"),
    ("[menu m]\nitems = light.*", "write it like light.hall"),
    ("[menu m]\nitems = light.hall", "needs [homeassistant]"),
    (knob("scene.film"), "put it in a menu"),
    (knob("volme") + VOLUME, 'did you mean "volume"'),
    (knob("go") + "[action go]\ncommand = next", "add range or options"),
])
def test_mistakes_say_what_to_try(tmp_path, text, advice):
    (tmp_path / "c").write_text(text)
    result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert result.returncode == 1 and advice in result.stderr
