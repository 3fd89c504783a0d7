"""The real parts that end-to-end tests run: the daemon, a broker, and ways to talk to both."""

from __future__ import annotations

import itertools
import json
import os
import shutil
import signal
import socket
import subprocess
import threading
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import paho.mqtt.client as paho

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("LCDMUX_BUILD", ROOT / "build/dev")).resolve()
LCDMUXD, LCDMUX = BUILD / "daemon/lcdmuxd", BUILD / "client/lcdmux"
MOSQUITTO = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin") or "mosquitto"
PATIENCE = 60.0  # only a failing test waits this long
SANITIZERS = os.environ.get("LCDMUX_SANITIZE", "")
# A wrapper that caps the daemon's memory. Sanitizers reserve terabytes, and keep what is freed.
CAP = () if SANITIZERS else ("prlimit", f"--data={96 * 1024 * 1024}")
# For `unshare --net sh -c`: gives the new namespace two addresses, and runs the rest of the line.
TWO_NETWORKS = ("ip link set lo up && ip address add 10.9.0.1/32 dev lo && "
                'ip address add 10.9.1.1/32 dev lo && exec "$@"')

T = TypeVar("T")
_ports = itertools.count(os.getpid() * 997)
_reservations: list[socket.socket] = []


def wait_for(condition: Callable[[], T], what: Callable[[], object] | str = "a condition",
             seconds: float = PATIENCE) -> T:
    """Returns the first true result of `condition`."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting: {what() if callable(what) else what}")
        time.sleep(0.01)
    return result


def free_port() -> int:
    """A port below the kernel's own range, which no test running beside this one will pick."""
    while True:
        port = 14000 + next(_ports) % 18000
        claim = socket.socket(socket.AF_UNIX)
        try:
            claim.bind(f"\0lcdmux-test-port-{port}")
            with socket.socket() as probe:
                probe.bind(("127.0.0.1", port))
        except OSError:
            claim.close()
            continue
        _reservations.append(claim)
        if len(_reservations) > 250:
            _reservations.pop(0).close()
        return port


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def run(*command: object, **options: Any) -> subprocess.CompletedProcess[str]:
    return subprocess.run([str(word) for word in command], capture_output=True, encoding="utf-8",
                          timeout=3 * PATIENCE, check=False, **options)


class Link:
    """One connection that speaks lines."""

    def __init__(self, port: int, source: str = "127.0.0.1") -> None:
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE, (source, 0))
        self.input = self.socket.makefile("rb")

    def __enter__(self) -> Link:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.input.close()
        self.socket.close()

    def send(self, data: str | bytes) -> None:
        self.socket.sendall(data.encode() if isinstance(data, str) else data)

    def line(self) -> str | None:
        """The next line, or None once the daemon has closed the connection."""
        try:
            line = self.input.readline()
        except ConnectionResetError:
            return None
        return line.decode().removesuffix("\n") if line else None

    def reply(self) -> list[str]:
        """The lines up to and including the next closing one."""
        lines: list[str] = []
        while not lines or lines[-1].startswith(("= ", "* ")):
            line = self.line()
            assert line is not None, f"the connection closed after {lines}"
            lines.append(line)
        return lines

    def ask(self, line: str | bytes) -> list[str]:
        self.send((line.encode() if isinstance(line, str) else line) + b"\n")
        return self.reply()


class Daemon:
    """lcdmuxd on a port of its own. `config` may have any section, [server] included."""

    def __init__(self, folder: Path, config: str = "", env: Mapping[str, str] | None = None,
                 token: str | None = None, wrapper: tuple[str, ...] = (),
                 program: Path = LCDMUXD) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.program = program
        self.folder, self.env, self.token, self.wrapper = folder, env, token, wrapper
        self.port = free_port()
        self.config_file, self.log_file = folder / "lcdmux.conf", folder / "log"
        self.write_config(config)
        self.start()

    def write_config(self, config: str) -> None:
        own = f"[server]\nlisten = 127.0.0.1:{self.port}\n"
        if self.token:
            (self.folder / "token").write_text(self.token + "\n")
            own += "token_file = token\n"
        self.config_file.write_text(f"{config}\n{own}", encoding="utf-8")

    def start(self) -> None:
        with self.log_file.open("ab") as log:
            self.process = subprocess.Popen([*self.wrapper, self.program, "-c", self.config_file],
                                            env=self.env, stdin=subprocess.DEVNULL, stdout=log,
                                            stderr=log)
        wait_for(lambda: is_listening(self.port) or self.process.poll() is not None,
                 lambda: self.log)
        assert self.process.poll() is None, self.log
        self.do("ping")

    def stop(self) -> None:
        """Also fails for what a sanitizer reports at exit."""
        self.process.terminate()
        assert self.process.wait(PATIENCE) == 0, self.log

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def reload(self, config: str) -> bool:
        """Returns whether the daemon took the configuration."""
        before = len(self.log)
        self.write_config(config)
        self.process.send_signal(signal.SIGHUP)
        wait_for(lambda: any(words in self.log[before:] for words in ("reloaded", "reload failed")),
                 lambda: self.log)
        return "reload failed" not in self.log[before:]

    @property
    def log(self) -> str:
        return self.log_file.read_text(encoding="utf-8", errors="replace")

    def wait_log(self, words: str) -> None:
        wait_for(lambda: words in self.log, lambda: f"{words!r} in {self.log}")

    def connect(self) -> Link:
        link = Link(self.port)
        if self.token:
            assert link.ask(f"auth {self.token}") == ["ok"]
        return link

    def ask(self, line: str | bytes) -> list[str]:
        with self.connect() as link:
            return link.ask(line)

    def do(self, *lines: str) -> list[str]:
        """Sends lines together, all of which must succeed; returns their data."""
        with self.connect() as link:
            link.send("".join(f"{line}\n" for line in lines))
            replies = [link.reply() for _ in lines]
        assert all(reply[-1] == "ok" for reply in replies), replies
        return [line[2:] for reply in replies for line in reply[:-1]]

    def rows(self) -> list[str]:
        """The frame, without the blanks at the end of each row."""
        return [row[1:-1].rstrip() for row in self.do("get")]

    def wait_rows(self, *rows: str) -> None:
        """Waits until the frame starts with these rows."""
        wait_for(lambda: self.rows()[:len(rows)] == list(rows), lambda: (rows, self.rows()))

    def wait_drawn(self, text: str) -> None:
        """Waits for a frame with this text to be drawn. rows() tells what the next one would be,
        so it can be ahead of what the daemon remembers having shown."""
        with self.connect() as link:
            link.send("watch\n")
            while text not in (line := link.line() or ""):
                assert line, self.log

    def status(self) -> Any:
        return json.loads(self.do("status json")[0])

    def screens(self) -> dict[str, Any]:
        return {screen["name"]: screen for screen in json.loads(self.do("list json")[0])}

    def nc(self, text: str) -> str:
        return run("nc", "-N", "127.0.0.1", self.port, input=text).stdout

    def client(self, *words: object, **options: Any) -> subprocess.CompletedProcess[str]:
        return run(LCDMUX, "-H", f"127.0.0.1:{self.port}", *words, **options)

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


class Heard(NamedTuple):
    topic: str
    payload: str
    retained: bool


class Broker:
    """A private mosquitto on loopback. `extra` is appended to its configuration."""

    def __init__(self, folder: Path, extra: str = "") -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.port = free_port()
        self.config_file, self.log_file = folder / "mosquitto.conf", folder / "mosquitto.log"
        user = "user root\n" if os.geteuid() == 0 else ""
        self.config_file.write_text(f"{user}per_listener_settings true\nset_tcp_nodelay true\n"
                                    f"listener {self.port} 127.0.0.1\nallow_anonymous true\n"
                                    f"{extra}\n")
        self.clients: list[Spy] = []
        self.start()

    def start(self) -> None:
        with self.log_file.open("ab") as log:
            self.process = subprocess.Popen([MOSQUITTO, "-c", self.config_file], stdout=log,
                                            stderr=log)
        wait_for(lambda: is_listening(self.port), self.log_file.read_text)

    def stop(self) -> None:
        while self.clients:
            self.clients.pop().close()
        self.process.kill()
        self.process.wait()

    def section(self, base: str = "lcd", port: int | None = None) -> str:
        """An [mqtt] section for a daemon; more keys may follow it."""
        return f"[mqtt]\nhost = 127.0.0.1\nport = {port or self.port}\nbase = {base}\n"

    def spy(self, *filters: str) -> Spy:
        self.clients.append(Spy(self.port, filters))
        return self.clients[-1]

    def publish(self, topic: str, payload: str | bytes, retain: bool = False) -> None:
        """Returns once the broker has it. Calls arrive in their order."""
        client = (self.clients[0] if self.clients else self.spy()).client
        sent = client.publish(topic, payload, qos=1, retain=retain)
        wait_for(sent.is_published, f"the broker to take {topic}")

    def sync(self, base: str = "lcd") -> None:
        """Returns once that daemon is subscribed, and has dealt with all published so far."""
        spy = self.spy(f"{base}/reply")

        def answered() -> bool:
            self.publish(f"{base}/cmd", "help ping")
            return spy.arrives(lambda heard: heard.payload.startswith("= ping"), 0.5)

        wait_for(answered, f"the daemon under {base} to answer")
        if len(self.clients) > 1:
            self.clients.pop().close()


class Spy:
    """An MQTT client that records what it hears. It is subscribed once it is made."""

    def __init__(self, port: int, filters: tuple[str, ...]) -> None:
        self.heard: list[Heard] = []
        self._changed, subscribed = threading.Condition(), threading.Event()
        version = getattr(paho, "CallbackAPIVersion", None)  # required from paho 2 on
        self.client = paho.Client(version.VERSION2) if version else paho.Client()
        self.client.on_message = self._on_message
        self.client.on_subscribe = lambda *_: subscribed.set()
        self.client.connect("127.0.0.1", port)
        self.client.subscribe([(topic, 0) for topic in filters or ("unused",)])
        self.client.loop_start()
        assert subscribed.wait(PATIENCE)

    def _on_message(self, _client: object, _data: object, message: Any) -> None:
        with self._changed:
            self.heard.append(Heard(message.topic, message.payload.decode(errors="replace"),
                                    bool(message.retain)))
            self._changed.notify_all()

    def arrives(self, wanted: Callable[[Heard], object], seconds: float = PATIENCE) -> bool:
        with self._changed:
            return self._changed.wait_for(lambda: any(map(wanted, self.heard)), seconds)

    def payloads(self, topic: str) -> list[str]:
        return [heard.payload for heard in self.heard if heard.topic == topic]

    def wait_last(self, topic: str, wanted: Callable[[str], object] = lambda _: True) -> str:
        """Waits until the newest payload on the topic is wanted, and returns it."""
        with self._changed:
            assert self._changed.wait_for(
                lambda: any(map(wanted, self.payloads(topic)[-1:])), PATIENCE), self.heard[-5:]
            return self.payloads(topic)[-1]

    def close(self) -> None:
        self.client.disconnect()
        self.client.loop_stop()
