"""Connects a daemon's configuration and a test's expectations to a Bus."""

from __future__ import annotations

from bus import Bus
from spi_bus import SpiBus

PATIENCE = 60.0  # only a failing test waits this long
# A character module for each controller, expander and light chip.
FURTHER_MODULES = ["aip31068-16x2", "aip31068-16x2-v5", "st7032-16x2", "mcp23008-16x2",
                   "mcp23017-16x2", "hd44780-40x4"]
MODULES = ["amc2004a", "amc0802b", "wh2004a2", "mc20805a", *FURTHER_MODULES]


def display_section(bus: Bus, keys: str = "") -> str:
    """The [display] section for the module on this bus, with further keys."""
    model, size, *_ = *bus.module.split("-"), ""
    if size == "40x4":
        keys = f"pins = e2=1\n{keys}"
    if bus.light:
        keys = f"light_chip = {type(bus.light).__name__.lower()}\n{keys}"
    if model == "st7032":
        keys = f"supply = 3.3\n{keys}"
    if model.startswith("mcp"):
        model = f"hd44780\ninterface = {model}"
    size = size or f"{bus.lcd.module.cols}x{bus.lcd.module.rows}"
    wiring = f"bus_speed = {1_000_000 // bus.bit_ns}k"
    if isinstance(bus, SpiBus):
        wiring = "pins = dc=24, reset=25" if bus.has_reset else "pins = dc=24"
    return f"[display]\nmodel = {model}\nsize = {size}\ndevice = {bus.device}\n{wiring}\n{keys}\n"


def wait_glass(bus: Bus, *rows: str) -> None:
    """Waits until the glass shows these rows and is blank otherwise."""
    module = bus.lcd.module
    want = [row.ljust(module.cols) for row in rows + ("",) * (module.rows - len(rows))]
    bus.wait(lambda glass: glass == want, PATIENCE)
