"""lcdmuxd --report says what a bug report needs, and no secret."""

import os
import re

import pytest
from aiohttp import web

from bus import Bus
from daemon_on_bus import display_section, wait_glass
from harness import LCDMUXD, ROOT, free_port, run, wait_for


@pytest.fixture
def bus():
    return Bus("amc2004a")


def report(bus, config_file):
    result = run(LCDMUXD, "--report", "-c", config_file, env=bus.env)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def report_of(bus, folder, config):
    (folder / "lcdmux.conf").write_text(config)
    return report(bus, folder / "lcdmux.conf")


def test_it_has_every_part_and_leaves_the_glass_alone(start_daemon, broker, bus):
    pixels = "pixels = ..#.. ##### ..#.. ..... ..... ..... ....."
    daemon = start_daemon(display_section(bus) + broker.section() + f"[glyph plus]\n{pixels}\n"
                          "[screen hello]\nrow1 = Hello\ndwell = 7s\n", env=bus.env)
    broker.sync()
    wait_glass(bus, "Hello")
    text = report(bus, daemon.config_file)
    assert text.startswith(run(LCDMUXD, "--version").stdout)
    assert {f"kernel: {os.uname().release} on {os.uname().machine}", f"{bus.device}: 0x3c answers",
            "model = amc2004a", pixels, "[screen hello]", "row1 = (hidden)", "dwell = 7s",
            "panel: ok", "size: 20x4", "mqtt: connected", "panel_faults: 0",
            } <= set(text.splitlines())
    assert bus.lcd.text()[0].startswith("Hello") and not bus.lcd.faults


def test_it_names_a_fault_of_the_panel(start_daemon, bus):
    bus.unplugged = True
    daemon = start_daemon(display_section(bus), env=bus.env)
    problem = wait_for(lambda: daemon.status().get("panel_problem"))
    text = report(bus, daemon.config_file)
    assert f"panel_problem: {problem}\n" in text and "no display answers" in text


def test_no_secret_of_a_working_daemon_is_in_it(start_daemon, broker, home, bus, tmp_path):
    home.http_refusal = web.Response(status=302, headers={"Location": "SECRET1?key=SECRET2"})
    (tmp_path / "headers").write_text("Authorization: Bearer SECRET3\n")
    (tmp_path / "token").write_text("SECRET4\n")
    (tmp_path / "pages.conf").write_text("[screen saved]\nrow1 = SECRET5\n"
                                         "[screen broken]\ndwell = SECRET6\n")
    daemon = start_daemon(display_section(bus, "goodbye = SECRET7") + broker.section() + f"""
username = SECRET8
password = SECRET9
# password = SECRET10
keepalive = 30s  # SECRET11
[homeassistant]
url = {home.url}
token_file = {tmp_path}/token
[server]
state_file = {tmp_path}/state
[source weather]
url = {home.url}/SECRET12/SECRET13?appid=SECRET14
headers_file = {tmp_path}/headers
[source channel]
topic = channels/SECRET15
[screen wifi]
row1 = {{{{ 'WIFI:T:WPA;S:Garden;P:SECRET16;;' | qr }}}}
row2 = Password SECRET17
[screen long]
rows = \"""
    model = SECRET18
    \"""
[action disarm]
call = alarm_control_panel.alarm_disarm
data = {{"code": "SECRET19"}}
[action door]
publish = door/SECRET20
payload = SECRET21
[action guest]
command = say SECRET22
""", token="SECRET23", env=bus.env)
    daemon.do("var code SECRET24", "set secret25 1 SECRET26", "show secret25")
    assert daemon.status()["screen"] == "secret25"
    daemon.do("say SECRET27")
    wait_for(lambda: "SECRET1;" in daemon.status().get("homeassistant_problem", ""), daemon.status)
    text = report(bus, daemon.config_file)
    assert re.findall(r"(?i)SECRET\d+", text) == []
    assert {"password = (hidden)", "keepalive = 30s", f"# {tmp_path}/pages.conf", "panel: ok",
            "homeassistant_problem: it answered HTTP 302, a redirect to (hidden)",
            } <= set(text.splitlines())


@pytest.mark.parametrize("faulty", [
    "[mqtt]\nport = SECRET", "[mqtt]\nhost = mqtt://lcd:SECRET@broker", "[mqtt]\nSECRET",
    "[mqtt]\nSECRET=", "[mqtt]\npassword: SECRET", "[mqtt]\npassword_file = SECRET",
    "[mqtt SECRET]\nport = SECRET", "[SECRET]\nport = SECRET", "[mqtt\nport = SECRET",
    "[source a]\nurl = http://lcd:SECRET@127.0.0.1/", "[screen a]\nrow1 = {{ SECRET",
    '[screen a]\nrows = """\ndwell = SECRET', "[mqtt]\nport = 1\nport = SECRET",
    pytest.param("[mqtt]\n" + "x = 1\n" * 600 + "port = SECRET", id="past the limit of mistakes"),
])
def test_a_secret_in_the_wrong_place_is_not_in_it(bus, tmp_path, faulty):
    (tmp_path / "conf.d").mkdir()
    (tmp_path / "conf.d/more.conf").write_text(f"{faulty}\n")
    text = report_of(bus, tmp_path, "[server]\nlisten = off\n")
    assert "SECRET" not in text
    assert re.search(r"more\.conf\n(.*\n)*.*# line \d+ (has a mistake|cannot be read)", text)
    assert "the configuration has mistakes" in text


def test_it_says_why_there_is_no_status(start_daemon, bus, tmp_path):
    def status(listen):
        return report_of(bus, tmp_path, f"{display_section(bus)}[server]\nlisten = {listen}\n")

    assert "listen is off" in status("off")
    assert "Connection refused" in status(f"127.0.0.1:{free_port()}")
    assert "it refused" in status(f"127.0.0.1:{start_daemon(token='other').port}")


def test_every_key_that_is_listed_as_harmless_exists():
    source = (ROOT / "daemon/app/bug_report_config.c").read_text()
    listed = re.findall(r"\w+", re.search(r"harmless_keys\[\] =([^;]*);", source)[1])
    known = re.findall(r"(?m)^;?(\w+) = ", run(LCDMUXD, "--help-config").stdout)
    assert "model" in listed and set(listed) - set(known) == set()
