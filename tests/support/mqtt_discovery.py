"""A stand-in for Home Assistant's MQTT integration, which knows only what discovery tells it."""

import json
from collections.abc import Callable
from typing import Any

import jinja2

from harness import Broker, wait_for

TOPIC = "homeassistant/device/lcdmux_hall/config"
BASE = "lcdmux/hall"


def render(template: str, value: str) -> str:
    context = {"value": value}
    if value.startswith("{") and "value_json" in template:
        context["value_json"] = json.loads(value)
    text: str = jinja2.Template(template, undefined=jinja2.StrictUndefined).render(context)
    return text.strip()


class HomeAssistant:
    def __init__(self, broker: Broker) -> None:
        self.broker, self.spy = broker, broker.spy("homeassistant/#", f"{BASE}/#")

    def entities(self, wanted: Callable[[Any], object] = lambda entities: True) -> Any:
        return json.loads(self.spy.wait_last(TOPIC, lambda payload: payload and wanted(
            json.loads(payload)["components"])))["components"]

    def command(self, key: str, value: str = "") -> None:
        entity = self.entities()[key]
        payload = entity.get("payload_press", value)
        if "command_template" in entity:
            payload = render(entity["command_template"], payload)
        self.broker.publish(entity["command_topic"], payload, entity.get("retain", False))

    def states(self, key: str) -> list[str]:
        entity = self.entities()[key]
        template = entity.get("value_template") or entity["state_value_template"]
        return [render(template, payload) for payload in self.spy.payloads(entity["state_topic"])]

    def wait_state(self, key: str, state: str) -> None:
        wait_for(lambda: self.states(key)[-1:] == [state], lambda: (key, self.states(key)))
