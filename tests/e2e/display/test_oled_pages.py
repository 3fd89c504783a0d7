"""What only pixels can show: QR codes, pictures, further scripts, and type of any size."""

import hashlib
import json
import random
import re
from pathlib import Path

import pytest
from PIL import Image

from daemon_on_bus import display_section
from harness import LCDMUXD, run
from oled_glass import as_glass, oled_bus
from pixels import dots_in, wait_same
from web_harness import EDIT, Web

STILL = "heal = off\nsaver = off\nmax_fps = 100\n"
OLED = "[display]\nmodel = ssd1306\nsaver = off\n"
WIFI = "WIFI:T:WPA;S:Küche;P:tulip-42;;"
UNIFONT = "/usr/share/unifont/unifont.hex"


def glass_of(daemon):
    return as_glass(daemon.do("get pixels"))


def as_image(glass):
    return Image.frombytes("L", (len(glass[0]), len(glass)),
                           bytes(255 * (dot == "#") for dot in "".join(glass)))


@pytest.mark.parametrize("module, font, text", [
    ("ssd1306-128x64", "medium", WIFI), ("ssd1306-128x64", "auto", "x" * 321),
    ("ssd1306-128x32", "small", "x" * 53), ("ssd1306-72x40", "large", "https://example.org/")],
    ids=lambda value: value[:14])
def test_a_reader_reads_the_qr_code_on_the_glass(start_daemon, tmp_path, module, font, text):
    bus = oled_bus(module)
    daemon = start_daemon(display_section(bus, STILL), env=bus.env)
    daemon.do(f"var code {text}", "layout a 1 {{ var.code | qr }}Hi", f"screen a font={font}")
    wait_same(bus, daemon)
    glass = as_image(bus.lcd.pixels())
    photo = Image.new("L", (glass.width + 20, glass.height + 20))  # dark around the glass
    photo.paste(glass, (10, 10))
    photo.resize((4 * photo.width, 4 * photo.height), Image.NEAREST).save(tmp_path / "photo.png")
    read = run("zbarimg", "--nodbus", "--quiet", "--raw", "--oneshot", "-Sbinary",
               tmp_path / "photo.png")
    assert read.stdout == text


def test_a_qr_code_that_does_not_fit_is_missing_and_why_says_so(start_daemon):
    daemon = start_daemon(OLED)
    daemon.do(f"layout a 1 {{{{ '{WIFI}' | qr(3) }}}}")
    assert daemon.rows()[0] == "--"
    assert "needs 27 pixels each way, and has 24" in "".join(daemon.do("why a"))
    daemon.do("screen a font=medium")
    assert daemon.rows()[0].startswith("▒")
    daemon.do("set a all Wi-Fi", f"layout a 5 {{{{ '{WIFI}' | qr }}}}")
    assert daemon.rows()[4] == "--"
    assert "the QR code in row 5 has too little room" in "".join(daemon.do("why a"))


@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB", "I;16", "ink"])
def test_a_picture_shows_pixel_for_pixel(start_daemon, tmp_path, mode):
    noise = Image.frombytes("1", (128, 64), random.Random(mode).randbytes(1024))
    if mode == "ink":
        picture = Image.new("RGBA", noise.size)
        picture.putalpha(noise)
    elif mode == "I;16":
        picture = Image.frombytes(mode, noise.size, bytes(
            byte for byte in noise.convert("L").tobytes() for _ in range(2)))
    else:
        picture = noise.convert(mode)
    picture.save(tmp_path / "noise.png")
    daemon = start_daemon(OLED + f"[glyph noise]\nfile = {tmp_path}/noise.png\n"
                          "[screen a]\nfont = medium\nrow1 = {{ icon('noise') }}\n")
    assert as_image(glass_of(daemon)).tobytes() == noise.convert("L").tobytes()


def test_a_bad_picture_is_a_mistake_that_names_the_file(tmp_path):
    Image.new("1", (129, 8)).save(tmp_path / "wide.png")
    Image.frombytes("L", (64, 64), random.Random(1).randbytes(4096)).save(tmp_path / "whole.png")
    whole = (tmp_path / "whole.png").read_bytes()
    (tmp_path / "cut.png").write_bytes(whole[:2000])
    (tmp_path / "empty.png").touch()
    (tmp_path / "heavy.png").write_bytes(whole + bytes(256 * 1024))
    for name, words in [("wide", "129x8"), ("cut", "not a valid PNG"), ("empty", "not a valid PNG"),
                        ("heavy", "256 KiB"), ("absent", "No such file")]:
        (tmp_path / "c").write_text(OLED + f"[glyph logo]\nfile = {name}.png\n")
        result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
        assert result.returncode and "c:5" in result.stderr, name
        assert f"{tmp_path}/{name}.png" in result.stderr and words in result.stderr


def test_saved_pages_show_a_picture_across_a_reload_and_cannot_name_a_file(start_daemon, tmp_path):
    Image.new("1", (10, 10), 1).save(tmp_path / "logo.png")
    config = EDIT + OLED + f"[glyph logo]\nfile = {tmp_path}/logo.png\n"
    web = Web(start_daemon, config)
    assert web.save(f"[glyph mine]\nfile = {tmp_path}/logo.png\n").status == 400
    # An icon's name is free for a glyph if the icon is newer than saved pages.
    assert web.save("[glyph fan]\npixels = " + "..... " * 8 + "\n[screen a]\nfont = large\n"
                    "row1 = {{ icon('logo') }}{{ icon('fan') }}\n").status == 200
    assert "".join(glass_of(web.daemon)).count("#") == 100
    Image.new("1", (5, 5), 1).save(tmp_path / "logo.png")
    assert web.daemon.reload(web.section + config)
    assert "".join(glass_of(web.daemon)).count("#") == 25


def unifont_glyph(character):
    digits = re.search(f"(?m)^{ord(character):04X}:(.*)", Path(UNIFONT).read_text())[1]
    step = len(digits) // 16
    return as_glass([digits[at:at + step] for at in range(0, len(digits), step)])


def test_further_scripts_take_the_large_font_and_map_their_file_only_then(start_daemon):
    daemon = start_daemon(OLED)
    maps = Path(f"/proc/{daemon.process.pid}/maps")
    daemon.do("set a 1 Küche Привет 1⅓ ✓ 🔔", "get")
    assert UNIFONT not in maps.read_text()
    daemon.do("layout a 1 {{ '漢か한' | left(8) }}|", "set a 2 שלום 21", "set a 3 سلام",
              "set a 4 สวัสดี")
    assert daemon.rows()[:4] == ["漢 か 한   |", "21 םולש", " \ufee1\ufefc\ufeb3", "????"]
    assert [row[:48] for row in glass_of(daemon)[:16]] == [
        "".join(rows) for rows in zip(*map(unifont_glyph, "漢か한"))]
    assert UNIFONT in maps.read_text()
    daemon.do("say שלום")
    assert daemon.rows()[0] == "םולש".rjust(16)


def test_a_menu_takes_the_large_font_for_a_further_script(start_daemon):
    daemon = start_daemon(OLED + "[server]\nremote_actions = yes\n[menu main]\nitems = a\n"
                          "[action a]\nlabel = 暖房{{ fill }}21\ncommand = ping\n")
    daemon.do("key enter")
    assert daemon.rows()[:2] == ["main", ">暖 房          21"]


def test_a_long_row_from_the_right_starts_at_its_beginning(start_daemon):
    daemon = start_daemon(OLED)
    daemon.do("set a 1 אב" + "ש" * 20, "screen a overflow=cut")
    assert daemon.rows()[0] == "ש" * 14 + "בא"


@pytest.mark.parametrize("font, row, digit_width, pages", [
    ("medium", "{}", 6, 2), ("huge", "{}", 16, 4), ("small", "{{{{ '{}' | inverse }}}}", 6, 2),
    ("small", "{{{{ fill }}}}{{{{ '{}' | big(rows=4) }}}}{{{{ fill }}}}", 21, 4)])
def test_a_changed_digit_sends_only_its_columns(start_daemon, font, row, digit_width, pages):
    bus = oled_bus("ssd1306-128x64")
    daemon = start_daemon(display_section(bus, STILL), env=bus.env)
    daemon.do("layout a 1 " + row.format("20.5"), f"screen a font={font}")
    before = wait_same(bus, daemon)
    for digit in range(1, 10):
        sent = bus.bytes
        daemon.do("layout a 1 " + row.format(f"2{digit}.5"))
        after = wait_same(bus, daemon)
        changed = [x for old, new in zip(before, after) for x in range(128) if old[x] != new[x]]
        assert max(changed) - min(changed) < digit_width
        assert bus.bytes - sent <= pages * (digit_width + 7)
        before = after


def test_a_snapshot_and_the_editor_have_the_pixels_of_the_glass(start_daemon, tmp_path):
    rows = ["{{ 'Hall' | inverse }}", "{{ icon('rainy', rows=3) }}{{ '21°' | big(rows=3) }}"]
    web = Web(start_daemon, EDIT + OLED)
    web.daemon.do(f"layout a 1 {rows[0]}", f"layout a 2 {rows[1]}", "screen a font=auto")
    web.daemon.client("snapshot", tmp_path / "a.svg").check_returncode()
    assert dots_in((tmp_path / "a.svg").read_text()) == {
        (x, y) for y, row in enumerate(glass_of(web.daemon)) for x in range(128) if row[x] == "#"}
    draft = web.preview(*rows, font="auto")
    assert draft["frame"]["pixels"].split() == web.daemon.do("get pixels")


WORDS = ("Küche 21.5°C gjpqy, Ωμέγα Привет ąćęłń ─┌┴│ ░▒▓█▄▌ ™ ⅓ Ħ ếệ ｶﾞ ⛈ 🌨 ❤ ← 12:34 -8 "
         "a longer piece of text").split()


def released_row(rng):
    def piece():
        word, cells = rng.choice(WORDS), rng.choice(["", f"cells={rng.randint(1, 25)}"])
        numbers = [rng.randrange(50) for _ in range(rng.randint(1, 40))]
        return rng.choice([
            f"'{word}'", f"'{word} '", "fill", f"icon('{rng.choice(['bell', 'sun', 'own'])}')",
            f"{numbers[0]} | bar(0, 45, {cells})", f"{numbers} | chart({cells})", f"'{word}' | big",
            f"'{word}' | center({numbers[0] % 12})", "var.absent"]).replace(", )", ")")
    return json.dumps("".join(f"{{{{ {piece()} }}}}" for _ in range(rng.randint(0, 5))))


@pytest.mark.parametrize("keys, digest", [
    ("", "eda5a2eda7a0a673"), ("font = large", "4485cb7612d21580"),
    ("size = 128x32", "f6af1b7c577409f6"), ("size = 128x32\nfont = large", "6d945f6325f933f0")])
def test_released_pages_and_messages_keep_their_pixels(start_daemon, keys, digest):
    """The digests are from the last build that had only the small and the large font."""
    daemon = start_daemon(OLED + keys + "\n[glyph own]\npixels = " + ".#.#. ##..# " * 4)
    rng = random.Random(keys)
    lines = []
    for _ in range(100):
        lines += [f"layout a {row + 1} {released_row(rng)}" for row in range(rng.randint(1, 9))]
        lines += ["screen a overflow=cut dwell=1h", "get pixels", "del a",
                  f"say for=1h {rng.choice(['', 'bar=40 '])}. {' '.join(rng.sample(WORDS, 6))}",
                  "get pixels", "dismiss"]
    assert hashlib.sha256("".join(daemon.do(*lines)).encode()).hexdigest()[:16] == digest
