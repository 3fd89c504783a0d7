"""What can stand between the browser and the daemon: a link that gets cut."""

from __future__ import annotations

import socket
import threading
from contextlib import suppress

from harness import free_port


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
