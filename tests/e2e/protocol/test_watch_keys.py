"""The keys of `lcdmux watch`, on a terminal of its own."""

import contextlib
import os
import pty
import select
import signal
import subprocess
import termios

import pytest

from harness import LCDMUX, PATIENCE, wait_for

MENU = """
[menu main]
items = first, second
[action first]
label = First
command = var chosen first
[action second]
label = Second
command = var chosen second
[screen page]
row1 = Chose {{ var.chosen }}
"""
UP, DOWN, RIGHT, LEFT = (f"\x1b[{letter}" for letter in "ABCD")


class Watch:
    def __init__(self, daemon):
        self.ours, self.theirs = pty.openpty()
        self.usual_mode, self.seen = self.mode(), b""
        self.process = subprocess.Popen(
            ["setsid", "--ctty", LCDMUX, "-H", f"127.0.0.1:{daemon.port}", "watch"],
            stdin=self.theirs, stdout=self.theirs, stderr=self.theirs)

    def mode(self):
        return termios.tcgetattr(self.theirs)

    def type(self, keys):
        os.write(self.ours, keys.encode())

    def wait_text(self, text):
        def has_come():
            while select.select([self.ours], [], [], 0)[0]:
                self.seen += os.read(self.ours, 65536)
            return text.encode() in self.seen

        wait_for(has_come, lambda: self.seen)
        self.seen = self.seen.partition(text.encode())[2]


@contextlib.contextmanager
def watching(daemon):
    watch = Watch(daemon)
    try:
        watch.wait_text("Chose --")
        yield watch
    finally:
        watch.process.kill()
        watch.process.wait()
        os.close(watch.ours)
        os.close(watch.theirs)


def test_arrows_work_a_menu(start_daemon):
    with watching(start_daemon(MENU + "[server]\nremote_actions = yes\n")) as watch:
        for keys, shown in [("\r", ">First"), (DOWN, ">Second"), ("x\x1b[5~" + UP, ">First"),
                            ("\x7f", "Chose --"), (RIGHT + "\x1bOB", ">Second"),
                            ("\r" + LEFT, "Chose second")]:
            watch.type(keys)
            watch.wait_text(shown)


def test_a_double_press_does_not_answer_the_question(start_daemon):
    daemon = start_daemon(MENU.replace("= First", "= First\nconfirm = yes")
                          + "[server]\nremote_actions = yes\n")
    with watching(daemon) as watch:
        watch.type("\r\r\r" + DOWN)
        watch.wait_text(" No ")
    assert daemon.status()["actions_done"] == 0


def test_a_refusal_names_the_setting_and_the_picture_goes_on(start_daemon):
    daemon = start_daemon(MENU)
    with watching(daemon) as watch:
        watch.type(DOWN)
        watch.wait_text("remote_actions")
        daemon.do("var chosen nothing")
        watch.wait_text("Chose nothing")


@pytest.mark.parametrize("keys, status", [("q", 0), ("\x03", -signal.SIGINT), ("", 3)])
def test_the_terminal_is_left_as_it_was(start_daemon, keys, status):
    daemon = start_daemon(MENU)
    with watching(daemon) as watch:
        assert watch.mode() != watch.usual_mode
        if keys:
            watch.type(keys)
        else:
            daemon.stop()
        assert watch.process.wait(PATIENCE) == status
        assert watch.mode() == watch.usual_mode
