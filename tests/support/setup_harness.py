"""`lcdmuxd --setup` on a pseudo-terminal, on a network that leads nowhere."""

from __future__ import annotations

import contextlib
import ctypes
import os
import re
import select
import subprocess
import termios
from collections.abc import Iterator, Mapping
from pathlib import Path

from harness import LCDMUXD, PATIENCE, run

CLONE_NEWNET = 0x40000000


@contextlib.contextmanager
def own_network() -> Iterator[bool]:
    """Leaves only loopback to this thread and to all that it starts. False if that is denied."""
    libc = ctypes.CDLL(None)
    with open("/proc/thread-self/ns/net") as before:
        if libc.unshare(CLONE_NEWNET) != 0:
            yield False
            return
        try:
            assert run("ip", "link", "set", "lo", "up").returncode == 0
            yield True
        finally:
            assert libc.setns(before.fileno(), CLONE_NEWNET) == 0


class Machine:
    """A folder for the configuration, and stand-ins for the programs that the set-up runs. It finds
    no others, so the real systemctl is never called."""

    def __init__(self, folder: Path) -> None:
        self.etc, self.bin, self.record = folder / "etc", folder / "bin", folder / "calls"
        self.config_file = self.etc / "lcdmux.conf"
        self.etc.mkdir()
        self.bin.mkdir()
        self.record.touch()
        self.sessions: list[Session] = []

    def program(self, name: str, script: str = "") -> None:
        (self.bin / name).write_text(f'#!/bin/sh\necho "{name} $*" >>{self.record}\n{script}\n')
        (self.bin / name).chmod(0o755)

    def calls(self) -> list[str]:
        return self.record.read_text().splitlines()

    def files(self) -> dict[str, bytes | None]:
        return {str(path.relative_to(self.etc)): path.read_bytes() if path.is_file() else None
                for path in self.etc.rglob("*")}

    def setup(self, *flags: str, env: Mapping[str, str] = os.environ,
              wrapper: tuple[str, ...] = ()) -> Session:
        command = [*wrapper, str(LCDMUXD), "--setup", "-c", str(self.config_file), *flags]
        self.sessions.append(Session(command, {**env, "PATH": str(self.bin)}))
        return self.sessions[-1]


class Session:
    """`screen` is all that the terminal has shown, echoes included."""

    declines_pages = True  # see prompt()

    def __init__(self, command: list[str], env: Mapping[str, str]) -> None:
        self.keyboard, terminal = os.openpty()
        self.process = subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal,
                                        env=env, start_new_session=True, umask=0o077)
        os.close(terminal)
        self._bytes, self._seen = b"", 0

    @property
    def screen(self) -> str:
        return self._bytes.decode(errors="replace").replace("\r\n", "\n")

    @property
    def echoes(self) -> bool:
        return bool(termios.tcgetattr(self.keyboard)[3] & termios.ECHO)

    def _read(self) -> bool:
        assert select.select([self.keyboard], [], [], PATIENCE)[0], self.screen
        try:
            self._bytes += os.read(self.keyboard, 65536)
        except OSError:
            return False
        return True

    def wait_shown(self, words: str) -> None:
        while words not in self.screen:
            assert self._read(), f"it ended before {words!r}:\n{self.screen}"

    def prompt(self, words: str) -> str:
        """Waits for the next question, which must hold the words. Gives all since the last one.
        Ready pages are declined, unless the words ask for one."""
        while not re.search(r"(\]|:) \Z", self.screen[self._seen:]):
            assert self._read(), f"it ended before {words!r}:\n{self.screen}"
        said = self.screen[self._seen:]
        if self.declines_pages and "Add the page" in said and "Add the page" not in words:
            self.type("n\n")
            return said + self.prompt(words)
        assert words in said, self.screen
        return said

    def type(self, keys: str) -> None:
        self._seen = len(self.screen)
        os.write(self.keyboard, keys.encode())

    def answer(self, words: str, text: str = "") -> str:
        said = self.prompt(words)
        self.type(text + "\n")
        return said

    def choose(self, words: str, choice: str) -> str:
        line = re.search(rf"(\d+)\) .*{re.escape(choice)}", self.prompt(words))
        assert line, self.screen
        return self.answer(words, line[1])

    def end(self) -> int:
        while self._read():
            pass
        return self.process.wait(PATIENCE)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.keyboard)

    def take_backpack(self, size: str) -> None:
        """Answers until the pattern is on a backpack at 0x27."""
        self.choose("Which is the display?", "0x27")
        self.choose("look like", "contrast screw on the back")
        self.choose("What size", size)
        self.answer("Send a test pattern to 0x27", "y")

    def name_home_assistant(self, address: str) -> None:
        """Answers until it has that address, without a search of the network."""
        self.answer("Connect to your Home Assistant?")
        self.answer("Look on the local network", "n")
        self.answer("Address of your Home Assistant", address)

    def skip_servers(self) -> None:
        self.answer("MQTT broker?", "n")
        self.answer("Home Assistant?", "n")

    def page_address(self) -> str:
        return str(re.findall(r"http://\S+#token=\S+", self.screen)[0])
