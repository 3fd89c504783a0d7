"""Brightness and colour, from a command to a light chip, the plate's pins or a dimmer's files."""

import pytest

from bus import Bus
from harness import LCDMUXD, run, wait_for
from daemon_on_bus import display_section, wait_glass

GROVES = pytest.mark.parametrize("module", ["aip31068-16x2", "aip31068-16x2-v5"])
DARK, WHITE, RED, GREEN, BLUE = (0, 0, 0), (255, 255, 255), (255, 0, 0), (0, 255, 0), (0, 0, 255)


def wait_color(bus, color):
    light = bus.light or bus.chip
    wait_for(lambda: light.color == pytest.approx(color, abs=1.5), lambda: (light.color, color))


def wait_file(path, number):
    wait_for(lambda: path.read_text() == f"{number}\n", lambda: (path.read_text(), number))


def folder_with(path, **files):
    """Appears all at once, as in sysfs."""
    draft = path.with_name("draft")
    draft.mkdir()
    for name, number in files.items():
        (draft / name).write_text(f"{number}\n")
    return draft.rename(path)


@pytest.mark.parametrize("module", ["aip31068-16x2", "aip31068-16x2-v5", "mcp23017-16x2"])
def test_the_light_has_the_colour_of_what_shows(start_daemon, broker, module):
    bus = Bus(module)
    daemon = start_daemon(display_section(bus, "max_fps = 100") + broker.section(), env=bus.env)
    broker.sync()
    wait_color(bus, WHITE)
    daemon.do("screen bins color=green", "set bins 1 Bins")
    wait_color(bus, GREEN)
    broker.publish("lcd/say", '{"text": "Rain", "color": "#0000ff", "for": "1h"}')
    wait_color(bus, BLUE)
    for command, color in [("say priority=alert for=1h Fire", RED), ("dismiss all", GREEN),
                           ("power off", DARK), ("power on", GREEN), ("backlight off", DARK)]:
        daemon.do(command)
        wait_color(bus, color)
    wait_glass(bus, "Bins")
    assert bus.lcd.faults == []


def test_alerts_take_alert_color(start_daemon):
    bus = Bus("aip31068-16x2")
    daemon = start_daemon(display_section(bus, "alert_color = #0000ff"), env=bus.env)
    daemon.do("set leak 1 Leak", "screen leak priority=alert")
    wait_color(bus, BLUE)


def test_the_plate_shows_the_nearest_of_its_seven_colours(start_daemon):
    bus = Bus("mcp23017-16x2")
    daemon = start_daemon(display_section(bus, "max_fps = 100"), env=bus.env)
    for color, lit in [("#ffa000", (255, 255, 0)), ("#000010", BLUE), ("#ff4040", RED)]:
        daemon.do(f"color {color}")
        wait_color(bus, lit)


@GROVES
def test_brightness_follows_its_expression_a_topic_a_reload_and_a_restart(start_daemon, broker,
                                                                          module):
    bus = Bus(module)
    rest = broker.section() + "[server]\nstate_file = state\n"
    daemon = start_daemon(display_section(bus, "brightness = var.lux") + rest, env=bus.env)
    broker.sync()
    daemon.do("var lux 50")
    wait_color(bus, (64, 64, 64))
    daemon.do("var lux 1")
    wait_for(lambda: bus.light.color == (1, 1, 1), lambda: bus.light.color)
    broker.publish("lcd/brightness/set", "0")
    wait_for(lambda: bus.light.color == DARK)
    daemon.do("brightness 50")
    assert daemon.reload(display_section(bus, "color = #ff0080") + rest)
    wait_color(bus, (64, 0, 32))
    daemon.stop()
    bus.disturb()
    daemon.start()
    wait_color(bus, (64, 0, 32))


@GROVES
def test_a_missing_light_chip_is_one_warning_and_the_text_goes_on(start_daemon, module):
    bus = Bus(module)
    config = display_section(bus, "light_address = 0x60\nheal = 100ms")
    daemon = start_daemon(config, env=bus.env)
    daemon.do("set page 1 Unlit", "color blue")
    wait_glass(bus, "Unlit")
    wait_for(lambda: daemon.status()["panel_heals"] >= 2)
    status = daemon.status()
    assert status["panel_faults"] == 0 and "light chip at 0x60" in status["light_problem"]

    bus.light.address = 0x60
    wait_color(bus, BLUE)
    daemon.wait_log("the light is back")
    assert daemon.log.count("light fault") == 1 and "light_problem" not in daemon.status()


def test_an_unchanged_light_is_left_alone(start_daemon):
    bus = Bus("aip31068-16x2")
    daemon = start_daemon(display_section(bus, "heal = off\nmax_fps = 100"), env=bus.env)
    daemon.do("set page 1 0")
    wait_glass(bus, "0")
    wait_color(bus, WHITE)
    bus.recording = []
    for digit in "123":
        daemon.do(f"set page 1 {digit}")
        wait_glass(bus, digit)
    assert [address for address, _ in bus.recording] == [0x3E] * 3


def test_an_led_dims_a_module_whose_light_has_no_switch(start_daemon, tmp_path):
    bus, led = Bus("amc2004a"), folder_with(tmp_path / "led", brightness=0, max_brightness=200)
    daemon = start_daemon(display_section(bus, f"max_fps = 100\ndimmer = {led}/"), env=bus.env)
    wait_file(led / "brightness", 200)
    for command, level in [("brightness 50", 50), ("backlight off", 0), ("backlight on", 50),
                           ("brightness 1", 1), ("power off", 0), ("power on", 1)]:
        daemon.do(command)
        wait_file(led / "brightness", level)


@pytest.mark.parametrize("period, full", [(0, 1_000_000), (40_000, 40_000)])
def test_a_pwm_channel_is_exported_and_keeps_a_period_that_is_set(start_daemon, tmp_path, period,
                                                                  full):
    bus, chip = Bus("mc20805a"), folder_with(tmp_path / "pwmchip0", export="")
    daemon = start_daemon(display_section(bus, f"dimmer = {chip}/pwm1"), env=bus.env)
    wait_file(chip / "export", 1)
    channel = folder_with(chip / "pwm1", period=period, duty_cycle=0, enable=0)
    daemon.do("brightness 50")
    wait_file(channel / "duty_cycle", full // 4)
    wait_file(channel / "enable", 1)
    wait_file(channel / "period", full)


def test_a_dimmer_that_comes_late_is_named_and_then_used(start_daemon, tmp_path):
    bus = Bus("mc20805a")
    daemon = start_daemon(display_section(bus, f"heal = off\ndimmer = {tmp_path}/led"), env=bus.env)
    daemon.do("set page 1 Text")
    wait_glass(bus, "Text")
    daemon.wait_log("is no PWM channel, LED or backlight")
    led = folder_with(tmp_path / "led", brightness=0, max_brightness=255)
    wait_file(led / "brightness", 255)
    daemon.wait_log("the light is back")


@pytest.mark.parametrize("module", ["mcp23008-16x2", "hd44780-40x4"])
def test_a_plain_light_is_switched_and_ignores_brightness_and_colour(start_daemon, module):
    bus = Bus(module)
    daemon = start_daemon(display_section(bus), env=bus.env)
    daemon.do("brightness 10", "color #000000", "set page 1 Lit")
    wait_glass(bus, "Lit")
    assert bus.chip.light
    daemon.do("backlight off")
    wait_for(lambda: not bus.chip.light)
    assert bus.lcd.faults == []


@pytest.mark.parametrize("keys, advice", [
    ("light_chip = pca9632", "use none, pca9633 or ktd2026"),
    ("light_address = 0x60", "needs a light_chip"),
    ("light_chip = pca9633\nlight_address = 0xc4", "use 0x62"),
    ("light_chip = ktd2026\nlight_address = 0x3e", "usually at 0x30"),
    ("dimmer = pwm0", "give its folder"),
    ("contrast = 30", "only model st7032"),
])
def test_mistakes_say_what_to_try(tmp_path, keys, advice):
    (tmp_path / "c").write_text(f"[display]\nmodel = aip31068\ndevice = /dev/i2c-1\n{keys}\n")
    result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert result.returncode == 1 and advice in result.stderr


def test_an_st7032_refuses_another_rom(tmp_path):
    (tmp_path / "c").write_text("[display]\nmodel = st7032\nrom = a02\n")
    result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert result.returncode == 1 and "a ROM of its own" in result.stderr
