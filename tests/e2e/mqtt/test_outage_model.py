"""After any outage, the display is as it would be had it been there throughout, as far as the
broker can tell it. Random histories on a real Mosquitto, beside a model of that rule.

LCDMUX_SEEDS=1-200 runs more of them."""

import json
import os
import random
import signal
from collections import Counter

import pytest

from harness import wait_for
from relay import Relay

FIRST, LAST = map(int, os.environ.get("LCDMUX_SEEDS", "1-4").split("-"))
CONFIG = """group = all
[server]
state_file = state
[source t]
topic = room/t
[source e]
topic = each/+
each = yes
[screen values]
row1 = {{ t }} {{ e.a }} {{ e.b }} {{ var.v }}
"""
WORDS = ["a", "b", "c"]
PAYLOADS = {
    "room/t": WORDS, "each/a": WORDS, "each/b": WORDS,
    **{f"{base}/{path}": payloads for base in ("lcd", "all") for path, payloads in {
        "var/v": WORDS, "power/set": ["on", "off"], "backlight/set": ["on", "off", "auto"],
        "screen/x": WORDS, "screen/x/2": WORDS, "screen/y/1": WORDS,
        "screen/y": ["a", '{"text": "b", "keep": true}', '{"text": "c", "keep": true}'],
        "say/leak": ['{"text": "Leak", "for": "forever", "priority": "low"}'], "cmd": ["ping"],
    }.items()},
}


def is_source(topic):
    return topic.startswith(("room", "each"))


def target(topic):
    """What a topic sets; several topics can set one thing."""
    return topic if is_source(topic) else "/".join(topic.split("/")[1:3])


class Model:
    def __init__(self):
        self.values = {"power/set": "on", "backlight/set": "auto"}
        self.screens, self.kept, self.pings = {}, set(), 0
        self.retained = {}  # on the broker, oldest first
        self.spent = set()  # retained for a screen that has been deleted since

    def apply(self, topic, payload):
        what = target(topic)
        if what == "cmd":
            self.pings += bool(payload)
        elif what.startswith("screen"):
            self.set_screen(what, topic.split("/")[3:], payload)
        elif payload:
            self.values[what] = payload
        elif not what.endswith("/set"):
            self.values.pop(what, None)

    def set_screen(self, name, row, payload):
        if row and (payload or name in self.screens):
            self.screens.setdefault(name, ["", ""])[int(row[0]) - 1] = payload
        elif not row and payload:
            is_json = payload.startswith("{")
            self.screens[name] = [json.loads(payload)["text"] if is_json else payload, ""]
            (self.kept.add if is_json else self.kept.discard)(name)
        elif not row:
            self.screens.pop(name, None)
            self.kept.discard(name)
            self.spent |= {topic for topic in self.retained if target(topic) == name}

    def publish(self, topic, payload, retain, is_heard=True):
        if retain:
            self.retained.pop(topic, None)
            self.spent.discard(topic)
            if payload:
                self.retained[topic] = payload
        if is_heard:
            self.apply(topic, payload)

    def restart(self, is_clean):
        """Screens that are not kept, and after a crash the sources, have only the broker's word."""
        kept = set(self.kept)
        self.screens = {name: rows for name, rows in self.screens.items() if name in kept}
        if not is_clean:
            self.spent = set()
            self.values = {what: value for what, value in self.values.items()
                           if not is_source(what) and what != "say/leak"}
        return [(topic, payload) for topic, payload in self.retained.items()
                if (is_source(topic) and not is_clean) or (
                    "/screen/" in topic and target(topic) not in kept and topic not in self.spent)]

    def view(self):
        shown = [self.values.get(what, "--") for what in ("room/t", "each/a", "each/b", "var/v")]
        return {"values": " ".join(shown), "power": self.values["power/set"],
                "backlight": self.values["backlight/set"], "leak": "say/leak" in self.values,
                "pings": self.pings, **self.screens}


class History:
    def __init__(self, seed, start_daemon, start_broker, folder):
        self.random, self.model, self.steps = random.Random(seed), Model(), []
        self.database = folder / "mosquitto.db"
        self.broker = start_broker(f"persistence true\npersistence_location {folder}/")
        self.relay = Relay(self.broker.port)
        self.relay.start()
        self.config = self.broker.section(port=self.relay.port) + CONFIG
        self.spy, self.earlier_pings = self.broker.spy("lcd/reply", "lcd/state"), 0
        self.daemon = start_daemon(self.config)
        self.await_return(0)

    def sync(self):
        word = f"sync{len(self.steps)}x"
        self.steps.append("sync")
        wait_for(lambda: self.broker.publish("lcd/cmd", word) or self.spy.arrives(
            lambda heard: word in heard.payload, 0.2), lambda: self.daemon.log)

    def await_return(self, states):
        wait_for(lambda: self.live_states() > states, lambda: self.daemon.log)
        self.sync()

    def live_states(self):
        return sum(heard.topic == "lcd/state" and not heard.retained for heard in self.spy.heard)

    def view(self):
        status, names = self.daemon.status(), sorted(set(self.daemon.screens()) - {"mark"})
        power = "on" if status["power"] in (True, "on") else "off"
        view = {"power": power, "backlight": status["backlight_mode"],
                "leak": bool(status["message_showing"] or status["messages_waiting"]),
                "pings": self.earlier_pings + self.spy.payloads("lcd/reply").count("ok")}
        for name in names:
            rows = [row[1:-1].rstrip() for row in
                    self.daemon.do("power on", f"hold {name}", "get", f"power {power}")]
            view |= {name: rows[0]} if name == "values" else {f"screen/{name}": rows[:2]}
        return view

    def invent(self):
        topic = self.random.choice(list(PAYLOADS) + list(self.model.retained))
        payload = self.random.choice(PAYLOADS[topic]) if self.random.random() < 0.75 else ""
        return topic, payload, self.random.random() < 0.6

    def send(self, topic, payload, retain, qos):
        self.steps.append((topic, payload, "retained" if retain else "live", qos))
        self.spy.client.publish(topic, payload, qos, retain)
        self.broker.publish("fence", "")

    def publish(self):
        for _ in range(self.random.randint(1, 5)):
            message = self.invent()
            self.send(*message, self.random.randint(0, 1))
            self.model.publish(*message)
        self.sync()

    def use_tcp(self):
        line, message = self.random.choice([
            ("var v z", ("lcd/var/v", "z")), ("power on", ("lcd/power/set", "on")),
            ("set x 1 z", ("lcd/screen/x/1", "z")), ("del x", ("lcd/screen/x", "")),
            ("del y", ("lcd/screen/y", "")), ("screen x keep=yes", None)])
        self.steps.append(line)
        if message:
            self.daemon.ask(line)
            self.model.apply(*message)
        elif "screen/x" in self.model.screens:
            self.daemon.do(line)
            self.model.kept.add("screen/x")

    def publish_unseen(self, lost=()):
        """The broker queues what has QoS 1 on the display's topics. Of the rest it tells only what
        it retains, and not in which order; so each thing gets either, and the latter only once."""
        model, counts, missed = self.model, Counter(), []
        for _ in range(self.random.randint(0, 6)):
            topic, payload, retain = self.invent()
            is_queued = not is_source(topic) and self.random.random() < 0.6
            if counts[target(topic), False] or (not is_queued and counts[target(topic), True]):
                continue
            counts[target(topic), is_queued] += 1
            is_news = retain and payload != model.retained.get(topic, "")
            if retain and not is_queued and not is_news:
                continue
            self.send(topic, payload, retain, int(is_queued or is_source(topic)))
            is_event = target(topic) in ("cmd", "say/leak")
            missed.append((topic, payload, retain, is_queued or (is_news and not is_event)))
        replaced = {topic for topic, _, retain, _ in missed if retain}
        for topic, payload in lost:
            if topic not in replaced:
                model.apply(topic, payload)
        for message in missed:
            model.publish(*message)

    def reload(self):
        extra = self.random.choice(["", "room/#", "lcd/#", "room/t", "#"])
        self.steps.append(f"reload with {extra!r}")
        assert self.daemon.reload(self.config + (extra and f"[source more]\ntopic = {extra}\n"))

    def reload_online(self):
        self.reload()
        self.sync()

    def go_offline(self):
        self.relay.admit = lambda link, opening: False
        self.relay.cut()
        wait_for(lambda: self.daemon.status()["mqtt"] == "offline")

    def come_back(self):
        states, connects = self.live_states(), self.daemon.status()["mqtt_connects"]
        self.relay.admit = lambda link, opening: True
        self.daemon.process.send_signal(signal.SIGHUP)  # a reload cuts the wait short
        wait_for(lambda: self.daemon.status()["mqtt_connects"] > connects)
        self.await_return(states)

    def cut(self):
        self.steps.append("cut")
        self.go_offline()
        self.publish_unseen()
        self.come_back()

    def restart(self):
        is_clean = self.random.random() < 0.6
        self.steps.append("stop" if is_clean else "kill")
        if is_clean:
            self.daemon.stop()
        else:
            mark, state = f"mark{len(self.steps)}", self.daemon.folder / "state"
            self.daemon.do(f"set mark 1 {mark}", "screen mark keep=yes")
            wait_for(lambda: state.exists() and mark in state.read_text())
            self.daemon.kill()
        self.publish_unseen(self.model.restart(is_clean))
        states = self.live_states()
        self.daemon.start()
        self.await_return(states)

    def restart_broker(self):
        remembers = self.random.random() < 0.5
        self.steps.append(f"the broker restarts with {'all' if remembers else 'nothing'}")
        self.go_offline()
        self.earlier_pings += self.spy.payloads("lcd/reply").count("ok")
        self.broker.process.terminate()
        self.broker.process.wait()
        self.broker.stop()
        if not remembers:
            self.database.unlink()
            self.model.retained = {}
        self.broker.start()
        self.spy = self.broker.spy("lcd/reply", "lcd/state")
        self.come_back()


@pytest.mark.parametrize("seed", range(FIRST, LAST + 1))
def test_the_display_is_as_if_it_had_been_there(seed, start_daemon, start_broker, tmp_path):
    history = History(seed, start_daemon, start_broker, tmp_path)
    mix = ([history.publish] * 16 + [history.use_tcp] * 6 + [history.reload_online] * 3
           + [history.cut] * 6 + [history.restart] * 5 + [history.restart_broker])
    history.random.shuffle(mix)
    for step in mix:
        step()
        assert history.view() == history.model.view(), "\n".join(map(str, history.steps))
    history.relay.listener.close()
