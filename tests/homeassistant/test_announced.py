"""The real Home Assistant and the daemon hear one broker, and must give each entity one state."""

import json
import random

from announcing_devices import (NAMES, SOURCES, STORY, announce_all, is_settled, problems,
                                state_of)
from harness import wait_for

MARKER = "homeassistant/sensor/marker/config"
# The causes with which Home Assistant says `unknown`, and not `unavailable`.
UNKNOWN = ("no state heard", "was ignored", "reported no value")
# With expire_after, it says `unavailable` before the first message too.
EXPIRING = ("wind", "expires")


def comparable(state):
    try:
        return float(state)
    except ValueError:
        return state


class Listeners:
    def __init__(self, house, daemon, broker, names):
        self.house, self.daemon, self.broker, self.names = house, daemon, broker, names
        self.marks = 0
        broker.publish(MARKER, '{"name":"marker","stat_t":"marker","uniq_id":"marker"}', True)
        self.ids = wait_for(self.registered, lambda: house.log)
        self.catch_up()

    def registered(self):
        ids = {entry["unique_id"]: entry["entity_id"]
               for entry in self.house.command("config/entity_registry/list")}
        return set(ids) >= {*self.names, "marker"} and ids

    def catch_up(self):
        """Returns once both have dealt with all that was published."""
        self.marks += 1
        self.broker.publish("marker", str(self.marks), retain=True)
        self.house.wait_state(self.ids["marker"], str(self.marks))
        self.broker.sync()
        wait_for(lambda: is_settled(self.daemon))

    def differences(self):
        theirs = {state["entity_id"]: state["state"]
                  for state in self.house.rest("GET", "/api/states")}
        causes, found = problems(self.daemon), {}
        for name in self.names:
            is_unknown = any(words in causes[name] for words in UNKNOWN)
            is_unknown &= not (name in EXPIRING and "no state heard" in causes[name])
            ours = state_of(self.daemon, name) or ("unknown" if is_unknown else "unavailable")
            other = theirs.get(self.ids[name], "unavailable")
            if comparable(ours) != comparable(other):
                found[name] = {"ours": ours, "theirs": other, "cause": causes[name]}
        return found

    def compare(self, *context):
        self.catch_up()
        wait_for(lambda: not self.differences(), lambda: (context, self.differences()))


def test_both_give_the_same_states(house, broker, start_daemon):
    announce_all(broker)
    both = Listeners(house, start_daemon(broker.section() + SOURCES), broker, NAMES)
    # Home Assistant subscribes some time after it has made an entity.
    broker.publish("strip/link", '{"up":true}', retain=True)
    house.wait_state(both.ids["relay"], "unknown")
    broker.publish("strip/link", '{"up":false}')

    messages = [(topic, payload) for topic, payload, _ in STORY]
    first_change = [topic.endswith("/config") for topic, _ in messages].index(True)
    # After text that is no number, Home Assistant fails to write any state, even `unavailable`.
    states = [(topic, payload) for topic, payload in messages
              if not topic.endswith("/config") and payload != "nan"]
    for topic, payload in (messages[:first_change] +
                           random.Random(1).choices(states, k=120) + messages[first_change:]):
        broker.publish(topic, payload)
        both.compare(topic, payload)


def test_both_expire_and_switch_off(house, broker, start_daemon):
    config = ""
    for name, key in ("expires", "exp_aft"), ("resets", "off_dly"):
        topic = f"homeassistant/binary_sensor/{name}/config"
        broker.publish(topic, json.dumps({"stat_t": "motion", "uniq_id": name, key: 3}), True)
        config += f"[source {name}]\ndiscovery = {topic}\n"
    daemon = start_daemon(broker.section() + config)
    both = Listeners(house, daemon, broker, ["expires", "resets"])
    both.compare("before")
    broker.publish("motion", "ON")
    house.wait_state(both.ids["expires"], "on")
    both.compare("on")
    house.wait_state(both.ids["expires"], "unavailable")
    house.wait_state(both.ids["resets"], "off")
    both.compare("after")


def test_both_round_a_sensor_that_suggests_no_precision(house, broker, start_daemon):
    kinds = {"a": ("temperature", "°C"), "b": ("temperature", "°F"), "c": ("power", "W")}
    config = "[screen page]\nitems = a, b, c\n"
    for name, (kind, unit) in kinds.items():
        topic = f"homeassistant/sensor/{name}/config"
        broker.publish(topic, json.dumps({"stat_t": "n", "uniq_id": name, "name": name,
                                          "dev_cla": kind, "unit_of_meas": unit}), True)
        config += f"[source {name}]\ndiscovery = {topic}\n"
    broker.publish("n", "21.46", True)
    daemon = start_daemon(broker.section() + config)
    both = Listeners(house, daemon, broker, list(kinds))
    theirs = {entry["ei"]: entry.get("dp") for entry in house.command(
        "config/entity_registry/list_for_display")["entities"]}
    wanted = [f"{21.46:.{theirs[both.ids[name]]}f}" for name in kinds]
    wait_for(lambda: [row.split()[1] for row in daemon.rows()[:3]] == wanted, daemon.rows)
