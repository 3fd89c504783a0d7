"""Each ready page shows what it promises, on small and large displays."""

import re
import textwrap

import pytest

from glass_pictures import draw
from harness import run, wait_for
from ready_pages import FILES, NAMES, PAGES, furnish
from web_harness import Web

DISPLAYS = ["size = 8x2", "size = 16x2", "size = 20x4", "size = 40x2", "model = ssd1306",
            "model = ssd1306\nsize = 128x32"]
# Short enough for eight columns.
SHOWS = {"clock": [], "weather": ["12°", "11°"], "agenda": ["De"], "todo": ["Milk", "Bread"],
         "playing": ["Air", "Bach"], "open": ["Back", "Shed", "--"], "batteries": ["9%"],
         "prices": ["0.3"], "area": ["4.5", "On"], "machine": ["%"], "wifi": ["Netw", "Pass"]}


def keys_of(file):
    text = file.read_text("utf-8")
    rows = re.search(r'(?s)rows = """\n(.*)"""', text)
    return {"template": rows and textwrap.dedent(rows[1]),
            **dict(re.findall(r"(?m)^(items|when|font) = (.*)", text))}


@pytest.mark.parametrize("display", DISPLAYS)
def test_each_page_shows_its_values(start_daemon, home, display):
    furnish(home)
    web = Web(start_daemon, f"[display]\n{display}\n{home.section}")
    assert list(SHOWS) == NAMES
    for file, words in zip(FILES, SHOWS.values()):
        def shown():
            answer = web.preview(**keys_of(file))
            assert answer["mistakes"] == []
            frames = [answer["frame"], *answer["more_frames"]]
            return answer["takes_turns"] and "\n".join(frame["text"] for frame in frames)

        wait_for(lambda: (text := shown()) and all(word in text for word in words),
                 lambda: (file.name, shown()))


def test_a_list_with_nothing_in_it_takes_no_turn(start_daemon, home):
    furnish(home)
    daemon = start_daemon(home.section + PAGES)

    def resting():
        return [name for name, screen in daemon.screens().items() if screen["state"] == "inactive"]

    wait_for(lambda: not resting(), resting)
    home.set_list("calendar.family", [])
    home.set_list("todo.shopping_list", [])
    for entity, state in [("media_player.kitchen", "paused"), ("binary_sensor.back", "off"),
                          ("cover.shed", "closed"), ("sensor.remote", "100")]:
        home.set(entity, state)
    wait_for(lambda: resting() == ["agenda", "todo", "playing", "open", "batteries"], resting)


def test_the_wifi_code_escapes_what_phones_read_as_syntax(start_daemon, tmp_path):
    page = FILES[NAMES.index("wifi")].read_text().replace("'Network'", "'a;b'")
    daemon = start_daemon("[display]\nmodel = ssd1306\n" + page.replace("'Password'", r"'c:\\,d'"))
    draw(daemon.do("get pixels"), 4).convert("L").save(tmp_path / "photo.png")
    read = run("zbarimg", "--nodbus", "--quiet", "--raw", tmp_path / "photo.png")
    assert read.stdout.strip() == r"WIFI:T:WPA;S:a\;b;P:c\:\\\,d;;"
