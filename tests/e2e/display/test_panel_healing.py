"""Every character module comes back from any damage, with its glyphs and its light."""

import copy
import itertools

import pytest

from bus import BOARDS, Bus
from harness import wait_for
from recording import Player, repeated
from daemon_on_bus import FURTHER_MODULES, display_section, wait_glass

# tests/display does the same for every size and clock of the first two kinds.
pytestmark = pytest.mark.parametrize("module", ["amc0802b", "mc20805a", *FURTHER_MODULES])
SET_UP_BYTES = 60  # of a first painting; the rest of it is like any frame


def wait_page(bus):
    wait_glass(bus, "5 ▒", *[""] * (bus.lcd.module.rows - 2), "▒ar")


def start_recorded(start_daemon, module, heal):
    """A page with glyphs in its first and its last row, under a yellow light."""
    bus = Bus(module, 100 if BOARDS[module].module.backpack else 400)
    bus.recording = []
    daemon = start_daemon(display_section(bus, f"heal = {heal}\ncolor = yellow")
                          + f"[screen page]\nrow1 = 5 €\nrow{bus.lcd.module.rows} = Żar\n",
                          env=bus.env)
    wait_page(bus)
    return bus, daemon


def take_recording(bus):
    with bus.lock:
        recording, bus.recording = bus.recording, []
    return recording


def painted(module, recording):
    player = Player(BOARDS[module])
    player.play(recording)
    return player


def test_one_heal_repairs_1000_disturbances_and_never_shows(start_daemon, module):
    bus, daemon = start_recorded(start_daemon, module, "300ms")
    heal = wait_for(lambda: repeated(bus.recording[:]))
    daemon.stop()
    assert (bus.lcd.faults, bus.lcd.clears) == ([], 0)

    player = painted(module, bus.recording[:bus.recording.index(heal[0])])
    healthy = player.looks()
    for ends_message in player.steps(heal):
        # Within one message, a 4-bit bus passes through one-line mode.
        if ends_message or not player.lcd.module.backpack:
            assert player.looks() == healthy
    assert player.lcd.faults == []
    for seed in (None, *range(1000)):
        player.disturb(seed)
        player.play(heal)
        assert player.looks() == healthy, seed


def test_a_cut_at_any_byte_is_repaired_by_what_follows_it(start_daemon, module):
    """The cuts go through the set-up, and a frame with a new glyph and a new colour."""
    bus, daemon = start_recorded(start_daemon, module, "off")
    wait_for(lambda: daemon.status()["panel_bytes"])
    painting = take_recording(bus)
    daemon.do("say for=1h priority=alert Ж")
    wait_glass(bus, "▒")
    bus.unplugged = True
    daemon.do("dismiss")
    wait_for(lambda: daemon.status()["panel"] == "fault")
    frame = take_recording(bus)
    bus.unplugged = False
    wait_page(bus)
    wait_for(lambda: daemon.status()["panel"] == "ok")
    repair = take_recording(bus)
    daemon.stop()

    healthy = painted(module, repair).looks()
    assert healthy[0] == painted(module, painting).lcd.cells()
    for player, recording, length in ((Player(BOARDS[module]), painting, SET_UP_BYTES),
                                      (painted(module, painting), frame, None)):
        for count, _ in enumerate(itertools.islice(player.steps(recording), length)):
            damaged = copy.deepcopy(player)
            damaged.play(repair)
            assert damaged.looks() == healthy, count
