"""The image of ./dev package container, with the volumes and health check of its Compose file."""

import os
import re
import shlex

import pytest
import yaml

from daemon_on_bus import display_section, wait_glass
from harness import ROOT, Link, run
from image import LINE_PORT, rig_options

SERVICE = yaml.safe_load((ROOT / "etc/container/compose.yaml").read_text())["services"]["lcdmux"]
MANUAL = (ROOT / "docs/containers.md").read_text()
USER = 4478
KITCHEN = """
[source kitchen]
topic = zigbee2mqtt/Kitchen
[screen kitchen]
row1 = Kitchen {{ kitchen.temperature }}
row2 = Guests {{ var.guests }}
"""


@pytest.fixture(scope="module")
def image(load_image):
    return load_image("lcdmux-image.tar")


@pytest.fixture
def options(image, bus, tmp_path):
    """As Docker does, a new volume takes its owner and mode from the image."""
    (tmp_path / "config").mkdir(0o755)
    assert run("cp", "-a", image.root / "var/lib/lcdmux", tmp_path / "state").returncode == 0
    return ["--cap-drop=ALL", *rig_options(bus),
            *(f"--volume={tmp_path}/{volume.removeprefix('./')}" for volume in SERVICE["volumes"])]


def is_healthy(image, options):
    assert SERVICE["healthcheck"]["test"] == image.config["Healthcheck"]["Test"]
    return image.run(options, *SERVICE["healthcheck"]["test"][1:]).returncode == 0


def manuals_command(image, purpose):
    """The words that run in the container, for that row of the manual's table."""
    how, words = re.search(rf"\| {purpose} \| `docker compose (exec|run --rm) lcdmux (.*)`",
                           MANUAL).groups()
    return ([] if how == "exec" else image.config["Entrypoint"]) + shlex.split(words)


def test_mqtt_and_nc_reach_the_glass_and_a_restart_keeps_them(image, options, bus, broker,
                                                              tmp_path):
    (tmp_path / "config/lcdmux.conf").write_text(display_section(bus) + broker.section() + KITCHEN)
    with image.started(options, is_confined=True) as container:
        container.wait_listening()
        assert os.stat(f"/proc/{container.daemon}").st_uid == USER
        broker.sync()
        broker.publish("zigbee2mqtt/Kitchen", '{"temperature": 21.5}')
        assert run("nc", "-N", "127.0.0.1", LINE_PORT, input="var guests 3\n").stdout == "ok\n"
        wait_glass(bus, "Kitchen 21.5", "Guests 3")
        assert is_healthy(image, options)
        container.stop()
    assert not is_healthy(image, options)

    bus.disturb()
    wait_glass(bus)
    with image.started(options, is_confined=True) as container:
        wait_glass(bus, "Kitchen 21.5", "Guests 3")
        container.stop()
    assert not bus.lcd.faults


@pytest.mark.parametrize("bus", ["hd44780-20x4"], indirect=True)
def test_the_manuals_configuration_runs_and_reloads(image, options, bus, tmp_path):
    config = re.search(r"(?s)```ini\n(.*?)```", MANUAL)[1]
    config += "[screen a]\nrow1 = First\n"
    (tmp_path / "config/lcdmux.conf").write_text(config)
    with image.started(options, is_confined=True) as container:
        wait_glass(bus, "First")
        (tmp_path / "config/lcdmux.conf").write_text(config.replace("First", "Second"))
        assert container.run_beside("cat", "/proc/1/comm").stdout == "lcdmuxd\n"
        container.run_beside(*manuals_command(image, "Apply a changed configuration"))
        wait_glass(bus, "Second")
        container.stop()


@pytest.mark.parametrize("purpose, expected", [
    ("Find the display's address", "0x3c"),
    ("List the mistakes in the configuration", "ok: 20x4"),
    ("See the health of panel and broker", "panel: ok\n"),
    ("Make a bug report", "\npanel: ok\n"),
])
def test_the_manuals_commands_work(image, options, bus, tmp_path, purpose, expected):
    words = manuals_command(image, purpose)
    (tmp_path / "config/lcdmux.conf").write_text(display_section(bus) + "[screen a]\nrow1 = Up\n")
    with image.started(options):
        wait_glass(bus, "Up")
        result = image.run(options, *words)
    assert result.returncode == 0 and expected in result.stdout, result.stderr


def test_the_health_check_presents_the_token(image, options, tmp_path):
    (tmp_path / "config/lcdmux.conf").write_text("[server]\ntoken_file = token\n")
    (tmp_path / "config/token").touch(0o600)
    (tmp_path / "config/token").write_text("sesame\n")
    os.chown(tmp_path / "config/token", USER, USER)
    with image.started(options) as container:
        container.wait_listening()
        with Link(LINE_PORT) as link:
            assert link.ask("ping")[0].startswith("error")
        assert is_healthy(image, options)
        container.stop()


def test_it_has_no_systemd_and_does_not_name_the_mirror(image):
    assert (image.root / "usr/bin/lcdmuxd").exists()
    assert not (image.root / "usr/bin/systemctl").exists()
    assert list(image.root.glob("etc/apt/**/*.list")) == []
