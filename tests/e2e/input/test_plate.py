"""The five keys of Adafruit's plate, which share their expander with the display."""

import pytest

from bus import Bus
from harness import wait_for
from mcp230xx import IPOL, KEYS
from daemon_on_bus import display_section, wait_glass

BUTTONS = "".join(f"[button {key}]\nplate = {key}\npress = set page 1 {key}\n"
                  f"long_press = set page 1 {key}\n" for key in KEYS)


def polled(bus):
    """Waits until the daemon has had every chance to see the keys as they are now."""
    calls = bus.calls
    wait_for(lambda: bus.calls >= calls + 15)


def start(start_daemon, bus):
    daemon = start_daemon(display_section(bus, "heal = off") + BUTTONS, env=bus.env)
    daemon.do("set page 1 none")
    wait_glass(bus, "none")
    return daemon


def press(bus, key):
    """Holds it until the daemon has read it twice, which it does before it believes a change."""
    reads = bus.chip.key_reads
    bus.chip.keys = {key}
    wait_for(lambda: bus.chip.key_reads >= reads + 3)
    bus.chip.keys = set()


@pytest.mark.parametrize("smbus_only", [False, True])
def test_each_key_runs_its_command(start_daemon, smbus_only):
    bus = Bus("mcp23017-16x2")
    bus.smbus_only = smbus_only
    start(start_daemon, bus)
    for key in KEYS:
        press(bus, key)
        wait_glass(bus, key)
    assert bus.lcd.faults == []


def test_noise_resets_and_outages_press_no_key(start_daemon):
    bus = Bus("mcp23017-16x2")
    daemon = start(start_daemon, bus)
    with bus.lock:
        bus.chip.registers[IPOL] = 0  # every key now reads as held
    polled(bus)
    for seed in (None, 1, 2):
        bus.disturb(seed)
        polled(bus)
    bus.unplugged = True
    wait_for(lambda: daemon.status()["panel"] == "fault")
    bus.unplugged = False
    wait_glass(bus, "none")
    press(bus, "up")
    wait_glass(bus, "up")
    assert not any(key in rows[0] for _, rows in bus.history for key in KEYS if key != "up")


def test_the_keys_are_read_only_while_a_button_uses_them(start_daemon):
    bus = Bus("mcp23017-16x2")
    daemon = start_daemon(display_section(bus, "heal = 100ms"), env=bus.env)
    wait_for(lambda: daemon.status()["panel_heals"] >= 2)
    assert bus.chip.key_reads == 0
    assert daemon.reload(display_section(bus) + BUTTONS)
    press(bus, "left")
    wait_glass(bus, "left")


def test_the_next_program_finds_the_registers_numbered_as_usual(start_daemon):
    bus = Bus("mcp23017-16x2")
    start(start_daemon, bus).stop()
    assert bus.chip.paired()
