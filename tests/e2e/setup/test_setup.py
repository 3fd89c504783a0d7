"""`lcdmuxd --setup`, answered as a user would: the display, the files, and the service."""

import signal
import stat
import urllib.error
import urllib.request

import pytest

from bus import Bus
from harness import LCDMUX, LCDMUXD, run

BY_HAND = """# My display
[display]
model = amc2004a   # the old one
device = /dev/i2c-1
max_fps = 5

[screen mine]
row1 = Mine
"""


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def finish(session, web="n"):
    session.skip_servers()
    session.answer("Open the web view", web)
    shown = session.answer("Write this")
    assert session.end() == 0, session.screen
    return shown


def with_service(machine):
    machine.program("systemctl", '[ "$1" != show ] || echo "LoadState=loaded ActiveState=active '
                    f'ExecStart=lcdmuxd -c {machine.config_file} ;"')


def test_from_nothing_to_a_display_and_a_guarded_editor(machine, restart):
    bus = Bus("hd44780-20x4")
    bus.bystanders = {0x23: bytearray()}
    session = machine.setup(env=bus.env)
    assert "0x23 on /dev/i2c-1 (may well be a light sensor" in session.prompt("Which is")
    session.take_backpack("16x2")
    session.choose("What does it show?", "rows that are cut short")
    session.choose("What size", "20x4")
    promised = session.choose("What does it show?", "exactly that")
    assert all(row[3:] in promised for row in bus.lcd.text()), bus.lcd.text()
    assert machine.files() == {}
    shown = finish(session, web="y")

    token = (machine.etc / "web-token").read_text().strip()
    assert "+ size = 20x4" in shown and "+ edit = yes" in shown and token not in shown
    assert session.page_address() == f"http://127.0.0.1:4479/#token={token}"
    assert {name: mode(machine.etc / name) for name in machine.files()} == {
        "lcdmux.conf": 0o644, "web-token": 0o600, "conf.d": 0o755, "conf.d/display.conf": 0o644,
        "conf.d/web.conf": 0o644, "conf.d/server.conf": 0o644}

    restart(bus.env)
    assert run(LCDMUX, "-H", "127.0.0.1", "say", "Hello").returncode == 0
    bus.wait(lambda rows: "Hello" in "".join(rows), 60)
    assert not bus.lcd.faults and not bus.bystanders[0x23]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="401"):
        opener.open("http://127.0.0.1:4479/v1/pages")
    opener.addheaders = [("Authorization", f"Bearer {token}")]
    assert opener.open("http://127.0.0.1:4479/v1/pages").status == 200


@pytest.mark.parametrize("module, looks, answers, keys", [
    ("amc2004a", "AMC2004A", [], "model = amc2004a"),
    ("sh1106-128x64", '1.3"', [], "model = sh1106"),
    ("ssd1306-128x32", "small OLED", [("What size", "128x32")], "size = 128x32"),
    ("st7032-16x2", "thin glass", [("What size", "16x2"), ("supply", "3.3")], "supply = 3.3"),
    ("mcp23017-16x2", "five keys", [], "interface = mcp23017"),
    ("aip31068-16x2", "Grove", [], "light_address = 0x62"),
])
def test_each_family_is_found_and_then_driven(machine, restart, module, looks, answers, keys):
    bus = Bus(module, khz=400)
    session = machine.setup(env=bus.env)
    session.choose("Which is the display?", f"{bus.address:#x}")
    session.choose("look like", looks)
    for question, choice in answers:
        session.choose(question, choice)
    session.answer("Send a test pattern", "y")
    if bus.light:
        session.answer("change colour")
        session.answer("answers at 0x62", "y")
    session.choose("What does it show?", "exactly that")
    pattern = bus.lcd.text()
    assert len(set("".join(pattern))) > 1
    assert keys in finish(session)
    restart(bus.env)
    bus.wait(lambda rows: rows != pattern, 60)
    assert not bus.lcd.faults


def test_no_data_goes_to_an_address_without_consent(machine):
    bus = Bus("hd44780-16x2")
    bus.unplugged, bus.bystanders = True, {0x27: bytearray(), 0x38: bytearray()}
    session = machine.setup(env=bus.env)
    for question in ("Which is the display?", "look like", "What size"):
        session.answer(question)
    session.answer("relay board instead")
    session.choose("Which is the display?", "go on without")
    session.skip_servers()
    session.answer("Open the web view", "n")
    session.answer("Write this", "n")
    assert session.end() == 1
    assert bus.bystanders == {0x27: b"", 0x38: b""} and machine.files() == {}


def test_a_cure_is_tried_and_kept(machine):
    bus = Bus("hd44780-16x2")
    session = machine.setup(env=bus.env)
    session.take_backpack("16x2")
    session.answer("What does it show?", "99")
    session.answer("a number from 1 to", "2")
    session.choose("Trying rom = a02", "exactly that")
    assert "+ rom = a02" in finish(session)


def test_a_key_is_changed_where_it_stands_and_a_second_run_changes_nothing(machine):
    bus = Bus("hd44780-16x2")
    machine.config_file.write_text(BY_HAND)
    machine.config_file.chmod(0o640)
    session = machine.setup(env=bus.env)
    session.answer("Keep the display, amc2004a", "n")
    session.take_backpack("16x2")
    session.choose("What does it show?", "exactly that")
    assert "  - model = amc2004a   # the old one\n  + model = hd44780" in finish(session, web="y")
    assert machine.config_file.read_text() == BY_HAND.replace("amc2004a", "hd44780")
    assert mode(machine.config_file) == 0o640

    files, sent, again = machine.files(), bus.bytes, machine.setup(env=bus.env)
    again.answer("Keep the display, hd44780")
    again.skip_servers()
    again.answer("Keep the web view and its token?")
    assert again.end() == 0 and "Nothing was changed" in again.screen
    assert (machine.files(), bus.bytes) == (files, sent)
    assert again.page_address() == session.page_address()


def test_input_that_ends_at_any_question_changes_nothing(machine):
    bus = Bus("hd44780-16x2", khz=400)
    machine.config_file.write_text(BY_HAND)
    before = machine.files()
    answers = "n\n1\n1\n1\ny\n1\nn\nn\ny\ny\n"

    def fed(text):
        return run(LCDMUXD, "--setup", "-c", machine.config_file, input=text,
                   env={**bus.env, "PATH": str(machine.bin)})

    for end in [*range(0, len(answers), 2), len(answers) - 1]:
        assert (fed(answers[:end]).returncode, machine.files()) == (1, before), end
    assert fed(answers).returncode == 0 and "web-token" in machine.files()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGHUP])
def test_a_signal_gives_back_the_service_and_the_echo(machine, ending):
    with_service(machine)
    session = machine.setup(env=Bus("hd44780-16x2").env)
    session.take_backpack("16x2")
    session.choose("What does it show?", "exactly that")
    session.answer("MQTT broker?", "n")
    session.answer("Home Assistant?")
    session.answer("Look on the local network", "n")
    session.answer("Address of", "127.0.0.1")
    session.prompt("Token to send to http://127.0.0.1:8123")
    assert not session.echoes
    session.process.send_signal(ending)
    assert session.end() == 1 and session.echoes and machine.files() == {}
    assert machine.calls()[1:] == [f"systemctl {verb} lcdmuxd.service"
                                   for verb in ("stop", "start")]


def test_i2c_is_turned_on_and_the_service_restarted(machine):
    with_service(machine)
    machine.program("raspi-config", "echo 1")
    machine.program("dtparam")
    machine.program("modprobe")
    session = machine.setup(env=Bus("hd44780-16x2").env)
    session.answer("I2C is turned off")
    session.take_backpack("16x2")
    session.choose("What does it show?", "exactly that")
    assert "state_file = /var/lib/lcdmux/state" in finish(session, web="y")
    assert machine.calls()[1:] == [
        "raspi-config nonint get_i2c", "dtparam i2c_arm=on", "modprobe i2c-dev",
        "systemctl stop lcdmuxd.service", "raspi-config nonint do_i2c 0",
        "systemctl restart lcdmuxd.service"]


def test_a_further_panel_gets_ports_and_a_service_of_its_own(machine):
    with_service(machine)
    bus = Bus("hd44780-16x2")
    bus.missing = True
    session = machine.setup("--instance", "hall", env=bus.env)
    session.answer("No display answers")
    shown = finish(session, web="y")
    for line in ("127.0.0.1:4480", "0.0.0.0:4481", "/var/lib/lcdmux-hall/state"):
        assert line in shown
    assert machine.calls()[1:] == [f"systemctl {verb} lcdmuxd@hall.service"
                                   for verb in ("enable", "restart")]


@pytest.mark.parametrize("obstacle", ["a file that cannot be written", "a clash"])
def test_all_is_taken_back_after(machine, obstacle):
    machine.config_file.write_text(BY_HAND.replace("max_fps = 5", "interface = mcp23017")
                                   .replace("amc2004a", "hd44780\nsize = 16x2"))
    (machine.etc / "conf.d").mkdir()
    if obstacle == "a clash":
        (machine.etc / "conf.d/keys.conf").write_text("[button up]\nplate = up\npress = next\n")
    else:
        (machine.etc / "conf.d/web.conf.new").mkdir()
    before = machine.files()
    session = machine.setup(env=Bus("hd44780-16x2").env)
    session.answer("Keep the display", "n")
    session.take_backpack("16x2")
    session.choose("What does it show?", "exactly that")
    session.skip_servers()
    session.answer("Open the web view")
    session.answer("Write this")
    assert session.end() == 1 and machine.files() == before, session.screen
    assert ("keys.conf:" if obstacle == "a clash" else "cannot write") in session.screen


def test_a_faulty_configuration_is_named_and_the_service_goes_on_trying(machine):
    with_service(machine)
    machine.config_file.write_text("[screen mine]\nrwo1 = Mine\n")
    session = machine.setup(env=Bus("hd44780-16x2").env)
    assert "lcdmux.conf:2" in session.answer("these mistakes. Go on?", "y")
    session.take_backpack("16x2")
    session.choose("What does it show?", "exactly that")
    session.skip_servers()
    session.answer("Open the web view", "n")
    session.answer("Write this")
    assert session.end() == 1 and "Mend the lines above" in session.screen
    assert b"model = hd44780" in machine.files()["conf.d/display.conf"]
    assert machine.calls()[-1] == "systemctl start lcdmuxd.service"


def test_files_from_windows_keep_their_lines(machine):
    text = BY_HAND.replace("Mine", "Küche").replace("\n", "\r\n").rstrip()
    machine.config_file.write_text(text, encoding="utf-8-sig", newline="")
    session = machine.setup(env=Bus("hd44780-16x2").env)
    session.answer("Keep the display, amc2004a on /dev/i2c-1?", "n")
    session.take_backpack("16x2")
    session.choose("What does it show?", "exactly that")
    finish(session)
    assert machine.config_file.read_bytes().decode("utf-8-sig") == text.replace("amc2004a",
                                                                                "hd44780")
