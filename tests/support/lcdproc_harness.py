"""The client's side of LCDproc's protocol, and the two servers that tests speak it to."""

from __future__ import annotations

import fcntl
import os
import pwd
import re
import shutil
import subprocess
import termios
from pathlib import Path

from evdev_device import EV_KEY, EVENT, KEY_DOWN, KEY_ENTER, KEY_ESC, KEY_UP
from harness import Link, free_port, is_listening, wait_for

LCDD = shutil.which("LCDd", path=os.environ["PATH"] + ":/usr/sbin") or "LCDd"
UNASKED = ("listen ", "ignore ", "key ", "menuevent ")
FENCE, FENCE_REPLY = "test_func fence", "test_func_func:  1 -> fence"  # its second of two
KEY_CODES = {"up": KEY_UP, "down": KEY_DOWN, "enter": KEY_ENTER, "back": KEY_ESC}


def lcdproc_section(port: int, keys: str = "") -> str:
    return f"[lcdproc]\nlisten = 127.0.0.1:{port}\n{keys}\n"


class Client(Link):
    """Text is Latin-1 both ways, so that a test can write any byte."""

    def __init__(self, port: int) -> None:
        super().__init__(port)
        self.events: list[str] = []

    def answer(self) -> str | None:
        """Reads one line. One that came unasked goes to `events`, and gives None."""
        line = self.input.readline().decode("latin-1")
        assert line.endswith("\n"), "the connection has closed"
        if not line.startswith(UNASKED):
            return line[:-1]
        self.events.append(line[:-1])
        return None

    def tell(self, *lines: str) -> list[list[str]]:
        """The replies to each line. Their number varies, so a harmless command marks the end."""
        self.send("".join(f"{line}\n{FENCE}\n" for line in lines).encode("latin-1"))
        return [[reply for reply in iter(self.answer, FENCE_REPLY) if reply is not None][:-1]
                for _ in lines]

    def do(self, *lines: str) -> None:
        for line, replies in zip(lines, self.tell(*lines)):
            assert set(replies) == {"success"}, (line, replies)

    def show(self, screen: str, text: str) -> None:
        self.do(f"screen_add {screen}", f"widget_add {screen} text string",
                f"widget_set {screen} text 1 1 {{{text}}}")

    def wait_event(self, event: str) -> None:
        """Forgets that event, and those before it."""
        while event not in self.events:
            assert self.answer() is None
        del self.events[:self.events.index(event) + 1]


def greeted(port: int) -> Client:
    client = Client(port)
    assert client.tell("hello")[0][0].startswith("connect ")
    return client


class LCDd:
    """LCDproc's own server. Its text driver prints a picture on every tick, here of 20 ms.
    Its keys come through a pipe."""

    def __init__(self, folder: Path, size: str) -> None:
        self.port, self.rows = free_port(), int(size.partition("x")[2])
        self.output, config = folder / "LCDd.out", folder / "LCDd.conf"
        drivers = next(Path("/usr/lib").glob("*/lcdproc/text.so")).parent
        os.mkfifo(folder / "LCDd.keys")
        self.keys = os.open(folder / "LCDd.keys", os.O_RDWR)
        config.write_text(f"[linux_input]\nDevice={folder}/LCDd.keys\n"
                          "[menu]\nMenuKey=Escape\nEnterKey=Enter\nUpKey=Up\nDownKey=Down\n"
                          f"[server]\nDriverPath={drivers}/\nDriver=text\nDriver=linux_input\n"
                          f"Bind=127.0.0.1\nPort={self.port}\n"
                          f"User={pwd.getpwuid(os.getuid()).pw_name}\n"
                          "ReportToSyslog=no\nReportLevel=0\nFrameInterval=20000\n"
                          f"ServerScreen=blank\nHeartbeat=off\n[text]\nSize={size}\n")
        with self.output.open("wb") as output:
            self.process = subprocess.Popen(["stdbuf", "-oL", LCDD, "-f", "-c", config],
                                            stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        wait_for(lambda: is_listening(self.port), "LCDd to listen")

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.keys)

    def press(self, *keys: str) -> None:
        """Returns once it has read them, so their events come before any later reply."""
        os.write(self.keys, b"".join(EVENT.pack(0, 0, EV_KEY, KEY_CODES[key], 1) for key in keys))
        wait_for(lambda: not any(fcntl.ioctl(self.keys, termios.FIONREAD, bytes(4))),
                 "LCDd to read its keys")

    def next_pictures(self, count: int) -> list[list[str]]:
        """Those of the ticks that begin after this call."""
        start = self.output.stat().st_size

        def printed() -> list[list[str]]:
            with self.output.open("rb") as output:
                output.seek(start)
                text = output.read().decode("latin-1")
            boxes = re.findall(rf"^\+-+\+\n((?:\|.*\|\n){{{self.rows}}})", text, re.M)
            return [[row[1:-1].rstrip() for row in box.split("\n")[:-1]] for box in boxes[1:]]

        wait_for(lambda: len(printed()) >= count, "LCDd to draw")
        return printed()[:count]
