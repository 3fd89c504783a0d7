"""A daemon with its web view on, and a plain HTTP client for it."""

from __future__ import annotations

import http.client
import json
import zlib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from harness import PATIENCE, Broker, Daemon, free_port, wait_for

EDIT = "edit = yes\n[server]\nstate_file = state\n"
ONE_ROW = "[display]\nsize = 20x1\n"  # on which a single number is not drawn large
THREE = "# Mine.\n" + "".join(f"[screen {name}]\nrow1 = {name}\noverflow = cut # stays\n"
                              for name in "abc")


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    text: str


class Events:
    """One stream of server-sent events."""

    def __init__(self, connection: http.client.HTTPConnection) -> None:
        self.connection, self.response = connection, connection.getresponse()
        assert self.response.status == 200
        assert self.response.headers["Content-Type"] == "text/event-stream"

    def __enter__(self) -> Events:
        return self

    def __exit__(self, *_: object) -> None:
        self.response.close()
        self.connection.close()

    def next(self) -> tuple[str, Any] | None:
        """The next event, or None once the daemon has closed the stream."""
        try:
            name, data, end = (self.response.readline().decode() for _ in range(3))
        except (http.client.IncompleteRead, ConnectionResetError):
            return None
        if not end:
            return None
        return name.removeprefix("event: ").strip(), json.loads(data.removeprefix("data: "))

    def wait(self, name: str, wanted: Callable[[Any], object] = lambda _: True) -> Any:
        def look() -> Any:
            event = self.next()
            assert event, "the stream has ended"
            return event[0] == name and wanted(event[1]) and event[1]

        return wait_for(look, f"a {name} event")

    def wait_closed(self) -> None:
        wait_for(lambda: self.next() is None, "the stream to end")


class Web:
    """`config` may begin with further keys of [web]."""

    def __init__(self, start_daemon: Callable[..., Daemon], config: str = "",
                 **options: Any) -> None:
        self.port, self.source = free_port(), "127.0.0.1"
        self.url = f"http://127.0.0.1:{self.port}/"
        self.section = f"[web]\nlisten = 127.0.0.1:{self.port}\n"
        self.daemon = start_daemon(self.section + config, **options)

    def send(self, method: str, path: str, body: str | bytes | None = None,
             headers: Mapping[str, str] | None = None) -> http.client.HTTPConnection:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, PATIENCE, (self.source, 0))
        connection.request(method, path, body.encode() if isinstance(body, str) else body,
                           headers or {})
        return connection

    def request(self, method: str, path: str, body: str | bytes | None = None,
                **headers: str) -> Reply:
        connection = self.send(method, path, body, headers)
        response = connection.getresponse()
        assert response.headers["Content-Type"] != "text/event-stream", "this would never end"
        reply = Reply(response.status, response.headers, response.read().decode())
        connection.close()
        return reply

    def get(self, path: str = "/", **headers: str) -> Reply:
        return self.request("GET", path, **headers)

    def post(self, name: str, body: str | bytes = "", **headers: str) -> Reply:
        return self.request("POST", f"/api/{name}", body, **headers)

    def save(self, pages: str | bytes, **headers: str) -> Reply:
        return self.request("PUT", "/v1/pages", pages, **headers)

    def saved(self) -> str:
        return self.get("/v1/pages").text

    def events(self, **headers: str) -> Events:
        return Events(self.send("GET", "/api/events", headers=headers))

    def preview(self, *rows: str, name: str = "mine", **more: Any) -> Any:
        reply = self.post("preview", json.dumps({"name": name, "rows": rows, **more}))
        assert reply.status == 200, reply.text
        return json.loads(reply.text)

    def search(self, kind: str, words: str = "") -> Any:
        reply = self.post(f"search/{kind}", words)
        assert reply.status == 200, reply.text
        return json.loads(reply.text)


def rows_of(frame: Any) -> list[str]:
    """As Daemon.rows() gives them."""
    return [row[1:-1].rstrip() for row in frame["text"].splitlines()]


def announce(broker: Broker, device: str, field: str, platform: str = "sensor",
             **details: Any) -> None:
    """One value of a device, as Zigbee2MQTT announces it to Home Assistant."""
    identity = f"{zlib.crc32(f'{device} {field}'.encode()):08x}"
    broker.publish(f"homeassistant/{platform}/{identity}/config", json.dumps({
        "device": {"name": device}, "unique_id": identity, "device_class": field,
        "state_topic": f"zigbee2mqtt/{device}", "value_template": f"{{{{ value_json.{field} }}}}",
        **details}), retain=True)
