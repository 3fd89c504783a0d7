"""The daemon on the rig's OLEDs: the glass has the pixels that every reader is told of."""

import fcntl
import os
import pty
import random
import re
import select
import struct
import subprocess
import termios

import pytest

from bus import Bus
from harness import LCDMUX, LCDMUXD, PATIENCE, ROOT, run, wait_for
from oled_glass import OLEDS, ON_SPI, Recorder, as_glass, oled_bus, start_luma
from pixels import dots_in, is_dark, wait_same
from daemon_on_bus import display_section

STILL = "heal = off\nsaver = off\nmax_fps = 100\n"
VIRTUAL = "[display]\nmodel = ssd1306\n"
ROWS = ["Küche żółć Ωμέγα", "Привет {{ icon('bell') }}{{ fill }}jg", "{{ 37 | bar(0, 100) }}",
        "{{ '12:34' | big }}", "{{ [1, 5, 2, 8] | chart }}", "█" * 16, "21.4", "21.5", " "]


@pytest.mark.parametrize("module", [*OLEDS, ON_SPI[0]])
def test_luma_draws_on_the_model_pixel_for_pixel(module):
    bus = oled_bus(module)
    noise = random.Random(1)
    with start_luma(bus) as luma:
        for _ in range(2):
            pixels = [noise.randbytes(bus.lcd.module.cols // 8).hex()
                      for _ in range(bus.lcd.module.rows)]
            print(*pixels, file=luma.stdin, flush=True)
            assert luma.stdout.readline()
            assert bus.lcd.pixels() == as_glass(pixels)
    assert bus.lcd.faults == []


@pytest.mark.parametrize("module, keys, cells", [
    ("ssd1306-128x64", "", (21, 8)),
    ("ssd1306-128x64", "font = large\nflip = yes", (16, 4)),
    ("ssd1306-128x32", "flip = yes", (21, 4)),
    ("ssd1306-128x32", "font = large", (16, 2)),
    ("sh1106-128x64", "", (21, 8)),
    ("sh1106-128x64", "font = large\nflip = yes", (16, 4)),
    ("ssd1306-96x16", "", (16, 2)),
    ("ssd1306-96x16", "font = large\nflip = yes", (12, 1)),
    ("ssd1306-72x40", "flip = yes", (12, 5)),
    ("ssd1306-72x40", "font = large", (9, 2)),
    ("ssd1306-64x48", "flip = yes", (10, 6)),
    ("ssd1306-64x32", "flip = yes", (10, 4)),
    ("sh1107-128x128", "flip = yes", (21, 16)),
    ("sh1107-128x64", "", (21, 8)),
    ("sh1107-128x64", "font = large\nflip = yes", (16, 4)),
    ("ssd1306-128x64-spi", "flip = yes", (21, 8)),
    ("sh1107-128x128-spi", "font = large", (16, 8)),
])
def test_the_glass_follows_any_changes(start_daemon, module, keys, cells):
    bus = oled_bus(module)
    recorder = Recorder(bus)
    daemon = start_daemon(display_section(bus, STILL + keys), env=bus.env)
    rng = random.Random(module + keys)
    daemon.do("set page 1 Start")
    assert [len(row) - 2 for row in daemon.do("get")] == [cells[0]] * cells[1]
    for _ in range(15):
        daemon.do(*(f"layout page {rng.randint(1, cells[1])} {rng.choice(ROWS)}"
                    for _ in range(rng.randint(1, 4))))
        wait_same(bus, daemon, -1 if "flip" in keys else 1)
    assert bus.lcd.faults == bus.lcd.oddities == []
    assert module in ON_SPI or max(map(len, recorder.messages)) <= 32


def test_an_ssd1309_gets_commands_that_an_ssd1306_takes_too(start_daemon):
    bus = Bus("ssd1306-128x64", 5000)
    daemon = start_daemon(f"[display]\nmodel = ssd1309\ndevice = {bus.device}\n", env=bus.env)
    daemon.do("set page 1 Hello")
    assert not is_dark(wait_same(bus, daemon))
    assert bus.lcd.faults == []


def test_the_column_offset_moves_the_picture(start_daemon):
    bus = Bus("sh1106-128x64", 5000)
    daemon = start_daemon(display_section(bus, "column_offset = 4"), env=bus.env)
    daemon.do("set page 1 Hello")
    want = [".." + row[:-2] for row in as_glass(daemon.do("get pixels"))]
    bus.wait(lambda glass: glass == want, PATIENCE)
    assert bus.lcd.faults == []


@pytest.mark.parametrize("keys, turn", [("column_offset = 96", 1),
                                        ("column_offset = 32\nflip = yes", -1)])
def test_the_column_offset_unwraps_the_picture_of_an_sh1107(start_daemon, keys, turn):
    bus = Bus("sh1107-128x128", 5000)
    bus.lcd.first_column = 96
    daemon = start_daemon(display_section(bus, STILL + keys), env=bus.env)
    daemon.do("set page 1 From edge to edge....")
    assert not is_dark(wait_same(bus, daemon, turn))


@pytest.mark.parametrize("limits", [{"smbus_only": True}, {"max_write": 5},
                                    {"smbus_only": True, "block_write": False}])
def test_a_limited_adapter_will_do(start_daemon, limits):
    bus = Bus("ssd1306-128x32", 5000)
    vars(bus).update(limits)
    daemon = start_daemon(display_section(bus, STILL), env=bus.env)
    for text in ("First", "Second"):
        daemon.do(f"set page 4 {text}")
        wait_same(bus, daemon)
    assert bus.lcd.faults == [] and daemon.status()["panel_faults"] == 0


# On glass that is turned, a digit is seven columns of the memory, and may lie on two pages.
@pytest.mark.parametrize("module, most", [
    ("ssd1306-128x64", 12), ("ssd1306-72x40", 12), ("ssd1306-96x16", 12), ("sh1107-128x128", 12),
    ("sh1107-128x64", 14), ("sh1106-128x64-spi", 8)])
def test_only_the_changed_columns_are_sent(start_daemon, module, most):
    bus = oled_bus(module)
    daemon = start_daemon(display_section(bus, STILL), env=bus.env)
    daemon.do("set page 1 21.0")
    wait_same(bus, daemon)
    for digit in range(1, 10):
        before = bus.bytes
        daemon.do(f"set page 1 21.{digit - 1}", "get", f"set page 1 21.{digit}")
        wait_same(bus, daemon)
        assert bus.bytes - before <= most


@pytest.mark.parametrize("module, off, on", [
    ("ssd1306-128x32", "power off", "power on"),
    ("ssd1306-64x48", "backlight off", "backlight on"),
    ("sh1107-128x128-spi", "brightness 0", "brightness 100")])
def test_it_switches_off_and_returns_with_the_news(start_daemon, module, off, on):
    bus = oled_bus(module)
    daemon = start_daemon(display_section(bus, STILL), env=bus.env)
    daemon.do("set page 1 Before")
    wait_same(bus, daemon)
    daemon.do(off)
    assert is_dark(wait_same(bus, daemon)) and not bus.lcd.on
    seen = len(bus.history)
    daemon.do("set page 1 After", on)
    want = wait_same(bus, daemon)
    assert [glass for _, glass in bus.history[seen:]] == [want] and not is_dark(want)


@pytest.mark.parametrize("module, contrasts, drives", [
    ("ssd1306-128x32", (52, 3, 1, 207), [(0xF1, 0x40), (0x71, 0x20), (0x21, 0x00)]),
    ("sh1106-128x64", (52, 3, 1, 207), [(0x1F, 0x40), (0x17, 0x40), (0x12, 0x40)]),
    ("sh1107-128x128-spi", (32, 2, 1, 128), [(0x22, 0x35), (0x21, 0x35), (0x21, 0x35)]),
])
def test_brightness_sets_the_contrast_and_at_low_levels_the_drive(start_daemon, module, contrasts,
                                                                  drives):
    bus = oled_bus(module)
    daemon = start_daemon(display_section(bus, STILL), env=bus.env)
    full, low, lowest = drives

    def registers():
        return bus.lcd.contrast, (bus.lcd.settings[0xD9], bus.lcd.settings[0xDB])

    for brightness, *want in zip((50, 10, 1, 100), contrasts, (full, low, lowest, full)):
        daemon.do(f"brightness {brightness}")
        wait_for(lambda: registers() == tuple(want) and bus.lcd.on, registers)


def test_an_sh1106_that_was_left_lit_is_dark_while_its_converter_is_set_up(start_daemon):
    bus = Bus("sh1106-128x64", 5000)
    bus.lcd.on, recorder = True, Recorder(bus)
    daemon = start_daemon(display_section(bus, STILL), env=bus.env)
    wait_same(bus, daemon)
    assert b"\xae" in recorder.messages[0].partition(b"\xad\x8b")[0]


@pytest.mark.parametrize("module", ["ssd1306-128x32", "ssd1306-72x40", "sh1107-128x64"])
def test_the_saver_moves_the_picture_on_the_glass(start_daemon, module):
    bus = Bus(module, 5000)
    width = bus.lcd.module.cols
    daemon = start_daemon(display_section(bus, "saver = 100ms\nmax_fps = 100"), env=bus.env)
    daemon.do("set page 1 Label")
    for corner in [(0, 0), (2, 1), (1, 0)]:  # of the L
        bus.wait(lambda glass: divmod("".join(glass).find("#"), width)[::-1] == corner, PATIENCE)
    assert daemon.rows()[0] == "Label"


def test_a_reload_changes_the_font_and_the_kind_of_display(start_daemon):
    bus = Bus("ssd1306-128x64", 5000)
    daemon = start_daemon(display_section(bus), env=bus.env)
    daemon.do("set page 1 Kept")
    small = wait_same(bus, daemon)
    assert daemon.reload(display_section(bus, "font = large"))
    assert wait_same(bus, daemon) != small
    assert daemon.reload("[display]\nsize = 8x2\n")
    assert daemon.do("get") == ["|Kept    |", "|        |"]
    bus.wait(is_dark, PATIENCE)


@pytest.mark.parametrize("module, row, advice", [
    ("sh1106-128x64", "| 1 ABCDEFGHIJKLMNOPQ |", "size = 128x32."),
    ("ssd1306-96x16", "| 1 ABCDEFGHIJKL |", "size = 128x64, 128x32, 72x40, 64x48 or 64x32."),
    ("ssd1306-72x40", "| 3 QRSTUVWX |", "another size, or column_offset"),
    ("ssd1306-64x48", "| 4 STUVWX |", "tie a RES pin high"),
    ("ssd1306-64x32", "| 2 GHIJKL |", "72x40 or 64x48."),
    ("sh1107-128x64", "| 6 HIJKLMNOPQRSTUVWX |", "size = 128x128."),
    ("sh1107-128x128-spi", "| 4 NOPQRSTUVWXYZABCD |", "model and pins"),
])
def test_the_pattern_has_a_line_along_every_edge(tmp_path, module, row, advice):
    bus = oled_bus(module)
    config = tmp_path / "pattern.conf"
    config.write_text(display_section(bus))
    with subprocess.Popen([LCDMUXD, "-c", config, "--test-pattern"], env=bus.env,
                          stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            bus.wait(lambda glass: glass[0] == glass[-1] == "#" * bus.lcd.module.cols
                     and all(row[0] == row[-1] == "#" for row in glass), PATIENCE)
        finally:
            process.terminate()
        told = process.communicate(timeout=PATIENCE)[0]
    assert row in told and advice in told, told
    assert bus.lcd.faults == []


@pytest.mark.parametrize("keys, advice", [
    ("size = 20x4", "128x64, 128x32, 96x16, 72x40, 64x48 or 64x32"),
    ("size = 128x128", "set model = sh1107"),
    ("column_offset = 5", "0 to 4"),
    ("size = 72x40\ncolumn_offset = 57", "0 to 56"),
    ("rom = a02", "only a character module"),
    ("pins = light=!3", "only a character module"),
    ("light_chip = pca9633", "no backlight"),
    ("device = /dev/gpiochip0\ninterface = gpio", "only over I2C or SPI"),
    ("device = /dev/spidev0.0", "needs pin dc; write e.g. pins = dc=24, reset=25"),
    ("device = /dev/spidev0.0\npins = dc=24, reset=24", "both on 24"),
])
def test_a_mistake_says_what_to_write(tmp_path, keys, advice):
    (tmp_path / "bad.conf").write_text(f"{VIRTUAL}{keys}\n")
    checked = run(LCDMUXD, "--check", "-c", tmp_path / "bad.conf")
    assert checked.returncode != 0 and advice in checked.stderr


def test_an_address_that_no_oled_has_gets_a_note(tmp_path):
    (tmp_path / "odd.conf").write_text(f"{VIRTUAL}device = /dev/i2c-1\naddress = 0x27\n")
    checked = run(LCDMUXD, "--check", "-c", tmp_path / "odd.conf")
    assert checked.returncode == 0 and "0x3c or 0x3d" in checked.stdout


def test_the_snapshot_has_the_same_pixels(start_daemon):
    daemon = start_daemon(VIRTUAL)
    daemon.do(*(f"layout page {row} {text}" for row, text in enumerate(ROWS[:8], 1)))
    assert dots_in(daemon.client("snapshot", "-").stdout) == {
        (x, y) for y, row in enumerate(as_glass(daemon.do("get pixels")))
        for x, pixel in enumerate(row) if pixel == "#"}


def test_a_watcher_hears_of_pixels_that_change_under_the_same_text(start_daemon):
    daemon = start_daemon(VIRTUAL)
    daemon.do("layout page 1 {{ 486 | bar(0, 1000) }}")
    rows = daemon.rows()
    with daemon.connect() as link:
        link.send("watch\n")
        for level in (486, 482):
            daemon.do(f"layout page 1 {{{{ {level} | bar(0, 1000) }}}}")
            want = " ".join(["* pixels", *daemon.do("get pixels")])
            wait_for(lambda: link.line() == want)
    assert daemon.rows() == rows


def as_characters(glass, across, down, character):
    return ["".join(character([[glass[y + j][x + i] == "#" for j in range(down)]
                               for i in range(across)])
                    for x in range(0, len(glass[0]), across))
            for y in range(0, len(glass), down)]


def half_block(columns):
    return " ▀▄█"[columns[0][0] + 2 * columns[0][1]]


def braille(columns):
    left, right = columns
    dots = [*left[:3], *right[:3], left[3], right[3]]
    return chr(0x2800 + sum(lit << dot for dot, lit in enumerate(dots)))


@pytest.mark.parametrize("keys, terminal, form", [
    ("model = ssd1306", (40, 140), (1, 2, half_block)),
    ("model = ssd1306", (24, 80), (2, 4, braille)),
    ("model = ssd1306\nsize = 72x40", (24, 80), (1, 2, half_block)),
    ("model = sh1107", (40, 140), (2, 4, braille)),
])
def test_watch_draws_the_same_pixels(start_daemon, keys, terminal, form):
    daemon = start_daemon(f"[display]\n{keys}\n")
    rows = zip(range(1, len(daemon.do("get")) + 1), ROWS * 2)
    daemon.do(*(f"layout page {row} {text}" for row, text in rows))
    want = as_characters(as_glass(daemon.do("get pixels")), *form)
    ours, theirs = pty.openpty()
    fcntl.ioctl(ours, termios.TIOCSWINSZ, struct.pack("4H", *terminal, 0, 0))
    seen = bytearray()

    def drawn():
        if select.select([ours], [], [], 0)[0]:
            seen.extend(os.read(ours, 65536))
        rows = re.findall(r"│\x1b\[[\d;]+m(.*)\x1b\[0m│", seen.decode(errors="replace"))
        return rows[-len(want):]

    with subprocess.Popen([LCDMUX, "-H", f"127.0.0.1:{daemon.port}", "watch"], stdout=theirs,
                          stdin=subprocess.DEVNULL) as watch:
        try:
            wait_for(lambda: drawn() == want, drawn)
        finally:
            watch.terminate()
            os.close(ours)
            os.close(theirs)


def test_the_example_shows_every_figure():
    example = ROOT / "etc/examples/oled/pi-status.conf"
    result = run(LCDMUXD, "-c", example, "--preview", "--messages",
                 example.with_suffix(".messages"))
    assert (result.returncode, result.stderr) == (0, "")
    assert "|attic            52°C|" in result.stdout and "--" not in result.stdout
