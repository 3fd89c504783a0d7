"""A virtual input device with keys and relative axes, as the kernel presents one."""

from __future__ import annotations

import socket
import struct
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from preload import preloading

EVENT = struct.Struct("llHHi")  # struct input_event
EV_SYN, EV_KEY, EV_REL, EV_ABS = range(4)
SYN_REPORT, SYN_DROPPED = 0, 3
KEY_ESC, KEY_ENTER, KEY_UP, KEY_DOWN = 1, 28, 103, 108
REL_X, REL_WHEEL, REL_WHEEL_HI_RES = 0, 8, 11


def bits(codes: Iterable[int]) -> bytes:
    return sum(1 << code for code in set(codes)).to_bytes(96, "little")


class EvdevDevice:
    """Start a program with `env=device.env`, and name `device.path` to it."""

    def __init__(self, env: Mapping[str, str],
                 keys: Iterable[int] = (KEY_ESC, KEY_ENTER, KEY_UP, KEY_DOWN)) -> None:
        self._dir = tempfile.TemporaryDirectory(prefix="rig-")
        self._socket = Path(self._dir.name, "usb-0:1.2:1.0-event")
        self._reader: socket.socket | None = None
        self.path = f"/dev/input/by-path/{self._socket.name}"
        self.env = preloading("evdev_preload", env) | {"RIG_EVDEV_FOLDER": self._dir.name}
        Path(f"{self._socket}.keys").write_bytes(bits(keys))
        self._time_ms = 0
        self.plug_in()

    def plug_in(self) -> None:
        Path(f"{self._socket}.held").write_bytes(bits([]))
        self._listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._listener.settimeout(30)
        self._listener.bind(str(self._socket))
        self._listener.listen()

    def unplug(self) -> None:
        self._socket.unlink()
        self._listener.close()
        if self._reader:
            self._reader.close()
        self._reader = None

    def await_reader(self) -> socket.socket:
        """Waits until the program has opened the device anew, and grabbed it."""
        self._reader = self._listener.accept()[0]
        self._reader.settimeout(30)
        assert self._reader.recv(4) == b"grab"
        return self._reader

    def send(self, *events: tuple[int, int, int], click_ms: int = 200) -> None:
        """Each is a type, a code and a value, and is followed by a report. Their time is click_ms
        after that of the last ones."""
        self._time_ms += click_ms
        at = divmod(self._time_ms * 1000, 1_000_000)
        (self._reader or self.await_reader()).send(b"".join(
            EVENT.pack(*at, *event) + EVENT.pack(*at, EV_SYN, SYN_REPORT, 0) for event in events))

    def press(self, key: int) -> None:
        self.send((EV_KEY, key, 1), (EV_KEY, key, 0))

    def turn(self, steps: int, click_ms: int = 200) -> None:
        for _ in range(abs(steps)):
            self.send((EV_REL, REL_X, 1 if steps > 0 else -1), click_ms=click_ms)
