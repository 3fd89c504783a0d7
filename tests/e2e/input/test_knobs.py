"""Encoders and input devices, through the daemon's real system calls and virtual devices."""

import os
import random
import re
from pathlib import Path

import pytest

from buttons import Buttons
from evdev_device import (EV_ABS, EV_KEY, EV_REL, EV_SYN, EVENT, KEY_DOWN, KEY_ENTER, KEY_UP,
                          REL_WHEEL, REL_WHEEL_HI_RES, REL_X, SYN_DROPPED, EvdevDevice)
from harness import LCDMUXD, run, wait_for

A, B = 17, 27
GPIO = f"[encoder knob]\ngpio = /dev/gpiochip0:{A},{B}\n"
COUNTER = """
[server]
remote_actions = yes
[screen still]
row1 = Still
[action level]
label = Level
value = 500
range = 0, 999, 1
command = next
[menu main]
items = level
timeout = 1h
"""


@pytest.fixture
def chip():
    return Buttons(os.environ)


@pytest.fixture
def device():
    return EvdevDevice(os.environ)


def start_counting(daemon):
    """The value that is being edited counts the steps."""
    daemon.do("menu", "key enter")
    wait_count(daemon, 0)
    return daemon


def wait_count(daemon, steps):
    wait_for(lambda: re.findall(r"\d+", "".join(daemon.rows())) == [str(500 + steps)], daemon.rows)


def keys_heard(link, until):
    return [line[9:] for line in iter(link.line, f"* button {until}") if "* button " in line]


def test_a_fast_turn_loses_no_step_and_bounce_adds_none(start_daemon, chip):
    daemon = start_counting(start_daemon(COUNTER + GPIO, env=chip.env))
    rng, position = random.Random(1), 0
    with daemon.connect() as link:
        before = daemon.status()["commands"]
        turns = [rng.randint(-30, 30) for _ in range(20)] + [200]
        for steps in turns:
            chip.turn(A, B, steps, lambda: rng.choice([0, 0, 1, 3]))
            position += steps
            # Up to the last edge of a step, and back: the knob was only touched.
            for line, down in [(A, 1), (B, 1), (A, 0), (A, 1), (B, 0), (A, 0)]:
                chip.set(line, down)
        link.ask("watch")
        while str(500 + position) not in link.line():
            pass
    assert daemon.status()["commands"] - before == sum(map(abs, turns)) + 2


def test_a_reversed_knob_that_clicks_twice_a_period(start_daemon, chip):
    keys = "reverse = yes\nsteps_per_period = 2\n"
    daemon = start_counting(start_daemon(COUNTER + GPIO + keys, env=chip.env))
    chip.turn(A, B, 3, lambda: 1)
    wait_count(daemon, -6)


def test_a_knob_that_clicks_at_every_edge_may_rest_anywhere(start_daemon, chip):
    daemon = start_counting(start_daemon(COUNTER + GPIO + "steps_per_period = 4\n", env=chip.env))
    chip.turn(A, B, 3, lambda: 1)
    chip.set(A, 1)
    wait_count(daemon, 13)
    chip.unplug()
    daemon.wait_log("has gone")
    chip.plug_in()
    wait_for(lambda: not daemon.status().get("input_problem"))  # it has read where the knob rests
    chip.set(B, 1)
    wait_count(daemon, 14)
    chip.set(B, 0)
    chip.set(A, 0)
    wait_count(daemon, 12)


@pytest.mark.parametrize("press", ["key enter", "do ok"])
def test_a_double_press_does_not_answer_the_question(start_daemon, device, press):
    daemon = start_daemon(f"[button ok]\nevdev = {device.path}:KEY_ENTER\npress = {press}\n"
                          "[action ok]\ncommand = key enter\n[server]\nremote_actions = yes\n"
                          "[action door]\nconfirm = yes\ncommand = brightness 7\n"
                          "[menu main]\nitems = door\n", env=device.env)
    with daemon.connect() as link:
        link.ask("watch")
        daemon.do("menu")
        device.send(*[(EV_KEY, KEY_ENTER, down) for down in (1, 0, 1, 0)])
        keys_heard(link, until="ok press")
        keys_heard(link, until="ok press")
    assert "Yes?" in "".join(daemon.rows()) and daemon.status()["brightness"] != 7
    wait_for(lambda: device.press(KEY_ENTER) or daemon.status()["brightness"] == 7)


def test_a_knob_works_again_when_its_chip_returns(start_daemon, chip):
    daemon = start_counting(start_daemon(COUNTER + GPIO, env=chip.env))
    chip.turn(A, B, 1)
    wait_count(daemon, 1)
    chip.unplug()
    daemon.wait_log("encoder knob: /dev/gpiochip0 has gone")
    chip.plug_in()
    chip.turn(A, B, 2)
    wait_count(daemon, 3)


def sections_on(device, axis=""):
    return (f"[encoder knob]\nevdev = {device.path}{axis}\n"
            f"[button up]\nevdev = {device.path}:KEY_UP\npress = key up\n"
            f"[button ok]\nevdev = {device.path}:{KEY_ENTER}\npress = ping\n")


def test_one_device_serves_a_knob_and_keys_across_unplugging_and_a_reload(start_daemon, device):
    daemon = start_counting(start_daemon(COUNTER + sections_on(device), env=device.env))
    device.turn(300)
    device.send((EV_REL, REL_WHEEL, -7), (EV_REL, REL_WHEEL_HI_RES, -840), (EV_KEY, KEY_UP, 1),
                (EV_KEY, KEY_UP, 2), (EV_KEY, KEY_UP, 2), (EV_KEY, KEY_UP, 0))
    device.press(KEY_DOWN)
    wait_count(daemon, 294)

    device.send((EV_KEY, KEY_UP, 1))
    device.unplug()
    assert "plug it in" in wait_for(lambda: daemon.status().get("input_problem"))
    device.plug_in()
    device.send((EV_KEY, KEY_UP, 0), (EV_REL, REL_X, -100))
    wait_count(daemon, 194)
    assert "input_problem" not in daemon.status() and daemon.log.count("encoder knob:") == 1

    assert daemon.reload(COUNTER + sections_on(device, ":REL_WHEEL"))
    device.await_reader()
    start_counting(daemon)
    device.send((EV_REL, REL_X, 9), (EV_REL, REL_WHEEL, 2))
    wait_count(daemon, 2)


def test_long_presses_and_a_release_that_the_kernel_dropped(start_daemon, device):
    daemon = start_daemon(sections_on(device), env=device.env)
    with daemon.connect() as link:
        link.ask("watch")
        device.send((EV_KEY, KEY_UP, 1), (EV_SYN, SYN_DROPPED, 0))
        device.send((EV_KEY, KEY_ENTER, 1))
        assert keys_heard(link, until="ok long_press") == ["up press"]
        device.send((EV_KEY, KEY_ENTER, 0))
        device.press(KEY_UP)
        assert keys_heard(link, until="up press") == []


def test_devices_that_do_not_fit_are_explained(start_daemon, device):
    daemon = start_daemon(sections_on(device) + f"[button mute]\nevdev = {device.path}:key_mute\n"
                          "[button null]\nevdev = /dev/null:KEY_A\n", env=device.env)
    daemon.wait_log(f"button mute: {device.path} has no such key")
    daemon.wait_log("button null: /dev/null is not an event device")
    device.send((EV_ABS, 0, 1), (EV_ABS, 0, 2))
    daemon.wait_log("add relative_axis=1")


def test_events_can_come_through_a_pipe(start_daemon, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    daemon = start_counting(start_daemon(f"{COUNTER}[encoder knob]\nevdev = {tmp_path}/pipe\n"))
    for count in (1, 2):
        (tmp_path / "pipe").write_bytes(EVENT.pack(0, 0, EV_REL, REL_X, 1))
        wait_count(daemon, count)


def test_idle_inputs_arm_no_timer(start_daemon, chip):
    device = EvdevDevice(chip.env)
    daemon = start_daemon("[screen a]\nrow1 = A\n" + GPIO.replace("knob", "other")
                          + "[button b]\ngpio = /dev/gpiochip0:4\n" + sections_on(device),
                          env=device.env)
    chip.turn(A, B, 1)
    chip.press(4)
    device.press(KEY_ENTER)

    def sleeps_for_good():
        """libevent waits on a timer of the monotonic clock, which is 1."""
        infos = [path.read_text() for path in Path(f"/proc/{daemon.process.pid}/fdinfo").iterdir()]
        return ["it_value: (0, 0)" in info for info in infos if "clockid: 1" in info] == [True]

    wait_for(sleeps_for_good)


@pytest.mark.parametrize("text, advice", [
    ("[encoder k]", "needs one of gpio and evdev"),
    ("[encoder k]\ngpio = /dev/gpiochip0:17", "two lines"),
    ("[encoder k]\ngpio = /dev/gpiochip0:4, 4", "two lines"),
    ("[encoder k]\nevdev = /dev/input/event0:REL_WEEL", "did you mean REL_WHEEL"),
    ("[encoder k]\nevdev = /dev/input/event0\nsteps_per_period = 2", "overlay"),
    (GPIO + "steps_per_period = 3", "1, 2 or 4"),
    ("[button b]", "has no gpio"),
    ("[button b]\nplate = up\ngpio = /dev/gpiochip0:1", "several"),
    ("[button b]\nevdev = /dev/input/by-path/usb-0:1.2:1.0-event-kbd", "DEVICE:KEY"),
    ("[button b]\nevdev = /dev/input/event0:enter", "did you mean KEY_ENTER"),
    ("[display]\nmodel = mc20805a\ndevice = /dev/i2c-1\n[button b]\nplate = up", "mcp23017"),
])
def test_mistakes_say_what_to_try(tmp_path, text, advice):
    (tmp_path / "c").write_text(text)
    result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert result.returncode == 1 and advice in result.stderr
