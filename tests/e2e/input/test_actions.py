"""Actions: who may run one, what is sent, and what happens when it cannot be."""

import json
import re

import pytest

from actions_harness import ACTIONS, REMOTE, keys, sent
from harness import LCDMUXD, ROOT, run, wait_for

PANEL = "[display]\nsize = 16x2\n"


def example(name):
    """Without its buttons and knobs, since there are none here."""
    text = (ROOT / "etc/examples" / f"{name}.conf").read_text()
    return re.sub(r"(?ms)^\[(button|encoder) .*?(?=^\[|\Z)", "", text)


def test_the_thermostat(start_daemon, broker):
    spy = broker.spy("zigbee2mqtt/Radiator/set")
    daemon = start_daemon(PANEL + "decimal_comma = yes\n" + broker.section() + REMOTE +
                          example("thermostat"))
    broker.sync()
    broker.publish(*(ROOT / "etc/examples/thermostat.messages").read_text().strip().split("\t"))
    daemon.wait_rows("Room      19,4°C")
    keys(daemon, "enter")
    assert daemon.rows() == [">Target   20,5°C", " Mode       heat"]
    assert daemon.status()["menu_open"] and "by the menu" in daemon.do("why heating")[0]
    keys(daemon, "enter cw cw")
    assert daemon.rows() == ["Target    21,5°C", "<     21,5     >"]
    keys(daemon, "enter cw enter ccw enter")
    wait_for(lambda: len(spy.heard) == 2)
    assert [json.loads(heard.payload) for heard in spy.heard] == [
        {"current_heating_setpoint": 21.5}, {"system_mode": "off"}]


def test_victrons_keep_alive_follows_each_connection_and_no_reload(start_daemon, broker):
    spy = broker.spy("R/#")
    daemon = start_daemon(broker.section() + example("victron"))
    assert spy.wait_last("R/c0ffee/keepalive") == ""
    assert daemon.reload(broker.section() + example("victron"))
    broker.sync()
    assert daemon.status()["actions_done"] == 1
    broker.stop()
    wait_for(lambda: daemon.status()["mqtt"] != "connected")
    broker.start()
    wait_for(lambda: daemon.status()["actions_done"] == 2, daemon.status, seconds=25)


def test_a_timer_repeats_and_logs_a_lasting_failure_once(start_daemon):
    daemon = start_daemon("[action tick]\nevery = 100ms\ncommand = show late\n"
                          "[action tock]\nevery = 100ms\ncommand = show never\n")
    wait_for(lambda: daemon.status()["actions_failed"] >= 6)
    assert daemon.log.count("tick failed") == 1 and not daemon.status()["message_showing"]
    daemon.do("set late 1 Here")
    wait_for(lambda: daemon.status()["actions_done"] >= 2)


def test_the_network_runs_nothing_unless_allowed_and_mqtt_never(start_daemon, broker):
    spy, replies = broker.spy("out/#"), broker.spy("lcd/reply")
    daemon = start_daemon(broker.section() + ACTIONS)
    for line in ("do lamp", "menu", "key enter"):
        assert re.match("error denied: .*remote_actions", daemon.ask(line)[0])
    assert daemon.reload(broker.section() + ACTIONS + REMOTE)
    broker.sync()
    broker.publish("lcd/cmd", "do lamp\nmenu\nkey enter\nkey enter")
    assert replies.arrives(lambda heard: heard.payload.count("error denied") == 4)
    assert sent(broker, spy) == [] and not daemon.status()["menu_open"]
    daemon.do("do lamp")
    assert sent(broker, spy) == [("out/lamp", "TOGGLE")]


def test_only_the_actions_own_values_are_taken_and_they_stay_values(start_daemon, broker):
    spy = broker.spy("out/#")
    daemon = start_daemon(broker.section() + ACTIONS + REMOTE)
    broker.sync()
    for line in ("do heat", "do heat 24.5", "do heat nan", "do heat 20 x", "do heat {{ 20 }}",
                 "do mode Eco", "do mode", "do lamp 1", b"do mode \xff"):
        assert daemon.ask(line)[0].startswith("error bad-argument"), line
    assert daemon.ask("do lmap") == ['error not-found: no action "lmap"; did you mean "lamp"?']
    assert "var.note is missing, so nothing was sent" in daemon.ask("do note")[0]
    note = 'x", "admin": true, "y": "{{ 1 }}\\'
    daemon.do("do heat +16.50", 'do mode "a\\ b', f"var note {note}", "do note")
    assert [json.loads(payload) for _, payload in sent(broker, spy)] == [
        16.5, {"mode": '"a\\ b'}, {"note": note}]


def test_what_cannot_be_sent_fails_visibly_and_is_not_sent_later(start_daemon, broker):
    daemon = start_daemon(PANEL + broker.section() + ACTIONS.replace(
        "TOGGLE", "TOGGLE\nretain = yes\nqos = 1") + REMOTE)
    broker.sync()
    broker.stop()
    wait_for(lambda: daemon.status()["mqtt"] != "connected")
    assert re.match("error .*lamp failed: .*MQTT", daemon.ask("do lamp")[0])
    keys(daemon, "enter enter")
    assert daemon.rows()[1] == "<    Failed    >" and "lamp failed" in daemon.log
    keys(daemon, "enter")
    assert daemon.rows()[0] == ">lamp"
    broker.start()
    broker.sync()
    assert sent(broker, broker.spy("out/#")) == []
    keys(daemon, "enter")
    broker.sync()
    late = broker.spy("out/lamp")
    assert late.arrives(lambda heard: heard == ("out/lamp", "TOGGLE", True))


def test_commands_take_their_value_and_cannot_loop(start_daemon):
    daemon = start_daemon(REMOTE + "[action dim]\nrange = 0, 100, 10\n"
                          "command = brightness {{ value }}\n"
                          "[action a]\ncommand = do b\n[action b]\ncommand = do a\n")
    daemon.do("do dim 40")
    assert daemon.status()["brightness"] == 40
    assert "leads back to itself" in daemon.ask("do a")[0]


def test_only_a_persons_key_waits_for_the_question_to_be_read(start_daemon):
    daemon = start_daemon(REMOTE + "[action door]\nconfirm = yes\ncommand = next\n"
                          "[menu main]\nitems = door\n")
    daemon.do("menu", "key enter pressed", "key enter pressed")
    assert daemon.status()["actions_done"] == 0
    daemon.do("menu", "key enter", "key enter")
    assert daemon.status()["actions_done"] == 1


def test_an_option_is_never_missing(start_daemon, broker):
    options = ["None", "null", "unknown", "unavailable", "nan", "007", "1.50", "off"]
    spy = broker.spy("out/#")
    daemon = start_daemon(
        f"{PANEL}{broker.section()}{REMOTE}[action effect]\noptions = {', '.join(options)}\n"
        "label = Effect {{ value }}\npublish = out/effect\n"
        "payload = {{ value }} {{ value | to_json }}\n[menu main]\nitems = effect\n")
    broker.sync()
    daemon.do(*(f"do effect {option}" for option in options))
    assert [payload for _, payload in sent(broker, spy)] == [
        f'{option} "{option}"' for option in options]
    keys(daemon, "enter enter")
    assert daemon.rows()[0] == "Effect None"


STEPS = """
[action volume]
range = -5, 100, 2
value = var.now
publish = out/volume
payload = {{ value }}
[action input]
options = tv, radio, disc, +=3
value = var.now
publish = out/input
payload = {{ value }}
"""


def test_a_step_starts_from_the_present_value_and_stops_at_the_ends(start_daemon, broker):
    spy = broker.spy("out/#")
    daemon = start_daemon("[display]\ndecimal_comma = yes\n" + broker.section() + STEPS + REMOTE)
    broker.sync()
    steps = [("40", "volume +2", "2"), ("40", "volume -2", "-2"), ("40", "volume +=2", "42"),
             ("40", "volume -= 2", "38"), ("99", "volume +=2", "100"), ("0", "volume -=1000", "-5"),
             ("0.1", "volume +=0.2", "0.3"), ("2", "volume -=2", "0"), ("TV", "input +=1", "radio"),
             ("disc", "input -=9", "tv"), ("radio", "input +=3", "+=3")]
    for present, step, _ in steps:
        daemon.do(f"var now {present}", f"do {step}")
    daemon.do("var now 40")
    assert daemon.client("do", "volume", "-=4").returncode == 0
    assert [payload for _, payload in sent(broker, spy)] == [step[2] for step in steps] + ["36"]
    assert "+=N" in daemon.do("help do")[0]


def test_a_step_is_never_a_guess(start_daemon):
    daemon = start_daemon(STEPS + ACTIONS + REMOTE)
    for present, step, words in [
            ("", "volume +=2", "var.now is missing"), ("loud", "volume +=2", "is no number"),
            ("tape", "input +=1", "none of the options"), ("", "heat +=1", "add value under"),
            ("1", "lamp +=1", "takes no value"), ("tv", "input +=0.5", "no step"),
            *(("1", f"volume +={text}", "no step") for text in ("", "x", "-2", "nan", "inf"))]:
        daemon.do(f"var now {present}")
        assert words in daemon.ask(f"do {step}")[0]


def test_a_key_is_not_held_back_by_max_fps(start_daemon):
    daemon = start_daemon("[display]\nmax_fps = 1\n" + ACTIONS + REMOTE)
    with daemon.connect() as watcher:
        watcher.ask("watch")
        for _ in range(30):  # two minutes of frames, were they held back
            for item in ("lamp", "heat", "mode", "note"):
                keys(daemon, "down" if daemon.status()["menu_open"] else "enter")
                while f">{item}" not in watcher.line():
                    pass
    assert daemon.status()["frames"] > daemon.status()["uptime"] + 2


def test_why_explains_a_label(start_daemon):
    daemon = start_daemon(PANEL + REMOTE + "[action heat]\nlabel = {{ var.room }} {{ value }}\n"
                          "value = var.target\nrange = 16, 24\ncommand = var target {{ value }}\n")
    findings = daemon.do("why heat")
    assert findings[1].startswith("value: var.target: ") and "label: var.room: " in findings[2]
    assert findings[3] == "label: value: what feeds it has given nothing"
    daemon.do("var room Hall", "do heat  17 ")
    assert daemon.do("why heat") == ["an action, and nothing in its label is missing"]


@pytest.mark.parametrize("text, words", [
    ("[action a]\nlabel = A", "c:1: [action a] does nothing"),
    ("[action a]\npublish = a/#", "c:2: publish: this is not one topic"),
    ("[action a]\npublish = a\ncall = a.b", "c:3: call and publish are both given"),
    ("[action a]\ncommand = next\npayload = 1", "c:3: payload goes with publish"),
    ("[action a]\ncall = toggle", "like light.toggle"),
    ('[action a]\ncall = a.b\ndata = {"x": {{ value }}}', "its templates in quotes"),
    ('[action a]\ncall = a.b\ndata = {"x": ["{{ valeu }}"]}', "c:3: data: "),
    ("[action a]\npublish = a\nrange = 24, 16, 1", "the least, the greatest and the step"),
    ("[action a]\npublish = a\nrange = 0, 1, 0", "the least, the greatest and the step"),
    ("[action a]\npublish = a\nrange = 0, 1\nevery = 1s", "c:4: a timer cannot choose"),
    ("[action a]\ncommand = brightness {{ value }}\nrange = 0, 200", "c:2: command: "),
    ("[action a]\ncommand = watch", "needs a connection"),
    ("[action hall]\ncommand = next\n[menu m]\nitems = hal", 'did you mean "hall"?'),
    ("[action m]\ncommand = next\n[menu n]\nitems = m\n[menu m]\nitems = n", "rename one of"),
    ("[menu m]", "has no items"),
    ("[action a]\nevery = 1h\ncommand = do b\n[action b]\npublish = b", "give every to that"),
    ("[menu m]\nitems = m", "cannot list itself"),
    ("[action a]\ncall = a.b", "c:2: call: this needs [homeassistant]"),
    ("[action a]\ncommand = menu nope", 'no menu "nope"; add [menu nope]'),
    ("[button b]\ngpio = /dev/x:1\npress = do lmap\n[action lamp]\npublish = a", 'mean "lamp"?'),
])
def test_mistakes_are_named(tmp_path, text, words):
    (tmp_path / "c").write_text(text + "\n")
    result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert result.returncode == 1 and words in result.stderr
