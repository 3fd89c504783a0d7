"""What the stand-in has beyond states: lists, notifications, words for states, and a recorder."""

from __future__ import annotations

from collections import defaultdict
from datetime import datetime, timezone
from typing import Protocol

from stand_in_rules import Json, Refusal

# For each command: the member of its events that has the list, and its error for an unknown entity
SUBSCRIPTIONS = {"weather/subscribe_forecast": ("forecast", "invalid_entity_id"),
                 "calendar/event/subscribe": ("events", "not_found"),
                 "todo/item/subscribe": ("items", "invalid_entity_id")}
NOTIFICATIONS = "persistent_notification/subscribe"
DOOR = "component.binary_sensor.entity_component.door.state."
LIGHT = "component.light.entity_component._.state."
WORDS = {"en": {DOOR + "on": "Open", DOOR + "off": "Closed", LIGHT + "on": "On"},
         "de": {DOOR + "on": "Geöffnet", DOOR + "off": "Geschlossen", LIGHT + "on": "Ein"}}


class Subscriber(Protocol):
    subscriptions: dict[int, Json]

    def succeed(self, number: int, result: object = None) -> None: ...
    def event(self, number: int, event: Json) -> None: ...


def seconds(text: str) -> float:
    """A plain date counts in UTC."""
    moment = datetime.fromisoformat(text)
    return moment.replace(tzinfo=moment.tzinfo or timezone.utc).timestamp()


class Extras:
    """Change it only through the stand-in's methods, or before a client asks."""

    def __init__(self) -> None:
        # By entity and type of forecast. None stands for a fetch that has failed.
        self.lists: dict[tuple[str, str | None], list[Json] | None] = {}
        self.notifications: dict[str, Json] = {}
        self.words = {language: dict(words) for language, words in WORDS.items()}
        self.recorded: dict[str, list[tuple[float, str]]] = defaultdict(list)
        self.means: dict[str, list[Json]] = {}
        self.lags = False  # accepts subscriptions, and sends no list before its next change
        self.listeners: list[tuple[Subscriber, Json]] = []

    def run(self, client: Subscriber, command: Json) -> bool:
        """Returns whether it knows the command."""
        match command:
            case {"type": kind} if kind in SUBSCRIPTIONS or kind == NOTIFICATIONS:
                self._subscribe(client, command)
            case {"type": "call_service", "service": "get_events", "service_data": data}:
                events = self._events(data["entity_id"], data["start_date_time"],
                                      data["end_date_time"]) or []
                client.succeed(command["id"], {"response": {data["entity_id"]: {"events": [
                    {name: value for name, value in event.items() if name != "all_day"}
                    for event in events]}}})
            case {"type": "frontend/get_translations", "language": language, "category": category}:
                client.succeed(command["id"], {"resources": {
                    key: text for key, text in self.words[language].items()
                    if key.split(".")[2] == category
                    and key.split(".")[1] in command.get("integration", key)}})
            case {"type": "history/history_during_period", "entity_ids": [entity]}:
                states = self._states(entity, seconds(command["start_time"]),
                                      seconds(command["end_time"]))
                client.succeed(command["id"], {entity: states} if states else {})
            case {"type": "recorder/statistics_during_period", "statistic_ids": [entity]}:
                means = [mean for mean in self.means.get(entity, [])
                         if mean["start"] >= 1000 * seconds(command["start_time"])]
                client.succeed(command["id"], {entity: means} if means else {})
            case _:
                return False
        return True

    def set_list(self, entity: str, items: list[Json] | None, kind: str | None) -> None:
        self.lists[entity, kind] = items
        for client, command in self._listening():
            if (command.get("entity_id"), command.get("forecast_type")) == (entity, kind):
                client.event(command["id"], self._whole(command))

    def notify(self, name: str, message: str | None, title: str | None) -> None:
        if message is None:
            change, notification = "removed", self.notifications.pop(name)
        else:
            change = "updated" if name in self.notifications else "added"
            notification = self.notifications[name] = {
                "message": message, "notification_id": name, "title": title,
                "created_at": datetime.now(timezone.utc).isoformat()}
        for client, command in self._listening():
            if command["type"] == NOTIFICATIONS:
                client.event(command["id"], {"type": change, "notifications": {name: notification}})

    def silence(self, entity: str) -> None:
        self.listeners = [(client, command) for client, command in self.listeners
                          if command.get("entity_id") != entity]

    def _listening(self) -> list[tuple[Subscriber, Json]]:
        return [(client, command) for client, command in self.listeners
                if command["id"] in client.subscriptions]

    def _subscribe(self, client: Subscriber, command: Json) -> None:
        if entity := command.get("entity_id"):
            if not any(entity == known for known, _ in self.lists):
                raise Refusal(SUBSCRIPTIONS[command["type"]][1], f"Entity not found: {entity}")
            if (entity, command.get("forecast_type")) not in self.lists:
                raise Refusal("forecast_not_supported", "It does not support that type.")
        client.subscriptions[command["id"]] = command
        self.listeners.append((client, command))
        client.succeed(command["id"])
        if not self.lags:
            client.event(command["id"], self._whole(command))

    def _whole(self, command: Json) -> Json:
        match command:
            case {"entity_id": entity, "forecast_type": kind}:
                return {"type": kind, "forecast": self.lists[entity, kind]}
            case {"entity_id": entity, "start": start, "end": end}:
                return {"events": self._events(entity, start, end)}
            case {"entity_id": entity}:
                return {"items": self.lists[entity, None] or []}
        return {"type": "current", "notifications": self.notifications}

    def _events(self, entity: str, start: str, end: str) -> list[Json] | None:
        events = self.lists[entity, None]
        return events and [
            {**event, "all_day": "T" not in event["start"]} for event in events
            if seconds(event["end"]) > seconds(start) and seconds(event["start"]) < seconds(end)]

    def _states(self, entity: str, start: float, end: float) -> list[Json]:
        before = [(start, state) for when, state in self.recorded[entity] if when < start]
        within = [(when, state) for when, state in self.recorded[entity] if start <= when < end]
        return [{"s": state, "lu": when} for when, state in before[-1:] + within]
