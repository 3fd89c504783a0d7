"""The way from a TCP client to the glass."""

from __future__ import annotations

import random
import socket
import time
from collections.abc import Callable
from contextlib import ExitStack
from statistics import median

from peers import BACKPACK, Display, Rows, ask, lcdd, lcdmux
from report import Report

ROUNDS = 21
IDLE_SECONDS = 60  # two heals


def one_digit(n: int) -> Rows:
    return [f"Kitchen      21.{n % 10} C", "Outside       4.0 C", "Power        350 W",
            "Door        closed"]


def eight_cells(n: int) -> Rows:
    return [f"T{row} 2{(n + row) % 10} C    RH 4{(n + row + 3) % 10} %" for row in range(4)]


def all_cells(n: int) -> Rows:
    return ["".join(chr(65 + (n + row + col) % 26) for col in range(20)) for row in range(4)]


WORK = {"one digit": one_digit, "eight cells": eight_cells, "all cells": all_cells}
TIMES_SOONER = (50, 12, 4)
# Milliseconds on the wire for each kind of work, by the cheapest safe sequences known.
FLOORS = {
    (BACKPACK, 100): (1.01, 7.31, 29.45),
    ("amc2004a", 100): (0.47, 2.99, 7.58),
    ("amc2004a", 400): (0.15, 1.16, 5.87),
    ("wh2004a2", 400): (0.12, 0.75, 1.90),
}


def time_updates(display: Display, work: Callable[[int], Rows]) -> tuple[float, float]:
    """The medians of Display.show(), at moments that fall anywhere in a polling cycle."""
    moments = random.Random(1)
    display.show(work(0))
    samples = []
    for n in range(1, ROUNDS + 1):
        time.sleep(moments.uniform(0.15, 0.275))
        samples.append(display.show(work(n)))
    return median(sample[0] for sample in samples), median(sample[1] for sample in samples)


def updates(binary: str, report: Report) -> None:
    """time on the wire, and from sending to the glass"""
    with lcdd() as display:
        theirs = [time_updates(display, work) for work in WORK.values()]
    for name, (_, wire) in zip(WORK, theirs):
        report.figure(f"LCDd, {name}: wire, ms", wire)

    for (module, khz), floors in FLOORS.items():
        with lcdmux(binary, module, khz) as display:
            for index, (name, work) in enumerate(WORK.items()):
                label = f"{module} at {khz} kHz, {name}"
                glass, wire = time_updates(display, work)
                report.at_most(f"{label}: wire, ms", wire, 1.1 * floors[index],
                               f"1.10 times {floors[index]:.2f}")
                if module == BACKPACK:
                    report.beside_lcdd(f"{label}: glass, ms", glass, theirs[index][0],
                                       TIMES_SOONER[index])
                else:
                    report.figure(f"{label}: glass, ms", glass)
            report.at_most(f"{module} at {khz} kHz: data-sheet faults",
                           len(display.bus.lcd.faults), 0)


def time_flood(display: Display) -> float:
    lines = "".join(display.row_command.format(1, n) for n in range(100_000))
    display.show(one_digit(0))
    samples = []
    for n in range(1, 6):
        time.sleep(0.3)
        samples.append(display.show(one_digit(n), before=lines)[0])
    return median(samples)


def flood(binary: str, report: Report) -> None:
    """100,000 updates on one connection"""
    with lcdd() as display:
        theirs = time_flood(display)
    with lcdmux(binary) as display:
        report.beside_lcdd("until the last is on the glass, ms", time_flood(display), theirs, 5)


def idle(binary: str, report: Report) -> None:
    """a minute with a page that does not change"""
    with ExitStack() as stack:
        displays = [stack.enter_context(peer) for peer in (
            lcdd(), lcdmux(binary), lcdmux(binary, "amc2004a", 400),
            lcdmux(binary, keys="heal = off\nsaver = off"))]
        for display in displays:
            display.show(one_digit(0))
        time.sleep(2)
        before = [(display.server.wake_ups(), display.bus.wire_ns) for display in displays]
        time.sleep(IDLE_SECONDS)
        theirs, backpack, native, unhealed = (
            (display.server.wake_ups() - start[0]) / IDLE_SECONDS
            for display, start in zip(displays, before))
        wire = [(display.bus.wire_ns - start[1]) / 1e6 / IDLE_SECONDS
                for display, start in zip(displays, before)]
        memory = [display.server.private_kib() for display in displays]

    report.beside_lcdd("wake-ups a second, backpack", backpack, theirs, 20)
    report.beside_lcdd("wake-ups a second, amc2004a at 400 kHz", native, theirs, 20)
    report.at_most("wake-ups a second, heal and saver off", unhealed, 0)
    report.figure("on the wire, ms a second", wire[1], f"LCDd: {wire[0]:.2f}")
    report.at_most("private memory, KiB", memory[1], 1100, f"LCDd: {memory[0]}")


def time_ping(link: socket.socket) -> float:
    time.sleep(0.002)
    start = time.monotonic_ns()
    ask(link, "ping")
    return (time.monotonic_ns() - start) / 1e6


def hung(binary: str, report: Report) -> None:
    """ping while each transfer hangs for a second"""
    with lcdmux(binary) as display, display.server.connect() as link:
        display.show(one_digit(0))
        healthy = [time_ping(link) for _ in range(1000)]
        display.bus.hung = True
        ask(link, "set s 1 stuck")
        stuck: list[float] = []
        while len(stuck) < len(healthy):
            in_transfer = time.monotonic_ns() < display.bus.hangs_until
            sample = time_ping(link)
            if in_transfer:
                stuck.append(sample)
    report.figure("healthy bus: median, ms", median(healthy), f"slowest {max(healthy):.2f}")
    report.at_most("hung bus: median, ms", median(stuck), 2 * median(healthy),
                   f"twice the above, for noise; slowest {max(stuck):.2f}")


def recovery(binary: str, report: Report) -> None:
    """from the end of a fault until the picture is back, once retries have slowed down"""
    for fault in ("missing", "unplugged", "hung"):
        with lcdmux(binary) as display, display.server.connect() as link:
            display.show(one_digit(0))
            setattr(display.bus, fault, True)
            ask(link, "set s 1 lost")
            time.sleep(7.2)  # just after a retry, which is the worst moment
            display.bus.disturb()
            setattr(display.bus, fault, False)
            report.at_most(f"{fault}, s", display.show(one_digit(1))[0] / 1000, 5)
