"""A stand-in for Home Assistant's WebSocket API, on aiohttp, the library that it serves with.

tests/homeassistant/test_contract.py holds it to the real one, as a user who is no administrator
meets that. Its methods are for another thread, and return once they are done.
"""

from __future__ import annotations

import asyncio
import contextlib
import functools
import ssl
import threading
import time
from collections.abc import Callable, Coroutine, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from aiohttp import WSMsgType, web

from stand_in_extras import Extras
from stand_in_rules import (CONTEXT, Device, Entry, Json, Refusal, Rendering, State, check_command,
                            passes, render, takes_longer, write_json)

TOKEN = "eyJzdGFuZC1pbg.the-right-token.c2lnbmF0dXJl"
VERSION = "2026.12.2"
MAX_QUEUED = 4096
ALLOWED_EVENTS = {"component_loaded", "core_config_updated", *(
    f"{kind}_registry_updated" for kind in ("area", "device", "entity", "floor", "label"))}
# What the registry knows of an entity whose integration is not loaded
RESTORED_ATTRIBUTES = ("device_class", "friendly_name", "icon", "state_class", "supported_features",
                       "unit_of_measurement")

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(eq=False)
class Client:
    socket: web.WebSocketResponse
    request: web.Request
    outbox: asyncio.Queue[str | bytes] = field(default_factory=asyncio.Queue)
    subscriptions: dict[int, Json] = field(default_factory=dict)
    rendered: dict[int, Rendering] = field(default_factory=dict)
    last_id: int = 0
    coalesces: bool = False

    def send(self, message: Json) -> None:
        if (text := write_json(message)) is None:
            self.refuse(message["id"], "unknown_error", "Invalid JSON in response")
        else:
            self.outbox.put_nowait(text)

    def drop(self) -> None:
        if self.request.transport:
            self.request.transport.close()

    def succeed(self, number: int, result: object = None) -> None:
        self.send({"id": number, "type": "result", "success": True, "result": result})

    def refuse(self, number: int, code: str, message: str) -> None:
        self.send({"id": number, "type": "result", "success": False,
                   "error": {"code": code, "message": message}})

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


async def start_page(_: web.Request) -> web.Response:
    return web.Response(text="<!DOCTYPE html><title>Home Assistant</title>",
                        content_type="text/html")


class StandIn:
    def __init__(self, port: int, tls: ssl.SSLContext | None = None) -> None:
        self.port, self.tls = port, tls
        self.states: dict[str, State] = {}
        self.registry: dict[str, Entry] = {}
        self.areas: dict[str, list[str]] = {}  # as templates see them
        self.area_names: dict[str, str] = {}
        self.devices: dict[str, Device] = {}
        self.extras = Extras()
        self.config: Json = {"time_zone": "UTC", "language": "en",
                             "unit_system": {"temperature": "°C"}}
        self.unknown_commands: set[str] = set()  # as in older releases
        self._run_state = "RUNNING"
        self.recovery_mode = False
        self.refuses_include = False  # as older releases do
        self.local_only = False  # refuses the right token, as for such a user from afar
        self.silent = False  # reads commands, and answers none
        self.lags = False  # keeps snapshots back until catch_up()
        self.held: list[tuple[Client, int, Json]] = []
        self.scripts: list[tuple[Client, int]] = []  # calls that run until end_scripts()
        self.coalesces = False  # even for a client that has not asked
        self.http_refusal: web.Response | None = None  # as from a proxy
        self.tokens: list[str] = []  # each that was tried
        self.commands: list[Json] = []
        self.pongs: list[bytes] = []
        self.clients: list[Client] = []
        self.trials: list[asyncio.Task[None]] = []  # the loop itself holds tasks only weakly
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
        app.router.add_get("/{path:((home|lovelace|profile)(/.*)?)?}", start_page)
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

    @property
    def run_state(self) -> str:
        return self._run_state

    @run_state.setter
    def run_state(self, state: str) -> None:
        self._run_state = state
        self.fire("core_config_updated")

    @on_loop
    def subscribed(self) -> list[list[str] | None]:
        """The ids of each current subscription to entities; None if it names none."""
        return [command.get("entity_ids") for client in self.clients
                for command in client.of_type("subscribe_entities")]

    @on_loop
    def drop_connections(self) -> None:
        for client in self.clients:
            client.drop()

    @on_loop
    def catch_up(self) -> None:
        self.lags = False
        while self.held:
            Client.event(*self.held.pop(0))

    @on_loop
    def end_scripts(self) -> None:
        while self.scripts:
            Client.succeed(*self.scripts.pop(0), {"context": {"id": CONTEXT}})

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
        if not old or old.state != new.state:
            self.extras.recorded[entity].append((now, new.state))
        self._announce(entity, {"c": {entity: new.difference(old)}} if old
                       else {"a": {entity: new.compressed()}})

    @on_loop
    def set_at_once(self, states: Mapping[str, object]) -> None:
        """Nothing is sent in between, so that MAX_QUEUED changes drop even the fastest reader."""
        for entity, state in states.items():
            self.set(entity, state)
        for client in self.clients:
            if client.outbox.qsize() >= MAX_QUEUED:
                client.drop()

    @on_loop
    def unload(self, entity: str) -> None:
        """Leaves a `restored` state, as while its integration is late or being reloaded."""
        kept = {name: value for name, value in self.states[entity].attributes.items()
                if name in RESTORED_ATTRIBUTES}
        self.set(entity, "unavailable", {"restored": True, "supported_features": 0, **kept})
        self.extras.silence(entity)

    @on_loop
    def set_list(self, entity: str, items: list[Json] | None, kind: str | None = None) -> None:
        """A forecast of that kind, or all of a calendar's events, or a to-do list's items."""
        self.extras.set_list(entity, items, kind)

    @on_loop
    def notify(self, name: str, message: str | None, title: str | None = None) -> None:
        """Without a message, it dismisses that notification."""
        self.extras.notify(name, message, title)

    @on_loop
    def configure(self, /, **settings: object) -> None:
        self.config.update(settings)
        self.fire("core_config_updated", **settings)

    @on_loop
    def remove(self, entity: str) -> None:
        if self.states.pop(entity, None):
            self._announce(entity, {"r": [entity]})

    @on_loop
    def fire(self, event_type: str, /, **data: object) -> None:
        """For instance fire("area_registry_updated", action="create", area_id="attic")."""
        for client in self.clients:
            for command in client.of_type("subscribe_events"):
                if command["event_type"] == event_type:
                    client.event(command["id"], {"event_type": event_type, "data": data})

    @on_loop
    def set_sensor_options(self, entity: str, /, **options: int) -> None:
        entry = self.registry.setdefault(entity, Entry())
        old, entry.sensor_options = entry.whole(entity)["options"], options
        self._report_entry(entity, changes={"options": old})

    @on_loop
    def disable(self, entity: str, by: str = "user") -> None:
        """One that is disabled by default has "integration" for `by`."""
        self.registry.setdefault(entity, Entry()).disabled_by = by
        self._report_entry(entity, changes={"disabled_by": None})
        self.remove(entity)

    @on_loop
    def rename(self, old: str, new: str) -> None:
        state = self.states[old]
        self.registry[new] = self.registry.pop(old, Entry())
        self._report_entry(new, changes={"entity_id": old}, old_entity_id=old)
        self.remove(old)
        self.set(new, state.state, state.attributes)

    @on_loop
    def put_into_area(self, entity: str, area: str) -> None:
        """The entity must be in none so far. No template is rendered again for it."""
        self.areas.setdefault(area, []).append(entity)
        self._report_entry(entity, changes={"area_id": None})

    @on_loop
    def name_area(self, area: str, name: str) -> None:
        """Creates it, or renames it."""
        action = "update" if area in self.area_names else "create"
        self.area_names[area] = name
        self.fire("area_registry_updated", action=action, area_id=area)

    @on_loop
    def update_entry(self, entity: str, /, **changes: str | None) -> None:
        entry = self.registry.setdefault(entity, Entry())
        old = {name: getattr(entry, name) for name in changes}
        vars(entry).update(changes)
        self._report_entry(entity, changes=old)

    @on_loop
    def update_device(self, device: str, /, **changes: str | None) -> None:
        """The names in its entities' states stay as they are."""
        old = {name: getattr(self.devices[device], name) for name in changes}
        vars(self.devices[device]).update(changes)
        self.fire("device_registry_updated", action="update", device_id=device, changes=old)

    def _report_entry(self, entity: str, **data: object) -> None:
        self.fire("entity_registry_updated", action="update", entity_id=entity, **data)

    def _announce(self, entity: str, event: Json) -> None:
        for client in self.clients:
            for command in client.of_type("subscribe_entities"):
                if not passes(command, entity):
                    continue
                if any(held[:2] == (client, command["id"]) for held in self.held):
                    self.held.append((client, command["id"], event))  # behind its snapshot
                else:
                    client.event(command["id"], event)
            for command in client.of_type("render_template"):
                if entity in client.rendered[command["id"]].entities:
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
        await socket.send_json({"type": "auth_required", "ha_version": VERSION})
        answer = await socket.receive()
        if answer.type != WSMsgType.TEXT:
            return False
        self.tokens.append(answer.json().get("access_token"))
        if answer.json() != {"type": "auth", "access_token": TOKEN}:
            # The real one quotes only a malformed message. Quoting each shows if a client logs it.
            await socket.send_json({"type": "auth_invalid", "message": f"Invalid: {answer.data}"})
            return False
        if self.local_only:
            await socket.send_json({"type": "auth_invalid",
                                    "message": "User cannot authenticate remotely"})
            return False
        await socket.send_json({"type": "auth_ok", "ha_version": VERSION})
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
        try:
            if command["id"] <= client.last_id:
                raise Refusal("id_reuse", "Identifier values have to increase.")
            client.last_id = command["id"]
            if command["type"] in self.unknown_commands:
                raise Refusal("unknown_command", "Unknown command.")
            check_command(command, self.refuses_include)
            if not self.extras.run(client, command):
                self._run(client, command)
        except Refusal as refusal:
            client.refuse(command["id"], *refusal.args)

    def _run(self, client: Client, command: Json) -> None:
        number = command["id"]
        match command:
            case {"type": "ping"}:
                client.send({"id": number, "type": "pong"})
            case {"type": "subscribe_entities"}:
                client.subscriptions[number] = command
                client.succeed(number)
                self.held.append((client, number, {"a": {
                    entity: state.compressed() for entity, state in self.states.items()
                    if passes(command, entity) and write_json(state.attributes)}}))
                if not self.lags:
                    self.catch_up()
            case {"type": "call_service", "domain": "script", "service": "slow"}:
                self.scripts.append((client, number))
            case {"type": "render_template", "timeout": _}:
                self.trials.append(asyncio.create_task(self._try_template(client, command)))
            case {"type": "render_template"}:
                self._start_rendering(client, command)
            case _:
                client.succeed(number, self._result(client, command))

    def _result(self, client: Client, command: Json) -> object:
        match command:
            case {"type": "subscribe_events"}:
                if command.get("event_type") not in ALLOWED_EVENTS:
                    raise Refusal("unauthorized", "Unauthorized")
                client.subscriptions[command["id"]] = command
            case {"type": "unsubscribe_events", "subscription": number}:
                if not client.subscriptions.pop(number, None):
                    raise Refusal("not_found", "Subscription not found.")
            case {"type": "supported_features", "features": features}:
                client.coalesces = bool(features.get("coalesce_messages"))
            case {"type": "get_config"}:
                return {"version": VERSION, **self.config, "state": self.run_state,
                        "recovery_mode": self.recovery_mode, "safe_mode": False}
            case {"type": "get_states"}:
                return [{"entity_id": entity, "state": state.state, "attributes": state.attributes}
                        for entity, state in self.states.items() if write_json(state.attributes)]
            case {"type": "config/area_registry/list"}:
                return [{"area_id": area, "name": name} for area, name in self.area_names.items()]
            case {"type": "config/device_registry/list"}:
                return [{"id": key, **asdict(device)} for key, device in self.devices.items()]
            case {"type": "config/entity_registry/get_entries", "entity_ids": entities}:
                return {entity: self.registry[entity].whole(entity)
                        if entity in self.registry else None for entity in entities}
            case {"type": "config/entity_registry/list_for_display"}:
                return {"entity_categories": {"0": "config", "1": "diagnostic"}, "entities": [
                    entry.for_display(entity) for entity, entry in self.registry.items()
                    if passes(command, entity) and not entry.disabled_by]}
            case {"type": "call_service", "domain": domain, "service": service}:
                self._call(domain, service,
                           {**command.get("service_data", {}), **command.get("target", {})})
                return {"context": {"id": CONTEXT}}
            case _:
                raise Refusal("invalid_format", "required key not provided")
        return None

    def _call(self, domain: str, service: str, data: Json) -> None:
        if service == "reload_core_config":
            raise Refusal("home_assistant_error", "Unauthorized")
        if service == "update_entity":
            return
        if service not in ("toggle", "turn_on", "turn_off", "set_temperature", "send_message"):
            raise Refusal("not_found", f"Service {domain}.{service} not found.")
        if "target" in data and service != "send_message":
            raise Refusal("invalid_format", "not a valid option at 'target'")
        named = data.get("entity_id", [])
        for entity in [named] if isinstance(named, str) else named:
            if not (old := self.states.get(entity)) or old.state == "unavailable" or (
                    domain not in ("homeassistant", entity.partition(".")[0])):
                continue
            if service == "set_temperature" and data["temperature"] > 35:
                raise Refusal("service_validation_error",
                              f"Validation error: Provided temperature {data['temperature']:.1f} "
                              "is not valid. Accepted range is 7 to 35")
            if service == "set_temperature":
                self.set(entity, old.state, {**old.attributes, "temperature": data["temperature"]})
            elif service == "toggle":
                self.set(entity, "off" if old.state == "on" else "on")
            elif service != "send_message":
                self.set(entity, service.removeprefix("turn_"))

    async def _try_template(self, client: Client, command: Json) -> None:
        """Later commands are answered meanwhile, and the subscription does not exist yet."""
        trial = functools.partial(render, command["template"], self.states, self.areas,
                                  command.get("variables", {}))
        if await asyncio.to_thread(takes_longer, trial, seconds := float(command["timeout"])):
            client.refuse(command["id"], "template_error",
                          f"Exceeded maximum execution time of {seconds}s")
        else:
            self._start_rendering(client, command)

    def _start_rendering(self, client: Client, command: Json) -> None:
        client.subscriptions[command["id"]] = command
        client.succeed(command["id"])
        self._render(client, command)

    def _render(self, client: Client, command: Json) -> None:
        old = client.rendered.get(command["id"])
        new = client.rendered[command["id"]] = render(command["template"], self.states, self.areas,
                                                      command.get("variables", {}))
        if (not old or old.event != new.event) and ("result" in new.event
                                                    or command.get("report_errors")):
            client.event(command["id"], new.event)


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
