"""The topics, against a real mosquitto."""

import json
import time

import pytest

from harness import run, wait_for


@pytest.fixture
def display(start_daemon, broker):
    daemon = start_daemon(broker.section() + "group = all, upstairs\n")
    broker.sync()
    return daemon


def test_say_takes_text_or_json_also_from_a_group(display, broker):
    run("mosquitto_pub", "-h", "127.0.0.1", "-p", broker.port, "-t", "lcd/say/x", "-m", "{a} b\nc")
    display.wait_rows("{a} b", "c")
    broker.publish("upstairs/say/x", '{"text": 21.5, "for": "forever", "bar": 50, "ttl": null}')
    display.wait_rows("21.5", "", "", "█" * 10)
    broker.publish("all/say/x", "")
    wait_for(lambda: not display.status()["message_showing"])


def test_a_screen_is_replaced_whole(display, broker):
    broker.publish("lcd/var/t", '{"c": 21.46}')
    broker.publish("lcd/screen/a", json.dumps(
        {"layout": ["{{ var.t.c | round(1) }}", "b"], "when": "var.t", "dwell": 9, "blink": False}))
    display.wait_rows("21.5", "b")
    assert display.screens()["a"]["dwell"] == 9
    broker.publish("lcd/screen/a", '{"rows": ["{{ 1 }}"]}')
    display.wait_rows("{{ 1 }}", "")
    assert (display.screens()["a"]["dwell"], display.screens()["a"]["when"]) == (5, None)
    broker.publish("lcd/screen/a", "one\r\ntwo\r\n")
    broker.publish("lcd/screen/a/1", "")
    broker.publish("lcd/screen/a/3", "three\nfour")
    broker.publish("lcd/screen/nothing/1", "")
    display.wait_rows("", "two", "three four")
    broker.publish("lcd/screen/a", "")
    broker.sync()
    assert not display.screens()


def test_cmd_answers_on_reply(display, broker):
    spy = broker.spy("lcd/reply")
    broker.publish("all/cmd", "set a 1 Hi\r\n\nget\nwatch\nauth secret\nquit\n")
    lines = spy.wait_last("lcd/reply", lambda reply: "Hi" in reply).split("\n")
    assert lines[:2] == ["ok", "= |Hi                  |"] and len(lines) == 9
    assert all(line.startswith("error unsupported: ") for line in lines[6:])


@pytest.mark.parametrize("topic, payload, words", [
    ("lcd/say", '{"message": "x"}', 'no "text"'),
    ("lcd/say", '{"text": "x", "priorty": "low"}', 'did you mean "priority"'),
    ("lcd/screen/a", '{"layout": ["{{ nope }}"]}', "row 1: "),
    ("lcd/screen/a", '{"text": "x", "rows": []}', "keep one"),
    ("lcd/screen/a b", "x", "not a name"),
    ("lcd/screen/a/0", "x", "not a row"),
    ("lcd/var/a-b", "1", "use _"),
    ("lcd/power/set", "AUTO", "on|off"),
])
def test_a_refused_payload_is_published_and_logged(display, broker, topic, payload, words):
    spy = broker.spy("lcd/error")
    broker.publish(topic, payload)
    error = json.loads(spy.wait_last("lcd/error"))
    assert error["topic"] == topic and words in error["error"] and words in display.log
    assert not display.screens()


def test_errors_and_state_are_rate_limited(display, broker):
    spy, started = broker.spy("lcd/error", "lcd/state"), time.monotonic()
    for n in range(100):
        broker.publish("lcd/power/set", "maybe")
        broker.publish("lcd/cmd", f"set s{n} 1 x\nshow s{n}")
    broker.publish("lcd/backlight/set", "OFF")
    state = json.loads(spy.wait_last("lcd/state", lambda state: '"OFF"' in state))
    seconds = time.monotonic() - started
    assert state | {"held": False, "backlight": "OFF", "power": "ON", "panel": "ok"} == state
    assert 10 <= len(spy.payloads("lcd/error")) <= 11 + seconds
    assert len(spy.payloads("lcd/state")) <= 2 + seconds


def test_only_state_is_taken_from_retained_messages(start_daemon, broker):
    for topic, payload in [("screen/x", "Retained"), ("say", "Old news"), ("say/id", "Older"),
                           ("cmd", "del x"), ("backlight/set", "off")]:
        broker.publish(f"lcd/{topic}", payload, retain=True)
    daemon = start_daemon(broker.section())
    broker.sync()
    assert daemon.rows()[0] == "Retained" and daemon.status()["backlight"] == "off"


def test_a_source_that_overlaps_the_base_does_not_double_a_command(start_daemon, broker):
    daemon = start_daemon(broker.section() + "[source a]\ntopic = #\n[source b]\ntopic = lcd/say\n")
    broker.sync()
    broker.publish("lcd/say", '{"text": "once", "for": "1h"}')
    broker.sync()
    assert (daemon.rows()[0], daemon.status()["messages_waiting"]) == ("once", 0)


@pytest.mark.parametrize("keys, payloads, template, shown", [
    ("", ["unavailable"], "{{ s | round(1) }}", "--"),
    ("", ["1", ""], "{{ s | round(1) }}", "--"),
    ("", ["-0.04"], "{{ s | round(1) }}", "0.0"),
    ("", ['{"a":{"T":17.1},"b":{"T":nan}}'], "{{ s.a.T }} {{ s.b.T }}", "17.1 --"),
    ("", ['{"state":"OFF","update":{"state":"idle"}}'], "{{ s.state }} {{ 1 if s.state else 0 }}",
     "OFF 0"),
    ("merge = yes", ['{"p":{"switch:0":{"a":11.5}}}', '{"p":{"switch:0":{"v":230}}}'],
     "{{ s.p['switch:0'].a }} {{ s.p['switch:0'].v }}", "11.5 230"),
    ("match = payload.id == 70", ['{"id":70,"t":34.0}', '{"id":12,"t":5.0}'],
     "{{ s.t | round(1) }}", "34.0"),
    ("", ['"K\\u00fcche"'], "{{ s }}", "Küche"),
    ("", ["{{ 1/0 }} %s %n"], "{{ s }}", "{{ 1/0 }} %s %n"),
])
def test_sources_reach_the_page(start_daemon, broker, keys, payloads, template, shown):
    daemon = start_daemon(f"{broker.section()}[source s]\ntopic = z/Küche Stecker\n{keys}\n"
                          f"[screen a]\nrow1 = {template}\n")
    broker.sync()
    for payload in payloads:
        broker.publish("z/Küche Stecker", payload)
    broker.sync()
    assert daemon.rows()[0] == shown


def test_availability_is_offline_after_a_stop_and_after_a_crash(display, broker):
    spy = broker.spy("lcd/availability")
    for end in (display.stop, display.kill):
        spy.wait_last("lcd/availability", "online".__eq__)
        end()
        spy.wait_last("lcd/availability", "offline".__eq__)
        assert broker.spy("lcd/availability").wait_last("lcd/availability") == "offline"
        display.start()


def test_a_hundred_displays_show_one_group_message_and_return(start_daemon, broker):
    daemons = [start_daemon(broker.section(f"lcd{n}") + "group = all\n") for n in range(100)]
    for text in ("Dinner", "Again"):
        spy = broker.spy("+/availability")
        wait_for(lambda: len({heard.topic for heard in spy.heard}) == 100, seconds=90)
        broker.publish("all/say/x", json.dumps({"text": text, "for": "forever"}))
        for daemon in daemons:
            daemon.wait_rows(text)
        broker.stop()
        broker.start()


def test_json_for_screens_and_messages_may_have_the_flaws_of_a_sensors(start_daemon, broker):
    daemon = start_daemon(broker.section())
    broker.sync()
    broker.publish("lcd/screen/x", '{"rows": ["T", NaN, 12345678901234567890]}')
    daemon.wait_rows("T", "", "12345678901234567890")
    broker.publish("lcd/say", r'{"text": "a\u0000b", "bar": NaN}')
    daemon.wait_rows("ab", "", "", "")


def test_a_screen_comes_and_goes_by_values_that_are_not_shown(start_daemon, broker):
    """Watching, because a question would work the frame out for itself."""
    daemon = start_daemon(broker.section() + "[source n]\ntopic = n\n[screen a]\nrow1 = Calm\n"
                          "[screen b]\nwhen = n.v > 0\npriority = alert\nrow1 = Alarm\n")
    broker.sync()
    with daemon.connect() as watcher:
        watcher.ask("watch")
        for last, shown in [(1, "Alarm"), (0, "Calm"), (1, "Alarm")]:
            for value in [1 - last] * 5 + [last]:
                broker.publish("n", json.dumps({"v": value}))
            while shown not in watcher.line():
                pass
