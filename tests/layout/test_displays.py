"""Only text/, which fits a frame to a display's capabilities, and display/ know what it lacks."""

import re

from test_layout import folder_of, name_of, sources


def folders_naming(pattern):
    return {folder_of(name_of(path)) for path in sources("*.[ch]")
            if name_of(path) != "config/sections/display.c"
            and re.search(pattern, path.read_text())}


def test_nothing_else_knows_of_roms_or_glyph_slots():
    names = r"\b(ROM_\w+|GLYPH_SLOTS|rom_code|rom_character)\b"
    assert folders_naming(names) == {"text", "display"}


def test_only_its_driver_knows_the_hd44780():
    assert {name_of(path) for path in sources("*.[ch]") if "/hd44780/" not in str(path)
            and re.search(r'#include "display/hd44780/', path.read_text())} == set()


def test_only_its_driver_knows_the_oled_and_one_table_names_it():
    outside = {name_of(path): path.read_text() for path in sources("*.[ch]")
               if "/display/oled/" not in str(path)}
    assert [name for name, text in outside.items() if '#include "display/oled/' in text] == []
    assert [name for name, text in outside.items() if "&oled_driver" in text] == ["display/model.c"]
