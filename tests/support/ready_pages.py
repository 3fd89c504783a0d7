"""The ready pages, and a house that has something for each."""

from __future__ import annotations

import math
from datetime import datetime, timedelta, timezone

from harness import ROOT
from stand_in import StandIn

FILES = sorted((ROOT / "etc/examples/pages").glob("*.conf"))
NAMES = [file.stem.partition("-")[2] for file in FILES]
PAGES = "".join(file.read_text(encoding="utf-8") for file in FILES)
WEATHER = "component.weather.entity_component._.state."


def furnish(home: StandIn) -> None:
    now = datetime.now(timezone.utc).replace(minute=0, second=0, microsecond=0)

    def after(hours: int) -> str:
        return (now + timedelta(hours=hours)).isoformat()

    home.extras.words["en"][WEATHER + "sunny"] = "Sunny"
    home.set("weather.home", "sunny", {"temperature": 12.4})
    home.set_list("weather.home", [
        {"datetime": after(24 * day), "condition": sky, "temperature": high, "templow": high - 8}
        for day, (sky, high) in enumerate([("cloudy", 13), ("rainy", 11), ("sunny", 16),
                                           ("snowy", 2)])], "daily")
    home.set("calendar.family", "off")
    home.set_list("calendar.family", [
        {"summary": name, "start": after(hours), "end": after(hours + 1)}
        for name, hours in [("Dentist", 2), ("Bins out", 26), ("Choir", 75)]])
    home.set("todo.shopping_list", "3", {"friendly_name": "Shopping"})
    home.set_list("todo.shopping_list", [{"summary": name, "status": "needs_action"}
                                         for name in ("Milk", "Bread", "Batteries")])
    home.set("media_player.kitchen", "playing", {
        "friendly_name": "Kitchen", "media_title": "Air", "media_artist": "Bach",
        "volume_level": 0.4})
    for entity, state, name, kind, unit in [
            ("binary_sensor.back", "on", "Back door", "door", None),
            ("binary_sensor.front", "off", "Front door", "door", None),
            ("cover.shed", "unavailable", "Shed", "garage", None),
            ("sensor.remote", "9", "Remote battery", "battery", "%"),
            ("sensor.phone", "80", "Phone battery", "battery", "%"),
            ("sensor.fridge", "4.5", "Kitchen Fridge", "temperature", "°C"),
            ("light.worktop", "on", "Kitchen Worktop", None, None)]:
        attributes = {"friendly_name": name, "device_class": kind, "unit_of_measurement": unit}
        home.set(entity, state, {key: value for key, value in attributes.items() if value})
    home.name_area("kitchen", "Kitchen")
    home.update_entry("sensor.fridge", area_id="kitchen")
    home.update_entry("light.worktop", area_id="kitchen")
    home.set("sensor.electricity_price", "0.31", {"unit_of_measurement": "€/kWh", "raw_today": [
        {"start": after(hour), "end": after(hour + 1),
         "value": round(0.22 + 0.09 * math.cos(hour / 3), 2)} for hour in range(-4, 20)]})
