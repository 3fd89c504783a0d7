"""What the guest lacks and a shell cannot make. Each part lasts until its process is stopped.

Usage: guest_parts.py light | controls FIFO | home-assistant TOKEN_FILE
"""

from __future__ import annotations

import fcntl
import os
import signal
import struct
import sys
from pathlib import Path

EV_SYN, EV_KEY, EV_REL, EV_LED = 0, 1, 2, 17
REL_X, KEY_ENTER, LED_MAIL = 0, 28, 9
UI_SET_EVBIT, UI_DEV_CREATE = 0x40045564, 0x5501
UI_SET_CODE = {EV_KEY: 0x40045565, EV_REL: 0x40045566, EV_LED: 0x40045569}
UINPUT_USER_DEV_SIZE = 1116


class Control:
    """An input device of the kernel's, with one key, axis or LED."""

    def __init__(self, name: str, kind: int, code: int) -> None:
        self.fd, self.kind, self.code = os.open("/dev/uinput", os.O_WRONLY), kind, code
        fcntl.ioctl(self.fd, UI_SET_EVBIT, kind)
        fcntl.ioctl(self.fd, UI_SET_CODE[kind], code)
        os.write(self.fd, name.encode().ljust(UINPUT_USER_DEV_SIZE, b"\0"))
        fcntl.ioctl(self.fd, UI_DEV_CREATE)

    def send(self, *values: int) -> None:
        for value in values:
            os.write(self.fd, struct.pack("llHHi", 0, 0, self.kind, self.code, value) +
                     struct.pack("llHHi", 0, 0, EV_SYN, 0, 0))


def light() -> None:
    """The kernel shows an input device's LED in /sys/class/leds."""
    Control("light", EV_LED, LED_MAIL)
    signal.pause()


def controls(fifo: str) -> None:
    """A line in the FIFO is "press", or a number of steps to turn."""
    if not os.path.exists(fifo):
        os.mkfifo(fifo)
    knob, button = Control("rotary@11", EV_REL, REL_X), Control("button@16", EV_KEY, KEY_ENTER)
    Control("keyboard", EV_KEY, KEY_ENTER)
    for line in open(os.open(fifo, os.O_RDWR)):
        if line == "press\n":
            button.send(1, 0)
        else:
            knob.send(*[1 if int(line) > 0 else -1] * abs(int(line)))


def home_assistant(token_file: str) -> None:
    from stand_in import TOKEN, serving  # slow to load under emulation

    with serving(8123) as home:
        home.set("sensor.outside", "4.5", {})
        Path(token_file).write_text(TOKEN)
        signal.pause()


if __name__ == "__main__":
    globals()[sys.argv[1].replace("-", "_")](*sys.argv[2:])
