"""An announcement that a changed configuration has outdated is withdrawn before the new one."""

import json

import pytest

from harness import ROOT, free_port, wait_for
from relay import Relay

STATE = "[server]\nstate_file = state\n"


def topic(base, prefix="homeassistant"):
    return f"{prefix}/device/{base}/config"


def saved(daemon):
    """The topics that the state file remembers."""
    file = daemon.folder / "state"
    services = json.loads(file.read_text())["services"] if file.exists() else {}
    return list(services.get("mqtt", {}).get("announced", {}).values())


def start_announced(start_daemon, section):
    daemon = start_daemon(section + STATE)
    wait_for(lambda: saved(daemon) == [topic("old")])
    return daemon


def restart(daemon, config, how="stop"):
    getattr(daemon, how)()
    daemon.write_config(config + STATE)
    daemon.start()


def changes(spy):
    """What was published since the spy subscribed: each topic, and whether it announces."""
    return list(dict.fromkeys((heard.topic, bool(heard.payload))
                              for heard in spy.heard if not heard.retained))


@pytest.fixture
def relay(broker):
    made = Relay(broker.port)
    made.start()
    yield made
    made.listener.close()


@pytest.mark.parametrize("how, base, prefix", [
    ("stop", "new", "homeassistant"), ("kill", "new", "homeassistant"), ("stop", "old", "other")])
def test_a_restart_withdraws_the_old_device_first(start_daemon, broker, how, base, prefix):
    daemon = start_announced(start_daemon, broker.section("old"))
    spy = broker.spy("+/device/#")
    restart(daemon, broker.section(base) + f"discovery_prefix = {prefix}\n", how)
    spy.wait_last(topic(base, prefix))
    assert changes(spy) == [(topic("old"), False), (topic(base, prefix), True)]
    wait_for(lambda: saved(daemon) == [topic(base, prefix)])


def test_a_new_base_without_discovery_only_withdraws(start_daemon, broker):
    daemon = start_announced(start_daemon, broker.section("old"))
    spy = broker.spy("+/device/#")
    restart(daemon, broker.section("new") + "discovery = no\n")
    wait_for(lambda: changes(spy) == [(topic("old"), False)] and not saved(daemon))


def test_switching_discovery_off_withdraws_once(start_daemon, broker):
    daemon = start_announced(start_daemon, broker.section("old"))
    spy = broker.spy("+/device/#")
    restart(daemon, broker.section("old") + "discovery = no\n")
    wait_for(lambda: not saved(daemon))
    broker.publish("x/device/fence", "")
    spy.wait_last("x/device/fence", lambda payload: True)
    assert changes(spy)[:-1] == [(topic("old"), False)]


def test_a_new_name_keeps_the_device(start_daemon, broker):
    daemon = start_announced(start_daemon, broker.section("old"))
    spy = broker.spy("+/device/#")
    restart(daemon, broker.section("old") + "name = Porch\n")
    spy.wait_last(topic("old"), lambda payload: "Porch" in payload)
    assert changes(spy) == [(topic("old"), True)]


@pytest.mark.parametrize("by_restarts", [False, True])
def test_it_waits_for_a_broker_that_is_down(start_daemon, broker, relay, by_restarts):
    daemon = start_announced(start_daemon, broker.section("old", relay.port))
    spy = broker.spy("+/device/#")
    relay.admit = lambda link, opening: False
    relay.cut()
    wait_for(lambda: daemon.status()["mqtt"] == "offline")
    last = broker.section("new", relay.port)
    for config, how in [(broker.section("between", relay.port), "stop"), ("", "kill"),
                        (last, "stop")]:
        if by_restarts:
            restart(daemon, config, how)
        else:
            assert daemon.reload(config + STATE)
    relay.admit = lambda link, opening: True
    assert daemon.reload(last + STATE)  # which cuts the wait short
    spy.wait_last(topic("new"))
    assert changes(spy) == [(topic("old"), False), (topic("new"), True)]


def test_another_broker_is_left_alone_until_the_first_is_back(start_daemon, broker, start_broker):
    other = start_broker("")
    other.publish(topic("old"), "another display's", retain=True)
    daemon = start_announced(start_daemon, broker.section("old"))
    spy, other_spy = broker.spy("+/device/#"), other.spy("+/device/#")
    restart(daemon, other.section("new"))
    other_spy.wait_last(topic("new"))
    assert changes(other_spy) == [(topic("new"), True)]
    restart(daemon, broker.section("new"))
    spy.wait_last(topic("new"))
    assert changes(spy) == [(topic("old"), False), (topic("new"), True)]


@pytest.mark.parametrize("cuts, is_withdrawn", [(1, True), (100, False)])
def test_a_cut_withdrawal_is_repeated_but_not_for_ever(start_daemon, broker, relay, cuts,
                                                       is_withdrawn):
    daemon = start_announced(start_daemon, broker.section("old", relay.port))
    spy, left = broker.spy("+/device/#"), iter(range(cuts, 0, -1))
    daemon.stop()
    relay.passes = lambda data: (topic("old").encode() not in data or not next(left, 0)
                                 or relay.cut())
    restart(daemon, broker.section("new", relay.port))
    spy.wait_last(topic("new"))
    assert ((topic("old"), False) in changes(spy)) == is_withdrawn
    assert ("old device in Home Assistant" in daemon.log) != is_withdrawn


def test_a_refused_withdrawal_is_logged_with_its_cure(start_daemon, start_broker, tmp_path):
    rules, port = tmp_path / "acl", free_port()
    rules.write_text(f"topic readwrite #\ntopic deny {topic('old')}\n")
    broker = start_broker(f"listener {port} 127.0.0.1\nallow_anonymous true\nacl_file {rules}")
    daemon = start_announced(start_daemon, broker.section("old", port))
    restart(daemon, broker.section("new", port))
    daemon.wait_log(f"delete {topic('old')}; delete the display's old device")
    broker.spy(topic("new")).wait_last(topic("new"))


@pytest.mark.parametrize("fixture, withdrawn", [
    ("version-2", []), ("version-2-announced", [(topic("lcd"), False)])])
def test_state_files_open_with_and_without_the_topic(start_daemon, broker, fixture, withdrawn):
    daemon, spy = start_daemon(""), broker.spy("+/device/#")
    text = (ROOT / f"tests/state/{fixture}.json").read_text()
    (daemon.folder / "state").write_text(text.replace(":1883", f":{broker.port}"))
    restart(daemon, broker.section("new"))
    spy.wait_last(topic("new"))
    assert changes(spy) == [*withdrawn, (topic("new"), True)] and "damaged" not in daemon.log
