"""A virtual GPIO chip with a contact between each line and ground."""

from __future__ import annotations

import socket
import struct
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path

from preload import preloading

EDGE = struct.Struct("QIIII24x")  # struct gpio_v2_line_event
RISING, FALLING = 1, 2


class Buttons:
    """Start a program with `env=buttons.env`. Every /dev/gpiochipN leads here."""

    def __init__(self, env: Mapping[str, str]) -> None:
        self._dir = tempfile.TemporaryDirectory(prefix="rig-")
        self._path = Path(self._dir.name, "gpio")
        self._lines: dict[int, socket.socket] = {}
        self.env = preloading("gpio_preload", env) | {"RIG_GPIO_SOCKET": str(self._path)}
        self._paused_ns = 0
        self.plug_in()

    def plug_in(self) -> None:
        self._listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._listener.settimeout(30)
        self._listener.bind(str(self._path))
        self._listener.listen()

    def unplug(self) -> None:
        self._path.unlink()
        self._listener.close()
        while self._lines:
            self._lines.popitem()[1].close()

    def set(self, line: int, down: bool) -> None:
        """First waits until the program has requested the line."""
        while line not in self._lines:
            peer = self._listener.accept()[0]
            self._lines |= {offset: peer for offset, in struct.iter_unpack("I", peer.recv(8))}
        grounded = self._path.with_suffix(f".{line}")
        if down:
            grounded.touch()
        else:
            grounded.unlink(missing_ok=True)
        edge = RISING if down else FALLING
        self._lines[line].send(EDGE.pack(time.monotonic_ns() + self._paused_ns, edge, line, 0, 0))

    def press(self, line: int) -> None:
        """A short press, with the bounce of a real contact at both ends."""
        for down, seconds in ((True, 0.25), (False, 0.15)):
            for level in (down, not down, down):
                self.set(line, level)
            time.sleep(seconds)

    def turn(self, a: int, b: int, steps: int, bounces: Callable[[], int] = lambda: 0,
             click_ms: int = 200) -> None:
        """Turns an encoder by whole periods, with no pause, though the edges' times say that each
        took click_ms. Each contact bounces so often."""
        first, second = (a, b) if steps > 0 else (b, a)
        period = [(first, True), (second, True), (first, False), (second, False)]
        for line, down in period * abs(steps):
            self._paused_ns += click_ms * 1_000_000 // len(period)
            for level in (down, *(not down, down) * bounces()):
                self.set(line, level)
