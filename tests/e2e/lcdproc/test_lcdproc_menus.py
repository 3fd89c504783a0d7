"""LCDproc's menus: beside LCDd with the same commands and keys, and with its real clients."""

import contextlib
import os
import random
import subprocess

import pytest

from evdev_device import EvdevDevice
from harness import free_port, wait_for
from lcdproc_harness import KEY_CODES, LCDd, greeted, lcdproc_section
from test_lcdproc import MONITOR_SCREENS

SEEDS = range(int(os.environ.get("LCDMUX_SEEDS", 2)))
REMOTE = "[server]\nremote_actions = yes\n"
POINTER = ">"
LCDEXEC = """
[lcdexec]
DisplayName=Jobs
Shell=/bin/sh
[MainMenu]
Entry=Nothing
Entry=Heating
[Nothing]
Exec=false
[Heating]
Entry=Boost
Entry=Off
[Boost]
Exec="echo boost >>{0}"
[Off]
Exec="echo off >>{0}"
Feedback=yes
"""
SWITCH = ["true", "false"]
NUMBERS = ["0", "1", "2", "7", "0x10", "-3", "120"]
OPTIONS = {
    "menu": {},
    "action": {"-menu_result": ["none", "close", "quit"]},
    "checkbox": {"-allow_gray": SWITCH, "-value": ["on", "off"]},
    "ring": {"-strings": [r"{a\tb\tc}", r"{a\tb}"], "-value": ["0", "1"]},
    "slider": {"-minvalue": ["-3", "0"], "-maxvalue": ["26", "30"], "-stepsize": ["1", "4", "20"],
               "-value": ["0", "7", "26"], "-mintext": ["low"], "-maxtext": ["high"]},
    "numeric": {"-minvalue": NUMBERS, "-maxvalue": ["9", "500"], "-value": ["0", "8", "9"]},
    "alpha": {"-minlength": ["0", "2"], "-maxlength": ["3", "5"], "-value": ["AB", "9", "{}"],
              "-allow_caps": SWITCH, "-allow_noncaps": SWITCH, "-allow_numbers": SWITCH,
              "-allowed_extra": ["{}", "+!"], "-password_char": ["*"]},
    "ip": {"-v6": ["false"], "-value": ["10.0.255.9", "192.168.1.20"]},
}


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def both(start_daemon, port, tmp_path):
    daemon, lcdd = start_daemon(REMOTE + lcdproc_section(port)), LCDd(tmp_path, "20x4")
    yield Both(daemon, lcdd, port)
    lcdd.stop()


class Both:
    def __init__(self, daemon, lcdd, port):
        self.keys, self.lcdd, self.history = daemon.connect(), lcdd, []
        self.ours, self.theirs = greeted(port), greeted(lcdd.port)

    def compare_events(self):
        self.ours.tell("")
        self.theirs.tell("")
        assert self.ours.events == self.theirs.events, "\n".join(self.history)
        self.ours.events.clear()
        self.theirs.events.clear()

    def tell(self, *lines):
        for start in range(0, len(lines), 10):  # LCDd loses a line that it gets in two reads
            batch = lines[start:start + 10]
            self.history += batch
            for line, *replies in zip(batch, self.ours.tell(*batch), self.theirs.tell(*batch)):
                ours, theirs = ([reply.split()[0] for reply in each] for each in replies)
                assert ours == theirs, (line, replies)

    def press(self, keys):
        """Stops at a key that leaves the client's menu, beyond which the servers differ."""
        for count, key in enumerate(keys, 1):
            assert self.keys.ask(f"key {key}") == ["ok"]
            self.ours.tell("")
            if self.ours.events and self.ours.events[-1].startswith("menuevent leave"):
                break
        self.history.append(" ".join(keys[:count]))
        self.lcdd.press(*keys[:count])
        self.compare_events()


def wild_command(rng):
    """Mostly near a valid command. An item is named after its type."""
    pick = rng.choice
    kind = pick(list(OPTIONS))
    own = {**OPTIONS[kind], "-text": ["{A b}", "-x"], "-is_hidden": SWITCH,
           "-prev": ["_quit_", *OPTIONS], "-next": ["_none_", "_close_", *OPTIONS]}
    options = []
    for _ in range(rng.randint(0, 3)):
        table = own if rng.random() < 0.8 else OPTIONS[pick(["slider", "alpha", "action"])]
        name = pick(list(table))
        options += [name, pick(table[name] if rng.random() < 0.8 else ["x", "1x", "{}", "True"])]
    # Each has one home, since LCDd crashes once an item is deleted from a menu that it is not in.
    home = "menu" if kind in ("ring", "alpha") else '""'
    parent = pick([home, home, home, "nowhere"])
    words = pick([
        *[["menu_add_item", parent, kind, kind, *pick([[], ["Text"]]), *options]] * 3,
        *[["menu_set_item", parent, kind, *options]] * 6,
        ["menu_add_item", parent, "other", pick(["Menu", "button"])],
        ["menu_del_item", parent, kind], ["menu_set_main", pick(["_main_", "nowhere"])],
        ["menu_goto", "nowhere"],
    ])
    return " ".join(words[:-1] if rng.random() < 0.1 else words)


@pytest.mark.parametrize("seed", SEEDS)
def test_replies_to_seeded_commands(both, seed):
    rng = random.Random(seed)
    lines = [wild_command(rng) for _ in range(400)]
    both.tell(*lines[:10], "client_set -name Test", *lines[10:])


def seeded_menu(rng):
    """Returns the commands, and the items that can be entered. No menu is empty."""
    lines, parents, entered = [], ['""'], []
    for kind in rng.sample([*OPTIONS, "menu", "action"], 10):
        name = f"{kind}{len(lines)}"
        options = "".join(f" {option} {rng.choice(values)}"
                          for option, values in OPTIONS[kind].items()
                          if kind in ("ring", "ip") or rng.random() < 0.7)
        hidden = " -is_hidden true" * (len(lines) > 2 and rng.random() < 0.1)
        lines.append(f"menu_add_item {rng.choice(parents)} {name} {kind} Text{options}{hidden}")
        if kind == "menu":
            lines.append(f"menu_add_item {name} in_{name} action")
            parents.append(name)
        entered += [name] * (kind not in ("action", "checkbox", "ring"))
    names = [line.split()[2] for line in lines]
    for name in rng.sample(names, 4):
        link = "-prev" if name.startswith("menu") else rng.choice(["-prev", "-next"])
        target = rng.choice(["_quit_", "_close_", "_none_", *names])
        lines.append(f'menu_set_item "" {name} {link} {target}')
    return lines, entered


@pytest.mark.parametrize("seed", SEEDS)
def test_events_of_seeded_keys(both, seed):
    rng = random.Random(seed)
    lines, entered = seeded_menu(rng)
    both.tell("client_set -name Test", *lines)
    for place in ['""', '""', '""', *entered] * 2:
        both.tell(f"menu_goto {place}")
        both.press(rng.choices(["up", "down", "enter", "back"], [3, 4, 8, 0.5], k=80))


class Keypad:
    """A daemon with four keys, and no `remote_actions`."""

    def __init__(self, start_daemon, config):
        self.device = EvdevDevice(os.environ)
        config += "".join(f"[button {key}]\nevdev = {self.device.path}:{code}\npress = key {key}\n"
                          for key, code in KEY_CODES.items())
        self.daemon = start_daemon(config, env=self.device.env)

    def press(self, *keys):
        """Returns the line that is then pointed at, if any."""
        with self.daemon.connect() as link:
            link.ask("watch")
            for key in keys:
                self.device.press(KEY_CODES[key])
                while link.line() != f"* button {key} press":
                    pass
        return next((row for row in self.daemon.rows() if row.startswith(POINTER)), "")

    def open_menu(self):
        """Enter does nothing until a client has made one."""
        wait_for(lambda: self.press("enter"), self.daemon.rows)

    def choose(self, *labels):
        for label in labels:
            wait_for(lambda: label in self.press("down"), self.daemon.rows)
            self.press("enter")


@contextlib.contextmanager
def running(program, config, text, port, *arguments):
    config.write_text(text)
    with subprocess.Popen([program, "-f", "-c", config, "-p", str(port), *arguments]) as client:
        try:
            yield
        finally:
            client.terminate()


def test_lcdexec_runs_the_command_that_the_keys_choose(start_daemon, port, tmp_path):
    keypad = Keypad(start_daemon, lcdproc_section(port))
    daemon = keypad.daemon
    result = tmp_path / "result"
    with running("lcdexec", tmp_path / "lcdexec.conf", LCDEXEC.format(result), port,
                 "-a", "127.0.0.1"):
        keypad.open_menu()
        keypad.choose("Jobs", "Heating", "Off")
        wait_for(lambda: "successfully" in "".join(daemon.rows()), daemon.rows)
    assert result.read_text() == "off\n"


def test_the_system_monitors_menu_switches_its_screens(start_daemon, port, tmp_path):
    keypad = Keypad(start_daemon, lcdproc_section(port))
    daemon = keypad.daemon
    config = "[lcdproc]\nDisplayName=Monitor\n" + "".join(
        f"[{name}]\nActive={name == 'CPU'}\n" for _, name, _ in MONITOR_SCREENS)
    with running("lcdproc", tmp_path / "lcdproc.conf", config, port, "-s", "127.0.0.1"):
        wait_for(lambda: list(daemon.screens()) == ["lcdproc-C"], daemon.screens)
        keypad.open_menu()
        keypad.choose("Monitor", "Iface", f"{POINTER}CPU ")
        wait_for(lambda: len(daemon.screens()) == 1 and "lcdproc-C" not in daemon.screens(),
                 daemon.screens)


def test_only_configured_keys_reach_an_item(start_daemon, port):
    """The client itself may open its menu, but only the keys choose in it."""
    keypad = Keypad(start_daemon, lcdproc_section(port) + "[menu main]\nitems = own\n"
                    "[action own]\ncommand = say Ran\n")
    with greeted(port) as client, greeted(port) as other, keypad.daemon.connect() as link:
        client.do("client_set -name Test", 'menu_add_item "" a action Reboot', 'menu_goto ""')
        for line in ("key enter", "menu", "do a"):
            assert link.ask(line)[-1].startswith("error denied")
        other.do("client_set -name Other", 'menu_add_item "" b action')
        for line in ("menu_goto a", "menu_goto own", "menu_goto main", "menu_set_main main",
                     'menu_set_item "" b -next own', 'menu_set_item "" a -text Harmless'):
            assert other.tell(line)[0][0].startswith("huh? "), line
        client.tell("")
        assert client.events == ["menuevent enter _client_menu_"]
        keypad.choose("Reboot")
        client.wait_event("menuevent select a")


def test_a_menu_outlasts_a_reload_and_ends_with_its_client(start_daemon, port):
    config = REMOTE + lcdproc_section(port) + "[screen page]\nrow1 = Page\n"
    daemon = start_daemon(config)
    with greeted(port) as client:
        client.do("client_set -name Test", 'menu_add_item "" n numeric Count', "menu_goto n")
        assert daemon.reload(config)
        client.wait_event("menuevent leave n")
        daemon.do("say priority=alert for=forever Fire")
        assert "alert" in client.tell("menu_goto n")[0][0]
        daemon.do("dismiss all", "menu", "key enter")
        client.wait_event("menuevent enter _client_menu_")
    daemon.wait_rows("Page")
