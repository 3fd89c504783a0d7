"""The daemon on the rig, through its real /dev/i2c code: what reaches the glass."""

import subprocess
import time

import pytest

from bus import Bus
from harness import LCDMUXD, PATIENCE, free_port, run, wait_for
from daemon_on_bus import FURTHER_MODULES, MODULES, display_section, wait_glass

WHITE = (255, 255, 255)


@pytest.mark.parametrize("khz", [100, 400])
@pytest.mark.parametrize("module", MODULES)
def test_mqtt_nc_and_the_client_reach_the_glass(start_daemon, broker, module, khz):
    bus = Bus(module, khz)
    bus.recording = []
    daemon = start_daemon(display_section(bus) + broker.section() + """
[source room]
topic = sensors/room
[screen room]
row1 = {{ room.temperature }}°C
""", env=bus.env)
    broker.sync()
    broker.publish("sensors/room", '{"temperature": 21.5}')
    wait_glass(bus, "21.5°C")
    assert daemon.nc("say for=forever Tür zu\n") == "ok\n"
    wait_glass(bus, "T▒r zu" if module == "st7032-16x2" else "Tür zu")
    assert daemon.client("say", "priority=alert", "for=forever", "client").returncode == 0
    wait_glass(bus, "client")
    assert bus.lcd.faults == []
    assert daemon.status()["panel"] == "ok"
    assert max(len(written) for _, written in bus.recording) <= 32


@pytest.mark.parametrize("module", ["hd44780-16x2", "hd44780-16x4", "hd44780-40x2", "amc2004a",
                                    *FURTHER_MODULES])
def test_custom_glyphs_have_the_pixels_of_the_frame(start_daemon, module):
    bus = Bus(module)
    daemon = start_daemon(display_section(bus), env=bus.env)
    last = bus.lcd.module.rows
    for text in ("żółć€ЖЯЮ", "ЮЯЖéèêëï"):
        daemon.do(f"set page {last} {text}")
        dots = bytes.fromhex(daemon.do("get pixels")[-1].strip("|").replace(" ", ""))
        want = [tuple(dots[at:at + 8]) for at in range(0, 64, 8)]
        wait_for(lambda: bus.lcd.cells()[-1][:8] == want, lambda: bus.lcd.cells()[-1])
    assert bus.lcd.faults == []


def test_an_unchanged_frame_sends_nothing(start_daemon):
    bus = Bus("amc2004a")
    daemon = start_daemon(display_section(bus, "heal = off"), env=bus.env)
    daemon.do("set page 1 21.4")
    wait_glass(bus, "21.4")
    before = bus.bytes
    for _ in range(5):
        daemon.do("set page 1 21.4", "get")
    daemon.do("set page 1 21.5")
    wait_glass(bus, "21.5")
    # The bus address, and a control byte each for one command and one character.
    assert bus.bytes - before == 5


@pytest.mark.parametrize("module, wire_bytes", [
    ("aip31068-16x2", 5), ("st7032-16x2", 5), ("mc20805a", 11), ("hd44780-40x4", 11),
    ("mcp23008-16x2", 12), ("mcp23017-16x2", 12),
])
def test_a_digit_is_one_short_message(start_daemon, module, wire_bytes):
    bus = Bus(module)
    daemon = start_daemon(display_section(bus, "heal = off")
                          + "[screen page]\nrow1 = {{ var.n }}\n", env=bus.env)
    for digits in ("14", "15"):
        wait_for(lambda: daemon.status()["panel_bytes"])
        before = bus.calls, bus.bytes
        daemon.do(f"var n {digits}")
        wait_glass(bus, digits)
    assert (bus.calls - before[0], bus.bytes - before[1]) == (1, wire_bytes)


@pytest.mark.parametrize("module", ["wh2004a2", "st7032-16x2", "hd44780-40x4"])
def test_power_off_switches_every_controller_off_also_across_a_heal(start_daemon, module):
    bus = Bus(module, 400)
    controllers = getattr(bus.lcd, "halves", [bus.lcd])
    daemon = start_daemon(display_section(bus, "heal = 100ms"), env=bus.env)
    daemon.do("set page 1 Hello")
    wait_glass(bus, "Hello")
    daemon.do("power off")
    wait_for(lambda: not any(lcd.on for lcd in controllers))
    controllers[-1].on = True
    wait_for(lambda: not controllers[-1].on)
    daemon.do("power on")
    wait_glass(bus, "Hello")


@pytest.mark.parametrize("keys, booster, contrast", [
    ("", True, 35), ("supply = 5", False, 16), ("supply = 3.3 V\ncontrast = 63", True, 63),
])
def test_an_st7032_is_set_up_for_its_supply(start_daemon, keys, booster, contrast):
    bus = Bus("st7032-16x2")
    daemon = start_daemon(display_section(bus).replace("supply = 3.3", keys), env=bus.env)
    daemon.do("set page 1 Hello")
    wait_glass(bus, "Hello")
    assert (bus.lcd.booster, bus.lcd.contrast, bus.lcd.extended) == (booster, contrast, False)
    assert ("taken to run on 3.3 V" in daemon.log) == (not keys)


@pytest.mark.parametrize("module, khz, keys, rating", [
    ("wh2004a2", 1000, "", "400 kHz at most"),
    ("wh2004a2", 100, "interface = pcf8574", "rated for 400 kHz, and no parallel bus"),
    ("mc20805a", 400, "", "100 kHz at most"),
    ("mcp23008-16x2", 2000, "", "1.7 MHz at most"),
    ("aip31068-16x2", 100, "address = 0x3c", "only at 0x3e"),
])
def test_a_part_outside_its_rating_gets_a_warning(start_daemon, module, khz, keys, rating):
    bus = Bus(module, khz)
    start_daemon(display_section(bus, keys), env=bus.env).wait_log(rating)


def test_200_updates_a_second_reach_the_glass_at_max_fps_and_end_on_the_last(start_daemon):
    bus = Bus("amc2004a")
    daemon = start_daemon(display_section(bus, "max_fps = 5\nheal = off"), env=bus.env)
    daemon.do("set page 1 -")
    wait_glass(bus, "-")
    calls, started = bus.calls, time.monotonic()
    with daemon.connect() as link:
        for n in range(400):
            assert link.ask(f"set page 1 {n}") == ["ok"]
            time.sleep(max(0, started + n / 200 - time.monotonic()))  # the rate under test
    wait_glass(bus, "399")
    assert 2 < bus.calls - calls <= 5 * (time.monotonic() - started) + 1
    assert bus.lcd.faults == []


def sweeps_since(bus, picture):
    """The pictures of a sweep, among those from that one on."""
    return [rows for _, rows in bus.history[picture:] if "█" in "".join(rows)]


def test_the_saver_turns_every_cell_on_and_off_and_the_page_returns(start_daemon):
    bus = Bus("wh2004a2", 400)
    daemon = start_daemon(display_section(bus, "saver = 1s"), env=bus.env)
    daemon.do("set page 1 Steady")
    wait_glass(bus, "Steady")
    page = len(bus.history)
    wait_for(lambda: sweeps_since(bus, page))
    wait_glass(bus, "Steady")
    for row in range(4):
        for col in range(20):
            assert {"█", " "} <= {rows[row][col] for rows in sweeps_since(bus, page)}
    assert (bus.lcd.clears, bus.lcd.faults) == (0, [])


def test_a_clock_does_not_keep_the_saver_from_the_labels_beside_it(start_daemon):
    bus = Bus("wh2004a2", 400)
    start_daemon(display_section(bus, "saver = 1500ms")
                 + "[screen clock]\nrow1 = Time {{ now().second }}\n", env=bus.env)
    wait_for(lambda: sweeps_since(bus, 0))


@pytest.mark.parametrize("show, end", [
    (["say for=forever Urgent"], "dismiss"),
    (["screen fire priority=alert", "set fire 1 Urgent"], "del fire"),
])
def test_the_saver_waits_for_a_message_or_an_alert_to_end(start_daemon, show, end):
    bus = Bus("wh2004a2", 400)
    daemon = start_daemon(display_section(bus, "saver = 1s\nheal = 500ms"), env=bus.env)
    daemon.do("set page 1 Steady", *show)
    wait_glass(bus, "Urgent")
    urgent, heals = len(bus.history), daemon.status()["panel_heals"]
    wait_for(lambda: daemon.status()["panel_heals"] >= heals + 5)  # twice the saver's wait
    assert bus.history[urgent:] == []
    daemon.do(end)
    wait_for(lambda: sweeps_since(bus, urgent))


def test_the_light_goes_out_after_its_timeout_and_a_message_brings_it_back(start_daemon):
    bus = Bus("mc20805a")
    daemon = start_daemon(display_section(bus, "backlight_timeout = 1s"), env=bus.env)
    daemon.do("set page 1 Hello")
    wait_glass(bus, "Hello")
    wait_for(lambda: not bus.chip.light)
    daemon.do("say News")
    wait_for(lambda: bus.chip.light)


def test_the_backlight_and_the_goodbye_reach_a_backpack(start_daemon):
    bus = Bus("mc20805a")
    daemon = start_daemon(display_section(bus, "goodbye = Bye"), env=bus.env)
    daemon.do("set page 1 Hello", "backlight off")
    wait_glass(bus, "Hello")
    wait_for(lambda: not bus.chip.light)
    daemon.do("backlight on")
    wait_for(lambda: bus.chip.light)
    daemon.stop()
    wait_glass(bus, "Bye")
    assert bus.lcd.faults == []


def test_a_reload_moves_to_another_address(start_daemon):
    bus = Bus("amc0802b", address=0x3D)
    daemon = start_daemon(display_section(bus), env=bus.env)
    daemon.do("set page 1 Hello")
    daemon.wait_log("no answer from 0x3c")
    assert daemon.reload(display_section(bus, "address = 0x3d"))
    wait_glass(bus, "Hello")
    assert daemon.status()["panel"] == "ok"


@pytest.mark.parametrize("missing", [False, True])
def test_a_second_daemon_on_the_panel_is_refused(start_daemon, missing):
    bus = Bus("amc2004a")
    bus.missing = missing
    first = start_daemon(display_section(bus), env=bus.env)
    first.do("set page 1 First")
    config = first.folder / "second.conf"
    config.write_text(first.config_file.read_text().replace(str(first.port), str(free_port())))
    second = run(LCDMUXD, "-c", config, env=bus.env)
    assert second.returncode == 1
    assert f"another lcdmuxd already drives the panel on {bus.device} at 0x3c" in second.stderr
    bus.missing = False
    wait_glass(bus, "First")


def test_a_backpack_at_a_native_address_runs_with_a_hint(start_daemon):
    bus = Bus("mc20805a", address=0x3C)
    daemon = start_daemon(display_section(bus, "address = 0x3c"), env=bus.env)
    daemon.do("set page 1 Hello")
    wait_glass(bus, "Hello")
    assert "native I2C live at this address too" in daemon.log


@pytest.mark.parametrize("module, address", [("amc2004a", 0x3E), ("hd44780-16x2", 0x27)])
def test_the_probe_sends_no_data_and_its_section_works(start_daemon, tmp_path, module, address):
    bus = Bus(module, address=address)
    config = tmp_path / "probe.conf"
    config.write_text(display_section(bus))
    probe = run(LCDMUXD, "-c", config, "--probe", env=bus.env)
    assert probe.returncode == 0, probe.stderr
    assert bus.bytes == bus.calls == 16
    start_daemon(probe.stdout, env=bus.env).do("set page 2 Found")
    wait_glass(bus, "", "Found")
    assert bus.lcd.faults == []


def test_the_probe_says_when_nothing_answers(tmp_path):
    bus = Bus("amc2004a")
    bus.unplugged = True
    config = tmp_path / "probe.conf"
    config.write_text(display_section(bus))
    probe = run(LCDMUXD, "-c", config, "--probe", env=bus.env)
    assert probe.returncode == 1
    assert "no display answers" in probe.stdout


def test_the_pattern_on_the_glass_is_the_one_described(tmp_path):
    bus = Bus("amc0802b")
    config = tmp_path / "pattern.conf"
    config.write_text(display_section(bus))
    with subprocess.Popen([LCDMUXD, "-c", config, "--test-pattern"], env=bus.env,
                          stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            wait_glass(bus, "1°▒ABCD>", "2°▒EFGH>")
        finally:
            process.terminate()
        assert "|1°▄ABCD>|\n|2°▄EFGH>|" in process.communicate(timeout=PATIENCE)[0]
    assert process.returncode == 0
    assert bus.lcd.cells()[0][2] == (0, 0, 0, 0, 31, 31, 31, 31)
    assert bus.lcd.faults == []


@pytest.mark.parametrize("module", FURTHER_MODULES)
def test_every_module_shows_the_pattern_that_is_printed(tmp_path, module):
    bus = Bus(module)
    config = tmp_path / "pattern.conf"
    config.write_text(display_section(bus))
    with subprocess.Popen([LCDMUXD, "-c", config, "--test-pattern"], env=bus.env,
                          stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            lines = [process.stdout.readline() for _ in range(1 + bus.lcd.module.rows)]
            wait_glass(bus, *(line.strip("|\n").replace("▄", "▒") for line in lines[1:]))
            wait_for(lambda: getattr(bus.light or bus.chip, "color", WHITE) == WHITE)
        finally:
            process.terminate()
        process.communicate(timeout=PATIENCE)
    assert (process.returncode, bus.lcd.faults) == (0, [])
