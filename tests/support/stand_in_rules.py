"""The stand-in's states, and the rules by which Home Assistant checks, filters and writes."""

from __future__ import annotations

import ast
import fnmatch
import json
import math
import re
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timezone
from types import SimpleNamespace
from typing import Any

import jinja2.sandbox

CONTEXT = "01J0000000000000000000STND"
MAX_DEPTH = 255
MAX_OUTPUT = 256 * 1024
PLAIN_NUMBER = re.compile(r"[+-]?(?!0\d)\d*(\.\d*)?", re.ASCII)
VALID_ID = re.compile(r"[a-z0-9]+(_[a-z0-9]+)*\.[a-z0-9]+(_[a-z0-9]+)*")
COMMAND_KEYS: dict[str, set[str]] = {
    "calendar/event/subscribe": {"entity_id", "start", "end"},
    "call_service": {"domain", "service", "service_data", "target", "return_response"},
    "config/area_registry/list": set(),
    "config/device_registry/list": set(),
    "config/entity_registry/get_entries": {"entity_ids"},
    "config/entity_registry/list_for_display": {"entity_ids", "include"},
    "frontend/get_translations": {"language", "category", "integration"},
    "get_config": set(),
    "get_states": set(),
    "history/history_during_period": {"start_time", "end_time", "entity_ids", "minimal_response",
                                      "no_attributes"},
    "persistent_notification/subscribe": set(),
    "ping": set(),
    "recorder/statistics_during_period": {"start_time", "statistic_ids", "period", "types"},
    "render_template": {"template", "timeout", "report_errors", "variables"},
    "subscribe_entities": {"entity_ids", "include"},
    "subscribe_events": {"event_type"},
    "supported_features": {"features"},
    "todo/item/subscribe": {"entity_id"},
    "unsubscribe_events": {"subscription"},
    "weather/subscribe_forecast": {"entity_id", "forecast_type"},
}

Json = dict[str, Any]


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


@dataclass
class Entry:
    """What the entity registry holds for one entity."""

    sensor_options: Json = field(default_factory=dict)
    disabled_by: str | None = None
    platform: str = "template"
    translation_key: str | None = None
    device_id: str | None = None
    area_id: str | None = None
    hidden_by: str | None = None
    is_diagnostic: bool = False

    def whole(self, entity: str) -> Json:
        return {"entity_id": entity, "disabled_by": self.disabled_by, "platform": self.platform,
                "translation_key": self.translation_key,
                "options": {"sensor": self.sensor_options} if self.sensor_options else {}}

    def for_display(self, entity: str) -> Json:
        decimals = self.sensor_options.get("display_precision",
                                           self.sensor_options.get("suggested_display_precision"))
        entry = {"ei": entity, "pl": self.platform, "tk": self.translation_key, "dp": decimals,
                 "di": self.device_id, "ai": self.area_id, "hb": self.hidden_by and True,
                 "ec": 1 if self.is_diagnostic else None}
        return {name: value for name, value in entry.items() if value is not None}


@dataclass
class Device:
    """What the device registry holds for one device."""

    name: str
    name_by_user: str | None = None
    area_id: str | None = None
    parent_device_id: str | None = None


def check_command(command: Json, refuses_include: bool) -> None:
    if (keys := COMMAND_KEYS.get(command["type"])) is None:
        raise Refusal("unknown_command", "Unknown command.")
    if refuses_include:
        keys = keys - {"include"}
    include = command.get("include", {})
    if unknown := (command.keys() - keys - {"id", "type"}
                   or include.keys() - {"domains", "entities", "entity_globs"}):
        raise Refusal("invalid_format", f"not a valid option at '{min(unknown)}'")
    if not all(map(VALID_ID.fullmatch,
                   command.get("entity_ids", []) + include.get("entities", []))):
        raise Refusal("invalid_format", "An entity id is invalid.")


def passes(command: Json, entity: str) -> bool:
    """Whether the command's `entity_ids` and `include` agree to it. An empty one agrees to all."""
    include = command.get("include", {})
    is_included = (not any(include.values()) or entity in include.get("entities", [])
                   or entity.partition(".")[0] in include.get("domains", [])
                   or any(fnmatch.fnmatchcase(entity, glob)
                          for glob in include.get("entity_globs", [])))
    return is_included and entity in (command.get("entity_ids") or [entity])


def write_json(value: object) -> str | None:
    """None for what Home Assistant cannot write."""
    def plain(item: object, depth: int) -> object:
        if depth > MAX_DEPTH or isinstance(item, int) and not -2**63 <= item < 2**64:
            raise ValueError
        if isinstance(item, dict):
            return {key: plain(inner, depth + 1) for key, inner in item.items()}
        if isinstance(item, (list, tuple, set)):
            return [plain(inner, depth + 1) for inner in item]
        return None if isinstance(item, float) and not math.isfinite(item) else item

    try:
        text = json.dumps(plain(value, 0), ensure_ascii=False, separators=(",", ":"))
        text.encode()  # fails for a lone surrogate
    except (TypeError, ValueError):
        return None
    return text


def read_literal(output: str) -> object:
    """A template's output as Home Assistant sends it: "21,5" is a list, and "007" a text."""
    try:
        value = ast.literal_eval(output)
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        return output
    is_odd_number = type(value) in (int, float) and not PLAIN_NUMBER.fullmatch(output)
    return output if is_odd_number or isinstance(value, (str, complex)) else value


@dataclass
class Rendering:
    event: Json
    entities: set[str]  # those that it read: only their changes render it again


class AllStates:
    """`states` in a template: a function, a mapping and a list. It notes the ids that are read."""

    def __init__(self, states: Mapping[str, State], read: set[str]) -> None:
        self._states, self._read = states, read

    def __call__(self, entity: str) -> str:
        state = self[entity]
        return str(state.state) if state else "unknown"

    def __getitem__(self, entity: str) -> SimpleNamespace | None:
        self._read.add(entity)
        state = self._states.get(entity)
        return None if state is None else SimpleNamespace(
            entity_id=entity, state=state.state, attributes=state.attributes,
            last_changed=datetime.fromtimestamp(state.changed, timezone.utc),
            last_updated=datetime.fromtimestamp(state.updated, timezone.utc))

    def __iter__(self) -> Iterator[SimpleNamespace | None]:
        return map(self.__getitem__, list(self._states))


def render(template: str, states: Mapping[str, State], areas: Mapping[str, list[str]],
           variables: Mapping[str, object]) -> Rendering:
    entities: set[str] = set()
    state_of = AllStates(states, entities)
    jinja = jinja2.sandbox.ImmutableSandboxedEnvironment()
    jinja.globals.update(states=state_of, area_entities=lambda area: areas.get(area, []))
    jinja.tests["is_state"] = lambda entity, state: state_of(entity) == state
    try:
        output = jinja.from_string(template).render(variables)
        if len(output) > MAX_OUTPUT:
            raise ValueError(f"Template output exceeded maximum size of {MAX_OUTPUT} characters")
        result = read_literal(output.strip())
    except (jinja2.TemplateError, ArithmeticError, LookupError, TypeError, ValueError) as error:
        return Rendering({"error": f"{type(error).__name__}: {error}", "level": "ERROR"}, entities)
    return Rendering({"result": result, "listeners": {}}, entities)


def takes_longer(work: Callable[[], object], seconds: float) -> bool:
    """Runs it on this thread, and cuts it short once the time is up."""
    deadline = time.monotonic() + seconds

    def check_time(*_: object) -> Any:
        if time.monotonic() > deadline:
            raise TimeoutError
        return check_time

    sys.settrace(check_time)
    try:
        work()
    except TimeoutError:
        return True
    finally:
        sys.settrace(None)
    return False
