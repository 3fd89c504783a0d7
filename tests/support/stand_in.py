"""A stand-in for Home Assistant's WebSocket API, on aiohttp, the library that it serves with.

It was written from Home Assistant's source, and has never been compared with a running one. It is
as strict about commands. Its methods are for another thread, and return once they are done.
"""

from __future__ import annotations

import asyncio
import contextlib
import functools
import json
import re
import ssl
import threading
import time
from collections.abc import Callable, Coroutine, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

import jinja2
from aiohttp import WSMsgType, web

TOKEN = "eyJzdGFuZC1pbg.the-right-token.c2lnbmF0dXJl"
VALID_ID = re.compile(r"[a-z0-9]+(_[a-z0-9]+)*\.[a-z0-9]+(_[a-z0-9]+)*")
CONTEXT = "01J0000000000000000000STND"

Json = dict[str, Any]
P = ParamSpec("P")
T = TypeVar("T")


class Refusal(Exception):
    """Its arguments are an error's code and message."""


@dataclass
class State:
    state: str
    attributes: Json
    changed: float
    updated: float

    def compressed(self) -> Json:
        whole = {"s": self.state, "a": self.attributes, "c": CONTEXT, "lc": self.changed}
        return whole if self.updated == self.changed else {**whole, "lu": self.updated}

    def difference(self, old: State) -> Json:
        more: Json = {"c": CONTEXT}
        if self.state == old.state:
            more["lu"] = self.updated
        else:
            more.update(s=self.state, lc=self.changed)
        if differing := {name: value for name, value in self.attributes.items()
                         if name not in old.attributes or old.attributes[name] != value}:
            more["a"] = differing
        removed = [name for name in old.attributes if name not in self.attributes]
        return {"+": more, "-": {"a": removed}} if removed else {"+": more}


@dataclass(eq=False)
class Client:
    socket: web.WebSocketResponse
    request: web.Request
    outbox: asyncio.Queue[str | bytes] = field(default_factory=asyncio.Queue)
    subscriptions: dict[int, Json] = field(default_factory=dict)
    rendered: dict[int, Json] = field(default_factory=dict)
    last_id: int = 0
    coalesces: bool = False

    def send(self, message: Json) -> None:
        self.outbox.put_nowait(json.dumps(message, ensure_ascii=False, separators=(",", ":")))

    def event(self, number: int, event: Json) -> None:
        self.send({"id": number, "type": "event", "event": event})

    def of_type(self, kind: str) -> list[Json]:
        return [command for command in self.subscriptions.values() if command["type"] == kind]

    async def write(self) -> None:
        with contextlib.suppress(ConnectionError):
            while True:
                batch = [await self.outbox.get()]
                while self.coalesces and not self.outbox.empty():
                    batch.append(self.outbox.get_nowait())
                if isinstance(batch[0], bytes):
                    await self.socket.send_bytes(batch[0])
                else:
                    await self.socket.send_str(
                        f"[{','.join(map(str, batch))}]" if batch[1:] else batch[0])


def on_loop(method: Callable[Concatenate[StandIn, P], T]) -> Callable[Concatenate[StandIn, P], T]:
    @functools.wraps(method)
    def call(self: StandIn, /, *arguments: P.args, **options: P.kwargs) -> T:
        async def run() -> T:
            return method(self, *arguments, **options)

        if threading.current_thread() is self.thread:
            return method(self, *arguments, **options)
        return self.wait(run())

    return call


def report_unless_closed(loop: asyncio.AbstractEventLoop, context: Json) -> None:
    """aiohttp's heartbeat also pings connections that have been dropped."""
    if not isinstance(context.get("exception"), ConnectionResetError):
        loop.default_exception_handler(context)


class StandIn:
    def __init__(self, port: int, tls: ssl.SSLContext | None = None) -> None:
        self.port, self.tls = port, tls
        self.states: dict[str, State] = {}
        self.sensor_options: dict[str, Json] = {}
        self.areas: dict[str, list[str]] = {}
        self.run_state = "RUNNING"
        self.silent = False  # reads commands, and answers none
        self.lags = False  # keeps snapshots back until catch_up()
        self.held: list[tuple[Client, int, Json]] = []
        self.coalesces = False  # even for a client that has not asked
        self.http_refusal: web.Response | None = None  # as from a proxy
        self.tokens: list[str] = []  # each that was tried
        self.commands: list[Json] = []
        self.pongs: list[bytes] = []
        self.clients: list[Client] = []
        self.loop = asyncio.new_event_loop()
        self.loop.set_exception_handler(report_unless_closed)
        self.thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self.thread.start()
        self.runner: web.AppRunner | None = None
        self.start()

    def wait(self, work: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(work, self.loop).result()

    def start(self) -> None:
        app = web.Application()
        app.router.add_get("/api/websocket", self._serve)
        self.runner = web.AppRunner(app, access_log=None)
        self.wait(self.runner.setup())
        self.wait(web.TCPSite(self.runner, "127.0.0.1", self.port, ssl_context=self.tls,
                              shutdown_timeout=0.1).start())

    def stop(self) -> None:
        if self.runner:
            for site in self.runner.sites:
                self.wait(site.stop())
            self.drop_connections()
            self.wait(self.runner.cleanup())
        self.runner = None

    def asked(self, kind: str) -> list[Json]:
        return [command for command in self.commands if command["type"] == kind]

    @on_loop
    def subscribed(self) -> list[list[str] | None]:
        """The ids of each current subscription to entities; None stands for all."""
        return [command.get("entity_ids") for client in self.clients
                for command in client.of_type("subscribe_entities")]

    @on_loop
    def drop_connections(self) -> None:
        for client in self.clients:
            if client.request.transport:
                client.request.transport.close()

    @on_loop
    def catch_up(self) -> None:
        self.lags = False
        while self.held:
            Client.event(*self.held.pop(0))

    @on_loop
    def send_raw(self, message: str | bytes) -> None:
        """In text, SUBSCRIPTION stands for the id of the subscription to entities."""
        for client in self.clients:
            for command in client.of_type("subscribe_entities"):
                client.outbox.put_nowait(message if isinstance(message, bytes) else
                                         message.replace("SUBSCRIPTION", str(command["id"])))

    @on_loop
    def set(self, entity: str, state: object, attributes: Json | None = None,
            when: float | None = None) -> None:
        """Without attributes, it keeps those that it has."""
        old, now = self.states.get(entity), when or time.time()
        if attributes is None:
            attributes = old.attributes if old else {}
        if old and (old.state, old.attributes) == (str(state), attributes):
            return
        changed = old.changed if old and old.state == str(state) else now
        new = self.states[entity] = State(str(state), attributes, changed, now)
        self._announce(entity, {"c": {entity: new.difference(old)}} if old
                       else {"a": {entity: new.compressed()}})

    @on_loop
    def remove(self, entity: str) -> None:
        if self.states.pop(entity, None):
            self._announce(entity, {"r": [entity]})

    @on_loop
    def set_sensor_options(self, entity: str, /, **options: int) -> None:
        self.sensor_options[entity] = options
        for client in self.clients:
            for command in client.of_type("subscribe_events"):
                if command["event_type"] == "entity_registry_updated":
                    client.event(command["id"], {"event_type": command["event_type"],
                                                 "data": {"action": "update", "entity_id": entity}})

    def _announce(self, entity: str, event: Json) -> None:
        for client in self.clients:
            for command in client.of_type("subscribe_entities"):
                if entity in (command.get("entity_ids") or [entity]):
                    client.event(command["id"], event)
            for command in client.of_type("render_template"):
                self._render(client, command)

    async def _serve(self, request: web.Request) -> web.StreamResponse:
        if (refusal := self.http_refusal) is not None:
            return web.Response(status=refusal.status, headers=refusal.headers)
        socket = web.WebSocketResponse(heartbeat=55, autoping=False, max_msg_size=4 * 1024 * 1024)
        await socket.prepare(request)
        with contextlib.suppress(ConnectionError):
            if await self._log_in(socket):
                await self._converse(Client(socket, request, coalesces=self.coalesces))
        return socket

    async def _log_in(self, socket: web.WebSocketResponse) -> bool:
        await socket.send_json({"type": "auth_required", "ha_version": "2026.1.0"})
        answer = await socket.receive()
        if answer.type != WSMsgType.TEXT:
            return False
        self.tokens.append(answer.json().get("access_token"))
        if answer.json() != {"type": "auth", "access_token": TOKEN}:
            # The real one quotes the message only if it is malformed.
            await socket.send_json({"type": "auth_invalid", "message": f"Invalid: {answer.data}"})
            return False
        await socket.send_json({"type": "auth_ok", "ha_version": "2026.1.0"})
        return True

    async def _converse(self, client: Client) -> None:
        writer = asyncio.create_task(client.write())
        self.clients.append(client)
        try:
            async for message in client.socket:
                if message.type == WSMsgType.TEXT:
                    self.commands.append(message.json())
                    if not self.silent:
                        self._answer(client, message.json())
                elif message.type == WSMsgType.PONG:
                    self.pongs.append(message.data)
        finally:
            self.clients.remove(client)
            writer.cancel()

    def _answer(self, client: Client, command: Json) -> None:
        number, kind = command["id"], command["type"]
        if kind == "ping":
            client.send({"id": number, "type": "pong"})
            return
        try:
            if number <= client.last_id:
                raise Refusal("id_reuse", "Identifier values have to increase.")
            client.last_id = number
            result = self._run(client, command)
        except Refusal as refusal:
            client.send({"id": number, "type": "result", "success": False,
                         "error": dict(zip(("code", "message"), refusal.args))})
            return
        client.send({"id": number, "type": "result", "success": True, "result": result})
        if kind == "subscribe_entities":
            wanted = set(command.get("entity_ids") or self.states)
            self.held.append((client, number, {"a": {entity: state.compressed()
                                                     for entity, state in self.states.items()
                                                     if entity in wanted}}))
            if not self.lags:
                self.catch_up()
        elif kind == "render_template":
            self._render(client, command)

    def _run(self, client: Client, command: Json) -> Any:
        if not all(map(VALID_ID.fullmatch, command.get("entity_ids", []))):
            raise Refusal("invalid_format", "An entity id is invalid.")
        if command["type"].startswith("config/") and self.run_state == "NOT_RUNNING":
            raise Refusal("unknown_command", "Unknown command.")
        match command:
            case {"type": "subscribe_entities" | "subscribe_events" | "render_template"}:
                client.subscriptions[command["id"]] = command
            case {"type": "unsubscribe_events", "subscription": number}:
                if not client.subscriptions.pop(number, None):
                    raise Refusal("not_found", "Subscription not found.")
            case {"type": "supported_features", "features": features}:
                client.coalesces = bool(features.get("coalesce_messages"))
            case {"type": "get_config"}:
                return {"version": "2026.1.0", "time_zone": "UTC", "state": self.run_state}
            case {"type": "get_states"}:
                return [{"entity_id": entity, "state": state.state, "attributes": state.attributes}
                        for entity, state in self.states.items()]
            case {"type": "config/entity_registry/get_entries", "entity_ids": entities}:
                return {entity: {"entity_id": entity,
                                 "options": {"sensor": self.sensor_options[entity]}}
                        if entity in self.sensor_options else None for entity in entities}
            case {"type": "config/entity_registry/list_for_display"}:
                return {"entity_categories": {"0": "config"}, "entities": [
                    {"ei": entity, "dp": options.get("display_precision",
                                                     options.get("suggested_display_precision"))}
                    for entity, options in self.sensor_options.items()]}
            case {"type": "call_service", "domain": domain, "service": service}:
                return self._call(domain, service, command.get("service_data", {}))
            case _:
                raise Refusal("unknown_command", "Unknown command.")
        return None

    def _call(self, domain: str, service: str, data: Json) -> Json:
        entity = data.get("entity_id")
        if service == "toggle" and entity in self.states:
            self.set(entity, "off" if self.states[entity].state == "on" else "on")
        elif service == "set_temperature" and entity in self.states:
            old = self.states[entity]
            self.set(entity, old.state, {**old.attributes, "temperature": data["temperature"]})
        elif service not in ("toggle", "turn_on", "send_message"):
            raise Refusal("not_found", f"Service {domain}.{service} not found.")
        return {"context": {"id": CONTEXT}}

    def _render(self, client: Client, command: Json) -> None:
        def state_of(entity: str) -> str:
            return self.states[entity].state if entity in self.states else "unknown"

        jinja = jinja2.Environment()
        jinja.globals.update(states=state_of, area_entities=lambda area: self.areas[area])
        jinja.tests["is_state"] = lambda entity, state: state_of(entity) == state
        event: Json
        try:
            result = jinja.from_string(command["template"]).render().strip()
            with contextlib.suppress(ValueError):
                result = json.loads(result)
            event = {"result": result, "listeners": {}}
        except (jinja2.TemplateError, ArithmeticError, LookupError) as error:
            event = {"error": f"{type(error).__name__}: {error}", "level": "ERROR"}
        if client.rendered.get(command["id"]) != event and ("result" in event or
                                                            command.get("report_errors")):
            client.rendered[command["id"]] = event
            client.event(command["id"], event)


@contextlib.contextmanager
def serving(port: int, tls: ssl.SSLContext | None = None) -> Iterator[StandIn]:
    stand_in = StandIn(port, tls)
    try:
        yield stand_in
    finally:
        stand_in.stop()
        stand_in.loop.call_soon_threadsafe(stand_in.loop.stop)
        stand_in.thread.join()
        stand_in.loop.close()


def section(folder: Path, url: str, token: str = TOKEN) -> str:
    """A [homeassistant] section, whose token it writes into the folder. More keys may follow."""
    (folder / "homeassistant-token").write_text(f"{token}\n")
    return f"[homeassistant]\nurl = {url}\ntoken_file = {folder}/homeassistant-token\n"
