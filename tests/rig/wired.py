"""Connects a daemon's configuration and a test's expectations to a Bus."""

from __future__ import annotations

from bus import Bus
from panel import MODULES

PATIENCE = 60.0  # only a failing test waits this long


def display_section(bus: Bus, keys: str = "") -> str:
    """The [display] section for the module on this bus, with further keys."""
    module = bus.lcd.module
    name = next(name for name, known in MODULES.items() if known is module)
    return (f"[display]\nmodel = {name.split('-')[0]}\nsize = {module.cols}x{module.rows}\n"
            f"device = {bus.device}\nbus_speed = {1_000_000 // bus.bit_ns}k\n{keys}\n")


def wait_glass(bus: Bus, *rows: str) -> None:
    """Waits until the glass shows these rows and is blank otherwise."""
    module = bus.lcd.module
    want = [row.ljust(module.cols) for row in rows + ("",) * (module.rows - len(rows))]
    bus.wait(lambda glass: glass == want, PATIENCE)
