"""The daemon on a rig that fails in every way it can: the picture always comes back."""

import json
import time

import pytest

from bus import Bus
from harness import wait_for
from daemon_on_bus import FURTHER_MODULES, MODULES, display_section, wait_glass

BOTH_KINDS = pytest.mark.parametrize("module", ["amc2004a", "mc20805a"])


def wait_panel(daemon, spy, health):
    wait_for(lambda: daemon.status()["panel"] == health, daemon.status)
    spy.wait_last("lcd/state", lambda state: json.loads(state)["panel"] == health)


def assert_one_fault_logged(daemon, advice):
    daemon.wait_log("the panel is back")
    assert daemon.log.count("panel fault") == daemon.log.count("the panel is back") == 1
    assert advice in daemon.log


@pytest.mark.parametrize("at_start", [True, False])
@pytest.mark.parametrize("module", ["ssd1306-128x64", "amc2004a", "hd44780-40x4", "mcp23008-16x2"])
def test_a_raspberry_pi_hears_at_once_that_nobody_answers(start_daemon, module, at_start):
    bus = Bus(module, 400)
    bus.bcm2835, bus.unplugged = True, at_start
    daemon = start_daemon(display_section(bus, "heal = off"), env=bus.env)
    if not at_start:
        wait_for(lambda: daemon.status()["panel_bytes"])
    bus.unplugged = True
    daemon.do("say " + "Long enough " * 6)
    daemon.wait_log("panel fault")
    calls = bus.calls
    wait_for(lambda: bus.calls > calls)
    assert "no answer" in daemon.log and "no answer" in daemon.status()["panel_problem"]
    assert bus.hangs_until == 0


@pytest.mark.parametrize("at_start", [True, False])
@pytest.mark.parametrize("module, fault, advice", [
    ("amc2004a", "missing", "plug"),
    ("amc2004a", "unplugged", "no answer from 0x3c"),
    ("mc20805a", "unplugged", "no answer from 0x27"),
    ("mc20805a", "hung", "timed out"),
    ("aip31068-16x2", "unplugged", "no answer from 0x3e"),
    ("st7032-16x2", "missing", "plug"),
    ("mcp23008-16x2", "missing", "plug"),
    ("mcp23017-16x2", "unplugged", "no answer from 0x20"),
    ("hd44780-40x4", "unplugged", "no answer from 0x27"),
])
def test_a_lasting_fault_is_reported_and_outlived(start_daemon, broker, module, fault, advice,
                                                  at_start):
    bus, spy = Bus(module), broker.spy("lcd/state")
    setattr(bus, fault, at_start)
    daemon = start_daemon(display_section(bus, "heal = off") + broker.section(), env=bus.env)
    daemon.do("set page 1 Before")
    if not at_start:
        wait_glass(bus, "Before")
        setattr(bus, fault, True)
    daemon.do("set page 1 During")
    wait_panel(daemon, spy, "fault")
    assert any(advice in line for line in daemon.do("status"))

    daemon.do("set page 1 After", "get")
    bus.disturb()
    setattr(bus, fault, False)
    wait_glass(bus, "After")
    wait_panel(daemon, spy, "ok")
    assert_one_fault_logged(daemon, advice)


@BOTH_KINDS
@pytest.mark.parametrize("at_start", [True, False])
def test_three_writes_without_an_answer_are_one_fault(start_daemon, module, at_start):
    bus = Bus(module)
    bus.nacks = 3 if at_start else 0
    daemon = start_daemon(display_section(bus, "heal = off"), env=bus.env)
    daemon.do("set page 1 Kept", "set page 2 1")
    if not at_start:
        wait_glass(bus, "Kept", "1")
        bus.nacks = 3
        bus.disturb(seed=1)
    daemon.do("set page 2 2")
    wait_glass(bus, "Kept", "2")
    assert_one_fault_logged(daemon, "no answer")


@BOTH_KINDS
def test_a_message_cut_off_anywhere_is_followed_by_a_repaint(start_daemon, module):
    bus = Bus(module)
    daemon = start_daemon(display_section(bus, "heal = off"), env=bus.env)
    daemon.do("set page 1 --------")
    wait_glass(bus, "--------")
    for cut in range(10):
        bus.cut_after = cut
        daemon.do(f"set page 1 {str(cut) * 8}")
        wait_for(lambda: daemon.log.count("the panel is back") == cut + 1, lambda: daemon.log)
        wait_glass(bus, str(cut) * 8)


def test_ping_is_answered_and_a_stop_obeyed_while_a_transfer_hangs(start_daemon):
    bus = Bus("amc2004a")
    daemon = start_daemon(display_section(bus), env=bus.env)
    daemon.do("set page 1 Before")
    wait_glass(bus, "Before")
    bus.hung = True
    daemon.do("set page 1 During")

    def answered_within_one_transfer():
        transfer_ends = bus.hangs_until
        daemon.do("ping", "status", "set page 2 more", "get")
        return time.monotonic_ns() < transfer_ends

    wait_for(answered_within_one_transfer)
    daemon.stop()


@pytest.mark.parametrize("module", MODULES)
def test_resets_and_noise_heal_with_no_error_and_no_new_content(start_daemon, module):
    bus = Bus(module)
    daemon = start_daemon(display_section(bus, "heal = 200ms"), env=bus.env)
    daemon.do("set page 1 5 €")
    wait_glass(bus, "5 ▒")
    with bus.lock:
        picture = bus.lcd.cells()
    for seed in (None, 1, 2, 3, 4):
        bus.disturb(seed)
        wait_for(lambda: bus.lcd.cells() == picture and not bus.lcd.cursor, bus.lcd.text)
    assert "panel fault" not in daemon.log


@pytest.mark.parametrize("module, khz", [("amc2004a", 100), ("amc2004a", 400), ("mc20805a", 100)])
def test_healing_a_healthy_panel_does_not_show(start_daemon, module, khz):
    bus = Bus(module, khz)
    daemon = start_daemon(display_section(bus, "heal = 100ms"), env=bus.env)
    daemon.do("set page 1 5 €", "set page 2 Steady")
    wait_glass(bus, "5 ▒", "Steady")
    pictures, heals = len(bus.history), daemon.status()["panel_heals"]
    wait_for(lambda: daemon.status()["panel_heals"] >= heals + 5)
    assert (len(bus.history), bus.lcd.clears, bus.lcd.faults) == (pictures, 0, [])


@pytest.mark.parametrize("module", ["amc2004a", "mc20805a", *FURTHER_MODULES])
@pytest.mark.parametrize("limits", [
    {"smbus_only": True},
    {"smbus_only": True, "block_write": False},
    {"max_write": 12},
    {"max_write": 2},
], ids=str)
def test_limited_adapters_work_without_a_fault(start_daemon, module, limits):
    bus = Bus(module)
    vars(bus).update(limits)
    daemon = start_daemon(display_section(bus), env=bus.env)
    daemon.do("set page 1 Limited", "set page 2 5 €")
    wait_glass(bus, "Limited", "5 ▒")
    wait_for(lambda: not bus.light or bus.light.color == (255, 255, 255))
    assert bus.lcd.faults == []
    assert "fault" not in daemon.log
