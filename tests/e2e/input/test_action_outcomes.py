"""An action counts as done only if the other side did it, and nothing arrives late."""

import ctypes
import random
import re
import signal
import socket
import struct
import threading
from pathlib import Path

import pytest

from actions_harness import REMOTE, outcome, sent, settled
from harness import free_port, wait_for
from relay import Relay
from skipping_clock import SkippingClock
from stand_in import section

SO_ATTACH_FILTER, BPF_RETURN, UNSUBACK = 26, 6, 0xB0
PAST_THE_LIMIT = 6  # seconds
NUMBERED = "range = 0, 99999\n"
MESSAGES = "".join(
    f"[action {name}]\n{NUMBERED}publish = {topic}\npayload = {{{{ value }}}}\nqos = {qos}\n"
    for name, topic, qos in [("qos0", "out/it", 0), ("qos1", "out/it", 1), ("qos2", "out/it", 2),
                             ("denied1", "locked/it", 1), ("denied2", "locked/it", 2)])
CALLS = "".join(
    f"[action {name}]\n{NUMBERED}call = {service}\n"
    f'data = {{"entity_id": "{entity}", "message": "{{{{ value }}}}"}}\n'
    for name, service, entity in [("call", "notify.send_message", "notify.phone"),
                                  ("absent", "notify.send_message", "notify.nobody"),
                                  ("refused", "notify.shout", "notify.phone")])


class Route(Relay):
    """The way to a server, with the faults that an action can meet on it."""

    def __init__(self, target):
        super().__init__(target)
        self.awake, self.fault, self.struck = threading.Event(), None, threading.Event()
        self.awake.set()
        self.passes = self.decide
        self.start()

    def decide(self, data):
        """While it is not awake the kernel still takes bytes, as it does for a frozen server."""
        self.awake.wait()
        # What the daemon sends to Home Assistant is masked, but a ping is shorter than any call.
        is_action = b"/it" in data or data[0] == 0x81 and data[1] & 0x7f > 100
        passes = self.fault != "loses the request"
        if self.fault and is_action and not self.struck.is_set():
            if passes:
                self.links[-1].shutdown(socket.SHUT_RDWR)
            self.struck.set()
        return passes or not self.struck.is_set()

    def cut(self):
        while self.links:
            super().cut()

    def speak_only_3_1_1(self):
        def admit(link, opening):
            if b"MQTT\x04" not in opening:
                link.sendall(b"\x20\x02\x00\x01")
            return b"MQTT\x04" in opening

        self.admit = admit

    def drop_packets(self):
        program = ctypes.create_string_buffer(struct.pack("HBBI", BPF_RETURN, 0, 0, 0))
        self.links[-1].setsockopt(socket.SOL_SOCKET, SO_ATTACH_FILTER,
                                  struct.pack("HP", 1, ctypes.addressof(program)))


class Scene:
    """A daemon with a clock that can skip, and a broker that lets it write only some topics."""

    def __init__(self, folder, start_broker, start_daemon, home=None, old_broker=False):
        (folder / "acl").write_text("topic readwrite lcd/#\ntopic write out/#\n")
        port = free_port()
        self.broker = start_broker(f"listener {port} 127.0.0.1\nallow_anonymous true\n"
                                   f"acl_file {folder}/acl")
        self.spy, self.clock = self.broker.spy("out/#", "locked/#"), SkippingClock(folder)
        self.routes = {"mqtt": Route(port)}
        if old_broker:
            self.routes["mqtt"].speak_only_3_1_1()
        self.config = (REMOTE + MESSAGES + self.broker.section(port=self.routes["mqtt"].port)
                       + "discovery = no\nkeepalive = 600m\n")
        if home:
            route = self.routes["homeassistant"] = Route(home.port)
            self.config += (section(folder, f"http://127.0.0.1:{route.port}")
                            + "keepalive = 30m\n" + CALLS)
        self.daemon = start_daemon(self.config, env=self.clock.env)
        self.wait_connected()

    def wait_connected(self):
        def is_connected():
            status = self.daemon.status()
            return all(status[service] == "connected" for service in self.routes)

        wait_for(is_connected, lambda: self.daemon.log)

    def hurry_back(self):
        """A reload ends the wait for the next attempt."""
        assert self.daemon.reload(self.config)
        self.wait_connected()

    def change_connections(self):
        self.config = re.sub(r"keepalive = (\d+)", lambda old: f"keepalive = {int(old[1]) + 1}",
                             self.config)
        assert self.daemon.reload(self.config)

    def arrived(self):
        return [int(payload) for _, payload in sent(self.broker, self.spy)]


@pytest.fixture
def start_scene(tmp_path, start_broker, start_daemon):
    scenes = []

    def start(**options):
        scenes.append(Scene(tmp_path, start_broker, start_daemon, **options))
        return scenes[-1]

    yield start
    for route in (route for scene in scenes for route in scene.routes.values()):
        route.awake.set()
        route.listener.close()


def test_the_brokers_refusal_is_a_failure_with_its_cure(start_scene):
    daemon = start_scene().daemon
    for action in ("denied1", "denied2"):
        assert 'refused it; add the access rule "topic write locked/it"' in outcome(
            daemon, f"{action} 1")
    assert daemon.rows()[0].startswith("the MQTT broker")
    assert [outcome(daemon, f"qos{qos} 1") for qos in range(3)] == ["done"] * 3


def test_a_broker_without_qos_still_confirms(start_daemon, start_broker):
    broker = start_broker("max_qos 0")
    daemon = start_daemon(REMOTE + MESSAGES + broker.section())
    wait_for(lambda: daemon.status()["mqtt"] == "connected")
    assert outcome(daemon, "qos2 1") == "done"


def test_a_frozen_broker_finds_nothing_when_it_wakes(start_scene):
    scene = start_scene()
    scene.broker.process.send_signal(signal.SIGSTOP)
    wait_for(lambda: ") T " in Path(f"/proc/{scene.broker.process.pid}/stat").read_text())
    replies = scene.daemon.nc("do qos0 1\n" * 1030).splitlines()
    assert replies.count("ok") == 1024 and replies[-1].startswith("error full")
    scene.clock.skip(PAST_THE_LIMIT)
    assert settled(scene.daemon) == (
        0, 1030, "qos0 failed: no answer came from the MQTT broker, so nothing was sent")
    scene.broker.process.send_signal(signal.SIGCONT)
    assert scene.arrived() == [] and scene.daemon.status()["mqtt_connects"] == 1


def test_a_daemon_that_was_itself_frozen_sends_nothing_late(start_scene):
    scene = start_scene()
    route, answered = scene.routes["mqtt"], threading.Event()
    scene.broker.sync()
    route.awake.clear()
    scene.daemon.do("do qos0 1")
    scene.daemon.process.send_signal(signal.SIGSTOP)
    wait_for(lambda: ") T " in Path(f"/proc/{scene.daemon.process.pid}/stat").read_text())
    route.overhear = lambda data: answered.set()
    route.awake.set()
    wait_for(answered.is_set)
    scene.clock.skip(PAST_THE_LIMIT)
    scene.daemon.process.send_signal(signal.SIGCONT)
    assert settled(scene.daemon)[:2] == (0, 1) and scene.arrived() == []


def unsent_bytes(port):
    """What the kernel still tries to deliver to that port, also for sockets that were closed."""
    sockets = map(str.split, Path("/proc/net/tcp").read_text().splitlines()[1:])
    return sum(int(fields[4].partition(":")[0], 16) for fields in sockets
               if fields[2] == f"0100007F:{port:04X}")


@pytest.mark.parametrize("ending", ["time", "stop", "kill"])
def test_a_message_whose_packets_are_dropped_is_not_sent_on(start_scene, ending):
    scene = start_scene()
    route = scene.routes["mqtt"]
    scene.broker.sync()
    route.overhear = lambda data: data[0] == UNSUBACK and route.drop_packets()
    scene.daemon.do("do qos0 1")
    wait_for(lambda: unsent_bytes(route.port))
    route.overhear = lambda data: None
    if ending == "time":
        scene.clock.skip(PAST_THE_LIMIT)
        done, _, problem = settled(scene.daemon)
        assert done == 0 and "no answer came" in problem
    else:
        getattr(scene.daemon, ending)()
    assert unsent_bytes(route.port) == 0
    assert ending == "kill" or "no answer came" in scene.daemon.log


def test_a_session_keeps_no_half_delivered_message(start_scene):
    """At QoS 2 a later message with the same number would release it."""
    scene = start_scene()
    route = scene.routes["mqtt"]
    scene.daemon.do(*["do qos2 0"] * 30)
    settled(scene.daemon)
    route.fault = "loses the answer"
    assert "no answer came" in outcome(scene.daemon, "qos2 666")
    route.fault = None
    scene.hurry_back()
    scene.daemon.do(*["do qos2 1"] * 100)
    assert settled(scene.daemon)[:2] == (130, 1)
    assert scene.arrived() == [0] * 30 + [1] * 100


def test_a_flood_arrives_whole_and_in_order(start_scene):
    scene = start_scene()
    scene.daemon.do(*(f"do qos1 {number}" for number in range(500)))
    assert settled(scene.daemon) == (500, 0, "") and scene.arrived() == list(range(500))


class Model:
    """Plays rounds of a few actions, each with a number of its own, against one fault."""

    FAULTS = [None, "freezes briefly", "freezes", "freezes and dies",
              "freezes until a reload reconnects", "loses the request", "loses the answer"]

    def __init__(self, scene, home, rng, actions):
        self.scene, self.home, self.rng, self.actions = scene, home, rng, actions
        self.numbers, self.seen = iter(range(99999)), []

    def done_over_there(self):
        self.scene.daemon.do("do call 99999")
        settled(self.scene.daemon)
        calls = [call["service_data"] for call in self.home.asked("call_service")
                 if call["service"] == "send_message"]
        return self.scene.arrived() + [
            data["message"] for data in calls
            if data["entity_id"] == "notify.phone" and data["message"] != 99999]

    def end_fault(self, service, fault):
        route, daemon = self.scene.routes[service], self.scene.daemon
        connects = daemon.status()[f"{service}_connects"]
        if fault in ("loses the request", "loses the answer"):
            wait_for(route.struck.is_set)
        if fault == "freezes":
            self.scene.clock.skip(PAST_THE_LIMIT)
            settled(daemon)
        if fault == "freezes until a reload reconnects":
            self.scene.change_connections()
        if is_cut := fault in ("freezes and dies", "loses the request", "loses the answer"):
            route.cut()
            settled(daemon)
        route.fault = None
        route.awake.set()
        if is_cut:
            wait_for(lambda: (now := daemon.status())[service] != "connected"
                     or now[f"{service}_connects"] > connects)
            self.scene.hurry_back()
        self.scene.wait_connected()

    def play_round(self):
        daemon, service = self.scene.daemon, self.rng.choice(sorted(self.actions))
        route, fault = self.scene.routes[service], self.rng.choice(self.FAULTS)
        asked = {next(self.numbers): self.rng.choice(self.actions[service])
                 for _ in range(self.rng.randint(1, 4))}
        done_before, failed_before, _ = settled(daemon)
        route.struck.clear()
        if fault and fault.startswith("freezes"):
            route.awake.clear()
        else:
            route.fault = fault
        replies = daemon.nc("".join(f"do {name} {number}\n" for number, name in asked.items()))
        if fault != "loses the answer" and self.rng.random() < 0.3:
            assert daemon.reload(self.scene.config)
        self.end_fault(service, fault)

        done, failed, problem = settled(daemon)
        done, failed = done - done_before, failed - failed_before
        everything = self.done_over_there()
        fresh = sorted(number for number in everything if number not in self.seen)
        self.seen += fresh
        story = (service, fault, asked, replies, fresh, problem)
        assert sorted(everything) == self.seen, story  # nothing came twice
        assert set(fresh) <= set(asked) and done + failed == len(asked), story
        if fault in (None, "freezes briefly"):
            assert fresh == [number for number, name in asked.items()
                             if name == "call" or name.startswith("qos")], story
        elif fault != "loses the answer":
            assert fresh == [] and "no answer came" in problem, story
        assert done == len(fresh) or done < len(fresh) and (
            "no answer came" in problem or "error" in replies), story


@pytest.mark.parametrize("seed", range(4))
def test_the_count_is_what_the_other_side_did(start_scene, home, seed):
    """A broker of MQTT 3.1.1 cannot tell that it refuses a message."""
    old_broker = seed % 2
    home.set("notify.phone", "unknown")
    model = Model(start_scene(home=home, old_broker=old_broker), home, random.Random(seed), {
        "mqtt": ["qos0", "qos1", "qos2"] + ([] if old_broker else ["denied1", "denied2"]),
        "homeassistant": ["call", "call", "absent", "refused"]})
    for _ in range(15):
        model.play_round()
