"""The README's commands and its pages, as they are printed, on real parts and the rig."""

import os
import re

import pytest

from bus import Bus
from harness import LCDMUX, ROOT, run, wait_for
from daemon_on_bus import display_section


def block_with(words):
    blocks = re.findall(r"(?ms)^```\w*\n(.*?)^```$", (ROOT / "README.md").read_text())
    return next(block for block in blocks if words in block)


def wait_on_glass(daemon, bus, words):
    """Waits for a frame with these words, and for the glass to equal it but for custom glyphs."""
    def shown():
        frame, glass = "".join(row[1:-1] for row in daemon.do("get")), "".join(bus.history[-1][1])
        return words in frame and words in glass and all(
            seen in (wanted, "▒") for wanted, seen in zip(frame, glass, strict=True))

    wait_for(shown, lambda: (words, daemon.rows(), bus.history[-1][1]))


@pytest.mark.parametrize("module", ["amc2004a", "amc0802b", "wh2004a2", "mc20805a"])
def test_the_readme_reaches_the_glass(start_daemon, broker, module):
    bus = Bus(module)
    page = block_with("[source ")
    daemon = start_daemon(display_section(bus, "scroll_step = 100ms") + broker.section() + page,
                          env=bus.env)
    broker.sync()
    topic = re.search(r"topic = (.*)", page)[1]
    assert run("mosquitto_pub", "-h", "127.0.0.1", "-p", broker.port, "-t", topic,
               "-m", '{"temperature": 21.54, "humidity": 48}').returncode == 0
    wait_on_glass(daemon, bus, "21.5°C" if len(daemon.rows()) == 4 else "21.5 °C")

    script = block_with("| nc ").replace("localhost 4478", f"127.0.0.1 {daemon.port}")
    result = run("sh", "-ec", script, env=os.environ | {
        "PATH": f"{LCDMUX.parent}:{os.environ['PATH']}", "LCDMUX_HOST": f"127.0.0.1:{daemon.port}"})
    assert (result.returncode, result.stdout, result.stderr) == (0, "ok\n", "")
    wait_on_glass(daemon, bus, "Dinner")
    daemon.do("dismiss", "show news")
    wait_on_glass(daemon, bus, "Küche")
    assert bus.lcd.faults == []


def test_the_readme_shows_an_entity(start_daemon, home):
    bus = Bus("amc2004a")
    daemon = start_daemon(display_section(bus) + home.section + block_with("states("), env=bus.env)
    wait_on_glass(daemon, bus, "Outside 4.5 °C")
