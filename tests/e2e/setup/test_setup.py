"""`lcdmuxd --setup`, answered as a user would: the display, the files, and the service."""

import os
import shutil
import signal
import stat
import urllib.error
import urllib.request

import pytest

from bus import Bus
from daemon_on_bus import display_section
from harness import LCDMUX, LCDMUXD, run, wait_for
from spi_bus import SpiBus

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


def with_i2c_off(machine, boot_is_writable=True):
    state = machine.bin / "i2c-is-on"
    edit = f": >{state}" if boot_is_writable else ":"
    machine.program("raspi-config",
                    f'if [ "$2" = do_i2c ]; then {edit}; else [ -e {state} ]; echo $?; fi')
    machine.program("dtparam")
    machine.program("modprobe")


def with_buses(names):
    """A wrapper under which a program sees only these devices, with these names in sysfs."""
    steps = [f"PATH={os.environ['PATH']}", "mount -t tmpfs none /dev",
             "mount -t tmpfs none /sys/class"]
    for number, name in names.items():
        folder = f"/sys/class/i2c-dev/i2c-{number}"
        steps += [f"touch /dev/i2c-{number}", f"mkdir -p {folder}", f"echo '{name}' >{folder}/name"]
    return (shutil.which("unshare"), "--mount", "/bin/sh", "-c",
            f'({" && ".join(steps)}) && exec "$@"', "sh")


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
    ("sh1106-128x64", '1.3"', [], "message_font = auto"),
    ("ssd1306-128x32", "small OLED", [("What size", "128x32")], "size = 128x32"),
    ("ssd1306-72x40", "tiny OLED", [("What size", "72x40")], "size = 72x40"),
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


def test_the_editors_address_works_where_there_is_only_ipv6(machine, restart):
    made = run("sh", "-ec", "ip link add lan up type veth peer far; ip link set far up; "
               "ip address add fd00::5/64 dev lan nodad")
    if made.returncode != 0:
        pytest.skip(f"this kernel lacks veth or IPv6: {made.stderr}")
    wait_for(lambda: "state UP" in run("ip", "link", "show", "lan").stdout)
    bus = Bus("hd44780-20x4")
    session = machine.setup(env=bus.env)
    session.take_backpack("20x4")
    session.choose("What does it show?", "exactly that")
    finish(session, web="y")
    assert session.page_address().startswith("http://[fd00::5]:4479/#token=")
    restart(bus.env)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert opener.open(session.page_address()).status == 200


def test_an_oled_on_spi_is_described_mended_and_then_driven(machine, restart):
    bus = SpiBus("sh1107-128x128")
    bus.keeps_bias, bus.missing, bus.lcd.first_column = False, True, 96
    session = machine.setup(env=bus.env)

    def name_device():
        session.choose("No display answers", "on SPI")
        assert "backpack" not in session.choose("look like", "square OLED")
        session.answer("What size")
        session.answer("The SPI device", bus.device)

    def has_outline():
        return all(row[0] == row[-1] == "#" for row in bus.lcd.pixels())

    name_device()
    assert "turn SPI on" in session.prompt("No display answers")
    bus.missing = False
    name_device()
    session.answer("The GPIO chip")
    session.answer("Their GPIO lines")
    session.prompt("Send a test pattern")
    assert bus.resets == bus.lcd.on == 0
    session.answer("Send a test pattern", "y")
    session.prompt("What does it show?")
    assert bus.lcd.on and not has_outline()
    session.choose("What does it show?", "wrapped around")
    session.prompt("Trying column_offset = 96")
    assert has_outline()
    session.choose("What does it show?", "exactly that")
    assert "+ pins = dc=24, reset=25" in finish(session)
    restart(bus.env)
    bus.wait(lambda rows: "#" in "".join(rows), 60)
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


@pytest.mark.parametrize("module, looks, questions, advice", [
    ("amc2004a", "AMC2004A", [], ["potentiometer on V0", "5 V"]),
    ("amc0802b", "SDA and SCL on the module", ["What size"], ["potentiometer on V0"]),
    ("mcp23017-16x2", "five keys", [], ["contrast screw", "5 V"]),
    ("st7032-16x2", "thin glass", ["What size", "supply"], ["contrast (0 to 63)"]),
    ("aip31068-16x2", "Grove", [], ["5 V"]),
])
def test_blank_glass_is_an_answer_for_every_family(machine, module, looks, questions, advice):
    bus = Bus(module, khz=400)
    session = machine.setup(env=bus.env)
    session.choose("Which is the display?", f"{bus.address:#x}")
    session.choose("look like", looks)
    for question in questions:
        session.answer(question, "1")
    session.answer("Send a test pattern", "y")
    if bus.light:
        session.answer("change colour", "n")
    session.choose("What does it show?", "nothing")
    said = session.prompt("What does it show?")
    assert all(words in said for words in advice), said


@pytest.mark.parametrize("module, looks, symptom, values, advice", [
    ("hd44780-16x2", "contrast screw on the back", "nothing, blocks", 3,
     ["contrast", "supply", "wiring"]),
    ("hd44780-16x2", "contrast screw on the back", "light is off", 2, ["jumper"]),
    ("sh1106-128x64", '1.3"', "nothing", 3, ["supply", "wiring"]),
])
def test_it_says_when_no_value_has_helped(machine, module, looks, symptom, values, advice):
    session = machine.setup(env=Bus(module, khz=400).env)
    session.answer("Which is the display?")
    session.choose("look like", looks)
    if "What size" in session.prompt(""):
        session.answer("What size")
    session.answer("Send a test pattern", "y")
    for _ in range(values):
        assert "helped" not in session.choose("What does it show?", symptom)
    said = session.prompt("None of the values").split("Trying")[0]
    assert all(words in said for words in advice), said


def test_mending_the_light_keeps_the_wiring_that_was_found(machine):
    session = machine.setup(env=Bus("hd44780-16x2", khz=400).env)
    session.take_backpack("16x2")
    for symptom in ("nothing, blocks", "light is off", "exactly that"):
        session.choose("What does it show?", symptom)
    assert "+ pins = rs=6, rw=5, e=4, light=7, d4=0" in finish(session)


def test_a_remedy_is_tried_and_kept(machine):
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
    with_i2c_off(machine)
    bus = Bus("hd44780-16x2")
    bus.missing = True
    session = machine.setup(env=bus.env)
    session.answer("I2C is turned off")
    session.wait_shown("Waiting for /dev/i2c-1")
    bus.missing = False
    session.take_backpack("16x2")
    session.choose("What does it show?", "exactly that")
    assert "state_file = /var/lib/lcdmux/state" in finish(session, web="y")
    assert machine.calls()[1:] == [
        "raspi-config nonint get_i2c", "dtparam i2c_arm=on", "modprobe i2c-dev",
        "systemctl stop lcdmuxd.service", "raspi-config nonint do_i2c 0",
        "raspi-config nonint get_i2c", "systemctl restart lcdmuxd.service"]


@pytest.mark.parametrize("config", ["", "[screen faulty]\nrwo1 = Mine\n"])
def test_a_boot_configuration_that_stays_as_it_was_is_noticed(machine, config):
    with_i2c_off(machine, boot_is_writable=False)
    machine.config_file.write_text(config)
    session = machine.setup(env=Bus("hd44780-16x2").env)
    if config:
        session.answer("Go on?", "y")
    session.answer("I2C is turned off")
    session.choose("Which is the display?", "go on without")
    session.skip_servers()
    session.answer("Open the web view", "n")
    session.answer("Write this")
    assert session.end() == 1 and "I2C is not on for the next boot" in session.screen


@pytest.mark.parametrize("buses, is_off", [
    ({20: "fef04500.i2c"}, True), ({}, True), ({1: "i915 gmbus dpb"}, True),
    ({10: "i2c-22-mux (chan_id 1)", 21: "fef09500.i2c"}, True),
    ({1: "bcm2835 (i2c@7e804000)", 20: "fef04500.i2c"}, False),
], ids=["HDMI", "none", "video as bus 1", "camera", "on"])
def test_buses_that_lead_elsewhere_do_not_hide_that_i2c_is_off(machine, buses, is_off):
    wrapper = with_buses(buses)
    if run(*wrapper, "true").returncode != 0:
        pytest.skip("making a mount namespace is not allowed here")
    probe = run(*wrapper, LCDMUXD, "--probe", "-c", machine.config_file)
    assert probe.returncode == 1
    for said in (probe.stdout, machine.setup(wrapper=wrapper).prompt("No display answers")):
        assert [words in said for words in ("dtparam=i2c_arm=on", "raspi-config", "reboot")] == [
            is_off] * 3, said


@pytest.mark.parametrize("second, usual", [({0x3F: bytearray()}, "0x3f"), ({}, "go on without")])
def test_a_display_that_another_daemon_drives_is_not_the_usual_answer(machine, start_daemon,
                                                                      second, usual):
    bus = Bus("hd44780-16x2")
    bus.device, bus.bystanders = "/dev/i2c-1", second
    start_daemon(display_section(bus), env=bus.env)
    said = machine.setup("--instance", "hall", env=bus.env).prompt("Which is the display?")
    assert "1) 0x27 on /dev/i2c-1 (in use by another lcdmuxd)" in said
    assert f"{said[-4]}) {usual}" in said

    machine.config_file.write_text(display_section(bus))
    own = machine.setup(env=bus.env)
    own.answer("Keep the display", "n")
    assert "in use" not in own.prompt("Number [1]")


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
