"""What the daemon and systemd tell each other, with the test in the manager's place."""

import os
import signal
import socket
import subprocess

import pytest

from harness import LCDMUXD, PATIENCE, Link, free_port, run, wait_for

# Daemons refuse to share a device, so each worker has its own.
ABSENT_DEVICE = f"/dev/i2c-absent{os.getpid()}"
ABSENT_PANEL = f"[display]\nmodel = amc2004a\ndevice = {ABSENT_DEVICE}\n"
# Root reads any file, unless it gives up these two capabilities.
BOUND_BY_MODES = ("setpriv", "--bounding-set=-dac_override,-dac_read_search"
                  ) if os.geteuid() == 0 else ()


class Manager:
    """The receiving end of sd_notify."""

    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind(str(path))
        self.socket.settimeout(PATIENCE)
        self.env = {**os.environ, "NOTIFY_SOCKET": str(path)}

    def until(self, start):
        """The lines up to and including the next that starts so."""
        lines = []
        while not any(line.startswith(start) for line in lines):
            lines += self.socket.recv(4096).decode().splitlines()
            assert len(lines) < 1000, lines[-5:]
        return lines

    def status(self, words):
        """The next status that has these words."""
        while words not in (line := self.until("STATUS=")[-1]):
            pass
        return line.removeprefix("STATUS=")


@pytest.fixture
def manager(tmp_path, start_daemon):
    """Closed before the daemons stop, so that none of them waits on a full queue."""
    made = Manager(tmp_path / "notify")
    yield made
    made.socket.close()


@pytest.fixture
def spawn(tmp_path):
    """Starts the daemon through a line of shell, in which "$@" is its command."""
    started = []

    def start(config, shell='exec "$@"', **options):
        (tmp_path / "lcdmux.conf").write_text(config)
        started.append(subprocess.Popen(
            ["bash", "-c", shell, "bash", LCDMUXD, "-c", tmp_path / "lcdmux.conf"], **options))
        return started[-1]

    yield start
    for process in started:
        process.terminate()
        assert process.wait(PATIENCE) == 0


def test_ready_means_that_the_port_answers(spawn, manager):
    port = free_port()
    spawn(f"[server]\nlisten = 127.0.0.1:{port}\n", env=manager.env)
    manager.until("READY=1")
    with Link(port) as link:
        assert link.ask("ping") == ["ok"]


def test_a_daemon_that_cannot_listen_is_never_ready(daemon, manager):
    assert run(LCDMUXD, "-c", daemon.config_file, env=manager.env).returncode == 1
    manager.socket.sendto(b"END", manager.env["NOTIFY_SOCKET"])
    assert "READY=1" not in manager.until("END")


def test_status_follows_screens_and_broker(start_daemon, manager, broker):
    daemon = start_daemon(broker.section(), env=manager.env)
    assert manager.status("MQTT connected") == (
        "20x4 panel is virtual; MQTT connected to 127.0.0.1; 0 screens")
    daemon.do("set a 1 x")
    assert manager.status("").endswith("; 1 screen")
    broker.stop()
    assert manager.status("").startswith("20x4 panel is virtual; MQTT offline: ")


def test_status_is_sent_only_when_it_changes(start_daemon, manager):
    daemon = start_daemon(env=manager.env)
    daemon.do("set a 1 x")
    manager.status("1 screen")
    daemon.do("set a 1 y")
    daemon.do("set b 1 z")
    assert manager.status("").endswith("2 screens")


@pytest.mark.parametrize("config, good", [("[display]\nsize = 16x2", True), ("[nonsense]", False)])
def test_every_reload_ends_in_ready(start_daemon, manager, config, good):
    daemon = start_daemon(env=manager.env)
    manager.until("READY=1")
    assert daemon.reload(config) == good
    assert "RELOADING=1" in manager.until("READY=1")


def test_stopping_is_announced(start_daemon, manager):
    start_daemon(env=manager.env).stop()
    assert "READY=1" in manager.until("STOPPING=1")


def test_the_watchdog_is_fed_without_panel_and_broker(spawn, manager):
    spawn(f"{ABSENT_PANEL}[mqtt]\nhost = 127.0.0.1\nport = {free_port()}\n[server]\nlisten = off\n",
          env={**manager.env, "WATCHDOG_USEC": "60000"})
    assert "MQTT offline" in manager.status(f"Panel fault: {ABSENT_DEVICE} does not exist")
    for _ in range(10):
        manager.until("WATCHDOG=1")
    manager.socket.close()


@pytest.mark.parametrize("stream, prefixed", [("/dev/stderr", True), ("/dev/null", False)])
def test_priorities_go_to_the_journal_only(spawn, tmp_path, stream, prefixed):
    log = tmp_path / "log"
    with log.open("w") as file:
        process = spawn(f"{ABSENT_PANEL}[source a]\ntopic = a\n[server]\nlisten = off\n",
                        f'JOURNAL_STREAM=$(stat -L -c %d:%i {stream}) exec "$@"', stderr=file)
    wait_for(lambda: "panel fault" in log.read_text(), log.read_text)
    process.send_signal(signal.SIGHUP)
    wait_for(lambda: "reloaded" in log.read_text(), log.read_text)
    lines = log.read_text().splitlines()
    for priority, start in [(3, "panel fault"), (4, "there are sources"), (6, "configuration rel")]:
        assert any(line.startswith(f"<{priority}>" * prefixed + start) for line in lines), lines


def test_a_passed_socket_replaces_listen_and_outlasts_a_reload(spawn, manager):
    configured = free_port()
    with socket.create_server(("127.0.0.1", 0)) as passed:
        port = passed.getsockname()[1]
        with Link(port) as early:
            process = spawn(f"[server]\nlisten = 127.0.0.1:{configured}\n",
                            'LISTEN_PID=$$ LISTEN_FDS=1 exec "$@" 3<&0 </dev/null',
                            stdin=passed, env=manager.env)
            assert early.ask("ping") == ["ok"]
    manager.until("READY=1")
    process.send_signal(signal.SIGHUP)
    manager.until("READY=1")
    with Link(port) as link:
        assert link.ask("ping") == ["ok"]
    with pytest.raises(ConnectionRefusedError):
        Link(configured)


def test_a_passed_socket_that_is_not_tcp_is_left_aside(spawn, manager, tmp_path):
    port, log = free_port(), tmp_path / "log"
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as passed, log.open("w") as file:
        spawn(f"[server]\nlisten = 127.0.0.1:{port}\n",
              'LISTEN_PID=$$ LISTEN_FDS=1 exec "$@" 3<&0 </dev/null',
              stdin=passed, stderr=file, env=manager.env)
    manager.until("READY=1")
    assert "not TCP" in log.read_text()
    with Link(port) as link:
        assert link.ask("ping") == ["ok"]


@pytest.fixture
def credentials(tmp_path):
    """An environment in which the credential `token` is "copied"."""
    (tmp_path / "credentials").mkdir()
    (tmp_path / "credentials/token").write_text("copied\n")
    return {**os.environ, "CREDENTIALS_DIRECTORY": str(tmp_path / "credentials")}


def write_token(folder, mode):
    (folder / "token").write_text("original\n")
    (folder / "token").chmod(mode)


@pytest.mark.parametrize("mode, relative, token", [
    (0o000, False, "copied"),
    (0o644, False, "original"),
    (None, True, "copied"),
])
def test_a_credential_stands_in_for_a_file_out_of_reach(spawn, manager, credentials, tmp_path,
                                                        mode, relative, token):
    port = free_port()
    if mode is not None:
        write_token(tmp_path, mode)
    spawn(f"[server]\nlisten = 127.0.0.1:{port}\n"
          f"token_file = {'token' if relative else tmp_path / 'token'}\n",
          f'exec {" ".join(BOUND_BY_MODES)} "$@"', env={**manager.env, **credentials})
    manager.until("READY=1")
    with Link(port) as link:
        assert link.ask(f"auth {token}") == ["ok"]
    with Link(port) as link:
        assert link.ask("get")[0].startswith("error denied")


def check_token_file(folder, env):
    (folder / "lcdmux.conf").write_text(f"[server]\ntoken_file = {folder / 'token'}\n")
    result = run(*BOUND_BY_MODES, LCDMUXD, "--check", "-c", folder / "lcdmux.conf", env=env)
    assert result.returncode == 1
    return result.stderr


def test_the_units_blank_credential_is_no_secret(credentials, tmp_path):
    write_token(tmp_path, 0o000)
    (tmp_path / "credentials/token").write_text("\n")
    assert "restart the service if the file is new" in check_token_file(tmp_path, credentials)


def test_a_credential_does_not_hide_a_wrong_path(credentials, tmp_path):
    assert "correct the path" in check_token_file(tmp_path, credentials)
