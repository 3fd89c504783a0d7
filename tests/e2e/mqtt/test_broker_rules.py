"""Brokers that forbid or lack something, and fair turns for the broker."""

import glob
import json
import subprocess

import pytest

from harness import free_port, wait_for
from relay import Relay
from skipping_clock import SkippingClock

DISCOVERY = "homeassistant/device/lcd/config"
SOURCES = "[source open]\ntopic = room/open\n[source shut]\ntopic = room/shut\n"


@pytest.fixture
def relay(broker):
    made = Relay(broker.port)
    made.start()
    yield made
    made.listener.close()


def second_port(start_broker, rules):
    """A broker whose first port stays open to the test."""
    port = free_port()
    return start_broker(f"listener {port} 127.0.0.1\nallow_anonymous true\n{rules}"), port


def test_an_access_list_without_discovery_is_named_with_its_cure(start_daemon, start_broker,
                                                                 tmp_path):
    rules = tmp_path / "acl"
    rules.write_text("topic readwrite lcd/#\n")
    broker, port = second_port(start_broker, f"acl_file {rules}")
    daemon = start_daemon(broker.section(port=port))
    cure = f"topic readwrite {DISCOVERY}"
    daemon.wait_log(cure)
    assert cure in daemon.status()["mqtt_discovery"]
    broker.stop()
    rules.write_text(f"topic readwrite lcd/#\n{cure}\n")
    broker.start()
    broker.spy(DISCOVERY).wait_last(DISCOVERY)
    wait_for(lambda: "mqtt_discovery" not in daemon.status())


def test_each_refused_subscription_is_named(start_daemon, start_broker, tmp_path):
    (tmp_path / "rules.json").write_text(json.dumps({
        "defaultACLAccess": dict.fromkeys(
            ["publishClientSend", "publishClientReceive", "subscribe", "unsubscribe"], True),
        "anonymousGroup": "all",
        "groups": [{"groupname": "all", "roles": [{"rolename": "picky"}]}],
        "roles": [{"rolename": "picky", "acls": [
            {"acltype": "subscribeLiteral", "topic": topic, "allow": False}
            for topic in ("room/shut", "lcd/var/+")]}]}))
    [plugin] = glob.glob("/usr/lib/*/mosquitto_dynamic_security.so")
    broker, port = second_port(
        start_broker, f"plugin {plugin}\nplugin_opt_config_file {tmp_path}/rules.json")
    daemon = start_daemon(broker.section(port=port) + SOURCES)
    broker.sync()
    assert daemon.status()["mqtt_refused"] == "lcd/var/+, room/shut"
    assert daemon.log.count("refused the subscription") == 2
    assert "refused the subscription to room/shut" in "".join(daemon.do("why shut"))
    assert "refused the" not in "".join(daemon.do("why open"))


@pytest.mark.parametrize("keys, forbidden, refused", [
    ("discovery = no\n", b"homeassistant/", None), ("", b"room/shut", "room/shut")])
def test_a_broker_that_hangs_up_over_a_subscription(start_daemon, broker, relay, keys, forbidden,
                                                    refused):
    relay.passes = lambda data: forbidden not in data or relay.cut()
    broker.publish("room/open", "Heard", retain=True)
    daemon = start_daemon(broker.section(port=relay.port) + keys + SOURCES
                          + "[screen a]\nrow1 = {{ open }}\n")
    broker.spy("lcd/state").wait_last("lcd/state")
    daemon.wait_rows("Heard")
    broker.sync()
    status = daemon.status()
    assert status["mqtt_connects"] <= 3 and status.get("mqtt_refused") == refused


@pytest.mark.parametrize("lack", ["retain_available false", "max_qos 0",
                                  "retain_available false\nmax_qos 0"])
def test_a_plain_broker_gets_a_plainer_will(start_daemon, start_broker, lack):
    broker = start_broker(lack)
    spy = broker.spy("lcd/availability", "lcd/state", "lcd/reply")
    daemon = start_daemon(broker.section())
    spy.wait_last("lcd/state")
    spy.client.publish("lcd/cmd", "ping")
    assert spy.wait_last("lcd/reply") == "ok" and daemon.status()["mqtt_connects"] == 1
    daemon.kill()
    spy.wait_last("lcd/availability", "offline".__eq__)


@pytest.mark.parametrize("cuts", [1, 2, 3])
def test_attempts_that_a_proxy_cuts_do_not_cost_mqtt_5(start_daemon, broker, relay, cuts):
    relay.admit = lambda link, opening: len(relay.links) > cuts
    daemon = start_daemon(broker.section(port=relay.port))
    broker.sync()
    assert daemon.status()["mqtt_protocol"] == "5"


def test_a_full_source_costs_the_others_nothing(start_daemon, broker):
    daemon = start_daemon(broker.section() + "[source all]\ntopic = dev/#\nmerge = yes\n"
                          "[source one]\ntopic = dev/kitchen\n[screen a]\nrow1 = {{ one.n }}\n")
    broker.sync()
    for n in range(6):
        broker.publish("dev/kitchen", json.dumps({"n": n, f"field{n}": "x" * 60000}))
    daemon.wait_rows("5")
    assert "merged fields" in daemon.log


@pytest.mark.parametrize("waiting", [0, 5], ids=["alone", "congested"])
def test_a_cmd_that_outlasts_the_keepalive_costs_no_connection_and_no_line(start_daemon, broker,
                                                                           tmp_path, waiting):
    clock, config = SkippingClock(tmp_path), broker.section() + "keepalive = 5s\n"
    daemon = start_daemon(config, env=clock.env)
    broker.sync()
    spy = broker.spy("lcd/reply")
    daemon.do("layout slow 1 {% for a in range(200) %}{% for b in range(200) %}{{ '' }}"
              "{% endfor %}{% endfor %}{{ var.n }}")
    broker.publish("lcd/cmd", "var n 1\nget\n" * 2000)
    for _ in range(waiting):
        broker.publish("lcd/cmd", "ping" + (" " * 1000 + "\n") * 1000)
    with daemon.connect() as link:
        for _ in range(13):  # a silent broker is given up after 10
            clock.skip(1)
            link.ask("ping")
            broker.publish("fence", "")
    assert daemon.reload(config + "[source new]\ntopic = new\n")
    assert not any("|" in reply for reply in spy.payloads("lcd/reply")), "it ended too soon"
    daemon.do("del slow")
    broker.publish("lcd/cmd", "help ping")
    spy.wait_last("lcd/reply", lambda reply: reply.startswith("= ping")
                  and len(spy.heard) > 1 + waiting)
    assert daemon.status()["mqtt_connects"] == 1
    assert [reply.count("ok") for reply in spy.payloads("lcd/reply")
            if not reply.startswith("= ping")] == [4000] + [1] * waiting


def test_the_broker_keeps_up_beside_a_flood_of_questions(start_daemon, broker):
    """A turn for the broker takes all that waits, so it needs far fewer than one a message."""
    daemon = start_daemon(broker.section() + "[source n]\ntopic = n\n[screen a]\nrow1 = {{ n }}\n")
    broker.sync()
    with subprocess.Popen(["yes", "get"], stdout=subprocess.PIPE) as questions, \
            subprocess.Popen(["nc", "127.0.0.1", str(daemon.port)], stdin=questions.stdout,
                             stdout=subprocess.PIPE) as flood:
        flood.stdout.readline()
        broker.publish("n", "0")
        for n in range(1, 901):
            broker.clients[0].client.publish("n", str(n))
        broker.publish("fence", "")
        shown = set()
        while "900" not in shown:
            if (line := flood.stdout.readline().decode()).startswith("= |"):
                shown.add(line.strip("=| \n"))
        flood.kill()
        questions.kill()
    assert len(shown) < 100
