"""Follows a guide of docs/guides as its reader would, on the rig and on a network of its own.

- A block whose paragraph names a file is written to that file, or appended after "Add this".
- The commands of any other `sh` or `crontab` block run, and must succeed.
- In a `console` block, the command after `$` must print the lines below it.
- At a picture, the display must come to show each comma-separated part of its alternative text.
"""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from collections.abc import Callable

from bus import Bus
from buttons import Buttons
from daemon_on_bus import display_section
from harness import LCDMUX, LCDMUXD, PATIENCE, ROOT, Link, is_listening, run, wait_for
from preload import preloading
from setup_harness import Machine
from skipping_clock import SkippingClock

GUIDES = ROOT / "docs/guides"
STEP = re.compile(r"(?P<lead>(?:^.+\n)*)\n```(?P<language>\w+)\n(?P<block>(?s:.*?))^```$"
                  r"|^!\[(?P<words>.*)\]\(.*/(?P<picture>[\w-]+)\.png\)$", re.MULTILINE)
# The start of a question of the set-up, and the answer or the words of a choice. Others get Enter.
ANSWERS = {"Send a test pattern": "y", "What does it show?": "exactly that",
           "Connect to your MQTT broker?": "n", "Connect to your Home Assistant?": "n"}


class Reader:
    """Someone at a Raspberry Pi with this module. Make it inside `own_network()`."""

    def __init__(self, machine: Machine, module: str) -> None:
        self.machine, self.folder = machine, machine.etc.parent
        self.bus, self.clock = Bus(module), SkippingClock(self.folder)
        self.knob = Buttons(preloading("clock_preload", self.bus.env)
                            | {"CLOCK_SKIP": str(self.clock.file)})
        self.answers = dict(ANSWERS)
        # The driver would sleep through a skip of the clock, so such a story gets a virtual panel.
        self.skips_time = False
        # What the reader or the house does before the picture of that name
        self.before: dict[str, Callable[[], object]] = {}
        self.pictures: dict[str, list[str]] = {}  # as `get pixels` gave them
        self.daemon: subprocess.Popen[bytes] | None = None
        self.log = self.folder / "log"
        self.thermometer = self.folder / "class/thermal/thermal_zone0/temp"
        self.thermometer.parent.mkdir(parents=True)
        self.thermometer.write_text("48200\n")
        made = run("sh", "-ec", "ip link add eth0 type veth peer name switch; ip link set eth0 up; "
                   "ip link set switch up; ip address add 192.168.1.20/24 dev eth0")
        assert made.returncode == 0, made.stderr

    def start_service(self) -> None:
        self.stop_service()
        for file in self.machine.etc.rglob("*.conf") if self.skips_time else ():
            file.write_text(re.sub(r"(?m)^(device|address) = .*", "", file.read_text()))
        as_a_pi = f'mount --bind {self.folder}/class /sys/class && exec "$@"'
        with self.log.open("ab") as log:
            self.daemon = subprocess.Popen(
                ["unshare", "--mount", "sh", "-c", as_a_pi, "sh", LCDMUXD, "-c",
                 self.machine.config_file], stdout=log, stderr=log,
                env=self.knob.env | {"STATE_DIRECTORY": str(self.folder)})
        wait_for(lambda: is_listening(4478), self.log.read_text)

    def stop_service(self) -> None:
        if self.daemon:
            self.daemon.terminate()
            try:
                assert self.daemon.wait(PATIENCE) == 0, self.log.read_text()
            finally:
                self.daemon.kill()

    def has_installed(self) -> None:
        """For a guide that starts where the first one ends."""
        (self.machine.etc / "conf.d").mkdir()
        shutil.copy(ROOT / "etc/examples/pages/01-clock.conf",
                    self.machine.etc / "conf.d/page-clock.conf")
        self.machine.config_file.write_text(re.sub("bus_speed.*", "", display_section(self.bus)))
        self.start_service()

    def set_up(self) -> None:
        self.stop_service()
        session = self.machine.setup(env=self.knob.env)
        session.declines_pages = False
        question = ""
        while "Write this" not in question:
            question = session.prompt("")
            answer = next((text for words, text in self.answers.items() if words in question), "")
            if answer and re.search(r"(?m)^ *1\) ", question):
                session.choose("", answer)
            else:
                session.answer("", answer)
        assert session.end() == 0, session.screen
        self.start_service()

    def do(self, line: str) -> list[str]:
        with Link(4478) as link:
            *data, closing = link.ask(line)
        assert closing == "ok", closing
        return [each[2:] for each in data]

    def here(self, text: str) -> str:
        return (text.replace("/etc/lcdmux", str(self.machine.etc)).replace("~/", f"{self.folder}/")
                .replace("broker.local", "localhost"))

    def shell(self, script: str) -> subprocess.CompletedProcess[str]:
        assert self.daemon
        stand_ins = f"""
            sudo() {{ "$@"; }}
            apt() {{ dpkg -s "$2" >/dev/null; }}
            lcdmuxd() {{ {LCDMUXD} -c {self.machine.config_file} "$@"; }}
            mosquitto_sub() {{ command mosquitto_sub -C 1 "$@"; }}
            reloads() {{ grep -c reloaded {self.log} || :; }}
            systemctl() {{
                [ "$*" = 'reload lcdmuxd' ]
                lcdmuxd --check
                before=$(reloads)
                kill -HUP {self.daemon.pid}
                while [ "$(reloads)" = "$before" ]; do sleep 0.01; done
            }}
        """
        return run("sh", "-ec", stand_ins + self.here(script),
                   env=os.environ | {"PATH": f"{LCDMUX.parent}:{os.environ['PATH']}"})

    def take_block(self, lead: str, language: str, block: str) -> None:
        if named := re.search(r"`(?:sudo )?(?:nano )?(/etc/lcdmux/\S+|~/\S+)`", lead):
            with open(self.here(named[1]), "a" if "Add this" in lead else "w") as file:
                file.write(self.here(block))
        elif block in ("./dev install\n", "sudo lcdmuxd --setup\n"):
            self.set_up()
        elif language == "console":
            command, output = block.removeprefix("$ ").split("\n", 1)
            wait_for(lambda: self.shell(command).stdout == output, lambda: self.shell(command))
        else:
            assert language in ("sh", "crontab"), f"the guide does not say where this goes: {block}"
            result = self.shell(block if language == "sh" else block.split(maxsplit=5)[5])
            assert result.returncode == 0 and not result.stderr, result
            assert "note:" not in result.stdout, result

    def look(self, picture: str, words: list[str]) -> None:
        def shows() -> bool:
            with Link(4478) as link:
                link.send("get\nget pixels\n")
                text, pixels = "\n".join(link.reply()), link.reply()[:-1]
            self.pictures[picture] = [row[2:] for row in pixels]
            return "--" not in text and all(each in text for each in words)

        self.before.pop(picture, lambda: None)()
        wait_for(shows, lambda: (words, self.do("get"), self.log.read_text()))

    def follow(self, guide: str) -> None:
        for step in STEP.finditer((GUIDES / f"{guide}.md").read_text()):
            if step["picture"]:
                self.look(step["picture"], step["words"].split(", "))
            else:
                self.take_block(" ".join(step["lead"].split()), step["language"], step["block"])
        assert not self.before, "the guide lacks these pictures"
        assert self.skips_time or len(self.bus.history) > 1
        assert not self.bus.lcd.faults
