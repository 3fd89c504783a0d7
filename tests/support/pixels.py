"""Reads the pixels of a snapshot, of the daemon and of the glass, to compare them."""

import re
from xml.etree import ElementTree

from bus import Bus
from harness import PATIENCE, Daemon
from oled_glass import as_glass


def dots_in(svg: str) -> set[tuple[int, int]]:
    """The last path has a horizontal stroke for each run of dots."""
    path = ElementTree.fromstring(svg).findall(".//{*}path")[-1].attrib["d"]
    dots: set[tuple[int, int]] = set()
    x, y = 0, 0
    for move, across, down, length in re.findall(r"([Mm])(\d+) (\d+)h(\d+)", path):
        x, y = (int(across), int(down)) if move == "M" else (x + int(across), y + int(down))
        dots |= {(x + i, y) for i in range(int(length))}
        x += int(length)
    return dots


def dots_on(daemon: Daemon) -> set[tuple[int, int]]:
    return {(i // 8 * 6 + x, row * 9 + i % 8)
            for row, line in enumerate(daemon.do("get pixels"))
            for i, bits in enumerate(bytes.fromhex(line.strip("|")))
            for x in range(5) if bits & 0x10 >> x}


def wait_same(bus: Bus, daemon: Daemon, turn: int = 1) -> list[str]:
    """Waits until the glass shows what `get pixels` tells, and returns that."""
    want = [row[::turn] for row in as_glass(daemon.do("get pixels"))[::turn]]
    bus.wait(lambda glass: glass == want, PATIENCE)
    return want


def is_dark(glass: list[str]) -> bool:
    return "#" not in "".join(glass)
