"""`allow`, between two addresses of a network namespace that exists only for the test."""

import os
import subprocess

import pytest

from harness import LCDMUXD, TWO_NETWORKS, run, wait_for


@pytest.fixture
def ping_from(tmp_path):
    if os.geteuid() != 0 or run("unshare", "--net", "true").returncode != 0:
        pytest.skip("making a network namespace is not allowed here")
    config, log, daemons = tmp_path / "lcdmux.conf", tmp_path / "log", []
    (tmp_path / "token").write_text("open sesame")

    def start(keys):
        config.write_text(f"[server]\n{keys}\n")
        with log.open("w") as output:
            daemons.append(subprocess.Popen(["unshare", "--net", "sh", "-c", TWO_NETWORKS, "sh",
                                             LCDMUXD, "-c", config], stderr=output))
        wait_for(lambda: "listening on" in log.read_text(), log.read_text)
        return lambda source, lines="ping\n", port=4478: run(
            "nsenter", "--net", "--target", daemons[0].pid, "nc", "-N", "-s", source,
            "127.0.0.1" if source.startswith("127") else "10.9.0.1", port, input=lines).stdout

    yield start
    daemons[0].terminate()
    assert daemons[0].wait() == 0


@pytest.mark.parametrize("listen", ["0.0.0.0", "[::]:4478"])
def test_allow_admits_its_networks_and_loopback(ping_from, listen, tmp_path):
    ping = ping_from(f"listen = {listen}\nallow = 10.9.0.0/24")
    assert ping("10.9.0.1") == ping("127.0.0.1") == "ok\n"
    assert ping("10.9.1.1", "").startswith("error denied: ")
    assert "refused 10.9.1.1" in (tmp_path / "log").read_text()


def test_a_token_alone_admits_any_address_that_has_it(ping_from):
    ping = ping_from("listen = 0.0.0.0\ntoken_file = token")
    assert ping("10.9.1.1").startswith("error denied: ")
    assert ping("10.9.1.1", "auth open sesame\nping\n") == "ok\nok\n"


def test_a_token_does_not_widen_allow(ping_from):
    ping = ping_from("listen = 0.0.0.0\ntoken_file = token\nallow = 10.9.0.1")
    assert "ok" not in ping("10.9.1.1", "auth open sesame\n")
    assert ping("10.9.0.1", "auth open sesame\n") == "ok\n"


def test_allow_applies_to_lcdproc_clients(ping_from):
    ping = ping_from("allow = 10.9.0.0/24\n[lcdproc]\nlisten = 0.0.0.0:13666")
    wait_for(lambda: ping("10.9.0.1", "hello\n", 13666).startswith("connect "))
    assert "add it to `allow`" in ping("10.9.1.1", "", 13666)
