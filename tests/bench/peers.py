"""Runs the programs that are measured, on loopback, and reads what they cost from /proc."""

from __future__ import annotations

import contextlib
import os
import re
import socket
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from bus import Bus
from daemon_on_bus import display_section

BACKPACK = "hd44780-20x4"
Rows = list[str]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@dataclass(frozen=True)
class Server:
    pid: int
    port: int

    @contextlib.contextmanager
    def connect(self) -> Iterator[socket.socket]:
        deadline = time.monotonic() + 30
        while True:
            with socket.socket() as link:
                if link.connect_ex(("127.0.0.1", self.port)) == 0:
                    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    yield link
                    return
            if time.monotonic() > deadline:
                raise TimeoutError(f"nothing listens on port {self.port}")
            time.sleep(0.005)

    def _sum(self, files: str, pattern: str) -> int:
        return sum(int(number) for path in Path(f"/proc/{self.pid}").glob(files)
                   for number in re.findall(pattern, path.read_text(), re.M))

    def wake_ups(self) -> int:
        return self._sum("task/*/status", r"^voluntary_ctxt_switches:\s+(\d+)")

    def cpu_ms(self) -> float:
        return self._sum("task/*/schedstat", r"^(\d+)") / 1e6

    def private_kib(self) -> int:
        os.sync()  # a program that has only just been built counts as dirty until then
        return self._sum("smaps_rollup", r"^Private_Dirty:\s+(\d+)")


@contextlib.contextmanager
def serving(command: list[str], config: str, port: int,
            env: Mapping[str, str] | None = None) -> Iterator[Server]:
    """Runs the command with the name of a file that holds `config`, until it listens."""
    with tempfile.TemporaryDirectory(prefix="lcdmux-bench-") as folder:
        path = Path(folder, "bench.conf")
        path.write_text(config)
        with subprocess.Popen([*command, str(path)], env=env, stdin=subprocess.DEVNULL,
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            try:
                server = Server(process.pid, port)
                with server.connect():
                    pass
                yield server
            finally:
                process.terminate()


def run_lcdmuxd(binary: str, config: str, env: Mapping[str, str] | None = None
                ) -> contextlib.AbstractContextManager[Server]:
    port = free_port()
    return serving([binary, "--config"], f"{config}\n[server]\nlisten = 127.0.0.1:{port}\n", port,
                   env)


def ask(link: socket.socket, line: str) -> str:
    """Sends one command of lcdmux's protocol, and returns all of its reply."""
    link.sendall(f"{line}\n".encode())
    reply = b""
    while not re.search(rb"^ok\n", reply, re.M):
        more = link.recv(65536)
        reply += more
        if not more or reply.startswith(b"error"):
            raise ConnectionError(f"{line!r} gave {reply!r}")
    return reply.decode()


class Display:
    """A daemon with a 20x4 module, and one connection whose replies are thrown away."""

    def __init__(self, server: Server, bus: Bus, link: socket.socket, row_command: str) -> None:
        self.server, self.bus, self.link, self.row_command = server, bus, link, row_command
        threading.Thread(target=self._drain, daemon=True).start()

    def _drain(self) -> None:
        with contextlib.suppress(OSError):
            while self.link.recv(65536):
                pass

    def show(self, rows: Rows, before: str = "") -> tuple[float, float]:
        """Returns the milliseconds from sending to the glass, and those on the wire."""
        lines = (before + "".join(self.row_command.format(number, text)
                                  for number, text in enumerate(rows, 1))).encode()
        want = [text.ljust(20) for text in rows]
        wire, start = self.bus.wire_ns, time.monotonic_ns()
        self.link.sendall(lines)
        shown = self.bus.wait(lambda glass: glass == want, 60)
        return (shown - start) / 1e6, (self.bus.wire_ns - wire) / 1e6


@contextlib.contextmanager
def lcdmux(binary: str, module: str = BACKPACK, khz: int = 100,
           keys: str = "") -> Iterator[Display]:
    bus = Bus(module, khz)
    config = display_section(bus, keys)
    with run_lcdmuxd(binary, config, bus.env) as server, server.connect() as link:
        yield Display(server, bus, link, "set s {0} {1}\n")


@contextlib.contextmanager
def lcdd() -> Iterator[Display]:
    """Debian's LCDd on a backpack, the only one of our modules that it can drive."""
    driver = next(Path("/usr/lib").glob("*/lcdproc/hd44780.so"), None)
    if not driver:
        raise SystemExit("LCDd's driver is missing; install the package lcdproc-extra-drivers")
    drivers = driver.parent
    bus, port = Bus(BACKPACK), free_port()
    config = (f"[server]\nDriverPath={drivers}/\nDriver=hd44780\nBind=127.0.0.1\nPort={port}\n"
              "User=root\nReportLevel=1\nServerScreen=no\nHeartbeat=off\n"
              f"[hd44780]\nConnectionType=i2c\nDevice={bus.device}\nPort=0x27\nSize=20x4\n"
              "Backlight=yes\nBacklightInvert=yes\nDelayBus=no\n"
              "i2c_line_RS=0x01\ni2c_line_RW=0x02\ni2c_line_EN=0x04\ni2c_line_BL=0x08\n"
              "i2c_line_D4=0x10\ni2c_line_D5=0x20\ni2c_line_D6=0x40\ni2c_line_D7=0x80\n")
    widgets = "".join(f"widget_add s r{row} string\n" for row in range(1, 5))
    with serving(["/usr/sbin/LCDd", "-f", "-c"], config, port, bus.env) as server, \
            server.connect() as link:
        link.sendall(f"hello\nscreen_add s\nscreen_set s -heartbeat off\n{widgets}".encode())
        yield Display(server, bus, link, 'widget_set s r{0} 1 {0} "{1}"\n')
