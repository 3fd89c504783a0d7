"""The house that the other tests use is what they take it for."""

import os

import pytest

from harness import ROOT, run
from house import Connection, House


def test_the_displays_user_is_no_administrator(house):
    with Connection(house.url, house.token) as connection:
        assert connection.command("auth/current_user")["is_admin"] is False
    assert (house.warnings(), house.repairs()) == ([], [])


def test_it_refuses_to_start_beside_another_network(machine, tmp_path):
    assert run("ip", "link", "add", "lan", "up", "type", "veth", "peer", "far").returncode == 0
    with pytest.raises(RuntimeError, match="only where loopback is the whole network"):
        House(tmp_path / "house")


def test_the_manual_names_the_release_that_is_run():
    release = os.environ["LCDMUX_HOMEASSISTANT"].rpartition("-")[2]
    assert f"Home Assistant {release}" in (ROOT / "docs/home-assistant.md").read_text()
