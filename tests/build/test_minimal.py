"""The daemon without any optional part. `./dev test-minimal` builds it, and runs this."""

import os
import re

import pytest

from bus import Bus
from daemon_on_bus import display_section, wait_glass
from harness import BUILD, LCDMUXD, run
from peers import Server

SOURCE = BUILD.parent / "source"


def test_it_needs_no_library_of_an_optional_part():
    theirs = r"wslay|event_openssl|event_extra|9x15"
    linked = run("ldd", LCDMUXD).stdout
    assert "libmosquitto" in linked
    assert re.findall(theirs, linked + (BUILD / "build.ninja").read_text()) == []


@pytest.mark.parametrize("module", ["amc2004a", "amc0802b", "wh2004a2", "mc20805a"])
def test_an_rw1063_module_shows_what_comes_from_mqtt_and_nc(module, broker, start_daemon):
    bus = Bus(module)
    daemon = start_daemon(
        display_section(bus) + broker.section() + "[source t]\ntopic = hall\n"
        "[screen hall]\nrow1 = {{ t.value }}\nrow2 = {{ var.note }}\n", env=bus.env)
    assert run("mosquitto_pub", "-h", "127.0.0.1", "-p", broker.port, "-r", "-t", "hall",
               "-m", '{"value": 21.5}').returncode == 0
    assert daemon.nc("var note From-nc\n") == "ok\n"
    wait_glass(bus, "21.5", "From-nc")


@pytest.mark.parametrize("config", [
    "[homeassistant]\nurl = http://127.0.0.1:8123", "[web]\nlisten = 127.0.0.1:4479",
    "[lcdproc]\nlisten = 127.0.0.1:13666", "[display]\nmodel = ssd1306", "[display]\nflip = yes",
    "[source s]\ntemplate = {{ 1 }}", '[source s]\ntemplate = """\n{{ 1 }}\n"""',
    "[source s]\nfile = /proc/loadavg", "[source s]\nurl = http://127.0.0.1/",
    "[source s]\ntopic = t\nevery = 1m",
])
def test_a_configuration_is_told_what_was_left_out(config, tmp_path):
    (tmp_path / "lcdmux.conf").write_text(config + "\n")
    result = run(LCDMUXD, "--check", "-c", tmp_path / "lcdmux.conf")
    assert result.returncode == 1
    assert ["left out of this build" in line for line in result.stderr.splitlines()] == [True]


def test_the_flags_say_what_was_left_out(tmp_path):
    result = run(LCDMUXD, "--setup", "-c", tmp_path / "lcdmux.conf", input="")
    assert result.returncode == 1 and "left out of this build" in result.stderr
    assert re.fullmatch(r"lcdmuxd [\d.]+\nOptional parts: none\n", run(LCDMUXD, "--version").stdout)


def test_the_installed_configuration_names_nothing_that_was_left_out(tmp_path):
    result = run("cmake", "--install", BUILD, env={**os.environ, "DESTDIR": str(tmp_path)})
    assert result.returncode == 0, result.stderr
    config = tmp_path / "etc/lcdmux/lcdmux.conf"
    assert re.findall(r"\[homeassistant]|token|ssd1306|--setup", config.read_text()) == []
    assert run(LCDMUXD, "--check", "-c", config).returncode == 0


def test_the_core_is_measured(start_daemon, tmp_path):
    """The memory is taken as by `./dev bench`: an idle AMC2004A at 400 kHz, with no broker."""
    lines = sum(len(path.read_text().splitlines()) for top in ("daemon", "proto", "client")
                for path in (SOURCE / top).rglob("*.[ch]"))
    assert run("strip", "-o", tmp_path / "stripped", LCDMUXD).returncode == 0
    bus = Bus("amc2004a", 400)
    daemon = start_daemon(display_section(bus), env=bus.env)
    daemon.do("set a 1 Idle")
    wait_glass(bus, "Idle")
    memory = Server(daemon.process.pid, daemon.port).private_kib()
    print(f"\nThe core: {lines} lines of C; lcdmuxd has "
          f"{(tmp_path / 'stripped').stat().st_size // 1024} KiB stripped, and {memory} KiB of "
          "private memory")
    assert memory <= 1100
