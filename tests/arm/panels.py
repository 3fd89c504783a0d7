"""Usage: panels.py SYSROOT BUILD

Boots the daemon on Debian's kernel in QEMU, where EEPROMs acknowledge at the displays' addresses.
The bytes that QEMU traces on that bus go into the rig's controller, which must show the text.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from guest import HERE, find, prepare

sys.path.insert(0, str(HERE.parent / "rig"))
from panel import MODULES, Backpack, Controller, NativeI2C  # noqa: E402

# The trace has no usable times, so pacing is left to the other tests.
AMPLE_NS = 10_000_000


@dataclass(frozen=True)
class Panel:
    model: str
    wiring: str
    rows: list[str]
    address: int | None = None


PANELS = [
    Panel("amc2004a", "device = /dev/i2c-0",
          ["Hello from ARM", "Kitchen 21.5°C", "Tür geöffnet", "12345678901234567890"], 0x3C),
    Panel("mc20805a", "device = /dev/i2c-0", ["Backpack", "-4.0°C"], 0x27),
    # These lines are the board's LEDs. Nothing traces them; the kernel must accept the calls.
    Panel("mc20805a", "interface = gpio\ndevice = /dev/gpiochip1\n"
          "pins = rs=0, e=1, d4=2, d5=3, d6=4, d7=5", ["GPIO"]),
]


def boot(sysroot: Path, build: Path, work: Path) -> str:
    """Returns what the guest printed."""
    files = {"script": (HERE / "panels.sh").read_text()}
    for number, panel in enumerate(PANELS):
        files[f"panels/{number}.conf"] = (
            f"[display]\nmodel = {panel.model}\n{panel.wiring}\nheal = 1s\n")
        files[f"panels/{number}.txt"] = "\n".join(panel.rows)
    command = prepare(sysroot, build, work, ["i2c-dev", "i2c-versatile"], files)
    command += ["-M", "vexpress-a9", "-dtb", str(find(sysroot, "vexpress-v2p-ca9.dtb")),
                "-audiodev", "none,id=none", "-global", "pl041.audiodev=none",
                "-trace", "i2c_*", "-D", str(work / "trace")]
    for panel in PANELS:
        if panel.address:
            command += ["-device", f"at24c-eeprom,bus=i2c,address={panel.address:#x},rom-size=256"]
    return subprocess.check_output(command, stdin=subprocess.DEVNULL, timeout=600, text=True,
                                   errors="replace")


def decode(panel: Panel, trace: str) -> list[str]:
    """Returns what is wrong with the traffic to this panel."""
    lcd = Controller(MODULES[panel.model])
    chip: Backpack | NativeI2C = Backpack(lcd) if lcd.module.backpack else NativeI2C(lcd)
    want = [row.ljust(lcd.module.cols) for row in panel.rows]
    events = re.findall(rf"(\w+)\(addr:{panel.address:#04x}\)(?: data:(\w+))?", trace)
    pictures = []
    for count, (event, data) in enumerate(events):
        if event == "start":
            chip.start()
        elif event == "send":
            chip.write(count * AMPLE_NS, int(data, 16))
        elif event == "finish":
            pictures.append(lcd.text())
        else:
            lcd.fault(f"unexpected on the bus: {event}")
    if want not in pictures:
        return [f"{panel.model} never showed {want}; its last pictures were {pictures[-3:]}"]
    print(f"The bytes traced at {panel.address:#x} decode to:", *(f"|{row}|" for row in want),
          sep="\n")
    return lcd.faults


def main(sysroot: Path, build: Path) -> int:
    with tempfile.TemporaryDirectory(prefix="lcdmux-arm-") as folder:
        work = Path(folder)
        console = boot(sysroot, build, work)
        trace = (work / "trace").read_text()
    print(console)
    problems = []
    for number, panel in enumerate(PANELS):
        if f"painted and healed: /panels/{number}.conf" not in console:
            problems.append(f"the daemon did not drive {panel}")
        if f"asleep when idle: /panels/{number}.conf" not in console:
            problems.append(f"the daemon never went to sleep with {panel}")
        if panel.address:
            if f"address = {panel.address:#x}" not in console:
                problems.append(f"--probe missed {panel.address:#x}")
            problems += decode(panel, trace)
    print(*problems or ["The daemon works on the emulated board."], sep="\n")
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
