"""The limits of templates, entities, the editor and LCDproc, each tried at ten times its size."""

import json

import pytest

from harness import CAP, LCDMUXD, SANITIZERS, free_port, run, wait_for
from lcdproc_harness import greeted, lcdproc_section
from stand_in_fixtures import OUTSIDE, page
from web_harness import EDIT, Web

KIB = 1024

pytestmark = pytest.mark.skipif(bool(SANITIZERS), reason="memory cannot be capped")


def publish_all(broker, messages):
    """Quicker than one at a time, and in batches that the broker's queue holds."""
    client = broker.spy().client
    for count, (topic, payload) in enumerate(messages, 1):
        sent = client.publish(topic, payload)
        if count % 512 == 0:
            sent.wait_for_publish()
    client.publish("fence", "", qos=1).wait_for_publish()
    broker.sync()


@pytest.mark.parametrize("config, complaint", [
    ("[screen a]\nrows = {{ 'a' is search('" + "a" * 8000 + "') }}\n", "1024 bytes"),
    ('[screen a]\nrows = """\n' + "{{ 1 }}\n" * 20 * KIB + '"""\n', "16 KiB"),
    ("".join(f'[screen s{n}]\nrows = """\n' + ("{{1+1}}" * 1000 + "\n") * 2 + '"""\n'
             for n in range(256)), "16 MiB"),
    ("[action a]\npublish = t\npayload = {{ value }}\nrange = 0, 10000000, 1\n", "1000000 steps"),
], ids=["regex", "rows", "templates", "range"])
def test_configuration(tmp_path, config, complaint):
    (tmp_path / "c").write_text("[mqtt]\nhost = localhost\n" + config)
    result = run(*CAP, LCDMUXD, "--check", "-c", tmp_path / "c")
    assert result.returncode == 1 and complaint in result.stderr


def test_depth_of_menus(start_daemon):
    daemon = start_daemon("[server]\nremote_actions = yes\n[menu a]\nitems = b\n"
                          "[menu b]\nitems = a\n", wrapper=CAP)
    daemon.do(*["key enter"] * 160, *["key back"] * 15)
    assert daemon.status()["menu_open"]
    daemon.do("key back")
    assert not daemon.status()["menu_open"]


@pytest.mark.parametrize("count, payload, limit", [
    (163_840, "1", "16384 entries"), (320, "x" * 250 * KIB, "8 MiB")], ids=["count", "size"])
def test_entries(start_daemon, broker, count, payload, limit):
    daemon = start_daemon(broker.section() + "[source all]\ntopic = d/+\neach = yes\n"
                          + page("{{ all['0'] }}"), wrapper=CAP)
    broker.sync()
    publish_all(broker, ((f"d/{n}", payload) for n in range(count)))
    assert limit in "".join(daemon.do("why all"))
    broker.publish("d/0", "2")
    daemon.wait_rows("2")


def test_text_of_a_value_template(start_daemon, broker):
    daemon = start_daemon(broker.section() + "[source s]\ntopic = s\nvalue_template = "
                          "{% for n in range(value | int) %}{{ 'x' * 1000 }}{% endfor %}\n"
                          + page("{{ s | length }}"), wrapper=CAP)
    broker.sync()
    broker.publish("s", "250")
    daemon.wait_rows("250000")
    broker.publish("s", "2600")
    daemon.wait_rows("--")
    assert "passed a limit" in "".join(daemon.do("why s"))


def test_a_message_from_home_assistant(start_daemon, home):
    daemon = start_daemon(home.section + OUTSIDE, wrapper=CAP)
    daemon.wait_rows("4.5 °C", "True")
    home.send_raw("[" + "0," * 80 * KIB * KIB + "0]")
    daemon.wait_log("over the limit of 16 MiB")
    home.set("sensor.outside", "5")
    daemon.wait_rows("5.0 °C", "True")


def test_entities(start_daemon, home):
    daemon = start_daemon(home.section + page("{{ states.light | count }}"), wrapper=CAP)
    daemon.wait_rows("1")
    for batch in range(10):
        added = {f"light.l{batch}_{n}": {"s": "on", "a": {}, "lc": 1} for n in range(32_768)}
        home.send_raw('{"id": SUBSCRIPTION, "type": "event", "event": {"a": %s}}'
                      % json.dumps(added))
    daemon.wait_log("32768")
    home.drop_connections()
    home.set("light.porch", "on")
    daemon.wait_rows("2")


def test_attributes(start_daemon, home):
    home.set("light.hall", "on", {f"a{n}": n for n in range(10_240)})
    home.set("light.porch", "on", {"large": "x" * 2560 * KIB})
    daemon = start_daemon(home.section + page(
        "{{ states('light.hall') }} {{ states.light.hall.attributes | length }}",
        "{{ state_attr('light.porch', 'large') is none }}"), wrapper=CAP)
    daemon.wait_rows("on 1024", "True")


def test_browsing(start_daemon, broker):
    web = Web(start_daemon, EDIT + broker.section(), wrapper=CAP)
    broker.publish("first", "1", retain=True)
    wait_for(lambda: web.search("topics")["items"])
    publish_all(broker, ((f"homeassistant/sensor/s{n}/config", json.dumps(
        {"name": f"s{n}", "unique_id": f"s{n}", "state_topic": f"s/{n}"})) for n in range(20_480)))
    publish_all(broker, ((f"s/{n}", "x" * KIB) for n in range(40_960)))
    for kind, limit in [("topics", 4096), ("sensors", 2048)]:
        found = web.search(kind)
        assert 0 < len(found["items"]) + found["more"] <= limit and found["problem"]


def test_widgets_and_items(start_daemon):
    port = free_port()
    start_daemon(lcdproc_section(port), wrapper=CAP)
    with greeted(port) as client:
        client.do("client_set -name a", "screen_add s")
        for line in ("widget_add s w# string", "menu_add_item {} i# action"):
            replies = [client.tell(line.replace("#", str(n)))[0] for n in range(10_240)]
            assert replies[:1024] == [["success"]] * 1024
            assert all("limit of 1024" in reply[0] for reply in replies[1024:])
