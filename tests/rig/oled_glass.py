"""Compares an OLED's glass with `get pixels`, and records what is sent to it."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

from bus import Bus
from oled import BOARDS, OledI2C
from spi_bus import SpiBus

OLEDS = list(BOARDS)
ON_SPI = ["ssd1306-128x64-spi", "sh1106-128x64-spi", "sh1107-128x128-spi"]


def oled_bus(module: str) -> Bus:
    """For a name from OLEDS or ON_SPI."""
    return SpiBus(module.removesuffix("-spi")) if module.endswith("-spi") else Bus(module, 5000)


def as_glass(pixels: list[str]) -> list[str]:
    """From the lines of `get pixels` to the form of the model's pixels()."""
    return [f"{int(line, 16):0{4 * len(line)}b}".replace("0", ".").replace("1", "#")
            for line in pixels]


def start_luma(bus: Bus) -> subprocess.Popen[str]:
    script = Path(__file__).with_name("oled_luma.py")
    return subprocess.Popen([sys.executable, script, bus.module, bus.device],
                            env=bus.env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


class Recorder(OledI2C):
    """Takes the place of a bus's chip, and keeps each message as well."""

    def __init__(self, bus: Bus) -> None:
        super().__init__(bus.lcd)
        self.messages: list[bytearray] = []
        bus.chip = self

    def start(self) -> None:
        super().start()
        self.messages.append(bytearray())

    def write(self, now: int, byte: int) -> None:
        super().write(now, byte)
        self.messages[-1].append(byte)
