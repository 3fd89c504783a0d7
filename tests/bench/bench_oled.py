"""An OLED beside luma.oled, which is given the very pictures that lcdmuxd draws."""

from __future__ import annotations

import time
from collections.abc import Callable
from statistics import median

from bus import Bus
from oled_glass import as_glass, start_luma
from peers import Rows, ask, run_lcdmuxd
from report import Report
from wired import display_section

MODULE, KHZ = "ssd1306-128x64", 400
ROUNDS = 21
Sample = tuple[float, int]  # milliseconds to the glass, and bytes on the wire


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
                before, start = bus.bytes, time.monotonic_ns()
                sender.sendall(lines)
                time.sleep(0.2)  # asking sooner would compete with the work
            pictures.append([line[2:] for line in ask(link, "get pixels").splitlines()[:-1]])
            want = as_glass(pictures[-1])
            samples.append(((bus.wait(want.__eq__, 60) - start) / 1e6, bus.bytes - before))
    return samples[1:], pictures


def measure_luma(pictures: list[list[str]]) -> list[Sample]:
    """Until the call that carries the change ends. Drawing the picture is not counted."""
    bus, samples = Bus(MODULE, KHZ), []
    with start_luma(bus) as luma:
        assert luma.stdin and luma.stdout
        for picture in pictures:
            before = bus.bytes
            print(*picture, file=luma.stdin, flush=True)
            start = int(luma.stdout.readline())
            shown = bus.wait(as_glass(picture).__eq__, 60)
            samples.append(((shown - start) / 1e6, bus.bytes - before))
    return samples[1:]


def summary(samples: list[Sample]) -> Sample:
    return median(sample[0] for sample in samples), max(sample[1] for sample in samples)


def oled(binary: str, report: Report) -> None:
    """an SSD1306 of 128x64 at 400 kHz, beside luma.oled"""
    samples, pictures = measure_ours(binary, one_digit)
    (our_ms, our_bytes), (their_ms, their_bytes) = summary(samples), summary(measure_luma(pictures))
    report.at_most("one digit: bytes", our_bytes, 14, f"luma.oled: {their_bytes}")
    report.at_most("one digit: glass, ms", our_ms, their_ms / 30,
                   f"1/30 of luma.oled's {their_ms:.2f}")

    samples, pictures = measure_ours(binary, whole_page)
    (our_ms, our_bytes), (their_ms, their_bytes) = summary(samples), summary(measure_luma(pictures))
    report.at_most("a whole page: bytes", our_bytes, 1.15 * their_bytes,
                   f"1.15 times luma.oled's {their_bytes}")
    report.figure("a whole page: glass, ms", our_ms, f"luma.oled: {their_ms:.2f}")
