"""What is particular to an OLED on SPI: its reset pin, and a bus on which nothing answers."""

import pytest

from daemon_on_bus import display_section
from harness import PATIENCE, wait_for
from oled_glass import ON_SPI, oled_bus
from pixels import is_dark, wait_same
from spi_bus import SpiBus

MODULE = "ssd1306-128x64"
PAGE = "saver = off\n[screen page]\nrow1 = {{ var.text }}\nrow8 = Down here\n"


@pytest.mark.parametrize("module", ON_SPI)
def test_a_heal_repairs_noise_and_absence_without_a_reset(start_daemon, module):
    bus = oled_bus(module)
    bus.mode = 1  # as another program left it
    daemon = start_daemon(display_section(bus, f"heal = 100ms\n{PAGE}"), env=bus.env)
    want = wait_same(bus, daemon)
    wait_for(lambda: daemon.status()["panel_heals"] > 0)
    assert bus.lcd.faults == bus.lcd.oddities == []
    assert [glass for _, glass in bus.history[1:]] == [want]
    for seed in (None, 1, 2):
        bus.disturb(seed)
        bus.wait(lambda glass: glass == want, PATIENCE)
    bus.unplugged = True
    daemon.do("say for=1h Meanwhile")
    bus.disturb()
    bus.unplugged = False
    assert wait_same(bus, daemon) != want
    assert bus.resets == 1 and daemon.status()["panel_faults"] == 0


@pytest.mark.parametrize("has_reset", [True, False])
def test_it_returns_after_each_failure_of_the_bus(start_daemon, has_reset):
    bus = SpiBus(MODULE, has_reset)
    bus.missing = bus.lines_busy = True
    daemon = start_daemon(display_section(bus, f"heal = off\n{PAGE}"), env=bus.env)
    wait_for(lambda: "dtparam=spi=on" in str(daemon.status()))
    bus.missing = False
    wait_for(lambda: "is in use" in str(daemon.status()))
    bus.lines_busy = False
    wait_same(bus, daemon)
    assert bus.lcd.faults == []
    for cut in (1, 9):  # in an address, and in data
        bus.cut_after = cut
        daemon.do(f"var text {str(cut) * 20}")
        wait_same(bus, daemon)
        wait_for(lambda: daemon.status()["panel"] == "ok")
    wait_for(lambda: daemon.status()["panel_faults"] == 3)
    assert bus.resets == 3 * has_reset


def test_the_goodbye_stays_and_a_restart_takes_over(start_daemon):
    bus = SpiBus(MODULE)
    config = display_section(bus, f"goodbye = Bye\n{PAGE}")
    daemon = start_daemon(config, env=bus.env)
    page = wait_same(bus, daemon)
    assert daemon.reload(config.replace("Down here", "Changed"))
    changed = wait_same(bus, daemon)
    assert bus.resets == 1
    daemon.stop()
    assert not is_dark(bus.lcd.pixels()) and bus.lcd.pixels() not in (page, changed)
    assert wait_same(bus, start_daemon(config, env=bus.env)) == page
    assert bus.lcd.faults == []


def test_a_reload_mends_the_pins(start_daemon):
    bus = SpiBus(MODULE)
    config = display_section(bus, PAGE)
    daemon = start_daemon(config.replace("dc=24, reset=25", "dc=25, reset=24"), env=bus.env)
    wait_for(lambda: bus.lcd.faults)
    assert daemon.reload(config)
    assert not is_dark(wait_same(bus, daemon))
