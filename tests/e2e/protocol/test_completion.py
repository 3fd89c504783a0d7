"""The bash completion, called the way readline calls it."""

import os

import pytest

from harness import LCDMUX, LCDMUXD, ROOT, free_port, run

SCRIPT = """
source "$1"
COMP_LINE=$2 COMP_POINT=${#2}
"_${3##*/}" "$3" "$4" "$5"
for word in "${COMPREPLY[@]}"; do echo "$word"; done
"""


def complete(program, typed, port=None):
    words = [str(program), *typed.split(" ")]
    result = run("bash", "-c", SCRIPT, "bash", ROOT / "etc/completion.bash", " ".join(words),
                 program, words[-1], words[-2],
                 env={**os.environ, "LCDMUX_HOST": f"127.0.0.1:{port or free_port()}"})
    assert (result.returncode, result.stderr) == (0, "")
    return sorted(result.stdout.splitlines())


@pytest.mark.parametrize("typed, expected", [
    ("d", ["del", "dismiss", "do"]),
    ("--h", ["--help", "--host"]),
    ("-H ", []),
    ("--i", ["--instance"]),
    ("--instance hall ba", ["backlight"]),
    ("-H pi:4478 ba", ["backlight"]),
    ("--host=pi:4478 power ", ["off", "on"]),
    ("backlight a", ["auto"]),
    ("help la", ["layout"]),
    ("status ", ["json"]),
    ("say b", ["bar=", "blink="]),
    ("say for=10s pr", ["priority="]),
    ("say for=", []),
    ("say Hello ", []),
    ("screen a k", ["keep="]),
    ("nonsense ", []),
    ("show ", []),  # no daemon answers
])
def test_client(typed, expected):
    assert complete(LCDMUX, typed) == expected


def test_screens_come_from_the_daemon(daemon):
    daemon.do("set hall 1 x", "set heating 1 x", "set kitchen 1 x")
    assert complete(LCDMUX, "show h", daemon.port) == ["hall", "heating"]
    assert complete(LCDMUX, f"-H 127.0.0.1:{daemon.port} del k") == ["kitchen"]


@pytest.mark.parametrize("typed, expected", [
    ("--pr", ["--preview", "--probe"]),
    ("--check --co", ["--config"]),
    ("--config ", []),
    ("--instance ", []),
])
def test_daemon(typed, expected):
    assert complete(LCDMUXD, typed) == expected
