"""Drives a model with luma.oled. Run it in a Bus's environment, with the module's name and device.

Each line of input is a picture, as the hex digits of `get pixels`; the answer is a line of the
monotonic nanoseconds at which luma was given it.
"""

import fcntl
import os
import sys
import time
from typing import Any

from luma.core.interface.serial import i2c, spi
from luma.oled import device
from PIL import Image

import spi_bus

GET_LINE, SET_VALUES = 0xC250B407, 0xC010B40F


class Gpio:
    """What luma needs of RPi.GPIO, which runs only on a Raspberry Pi."""

    LOW, HIGH, OUT = 0, 1, 0
    PINS = [spi_bus.DC, spi_bus.RESET]

    def __init__(self) -> None:
        request = bytearray(spi_bus.LINE_REQUEST.pack(
            *self.PINS, *[0] * 62, spi_bus.OUTPUT, spi_bus.OUTPUT_VALUES, 3, 3, len(self.PINS)))
        fcntl.ioctl(os.open("/dev/gpiochip0", os.O_RDWR), GET_LINE, request)
        self.fd = int.from_bytes(request[-4:], sys.byteorder)

    def setup(self, pin: int, direction: int) -> None:
        pass

    def output(self, pin: int, level: int) -> None:
        bit = 1 << self.PINS.index(pin)
        fcntl.ioctl(self.fd, SET_VALUES, spi_bus.LINE_VALUES.pack(bit * level, bit))


def open_display(serial: Any, model: str, width: int, height: int) -> tuple[Any, tuple[int, int]]:
    """Returns luma's device, and where on it the glass lies."""
    if model == "sh1107" and hasattr(device, "sh1107"):
        turns = int(height < width)
        return device.sh1107(serial, width=height, height=width, rotate=turns), (0, 0)
    if model == "sh1107":  # luma 3.10 lacks it, and its users drive it so
        turns = 3 if height < width else 2
        return device.sh1106(serial, width=128, height=128, rotate=turns), (0, (128 - height) // 2)
    if (width, height) == (72, 40):  # luma lacks this size, and its users draw in a part of 128x64
        display = device.ssd1306(serial)
        display.command(0xAD, 0x30)
        return display, (28, 24)
    display = getattr(device, model)(serial, width=width, height=height)
    if (width, height) == (96, 16):  # as later versions have it; 3.10 starts 16 columns too late
        display._colstart, display._colend = 0, 96
    return display, (0, 0)


def main(module: str, path: str) -> None:
    model, size = module.split("-")
    width, height = map(int, size.split("x"))
    serial = i2c(port=1, address=0x3C) if "i2c" in path else spi(
        gpio=Gpio(), bus_speed_hz=4_000_000, reset_hold_time=0.001, reset_release_time=0.001)
    display, corner = open_display(serial, model, width, height)
    display.persist = True
    for line in sys.stdin:
        picture = Image.new("1", display.size)
        picture.paste(Image.frombytes("1", (width, height), bytes.fromhex(line)), corner)
        given = time.monotonic_ns()
        display.display(picture)
        print(given, flush=True)


main(*sys.argv[1:])
