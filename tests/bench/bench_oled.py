"""An OLED beside luma.oled, which is given the very pictures that lcdmuxd draws."""

from __future__ import annotations

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

from bus import Bus
from oled_glass import as_glass, start_luma
from peers import Rows, Server, ask, run_lcdmuxd
from report import Report
from daemon_on_bus import display_section

MODULE, KHZ = "ssd1306-128x64", 400
ROUNDS, STATUS_SECONDS = 21, 30
STATUS = """
[screen status]
font = large
row1 = {{ now().strftime('%H:%M:%S') }}
row2 = Load {{ sys.load }}
row3 = Memory {{ sys.memory | round }}%
row4 = Disk {{ sys.disk | round }}%
"""


class Sample(NamedTuple):
    ms: float  # to the glass
    bytes: int
    calls: int


def one_digit(n: int) -> Rows:
    return [f"Kitchen        21.{n % 10} C"]


def whole_page(n: int) -> Rows:
    return ["".join(chr(65 + (n + row + col) % 26) for col in range(21)) for row in range(8)]


def measure_ours(binary: str, work: Callable[[int], Rows]) -> tuple[list[Sample], list[list[str]]]:
    """Also returns the pictures. The first only sets the scene, and has no sample."""
    bus, samples, pictures = Bus(MODULE, KHZ), [], []
    config = display_section(bus, "heal = off")
    with run_lcdmuxd(binary, config, bus.env) as server, server.connect() as link:
        for n in range(ROUNDS + 1):
            lines = "".join(f"set s {row} {text}\n" for row, text in enumerate(work(n), 1)).encode()
            time.sleep(0.2)
            with server.connect() as sender:
                ask(sender, "ping")
                before, calls, start = bus.bytes, bus.calls, time.monotonic_ns()
                sender.sendall(lines)
                time.sleep(0.2)  # asking sooner would compete with the work
            pictures.append([line[2:] for line in ask(link, "get pixels").splitlines()[:-1]])
            want = as_glass(pictures[-1])
            shown = bus.wait(want.__eq__, 60)
            samples.append(Sample((shown - start) / 1e6, bus.bytes - before, bus.calls - calls))
    return samples[1:], pictures


def measure_luma(pictures: list[list[str]]) -> list[Sample]:
    """Until the call that carries the change ends. Drawing the picture is not counted."""
    bus, samples = Bus(MODULE, KHZ), []
    with start_luma(bus) as luma:
        assert luma.stdin and luma.stdout
        for picture in pictures:
            before, calls = bus.bytes, bus.calls
            print(*picture, file=luma.stdin, flush=True)
            start = int(luma.stdout.readline())
            shown = bus.wait(as_glass(picture).__eq__, 60)
            samples.append(Sample((shown - start) / 1e6, bus.bytes - before, bus.calls - calls))
    return samples[1:]


def summary(samples: list[Sample]) -> Sample:
    return Sample(median(sample.ms for sample in samples), max(sample.bytes for sample in samples),
                  max(sample.calls for sample in samples))


def compare(binary: str, work: Callable[[int], Rows]) -> tuple[Sample, Sample]:
    samples, pictures = measure_ours(binary, work)
    return summary(samples), summary(measure_luma(pictures))


def oled(binary: str, report: Report) -> None:
    """an SSD1306 of 128x64 at 400 kHz, beside luma.oled"""
    ours, luma = compare(binary, one_digit)
    report.at_most("one digit: bytes", ours.bytes, 14, f"luma.oled: {luma.bytes}")
    report.at_most("one digit: glass, ms", ours.ms, luma.ms / 30,
                   f"1/30 of luma.oled's {luma.ms:.2f}")

    ours, luma = compare(binary, whole_page)
    report.at_most("a whole page: bytes", ours.bytes, 1.15 * luma.bytes,
                   f"1.15 times luma.oled's {luma.bytes}")
    report.figure("a whole page: glass, ms", ours.ms, f"luma.oled: {luma.ms:.2f}")
    # Short calls leave the bus to sensors in between. But after each the thread must be woken,
    # which on a busy machine can take longer than the call did.
    report.figure("a whole page: calls", ours.calls, f"luma.oled: {luma.calls}")


def status(binary: str, report: Report) -> None:
    """a status page with seconds on that OLED, beside the same as a script for luma.oled"""
    buses = Bus(MODULE, KHZ), Bus(MODULE, KHZ)
    script = [sys.executable, str(Path(__file__).with_name("status_script.py"))]
    with run_lcdmuxd(binary, display_section(buses[0]) + STATUS, buses[0].env) as daemon, \
            subprocess.Popen(script, env=buses[1].env) as luma:
        try:
            programs = daemon, Server(luma.pid, 0)
            for bus in buses:
                bus.wait(lambda glass: "#" in "".join(glass), 60)
            time.sleep(2)
            before = [(program.cpu_ms(), bus.bytes) for program, bus in zip(programs, buses)]
            time.sleep(STATUS_SECONDS)
            ours, theirs = ((program.cpu_ms() - cpu, bus.bytes - sent, program.private_kib())
                            for program, bus, (cpu, sent) in zip(programs, buses, before))
        finally:
            luma.terminate()
    for name, own, other, factor in zip(("CPU, ms", "bytes", "private memory, KiB"), ours, theirs,
                                        (5, 12, 11)):
        report.at_most(name, own, other / factor, f"1/{factor} of the script's {other:.0f}")
