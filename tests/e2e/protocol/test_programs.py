"""The command lines of both programs."""

import os
import pty
import select
import subprocess

import pytest

from harness import LCDMUX, LCDMUXD, PATIENCE, ROOT, BUILD, free_port, run


def test_the_client_quotes_text(daemon):
    assert daemon.client("set", "a", "all", '"x" -n\nsay two', "words").returncode == 0
    assert daemon.client("get").stdout.splitlines()[:2] == ['|"x" -n              |',
                                                            "|say two words       |"]
    assert daemon.client("say", "for=forever", "temp=21", "id=x").returncode == 0
    assert daemon.rows()[0] == "temp=21 id=x"
    daemon.client("say", "--", "for=1s")
    assert daemon.rows()[0] == "for=1s"


def test_the_client_reads_standard_input(daemon):
    assert daemon.client("set", "a", "all", "-", input="one\r\ntwo\r\n").returncode == 0
    assert daemon.rows() == ["one", "two", "", ""]
    flood = daemon.client("say", "-", input="y\n" * 100000)
    assert flood.returncode == 1 and "too-long" in flood.stderr


def test_the_client_takes_host_and_token_from_the_environment(start_daemon):
    daemon = start_daemon(token='a "token"')
    env = os.environ | {"LCDMUX_HOST": f"localhost:{daemon.port}"}
    assert "LCDMUX_TOKEN" in run(LCDMUX, "ping", env=env).stderr
    for token in ['a "token"', 'a "token"\r']:
        assert run(LCDMUX, "ping", env=env | {"LCDMUX_TOKEN": token}).returncode == 0


@pytest.mark.parametrize("words, status, complaint", [
    (["del", "nothing"], 1, "not-found"),
    (["set", "a", "99", "x"], 1, "limit of 32"),
    (["set", "a"], 2, "use: set NAME ROW [TEXT]"),
    (["del", "a\nsay injected"], 2, "one word"),
    (["next", "2"], 2, "unexpected 2"),
    (["sya", "x"], 2, 'did you mean "say"'),
    ([], 2, "Usage"),
])
def test_the_client_explains_and_sets_its_status(daemon, words, status, complaint):
    result = daemon.client(*words)
    assert (result.returncode, result.stdout) == (status, "") and complaint in result.stderr


def test_an_absent_daemon_is_status_3():
    result = run(LCDMUX, "-H", f"127.0.0.1:{free_port()}", "ping")
    assert result.returncode == 3 and "check that lcdmuxd is running" in result.stderr


@pytest.mark.parametrize("program", [LCDMUX, LCDMUXD])
def test_help_version_and_wrong_usage(program):
    assert run(program, "--help").stdout.startswith(f"Usage: {program.name} ")
    assert run(program, "--version").stdout.startswith(f"{program.name} 0.")
    assert run(program, "--nonsense").returncode == 2


@pytest.mark.parametrize("words", [["--check", "--preview"], ["--messages", "x"], ["-c"], ["say"],
                                   ["--instance", "../x"], ["--preview", "--at", "noon"]])
def test_the_daemon_refuses_wrong_usage(words):
    result = run(LCDMUXD, *words)
    assert result.returncode == 2 and "--help" in result.stderr


def read_until(terminal, wanted):
    seen = b""
    while wanted.encode() not in seen:
        assert select.select([terminal], [], [], PATIENCE)[0], seen
        seen += os.read(terminal, 4096)
    return seen.decode(errors="replace")


@pytest.fixture
def on_terminal():
    ours, theirs = pty.openpty()
    started = []

    def start(*command):
        started.append(subprocess.Popen(command, stdout=theirs, stderr=theirs))
        return ours

    yield start
    for process in started:
        process.terminate()
        process.wait()
    os.close(ours)
    os.close(theirs)


def test_watch_redraws_one_picture_on_a_terminal(daemon, on_terminal):
    terminal = on_terminal(LCDMUX, "-H", f"127.0.0.1:{daemon.port}", "watch")
    read_until(terminal, "└" + "─" * 20 + "┘")
    daemon.do("say Hello")
    assert "\033[6A" in read_until(terminal, "Hello")


def test_the_daemon_draws_a_virtual_panel_on_its_terminal(tmp_path, on_terminal):
    (tmp_path / "c").write_text("[server]\nlisten = off\n[screen a]\nrow1 = On the terminal\n")
    seen = read_until(on_terminal(LCDMUXD, "-c", tmp_path / "c"), "On the terminal")
    assert "the panel is virtual" in seen and "┌" in seen


def test_the_daemon_draws_a_virtual_oled_as_pixels(tmp_path, on_terminal):
    (tmp_path / "c").write_text("[server]\nlisten = off\n[display]\nmodel = ssd1306\n"
                                f"[screen a]\nrow1 = {'█' * 8}\n")
    read_until(on_terminal(LCDMUXD, "-c", tmp_path / "c"), "⣿" * 16)


def test_a_port_in_use_is_explained(daemon):
    result = run(LCDMUXD, "-c", daemon.config_file)
    assert result.returncode == 1 and "stop the program that has this port" in result.stderr


def test_the_demo_shows_both_inputs_and_leaves_nothing_running():
    demo = subprocess.Popen([ROOT / "tests/demo/run", BUILD], stdout=subprocess.PIPE, text=True,
                            start_new_session=True)
    output = demo.communicate(timeout=3 * PATIENCE)[0]
    assert demo.returncode == 0
    assert all(text in output for text in ("|Kitchen", "|Hello from nc", "|Hello from MQTT"))
    assert "http://127.0.0.1:" in output
    with pytest.raises(ProcessLookupError):
        os.killpg(demo.pid, 0)


def test_help_after_a_command_explains_it(start_daemon):
    daemon = start_daemon()
    assert daemon.client("say", "--help").stdout == daemon.client("help", "say").stdout != ""
    assert daemon.client("say", "--", "--help").returncode == 0
    assert daemon.rows()[0] == "--help"


def test_a_reply_that_cannot_be_printed_is_a_failure(start_daemon):
    result = run("sh", "-c", f"'{LCDMUX}' -H 127.0.0.1:{start_daemon().port} get >/dev/full")
    assert result.returncode == 1 and "cannot print" in result.stderr
