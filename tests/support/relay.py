"""A TCP relay that stands between the daemon and its broker, to overhear, refuse and cut."""

import contextlib
import socket
import threading
from collections.abc import Callable

from harness import free_port


class Relay:
    """`admit` sees each connection and its first bytes; `passes` sees what the daemon sends after
    those, and `overhear` what either side does."""

    def __init__(self, target: int) -> None:
        self.port, self.target = free_port(), target
        self.links: list[socket.socket] = []
        self.listener = socket.create_server(("127.0.0.1", self.port), backlog=0)
        self.admit: Callable[[socket.socket, bytes], bool] = lambda link, opening: True
        self.passes: Callable[[bytes], bool] = lambda data: True
        self.overhear: Callable[[bytes], object] = lambda data: None

    def start(self) -> None:
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self) -> None:
        with contextlib.suppress(OSError):
            while link := self.listener.accept()[0]:
                self.links.append(link)
                with contextlib.suppress(OSError):
                    if (opening := link.recv(65536)) and self.admit(link, opening):
                        self._join(link, opening)
                        continue
                with contextlib.suppress(OSError):
                    link.shutdown(socket.SHUT_RDWR)

    def _join(self, link: socket.socket, opening: bytes) -> None:
        far = socket.create_connection(("127.0.0.1", self.target))
        far.sendall(opening)
        for source, sink in ((link, far), (far, link)):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=self._copy, args=(source, sink, source is link),
                             daemon=True).start()

    def _copy(self, source: socket.socket, sink: socket.socket, from_daemon: bool) -> None:
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                self.overhear(data)
                if not from_daemon or self.passes(data):
                    sink.sendall(data)
        with contextlib.suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)

    def cut(self) -> None:
        with contextlib.suppress(OSError):
            self.links.pop().shutdown(socket.SHUT_RDWR)
