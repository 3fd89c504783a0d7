"""An OLED comes back from any disturbance.

The daemon never reads from it, so what it sends cannot depend on the damage. The long runs record
its messages once, and play them to the model after each kind of damage.
"""

import copy
import itertools

import pytest

from bus import BOARDS
from harness import PATIENCE, wait_for
from oled import OledI2C
from oled_glass import OLEDS, Recorder, as_glass, oled_bus
from daemon_on_bus import display_section

GLASS_ON, NO_OPERATION = 0xAF, 0xE3
REGISTERS_AND_A_PAGE = 200  # bytes; the further pages have the same commands


def full_page(cols, rows):
    return "[screen page]\n" + "".join(f"row{row} = {letter * cols}\n"
                                       for row, letter in enumerate("ABCDEFGHIJKLMNOP"[:rows], 1))


def start(start_daemon, module, keys):
    bus = oled_bus(module)
    recorder = Recorder(bus)
    config = (display_section(bus, f"saver = off\n{keys}")
              + full_page(bus.lcd.module.cols // 6, bus.lcd.module.rows // 8))
    daemon = start_daemon(config, env=bus.env)
    want = as_glass(daemon.do("get pixels"))
    bus.wait(lambda glass: glass == want, PATIENCE)
    return bus, recorder, daemon, want


def whole_repaints(messages):
    """Each runs from the commands that resynchronise to the one that lights the glass."""
    firsts = [i for i, message in enumerate(messages) if message[:2] == bytes([0, NO_OPERATION])]
    lasts = [i for i, message in enumerate(messages) if message == bytes([0, GLASS_ON])]
    return [messages[first:last + 1] for first, last in zip(firsts, lasts)]


def new_model(module):
    board = BOARDS[module]
    return board.lcd(board.module)


def play(model, messages, length=None):
    """Sends the messages, or only so many bytes of them, and yields after each byte."""
    chip = OledI2C(model)
    for at, byte in itertools.islice(itertools.chain(*map(enumerate, messages)), length):
        if at == 0:
            chip.start()
        chip.write(0, byte)
        yield


def send(model, messages, length=None):
    for _ in play(model, messages, length):
        pass


@pytest.mark.parametrize("module", OLEDS)
def test_one_heal_repairs_300_disturbances_and_never_shows(start_daemon, module):
    bus, recorder, daemon, want = start(start_daemon, module, "heal = 100ms")
    wait_for(lambda: len(whole_repaints(recorder.messages[:])) > 1)
    daemon.stop()
    first, heal, *_ = whole_repaints(recorder.messages)
    assert bus.lcd.faults == []

    model = new_model(module)
    for _ in play(model, first):  # the noise that memory holds after a reset stays dark
        assert not model.on or model.pixels() == want
    settings = dict(model.settings)
    memory = copy.deepcopy(model.memory)
    for at, _ in enumerate(play(model, heal)):
        assert model.memory == memory and model.settings == settings
        assert at > REGISTERS_AND_A_PAGE or model.pixels() == want
    assert model.pixels() == want
    for seed in range(300):
        model.scramble(seed)
        send(model, heal)
        assert model.pixels() == want and model.settings == settings, seed


@pytest.mark.parametrize("module", OLEDS)
def test_a_cut_at_any_byte_is_repaired_by_what_follows_it(start_daemon, module):
    """A whole painting has every kind of command that a frame can have, and more."""
    bus, recorder, daemon, _ = start(start_daemon, module, "heal = off")
    painting, = whole_repaints(recorder.messages)
    recorder.messages.clear()
    bus.cut_after = 0
    daemon.do("say for=1h Changed")
    want = as_glass(daemon.do("get pixels"))
    repair, = wait_for(lambda: whole_repaints(recorder.messages[:]))
    daemon.stop()

    model = new_model(module)
    for length in [*range(REGISTERS_AND_A_PAGE), *range(sum(map(len, painting)) - 1, 0, -97)]:
        send(model, painting, length)
        send(model, repair)
        assert model.pixels() == want, length


@pytest.mark.parametrize("module", ["ssd1306-128x64", "ssd1306-72x40", "sh1106-128x64",
                                    "sh1107-128x128"])
def test_the_running_daemon_repairs_noise_resets_cuts_and_absence(start_daemon, module):
    bus, _, daemon, want = start(start_daemon, module, "heal = 100ms")
    for seed in (None, 1, 2):
        bus.disturb(seed)
        bus.wait(lambda glass: glass == want, PATIENCE)
    bus.cut_after = 40
    wait_for(lambda: daemon.status()["panel_faults"] == 1)
    bus.unplugged = True
    wait_for(lambda: daemon.status()["panel"] == "fault")
    daemon.do("say for=1h Meanwhile")
    bus.disturb()
    bus.unplugged = False
    want = as_glass(daemon.do("get pixels"))
    bus.wait(lambda glass: glass == want, PATIENCE)


def test_healing_leaves_a_dark_display_dark(start_daemon):
    bus, _, daemon, _ = start(start_daemon, "ssd1306-128x32", "heal = 100ms")
    daemon.do("backlight off")
    wait_for(lambda: not bus.lcd.on)
    seen, heals = len(bus.history), daemon.status()["panel_heals"]
    wait_for(lambda: daemon.status()["panel_heals"] > heals + 1)
    assert bus.history[seen + 1:] == []
    with bus.lock:
        bus.lcd.on = True
    wait_for(lambda: not bus.lcd.on)
