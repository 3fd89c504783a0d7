"""The daemon on the rig, through its real /dev/i2c code: what reaches the glass."""

import subprocess
import time

import pytest

from bus import Bus
from harness import LCDMUXD, PATIENCE, free_port, run, wait_for
from wired import display_section, wait_glass


@pytest.mark.parametrize("khz", [100, 400])
@pytest.mark.parametrize("module", ["amc2004a", "amc0802b", "wh2004a2", "mc20805a"])
def test_mqtt_nc_and_the_client_reach_the_glass(start_daemon, broker, module, khz):
    bus = Bus(module, khz)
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
    wait_glass(bus, "Tür zu")
    assert daemon.client("say", "priority=alert", "for=forever", "client").returncode == 0
    wait_glass(bus, "client")
    assert bus.lcd.faults == []
    assert daemon.status()["panel"] == "ok"


@pytest.mark.parametrize("module", ["hd44780-16x2", "hd44780-16x4", "hd44780-40x2", "amc2004a"])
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
