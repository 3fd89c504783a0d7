"""What can stand between the browser and the daemon: a link that gets cut, and nginx."""

from __future__ import annotations

import socket
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from harness import free_port, is_listening, wait_for


class Wifi:
    """A TCP relay. While it is cut, nothing passes and nothing fails. When it is restored, all that
    was sent meanwhile arrives, as TCP sends it again."""

    def __init__(self, target: int) -> None:
        self.port, self.target = free_port(), target
        self.url = f"http://127.0.0.1:{self.port}/"
        self.held: list[bytes] = []  # what has had to wait
        self.passed: list[bytes] = []
        self._is_up = threading.Event()
        self._is_up.set()
        self._listener = socket.create_server(("127.0.0.1", self.port))
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self) -> None:
        self._is_up.clear()

    def restore(self) -> None:
        self._is_up.set()

    def close(self) -> None:
        self.restore()
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while near := self._listener.accept()[0]:
                far = socket.create_connection(("127.0.0.1", self.target))
                for ends in (near, far), (far, near):
                    threading.Thread(target=self._copy, args=ends, daemon=True).start()

    def _copy(self, source: socket.socket, sink: socket.socket) -> None:
        with suppress(OSError):
            while data := source.recv(65536):
                if not self._is_up.is_set():
                    self.held.append(data)
                self._is_up.wait()
                self.passed.append(data)
                sink.sendall(data)
        self._is_up.wait()
        with suppress(OSError):
            sink.shutdown(socket.SHUT_WR)


@contextmanager
def nginx(folder: Path, location: str) -> Iterator[str]:
    """Runs it with that `location` block, and gives its address without a closing slash."""
    port = free_port()
    temporary = "".join(f"{kind}_temp_path {folder};"
                        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}\n"
        f"http {{ access_log off; {temporary} server {{ listen 127.0.0.1:{port}; {location} }} }}")
    with subprocess.Popen(["/usr/sbin/nginx", "-e", "stderr", "-c", folder / "nginx.conf"]) as run:
        try:
            wait_for(lambda: is_listening(port), "nginx to listen")
            yield f"http://127.0.0.1:{port}"
        finally:
            run.kill()
