"""The same commands go to LCDd and to lcdmuxd, whose replies and pictures must agree.

LCDMUX_SEEDS=100 runs more seeds. What is left out on purpose is listed in docs/lcdproc.md.
"""

import os
import random
import re

import pytest

from harness import ROOT, free_port, wait_for
from lcdproc_harness import Client, LCDd, lcdproc_section

SEEDS = range(int(os.environ.get("LCDMUX_SEEDS", 4)))
SCRIPTS = sorted((ROOT / "tests/lcdproc/scripts").glob("*.txt"))
BATCH = 20  # LCDd loses the start of a line that it gets in two reads


def kind(reply):
    """Errors and the answer to `info` are in each server's own words."""
    if reply.startswith("huh? "):
        return "huh?"
    return "info" if reply.startswith(("lcdmux ", "Text mode")) else reply


def outline(rows):
    """The text driver draws bars, blocks and icons as punctuation: only their places compare."""
    return [re.sub(r"[^A-Za-z0-9 :.,%()]", "#", row) for row in rows]


class Both:
    def __init__(self, lcdd, daemon, port):
        self.lcdd, self.daemon, self.history = lcdd, daemon, []
        self.theirs, self.ours = Client(lcdd.port), Client(port)

    def tell(self, lines):
        for start in range(0, len(lines), BATCH):
            batch = lines[start:start + BATCH]
            for line, theirs, ours in zip(batch, self.theirs.tell(*batch), self.ours.tell(*batch)):
                self.history.append(line)
                assert list(map(kind, ours)) == list(map(kind, theirs)), (line, ours, theirs)

    def compare_pictures(self):
        theirs = outline(self.lcdd.next_pictures(1)[0])
        wait_for(lambda: outline(self.daemon.rows()) == theirs,
                 lambda: "\n".join([*self.history, "LCDd:", *theirs, "ours:", *self.daemon.rows()]))


@pytest.fixture
def start_both(start_daemon, tmp_path):
    servers = []

    def start(size="20x4"):
        port = free_port()
        daemon = start_daemon(f"[display]\nsize = {size}\nmax_fps = 50\n{lcdproc_section(port)}")
        servers.append(LCDd(tmp_path, size))
        return Both(servers[-1], daemon, port)

    yield start
    for server in servers:
        server.stop()


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_scripts(start_both, script):
    """A script has commands, comments, and lines that ask for a comparison."""
    both = start_both()
    for line in script.read_text(encoding="ascii").splitlines():
        if line == "? picture":
            both.compare_pictures()
        elif line == "? events":
            both.lcdd.next_pictures(1)
            both.theirs.tell("")
            wait_for(lambda: both.ours.tell("") and both.ours.events == both.theirs.events,
                     lambda: (both.history[-1], both.ours.events, both.theirs.events))
        elif not line.startswith("#"):
            both.tell([line])


NUMBERS = ["0", "1", "1", "2", "3", "4", "7", "20", "21", "99", "-1", "1.5", "2x", "x", '""', "{3}"]
TEXTS = ["word", "{two words}", '"two words"', r"a\ b", "{}", 'a"b c"d', r'"\"\\"', "{open",
         "end\\", "caf\xe9", "it's", '{"}', '"{"', "a}b"]
WIDGET_DATA = {
    "string": "nnt", "title": "t", "hbar": "nnn", "vbar": "nnn", "icon": "nni", "num": "nn",
    "scroller": "nnnndnt", "frame": "nnnnnndn",
}
FIELDS = {"n": NUMBERS, "t": TEXTS, "d": ["h", "v", "m", "horizontal", "x", "H", "{}"],
          "i": ["PLAY", "arrow_up", "CHECKBOX_GRAY", "NEXT", "SMILE"]}
OPTIONS = {
    "name": TEXTS, "wid": NUMBERS, "hgt": NUMBERS, "duration": NUMBERS, "cursor_x": NUMBERS,
    "cursor_y": NUMBERS, "timeout": ["0", "-1", "x", "999999"], "colour": ["red"],
    "priority": ["hidden", "background", "info", "foreground", "alert", "input", "Info", *NUMBERS],
    "heartbeat": ["on", "off", "open", "slash"], "cursor": ["on", "off", "under", "block", "x"],
    "backlight": ["on", "off", "toggle", "blink", "flash", "open", "dim"],
}


def wild_command(rng):
    """Mostly near a valid command. A widget is named after its type, and frames stay empty."""
    pick = rng.choice
    screen, widget = pick("aaaabc"), pick(list(WIDGET_DATA))
    options = [word for name in rng.choices(list(OPTIONS), k=rng.randint(1, 3))
               for word in (pick(["-", "-", ""]) + name, pick(OPTIONS[name]))]
    data = [pick(FIELDS[field]) if field != "n" or rng.random() < 0.3 else pick("123")
            for field in WIDGET_DATA[widget]]
    keys = rng.choices("ABC", k=rng.randint(1, 2))
    words = pick([
        *[["widget_set", screen, widget, *data]] * 12, *[["screen_set", screen, *options]] * 6,
        *[["widget_add", screen, widget, widget]] * 4, *[["screen_add", screen]] * 2,
        ["widget_add", screen, "w", pick(["pbar", "String", "string"]), "-in", "nowhere"],
        ["widget_del", screen, widget], ["screen_del", pick("abbccc")],
        ["client_set", pick(["-name", "name", "-nick"]), pick(TEXTS)],
        ["client_add_key", *pick([[], ["-shared"], ["-exclusively"], ["-x"]]), *keys],
        ["client_del_key", *keys], ["backlight", pick(OPTIONS["backlight"])],
        [pick(["output", "sleep"]), pick(["on", "off", "0x1f", "100", *NUMBERS])],
        [pick(["hello", "noop", "info", "Hello", "key_add", "screen_add_key"])],
        ["test_func", *rng.choices(TEXTS, k=2)],
    ])
    if (fate := rng.random()) < 0.1 and len(words) > 2:
        words = words[:-1]
    elif fate < 0.2:
        words = [*words, pick(TEXTS)]
    elif fate < 0.22:
        words = words[:1]
    return pick([" ", " ", "  ", "\t"]).join(words)


@pytest.mark.parametrize("seed", SEEDS)
def test_replies_to_seeded_commands(start_both, seed):
    rng = random.Random(seed)
    lines = [wild_command(rng) for _ in range(1000)]
    start_both().tell([*lines[:20], "hello", *lines[20:]])


def still_widget(rng, widget, cols, rows):
    """Data that does not move, for a widget that may reach beyond the panel. Bars end in
    mid-cell, because the text driver sometimes adds a cell to a bar of whole ones."""
    x, y = rng.randint(1, cols + 1), rng.randint(1, rows + 1)
    text = "".join(rng.choices("abcdefghijk0123 ", k=rng.randint(0, cols + 5)))
    box = f"{x} {y} {x + rng.randint(0, cols)} {y + rng.randint(0, 2)}"
    return {
        "string": f"{rng.randint(0, cols + 2)} {rng.randint(0, rows + 1)} {{{text}}}",
        "title": f"{{{text[:2]}}}",
        "hbar": f"{x} {y} {5 * rng.randint(-1, cols) + 2}",
        "vbar": f"{x} {y} {8 * rng.randint(-1, rows) + 4}",
        "icon": f"{x} {y} {rng.choice(['BLOCK_FILLED', 'ARROW_LEFT', 'ARROW_RIGHT'])}",
        "scroller": f"{box} {rng.choice('hvm')} 0 {{{text}}}",
        "frame": f"{box} {rng.randint(1, cols)} {rng.randint(1, rows + 2)} {rng.choice('hv')} 0",
    }[widget]


@pytest.mark.parametrize("seed", SEEDS)
def test_pictures_of_seeded_screens(start_both, seed):
    rng = random.Random(seed)
    cols, rows = [(20, 4), (16, 2), (8, 2), (40, 2)][seed % 4]
    both = start_both(f"{cols}x{rows}")
    both.tell(["hello"])
    for _ in range(25):
        lines, frames, outermost = ["screen_add s"], [], []
        for name in range(rng.randint(2, 10)):
            widget = rng.choice(["string", "string", "scroller", "scroller", "title", "hbar",
                                 "vbar", "icon", "frame"])
            # LCDd stretches an hbar that overruns its frame to the edge of the panel.
            framed = frames and widget != "hbar" and rng.random() < 0.6
            inside = f"-in {rng.choice(frames)}" if framed else ""
            lines += [f"widget_add s {name} {widget} {inside}"]
            lines += [f"widget_set s {name} {still_widget(rng, widget, cols, rows)}"
                      for _ in range(rng.randint(1, 2))]
            frames += [name] * (widget == "frame")
            outermost += [name] * (not inside)
        both.history.clear()
        both.tell([*lines, *[f"widget_del s {rng.choice(outermost)}"] * (rng.random() < 0.3)])
        both.compare_pictures()
        both.tell(["screen_del s"])


@pytest.mark.parametrize("lines", [
    ["widget_add s w title", "widget_set s w {A title that is too long}"],
    ["widget_add s w scroller", "widget_set s w 3 2 8 2 h 1 abcdefghijkl"],
    ["widget_add s w scroller", "widget_set s w 3 2 8 2 m 1 abcdefgh"],
    ["widget_add s w scroller", "widget_set s w 3 2 8 2 m -2 abcdefghi"],
    ["widget_add s w scroller", "widget_set s w 3 2 5 3 v 1 abcdefghijklmnopq"],
    ["widget_add s f frame", "widget_set s f 2 2 9 3 8 6 v 1", "widget_add s w string -in f",
     "widget_set s w 2 4 framed", "widget_add s x string -in f", "widget_set s x 1 1 top"],
    ["screen_set s -hgt 7 -duration 7", "widget_add s w string", "widget_set s w 1 4 tall"],
], ids=["title", "bounce", "marquee", "strides", "rows", "frame", "tall"])
def test_motion_passes_through_the_same_pictures(start_both, lines):
    both = start_both()
    both.tell(["hello", "screen_add s", *lines])
    theirs, ours = {tuple(outline(rows)) for rows in both.lcdd.next_pictures(50)}, set()
    assert len(theirs) > 2
    wait_for(lambda: ours.add(tuple(outline(both.daemon.rows()))) or ours >= theirs,
             lambda: (ours - theirs, theirs - ours))
    assert ours == theirs
