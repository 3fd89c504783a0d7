"""Shell scripts, pipes and terminals as senders, and peers that guess or speak HTTP."""

import contextlib
import select
import subprocess
import time

import pytest

from harness import LCDMUX, PATIENCE, SANITIZERS, Link, run, wait_for


@contextlib.contextmanager
def piping_to(daemon, *words):
    with subprocess.Popen([LCDMUX, "-H", f"127.0.0.1:{daemon.port}", *words], text=True, bufsize=1,
                          stdin=subprocess.PIPE, stderr=subprocess.PIPE) as client:
        yield client


def test_a_script_that_never_reads_hardly_ever_loses_a_line(daemon):
    """No server can rule it out: the script's own kernel drops the line if the daemon is preempted
    between replying and acknowledging."""
    script = """for n in {1..60}; do
        { echo "set a$n 1 $(hostname)"; echo "set a$n 2 $(date +%T)"; echo "set a$n 3 $(uname)"
          echo "set done$n 1 done"; } >/dev/tcp/127.0.0.1/$0; done"""
    assert run("bash", "-c", script, daemon.port).returncode == 0
    wait_for(lambda: len(daemon.screens()) >= 2 * 60 - 3, daemon.screens)


def test_a_telnet_client_is_understood(daemon):
    assert daemon.ask(b"\xff\xfb\x1f\xff\xfd\x03say Hello\r") == ["ok"]
    assert daemon.rows()[0] == "Hello"


@pytest.mark.parametrize("request_line", ["PROPFIND /a", "M-SEARCH *", "REPORT /" + "x" * 70000],
                         ids=len)
def test_a_request_with_any_method_runs_nothing(daemon, request_line):
    with daemon.connect() as link:
        link.send(f"{request_line} HTTP/1.1\r\n\r\nsay gotcha\n")
        assert all(line.startswith("error too-long") for line in iter(link.line, None))
    assert not daemon.status()["message_showing"]


def test_wrong_tokens_slow_their_own_address_alone(start_daemon):
    daemon = start_daemon(token="right")
    with Link(daemon.port, "127.0.0.2") as regular, Link(daemon.port, "127.0.0.2") as guesser:
        assert regular.ask("auth right") == ["ok"]
        started = time.monotonic()
        guesser.send("auth wrong\n" * 1000)
        assert all("wrong token" in guesser.reply()[0] for _ in range(5))
        assert regular.ask("ping") == daemon.ask("ping") == ["ok"]
        with Link(daemon.port, "127.0.0.2") as newcomer:
            assert newcomer.ask("auth right") == ["ok"]
        assert time.monotonic() - started > 0.99
        assert daemon.status()["refused"] <= 5.01 + time.monotonic() - started


@pytest.mark.parametrize("text, rows", [
    (" 10%\r 55%\r100%\n", ["100%", ""]),
    ("Copying\r\n\rlong text\rend\r", ["Copying", "end"]),
    ("working\r" * 5000 + "done\r\r\n", ["done", ""]),
], ids=["progress", "rows", "long"])
def test_a_carriage_return_starts_its_line_anew(daemon, text, rows):
    assert daemon.client("set", "a", "all", "-", input=text).returncode == 0
    assert daemon.rows()[:2] == rows


@pytest.mark.skipif("thread" in SANITIZERS,
                    reason="the thread sanitizer holds a signal back while getchar() waits")
def test_input_that_does_not_end_gets_a_hint(daemon):
    with piping_to(daemon, "set", "a", "1", "-") as client:
        client.stdin.write("first\n")
        assert select.select([client.stderr], [], [], PATIENCE)[0]
        assert "lcdmux -f" in client.stderr.readline()
    assert client.returncode == 0 and daemon.rows()[0] == "first"


def test_following_shows_each_line_across_a_restart(daemon):
    with piping_to(daemon, "-f", "set", "a", "1", "-") as client:
        client.stdin.write("\r 10%\r")
        daemon.wait_rows(" 10%")
        daemon.stop()
        daemon.start()
        client.stdin.write('"quoted"\r\n')
        daemon.wait_rows('"quoted"')
        client.stdin.write("no end")
    assert client.returncode == 0 and daemon.rows()[0] == "no end"


def test_following_all_rows_shows_the_last_lines_that_fit(daemon):
    lines = "".join(f"line {n}\r\n" for n in range(500)) + "\n" + "x" * 99999 + "\nlast\n"
    result = daemon.client("-f", "set", "log", "all", "-", input=lines)
    assert result.returncode == 1 and result.stderr.count("too-long") == 1
    assert daemon.rows() == ["line 498", "line 499", "", "last"]


def test_following_long_lines_on_many_rows_loses_none(start_daemon):
    daemon = start_daemon("[display]\nmodel = ssd1306\n")
    lines = "".join(f"{n} {'ж' * 600}\n" for n in range(20))
    assert daemon.client("-f", "set", "log", "all", "-", input=lines).returncode == 0
    assert [row[:2] for row in daemon.rows() if row][-2:] == ["18", "19"]


def test_following_stops_at_what_no_line_can_mend(daemon):
    result = daemon.client("-f", "set", "a", "99", "-", input="1\n2\n")
    assert result.returncode == 1 and result.stderr.count("\n") == 1
    assert daemon.client("-f", "say", "text").returncode == 2
    assert daemon.client("-f", "say", "id=a", "-", input="one\n\ntwo\n").returncode == 0
    assert daemon.rows()[0] == "two"
    with piping_to(daemon, "-f", "set", "a", "1", "-") as client:
        client.stdin.write("one\n")
        wait_for(lambda: "a" in daemon.screens())
        daemon.stop()
        client.stdin.write("two\n")
        assert client.wait(PATIENCE) == 3
    daemon.start()
