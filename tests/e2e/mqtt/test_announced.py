"""Sources with `discovery`. tests/homeassistant holds their states to the real Home Assistant's."""

import json
import signal

import pytest

from announcing_devices import (BRIDGE, GATEWAY_FILTER, HALL, JOINT, JOINT_TOPIC, NAMES, ONLINE,
                                SOURCES, STORY, announce_all, announcement, is_settled, problems,
                                source, state_of, topic_of)
from harness import LCDMUXD, Broker, run, wait_for
from skipping_clock import SkippingClock
from web_harness import EDIT, Web

TOPIC = "homeassistant/binary_sensor/x/config"
SOURCE = f"[source x]\ndiscovery = {TOPIC}\n"
PAGE = SOURCE + "[screen x]\nrow1 = {{ x | default('none') }}\n"
KEPT = "[server]\nstate_file = state\n"


def announce(broker, retain=True, **keys):
    broker.publish(TOPIC, json.dumps({"stat_t": "x"} | keys), retain=retain)


def wait_problem(daemon, words, name="x"):
    wait_for(lambda: words in problems(daemon)[name], lambda: problems(daemon))


def settle(daemon, broker):
    broker.sync()
    wait_for(lambda: is_settled(daemon), lambda: problems(daemon))


def test_the_story_of_real_devices(start_daemon, broker):
    announce_all(broker)
    daemon = start_daemon(broker.section() + SOURCES)
    settle(daemon, broker)
    states = dict.fromkeys(NAMES)
    for topic, payload, changes in STORY:
        broker.publish(topic, payload)
        settle(daemon, broker)
        states |= changes
        assert {name: state_of(daemon, name) for name in NAMES} == states, (topic, payload)


def test_an_item_has_the_announced_name_and_words(start_daemon, broker):
    announce(broker, name="Leak", dev={"ids": "a", "name": "Sink"}, dev_cla="moisture",
             avty_t="lwt", val_tpl="{{ value_json.water_leak }}", pl_on=True, pl_off=False)
    broker.publish("lwt", "online", retain=True)
    broker.publish("x", '{"water_leak": false}', retain=True)
    daemon = start_daemon("[display]\nsize = 16x2\n" + broker.section() + SOURCE +
                          "[screen x]\nitems = x\n")
    daemon.wait_rows("Sink Leak    Dry")
    broker.publish("lwt", "offline")
    daemon.wait_rows("Sink Leak     --")


def test_why_and_status_give_each_cause(start_daemon, broker):
    daemon = start_daemon(broker.section() + PAGE.replace(" | default('none')", ""))
    for topic, payload, cause in [
            ("other", "", f"no announcement heard on {TOPIC}"),
            (TOPIC, "[]", "it is not a JSON object"),
            (TOPIC, '{"name":"x"}', "its state_topic is missing"),
            (TOPIC, '{"stat_t":"x","val_tpl":"{{ value | nonsense }}"}', "does not work here"),
            (TOPIC, json.dumps({"stat_t": "x", "avty": [{"t": "a"}] * 9}), "too many topics"),
            (TOPIC, json.dumps({"stat_t": "x", "name": [0] * 9000}), "more than 16 KiB"),
            (TOPIC, '{"stat_t":"x","avty_t":"lwt"}', 'has not said "online" on lwt'),
            ("lwt", "offline", "the device is offline, says lwt"),
            ("lwt", "online", "announced, but no state heard on x"),
            ("x", "ajar", '"ajar" is neither "ON" nor "OFF"'),
            ("x", "None", "the device has reported no value on x"),
            (TOPIC, "", "the announcement has been deleted")]:
        broker.publish(topic, payload, retain=True)
        wait_problem(daemon, cause)
        assert cause in "".join(daemon.do("why x"))


def test_a_wrong_component_lists_the_others(start_daemon, broker):
    broker.publish(JOINT_TOPIC, json.dumps(JOINT), retain=True)
    daemon = start_daemon(broker.section() + source("amps"))
    wait_problem(daemon, "has no component amps; it has volts, relay", "amps")


@pytest.mark.parametrize("keys, mistake", [
    ("discovery = homeassistant/+/x/config", "with no + or #"),
    ("discovery = other/sensor/x/config", "set discovery_prefix"),
    ("discovery = homeassistant/light/x/config", "for a light, give its state topic"),
    (f"discovery = {JOINT_TOPIC}", "pick one of its components"),
    (f"discovery = {TOPIC}\ncomponent = a", "only one entity"),
    (f"discovery = {TOPIC}\nvalue_template = a", "remove value_template"),
    ("topic = a\ncomponent = a", "this source has no discovery")])
def test_check_names_the_mistake(tmp_path, keys, mistake):
    (tmp_path / "conf").write_text(f"[mqtt]\nhost = 127.0.0.1\n[source x]\n{keys}\n")
    result = run(LCDMUXD, "-c", tmp_path / "conf", "--check")
    assert mistake in result.stdout + result.stderr


def test_preview_feeds_it(tmp_path):
    (tmp_path / "conf").write_text("[mqtt]\nhost = 127.0.0.1\n" + source("door") + PAGE +
                                   "row2 = Door {{ door }}\n")
    (tmp_path / "messages").write_text(
        f"{topic_of('door')}\t{announcement('door')}\n{BRIDGE}\t{ONLINE}\n"
        f'{HALL}/availability\t{ONLINE}\n{HALL}\t{{"contact":false}}\n')
    result = run(LCDMUXD, "-c", tmp_path / "conf", "--preview", "--messages", tmp_path / "messages")
    assert "none" in result.stdout and "Door on" in result.stdout
    assert "gives source x no value: no announcement heard" in result.stderr


def test_a_saved_source_is_pending_until_both_replays_end(start_daemon, broker):
    announce(broker, avty_t="lwt")
    broker.publish("x", "ON", retain=True)
    broker.publish("lwt", "online", retain=True)
    web = Web(start_daemon, EDIT + broker.section() + "[display]\nmax_fps = 1000\n")
    broker.sync()
    broker.process.send_signal(signal.SIGSTOP)
    assert web.save(PAGE).status == 200
    assert "waiting for what the broker has retained" in problems(web.daemon)["x"]
    with web.daemon.connect() as watcher:
        seen = watcher.ask("watch")
        broker.process.send_signal(signal.SIGCONT)
        web.daemon.wait_rows("on")
        assert "none" not in "".join(seen + watcher.ask("ping"))


def test_a_saved_source_gets_the_last_state_that_the_editor_has_seen(start_daemon, broker):
    announce(broker)
    web = Web(start_daemon, EDIT + broker.section())

    def is_seen():
        broker.publish("x", "ON")
        return web.search("topics", "x")["items"]

    wait_for(is_seen)
    broker.sync()
    assert web.save(PAGE).status == 200
    web.daemon.wait_rows("on")


def test_what_was_never_retained_lasts_over_a_save_a_reload_and_a_restart(start_daemon, broker):
    web = Web(start_daemon, EDIT + broker.section())
    daemon = web.daemon
    assert web.save(PAGE).status == 200
    settle(daemon, broker)
    announce(broker, retain=False, avty_t="lwt")
    settle(daemon, broker)
    broker.publish("lwt", "online")
    broker.publish("x", "ON")
    daemon.wait_rows("on")
    assert web.save("[source a]\ntopic = x\n" + PAGE).status == 200
    assert daemon.rows()[0] == "on"
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log("reloaded")
    assert daemon.rows()[0] == "on"
    daemon.stop()
    daemon.start()
    daemon.wait_rows("on")
    broker.publish("x", "OFF")
    daemon.wait_rows("off")


@pytest.mark.parametrize("downtime", [0, 7200], ids=["short", "long"])
def test_a_replay_does_not_make_an_old_value_new(start_daemon, broker, tmp_path, downtime):
    clock = SkippingClock(tmp_path)
    announce(broker, off_dly=10000, exp_aft=20000)
    broker.publish("x", "ON", retain=True)
    daemon = start_daemon(KEPT + broker.section() + "keepalive = 18h\n" + PAGE, env=clock.env)
    daemon.wait_rows("on")
    for passed, before, after in (10000 - downtime - 600, "on", "off"), (1200, "off", "none"):
        clock.skip(passed)
        daemon.stop()
        clock.skip(downtime)
        daemon.start()
        daemon.wait_rows(before)
        clock.skip(1200 if before == "on" else 10000 - downtime - 1200)
        daemon.wait_rows(after)
    wait_problem(daemon, "expired: nothing heard on x for the announced 20000s")
    broker.publish("x", "ON", retain=True)
    daemon.wait_rows("on")


def test_an_outage_makes_it_missing_and_its_end_brings_what_changed(start_daemon, broker):
    announce(broker)
    broker.publish("x", "ON", retain=True)
    config = KEPT + broker.section() + PAGE
    daemon = start_daemon(config)
    daemon.wait_rows("on")
    broker.stop()
    daemon.wait_rows("none")
    assert "MQTT is not connected" in "".join(daemon.do("why x"))
    broker.start()
    assert daemon.reload(config)  # which ends the wait for the next attempt
    daemon.wait_rows("on")

    announce(broker)
    broker.spy("lcd/state").wait_last("lcd/state")
    settle(daemon, broker)
    daemon.stop()
    broker.publish(TOPIC, "", retain=True)
    daemon.start()
    wait_problem(daemon, "the announcement has been deleted")


def test_without_mqtt_it_has_no_value(start_daemon, broker):
    announce(broker)
    broker.publish("x", "ON", retain=True)
    daemon = start_daemon(broker.section() + PAGE)
    daemon.wait_rows("on")
    assert daemon.reload(PAGE)
    daemon.wait_rows("none")


def test_a_flood_of_changing_announcements_ends_with_the_last(start_daemon, tmp_path):
    broker = Broker(tmp_path / "logging", "log_type subscribe\nmax_queued_messages 0")
    try:
        broker.publish("last", "ON", retain=True)
        daemon = start_daemon(broker.section() + PAGE)
        settle(daemon, broker)
        for number in range(2000):
            broker.clients[0].client.publish(TOPIC, json.dumps({"stat_t": f"flood/{number}"}))
        announce(broker, stat_t="last")
        daemon.wait_rows("on")
        assert broker.log_file.read_text().count(" flood/") < 200
    finally:
        broker.stop()


def test_an_announced_template_reads_only_its_message(start_daemon, broker):
    topic = "homeassistant/sensor/x/config"
    broker.publish("secret", "hidden", retain=True)
    broker.publish("x", "own", retain=True)
    daemon = start_daemon(broker.section() + PAGE.replace(TOPIC, topic) +
                          "[source secret]\ntopic = secret\n")
    daemon.do("var v hidden")
    for number, (expression, cause) in enumerate([
            ("secret", "does not work here"), ("var.v", "lacks what"),
            ("states('sun.sun')", "does not work here"), ("sys.host", "lacks what"),
            ("disk('/').total", "lacks what"),
            ("range(9999) | map('string') | map('center', 1000) | list | count",
             "too much work")]):
        for template, is_wanted in (
                ("{{ value }}", lambda: daemon.rows()[0] == "own"),
                (f"{{{{ {expression} }}}}", lambda: cause in problems(daemon)["x"])):
            broker.publish(topic, json.dumps({"stat_t": "x", "val_tpl": template, "dev_cla": "enum",
                                              "unit_of_meas": f"{number}{template}"}), retain=True)
            wait_for(is_wanted, lambda: (template, problems(daemon)))


def test_an_announcement_cannot_name_wildcards_or_commands(start_daemon, tmp_path):
    broker = Broker(tmp_path / "logging", "log_type subscribe")
    try:
        config = broker.section() + "group = all\n" + PAGE
        daemon = start_daemon(config)
        settle(daemon, broker)
        broker.spy("lcd/reply")
        before = broker.log_file.read_text().count("lcdmux")
        assert before
        for topic, cause in [("#", "has a wildcard"), ("lcd/cmd", "controls this display"),
                             ("$share/a/lcd/cmd", "no device's topic"),
                             ("all/screen/a", "controls this display"),
                             ("a/" * 300, "no device's topic"), ("a/+", "has a wildcard"),
                             ("a\x01", "no device's topic")]:
            for keys in {"stat_t": topic}, {"avty_t": topic}:
                announce(broker, **keys)
                settle(daemon, broker)
                assert cause in problems(daemon)["x"]
        assert broker.log_file.read_text().count("lcdmux") == before

        announce(broker, stat_t=GATEWAY_FILTER)
        broker.publish(GATEWAY_FILTER.replace("+", "a"), "ON", retain=True)
        wait_problem(daemon, f"add another [source] with topic = {GATEWAY_FILTER}")
        assert daemon.reload(config + f"[source all]\ntopic = {GATEWAY_FILTER}\n")
        daemon.wait_rows("on")
    finally:
        broker.stop()
