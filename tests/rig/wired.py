"""Connects a daemon's configuration and a test's expectations to a Bus."""

from __future__ import annotations

from bus import Bus

PATIENCE = 60.0  # only a failing test waits this long


def display_section(bus: Bus, keys: str = "") -> str:
    """The [display] section for the module on this bus, with further keys."""
    model, size, *_ = *bus.module.split("-"), ""
    if size == "40x4":
        keys = f"pins = e2=1\n{keys}"
    if model.startswith("mcp"):
        model = f"hd44780\ninterface = {model}"
    size = size or f"{bus.lcd.module.cols}x{bus.lcd.module.rows}"
    return (f"[display]\nmodel = {model}\nsize = {size}\n"
            f"device = {bus.device}\nbus_speed = {1_000_000 // bus.bit_ns}k\n{keys}\n")


def wait_glass(bus: Bus, *rows: str) -> None:
    """Waits until the glass shows these rows and is blank otherwise."""
    module = bus.lcd.module
    want = [row.ljust(module.cols) for row in rows + ("",) * (module.rows - len(rows))]
    bus.wait(lambda glass: glass == want, PATIENCE)
