"""Whoever sees `--`, or misses a screen, learns the cause in one command."""

import pytest

from harness import wait_for

CONFIG = """
[source room]
topic = room/t
[source brief]
topic = brief
stale = 200ms
[source radio]
topic = radio
match = payload.id == 70
[screen page]
row1 = {{ room.temp }}
row2 = {{ brief }} {{ radio.t }}
"""


def why(daemon, name):
    return "\n".join(daemon.do(f"why {name}"))


@pytest.mark.parametrize("topic, payload, words", [
    ("other", "1", ["row 1: room.temp: ", "nothing", "room/t"]),
    ("room/t", '{"temp": 1,}', ["row 1: room.temp: ", "JSON", "column 12"]),
    ("room/t", '{"temperature": 1, "hum": 2}', ["no such field", "hum, temperature"]),
    ("brief", "1", ["row 2: brief: stale", " ago"]),
    ("radio", '{"id": 3, "t": 1}', ["row 2: radio.t: ", "match"]),
])
def test_a_missing_value(start_daemon, broker, topic, payload, words):
    daemon = start_daemon(broker.section() + CONFIG)
    broker.sync()
    broker.publish(topic, payload)
    wait_for(lambda: all(word in why(daemon, "page") for word in words),
             lambda: why(daemon, "page"))
    assert why(daemon, "page").startswith("screen page is showing\n")


def test_a_source_and_its_broker(start_daemon, broker):
    daemon = start_daemon(broker.section() + CONFIG)
    broker.sync()
    broker.publish("room/t", '{"temp": 21.5}')
    daemon.wait_rows("21.5")
    assert "21.5" in why(daemon, "room") and "room.temp" not in why(daemon, "page")
    assert {source["name"]: source["count"] for source in daemon.status()["sources"]} == {
        "room": 1, "brief": 0, "radio": 0}
    assert sum(line.startswith("source ") for line in daemon.do("status")) == 3
    broker.stop()
    wait_for(lambda: "MQTT is not connected" in why(daemon, "brief"))
    assert "MQTT is not connected" in why(daemon, "page")
    assert daemon.ask("why rom") == [
        'error not-found: no screen or source "rom"; did you mean "room"?']


@pytest.mark.parametrize("lines, words", [
    (["when b var.n > 3"], "`when` is false: var.n > 3\nwhen: var.n: "),
    (["screen a priority=high"], "covered by a, whose priority is high"),
    (["hold a"], "held on a"),
    (["screen b priority=hidden"], "it is hidden"),
    (["screen a dwell=1h"], "waits for its turn; a has it"),
    (["show b", "say for=1h Door"], "covered by the message: Door"),
    (["layout b all {% if false %}x{% endif %}"], "its rows give nothing"),
    (["layout b 1 {{ 12 | big }}", "set b 2 Hall"], "`big` in row 1 covers row 2"),
    (["power off"], "the power is off"),
])
def test_a_missing_screen(start_daemon, lines, words):
    daemon = start_daemon()
    daemon.do("set a 1 A", "set b 1 B", *lines)
    assert words in why(daemon, "b")


def test_a_pushed_screen_whose_source_a_reload_has_taken(start_daemon):
    daemon = start_daemon(CONFIG)
    daemon.do("layout mine 1 {{ room.temp }}")
    assert daemon.reload("")
    assert "row 1: room.temp: " in why(daemon, "mine")


def test_status_shows_a_failed_reload_until_one_works(start_daemon):
    daemon = start_daemon()
    assert not daemon.reload("[display]\nsise = 16x2\n")
    assert 'lcdmux.conf:2: unknown key "sise"' in daemon.status()["reload_problem"]
    assert daemon.reload("")
    assert "reload_problem" not in daemon.status()


def test_a_question_does_not_use_up_a_message(start_daemon):
    daemon = start_daemon("[display]\nmax_fps = 1\n")
    with daemon.connect() as watcher:
        assert watcher.ask("watch") == ["ok"]
        assert watcher.line().startswith("* frame")
        daemon.do("say for=700ms Xylophone", "status", "list", "get", "next")
        while "Xylophone" not in watcher.line():
            pass


def test_a_template_past_its_budget_is_reported(start_daemon):
    daemon = start_daemon()
    daemon.do("layout heavy 1 {% for a in range(999) %}{% for b in range(999) %}"
              "{{ '' }}{% endfor %}{% endfor %}")
    daemon.wait_log("screen heavy is past its budget")
    assert daemon.rows()[0] == "--" and "budget" in why(daemon, "heavy")
