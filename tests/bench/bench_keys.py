"""The way from a knob to the glass, and what knobs and keys cost while nobody touches them."""

from __future__ import annotations

import contextlib
import random
import socket
import threading
import time
from collections.abc import Callable, Iterator
from statistics import median

from bench_mqtt import ROOMS, await_online, broker_on, publisher, rooms_config, zigbee_report
from bus import Bus
from buttons import Buttons
from evdev_device import EvdevDevice
from peers import BACKPACK, ask, free_port, run_lcdmuxd
from report import Report
from daemon_on_bus import display_section

A, B = 17, 27
ROUNDS, IDLE_SECONDS = 21, 10
FLOOD = 20_000  # messages a second
QUIET_PANEL = "heal = off\nsaver = off"
MENU = """
[server]
remote_actions = yes
[action level]
value = 500
range = 0, 999, 1
command = next
[menu main]
items = level
"""


def inputs_config(device: EvdevDevice) -> str:
    return (f"{MENU}[encoder lines]\ngpio = /dev/gpiochip0:{A},{B}\n"
            "[button line]\ngpio = /dev/gpiochip0:22\n"
            f"[encoder device]\nevdev = {device.path}\n"
            f"[button key]\nevdev = {device.path}:KEY_ENTER\n")


@contextlib.contextmanager
def flooding(out: socket.socket) -> Iterator[None]:
    batch = b"".join(zigbee_report(n % ROOMS, n) for n in range(FLOOD // 10))
    over = threading.Event()

    def send() -> None:
        while not over.wait(0.1):
            out.sendall(batch)

    sender = threading.Thread(target=send)
    sender.start()
    try:
        yield
    finally:
        over.set()
        sender.join()


def time_steps(bus: Bus, link: socket.socket, step: Callable[[], None]) -> tuple[float, float]:
    """The median and the most milliseconds until the glass, less those on the wire."""
    moments, samples = random.Random(1), []
    for line in ("menu", "key enter"):
        ask(link, line)
    time.sleep(0.5)
    for value in range(501, 501 + ROUNDS):
        wire, start = bus.wire_ns, time.monotonic_ns()
        step()
        bus.wait(lambda glass: str(value) in "".join(glass), 60)
        time.sleep(moments.uniform(0.15, 0.275))  # the rest of the frame follows the digits
        samples.append((bus.history[-1][0] - start - (bus.wire_ns - wire)) / 1e6)
    return median(samples), max(samples)


def keys(binary: str, report: Report) -> None:
    """from a step of a knob to the glass, less the time on the wire"""
    port, bus = free_port(), Bus(BACKPACK)
    chip = Buttons(bus.env)
    device = EvdevDevice(chip.env)
    config = display_section(bus, QUIET_PANEL) + rooms_config(port) + inputs_config(device)
    knobs = {"GPIO": lambda: chip.turn(A, B, 1), "evdev": lambda: device.turn(1)}

    with broker_on(port) as broker, run_lcdmuxd(binary, config, device.env) as daemon, \
            publisher(broker) as out, daemon.connect() as link:
        await_online(broker, 1)
        for name, step in knobs.items():
            usual, slowest = time_steps(bus, link, step)
            report.at_most(f"{name}, idle: median, ms", usual, 2, f"slowest {slowest:.2f}")
            with flooding(out):
                usual, slowest = time_steps(bus, link, step)
            report.at_most(f"{name}, {FLOOD:,} messages a second: slowest, ms", slowest, 27,
                           f"median {usual:.2f}")


def idle_keys(binary: str, report: Report) -> None:
    """knobs and keys on lines and on an input device, after use, with no menu open"""
    bus = Bus(BACKPACK)
    chip = Buttons(bus.env)
    device = EvdevDevice(chip.env)
    config = (display_section(bus, QUIET_PANEL) + "[screen still]\nrow1 = Still\n"
              + inputs_config(device))
    with run_lcdmuxd(binary, config, device.env) as daemon:
        chip.turn(A, B, 1)
        chip.press(22)
        device.turn(1)
        time.sleep(2)
        before = daemon.wake_ups()
        time.sleep(IDLE_SECONDS)
        report.at_most(f"wake-ups in {IDLE_SECONDS} s", daemon.wake_ups() - before, 0)
