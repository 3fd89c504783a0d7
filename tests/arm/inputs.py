"""Usage: inputs.py SYSROOT BUILD

Turns knobs and presses keys of an emulated board, whose GPIO controller and input devices reach the
daemon through the drivers of Debian's kernel.
"""

from __future__ import annotations

import json
import socket
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from guest import prepare

PATIENCE = 600
A, B, BUTTON = 0, 1, 2
# As udev would, since the numbers may change.
NAME_DEVICES = ("for device in /sys/class/input/event*; do read -r name <$device/device/name; "
                "ln -sf /dev/input/${device##*/} /dev/${name##* }; done")
OBEY = 'stty -echo; echo --; while read -r line; do eval "$line" 2>&1; echo --; done\n'
CONFIG = f"""
[screen still]
row1 = Still
[action level]
value = 500
range = 480, 520, 1
command = var level {{{{ value }}}}
[menu main]
items = level
timeout = never
[encoder lines]
gpio = /dev/gpiochip0:{A},{B}
[button line]
gpio = /dev/gpiochip0:{BUTTON}
press = key enter
long_press = key enter
[encoder mouse]
evdev = /dev/Mouse:REL_X
[button key]
evdev = /dev/Keyboard:KEY_ENTER
press = key enter
long_press = key enter
"""


class Board:
    """The guest's shell, QEMU's monitor for the input devices, and its test port for the lines."""

    def __init__(self, qemu: subprocess.Popen[str], work: Path) -> None:
        assert qemu.stdin and qemu.stdout
        self.keyboard, self.console = qemu.stdin, qemu.stdout
        self.read_console()
        self.monitor, self.pins = (self.connect(work / name) for name in ("monitor", "pins"))
        self.ask_monitor("qmp_capabilities")
        devices = self.ask_monitor("qom-list", path="/machine/unattached")
        self.chip = next(item["name"] for item in devices if item["type"] == "child<pl061>")

    @staticmethod
    def connect(path: Path) -> Any:
        with socket.socket(socket.AF_UNIX) as link:
            link.connect(str(path))
            return link.makefile("rw")

    def read_console(self) -> str:
        text = ""
        while (line := self.console.readline()) != "--\n":
            assert line, f"the guest has ended after: {text}"
            text += line
        return text

    def run(self, command: str) -> str:
        print(command, file=self.keyboard, flush=True)
        return self.read_console()

    def wait(self, command: str, text: str, present: bool = True) -> None:
        deadline = time.monotonic() + PATIENCE / 5
        while (text in (output := self.run(command))) != present:
            assert time.monotonic() < deadline, (text, output, self.run("cat /log"))

    def ask_monitor(self, command: str, **arguments: object) -> Any:
        print(json.dumps({"execute": command, "arguments": arguments}), file=self.monitor,
              flush=True)
        while "return" not in (reply := json.loads(self.monitor.readline())):
            assert "error" not in reply, reply
        return reply["return"]

    def send_event(self, kind: str, **data: object) -> None:
        self.ask_monitor("input-send-event", events=[{"type": kind, "data": data}])

    def press_enter(self) -> None:
        for down in (True, False):
            self.send_event("key", down=down, key={"type": "qcode", "data": "ret"})

    def set_line(self, line: int, closed: bool) -> None:
        """The kernel reads the level in a thread, which runs before the shell can answer."""
        print(f"set_irq_in /machine/unattached/{self.chip} unnamed-gpio-in {line} {not closed:d}",
              file=self.pins, flush=True)
        assert self.pins.readline() == "OK\n"
        self.run("true")

    def turn(self, steps: int) -> None:
        """Each contact bounces once."""
        first, second = (A, B) if steps > 0 else (B, A)
        for line, closed in [(first, True), (second, True), (first, False), (second, False)
                             ] * abs(steps):
            for level in (closed, not closed, closed):
                self.set_line(line, level)


def try_inputs(board: Board) -> None:
    for line in (A, B, BUTTON):
        board.set_line(line, False)
    board.run(NAME_DEVICES)
    board.run("lcdmuxd --config /config >/log 2>&1 &")
    board.wait("lcdmux get", "Still")
    assert "input_problem" not in board.run("lcdmux status"), board.run("cat /log")

    board.set_line(BUTTON, True)
    board.wait("lcdmux get", ">level")
    board.set_line(BUTTON, False)
    board.press_enter()
    board.wait("lcdmux get", "500")
    print("A button on a line and a key of a keyboard work the menu.")

    board.run("kill -STOP $!")
    board.turn(10)
    board.turn(-3)
    board.run("kill -CONT $!")
    board.wait("lcdmux get", "507")
    print("A bouncing encoder loses no step and adds none, while the daemon is held up.")

    board.send_event("rel", axis="y", value=9)
    board.send_event("rel", axis="x", value=-13)
    board.wait("lcdmux get", "494")
    board.run("rmmod virtio_input")
    board.wait("lcdmux status", "input_problem")
    board.run(f"insmod /modules/virtio_input.ko; {NAME_DEVICES}")
    board.wait("lcdmux status", "input_problem", present=False)
    board.send_event("rel", axis="x", value=2)
    board.wait("lcdmux get", "496")
    board.press_enter()
    board.wait("lcdmux get", ">level")
    print("Input devices work, also after they were removed and have returned.")


def main(sysroot: Path, build: Path) -> None:
    with tempfile.TemporaryDirectory(prefix="lcdmux-arm-") as folder:
        work = Path(folder)
        command = prepare(sysroot, build, work, ["evdev", "virtio_input", "virtio_mmio"],
                          {"script": OBEY, "config": CONFIG})
        command += ["-M", "virt,highmem=off", "-accel", "tcg", "-monitor", "none",
                    "-global", "virtio-mmio.force-legacy=false",
                    "-device", "virtio-keyboard-device", "-device", "virtio-mouse-device",
                    "-qmp", f"unix:{work}/monitor,server=on,wait=off",
                    "-qtest", f"unix:{work}/pins,server=on,wait=off", "-qtest-log", "none"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
                              errors="replace") as qemu:
            watchdog = threading.Timer(PATIENCE, qemu.kill)
            watchdog.start()
            try:
                try_inputs(Board(qemu, work))
            finally:
                watchdog.cancel()
                qemu.kill()


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
