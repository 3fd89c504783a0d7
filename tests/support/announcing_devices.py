"""Announcements in the shapes that real devices give them, and a story of their messages.

Each entity has the name of the source that follows it as its unique id."""

from __future__ import annotations

import json
from typing import Any

from harness import Broker, Daemon

BRIDGE, HALL, PLUG = "zigbee2mqtt/bridge/state", "zigbee2mqtt/Hall", "zigbee2mqtt/Plug"
GATEWAY_FILTER, PLANT = "+/+/BTtoMQTT/C47C8D661011", "home/gateway/BTtoMQTT/C47C8D661011"
RTL = "rtl_433/pi/devices/Acurite-Tower/A/1234"
ONLINE, OFFLINE = '{"state":"online"}', '{"state":"offline"}'


def zigbee(topic: str, field: str, **keys: Any) -> dict[str, Any]:
    return {"availability": [{"topic": each, "value_template": "{{ value_json.state }}"}
                             for each in (BRIDGE, f"{topic}/availability")],
            "availability_mode": "all", "state_topic": topic,
            "device": {"identifiers": [topic], "name": topic.partition("/")[2]},
            "origin": {"name": "Zigbee2MQTT", "sw": "2.6.0"},
            "value_template": f'{{{{ value_json["{field}"] }}}}', **keys}


def esphome(name: str, **keys: Any) -> dict[str, Any]:
    return {"name": name, "stat_t": f"shed/{name}/state", "avty_t": "shed/status",
            "dev": {"ids": "a4cf12", "name": "Shed", "mf": "Espressif"}, **keys}


def gateway(field: str, **keys: Any) -> dict[str, Any]:
    return {"stat_t": GATEWAY_FILTER, "name": field, "stat_cla": "measurement",
            "val_tpl": f"{{{{ value_json.{field} | is_defined }}}}",
            "device": {"ids": ["C47C8D661011"], "name": "Mi Flora"}, **keys}


def rtl_433(field: str, **keys: Any) -> dict[str, Any]:
    return {"state_topic": f"{RTL}/{field}", "name": field,
            "device": {"identifiers": ["Acurite-Tower-A-1234"], "name": "Acurite-Tower"}, **keys}


SINGLE = {
    "door": ("binary_sensor", zigbee(HALL, "contact", device_class="door", payload_on=False,
                                     payload_off=True)),
    "heat": ("sensor", zigbee(HALL, "temperature", device_class="temperature",
                              unit_of_measurement="°C", state_class="measurement")),
    "plug": ("switch", zigbee(PLUG, "state", name=None, command_topic=f"{PLUG}/set")),
    "bridge": ("binary_sensor", {"state_topic": BRIDGE, "value_template": "{{ value_json.state }}",
                                 "payload_on": "online", "payload_off": "offline"}),
    "low": ("binary_sensor", zigbee(HALL, "low", value_template=(
        "{% if 'low' in value_json %}{{ 'ON' if value_json.low else 'OFF' }}{% endif %}"))),
    "damp": ("sensor", esphome("damp", unit_of_meas="%", dev_cla="humidity", sug_dsp_prc=0)),
    "ssid": ("sensor", esphome("ssid")),
    "pump": ("switch", esphome("pump", cmd_t="shed/pump/command", stat_on="1", stat_off=0)),
    "mode": ("sensor", esphome("mode", dev_cla="enum", ops=["eco", "boost"])),
    "soil": ("sensor", gateway("moi", unit_of_meas="%")),
    "lux": ("sensor", gateway("lux", unit_of_meas="lx", dev_cla="illuminance")),
    "wind": ("sensor", rtl_433("wind_avg_m_s", unit_of_measurement="km/h", expire_after="3600",
                               value_template="{{ (float(value|float) * 3.6) | round(2) }}")),
    "charge": ("sensor", rtl_433("battery_ok", unit_of_measurement="%", device_class="battery",
                                 value_template="{{ ((float(value) * 99)|round(0)) + 1 }}")),
    "seen": ("sensor", rtl_433("time", device_class="timestamp")),
    "bins": ("sensor", {"~": "bins", "stat_t": "~/next", "dev_cla": "date",
                        "avty": {"t": "~/lwt", "pl_avail": "Online", "pl_not_avail": "Offline"}}),
    "either": ("sensor", {"~": "meter", "stat_t": "tele/~", "avty_mode": "any",
                          "avty": [{"t": "~/a"}, {"t": "~/b"}],
                          "dev": {"ids": "m", "name": "Meter",
                                  "cdev": {"ids": "m1", "name": "Phase 1"}}}),
    "last": ("sensor", {"stat_t": "tele/meter", "avty": [{"t": "meter/a"}, {"t": "meter/b"}]}),
}

JOINT_TOPIC = "homeassistant/device/strip/config"
JOINT = {
    "dev": {"ids": "strip", "name": "Power strip"}, "o": {"name": "strip"},
    "stat_t": "strip/state", "avty_t": "strip/link", "avty_tpl": "{{ value_json.up }}",
    "pl_avail": True, "pl_not_avail": False,
    "cmps": {"volts": {"p": "sensor", "uniq_id": "volts", "dev_cla": "voltage",
                       "unit_of_meas": "V", "val_tpl": "{{ value_json.v | float(0) }}"}},
    "cdevs": [{"ids": "strip1", "name": "Washer", "cmps": {
        "relay": {"p": "switch", "uniq_id": "relay", "stat_t": "strip/1",
                  "cmd_t": "strip/1/set"}}}],
}


def topic_of(name: str) -> str:
    return f"homeassistant/{SINGLE[name][0]}/node/{name}/config" if name in SINGLE else JOINT_TOPIC


def announcement(name: str, /, **changes: Any) -> str:
    return json.dumps(SINGLE[name][1] | {"unique_id": name} | changes)


def source(name: str) -> str:
    component = "" if name in SINGLE else f"component = {name}\n"
    return f"[source {name}]\ndiscovery = {topic_of(name)}\n{component}"


NAMES = [*SINGLE, "volts", "relay"]
SOURCES = "".join(map(source, NAMES)) + f"[source allowed]\ntopic = {GATEWAY_FILTER}\n"


def announce_all(broker: Broker) -> None:
    for name in SINGLE:
        broker.publish(topic_of(name), announcement(name), retain=True)
    broker.publish(JOINT_TOPIC, json.dumps(JOINT), retain=True)


def problems(daemon: Daemon) -> dict[str, str]:
    return {each["name"]: each["problem"] or "" for each in daemon.status()["sources"]}


def is_settled(daemon: Daemon) -> bool:
    return not any("waiting" in problem for problem in problems(daemon).values())


def state_of(daemon: Daemon, name: str) -> str | None:
    """None for unknown and for unavailable."""
    value = daemon.do(f"why {name}")[-1].partition(f"{name} = ")[2].strip('"')
    return None if value in ("", "unknown", "unavailable") else value


# A message, and the states that it changes. All are missing at first.
STORY: list[tuple[str, str, dict[str, str | None]]] = [
    (HALL, '{"contact":false,"temperature":21.5}', {}),
    (BRIDGE, ONLINE, {"bridge": "on"}),
    (f"{HALL}/availability", ONLINE, {"door": "on", "heat": "21.5"}),
    (HALL, '{"contact":true}', {"door": "off"}),
    (HALL, '{"temperature":null,"contact":"ajar"}', {"heat": None}),
    (HALL, '{"temperature":-3,"contact":null}', {"heat": "-3", "door": None}),
    (HALL, '{"temperature":"","contact":false}', {"door": "on"}),
    (HALL, "not JSON", {}),
    (f"{PLUG}/availability", "online", {}),
    (PLUG, '{"state":"ON"}', {"plug": "on"}),
    (f"{HALL}/availability", OFFLINE, {"door": None, "heat": None}),
    (f"{HALL}/availability", ONLINE, {"door": "on", "heat": "-3"}),
    (BRIDGE, OFFLINE, {"bridge": "off", "door": None, "heat": None, "plug": None}),
    (BRIDGE, ONLINE, {"bridge": "on", "door": "on", "heat": "-3", "plug": "on"}),
    (HALL, '{"low":true}', {"low": "on"}),
    (HALL, '{"low":null}', {"low": "off"}),
    ("shed/status", "online", {}),
    ("shed/damp/state", "55.20", {"damp": "55.20"}),
    ("shed/damp/state", "nan", {}),
    ("shed/damp/state", "None", {"damp": None}),
    ("shed/ssid/state", "Garden Wi-Fi", {"ssid": "Garden Wi-Fi"}),
    ("shed/pump/state", "ON", {}),
    ("shed/pump/state", "1", {"pump": "on"}),
    ("shed/mode/state", "eco", {"mode": "eco"}),
    ("shed/mode/state", "turbo", {}),
    ("shed/status", "asleep", {}),
    ("shed/status", "offline", {"ssid": None, "pump": None, "mode": None}),
    (PLANT, '{"moi":31}', {"soil": "31"}),
    (PLANT, '{"lux":253}', {"lux": "253"}),
    (PLANT, '{"lux":null}', {"lux": None}),
    (f"{RTL}/wind_avg_m_s", "2.3", {"wind": "8.28"}),
    (f"{RTL}/wind_avg_m_s", "calm", {}),
    (f"{RTL}/battery_ok", "1", {"charge": "100"}),
    (f"{RTL}/time", "2026-03-01T08:30:00.5+01:00", {"seen": "2026-03-01T07:30:00+00:00"}),
    (f"{RTL}/time", "soon", {"seen": None}),
    ("bins/next", "2026-03-04T00:00:00", {}),
    ("bins/lwt", "online", {}),
    ("bins/lwt", "Online", {"bins": "2026-03-04"}),
    ("tele/meter", "7", {}),
    ("meter/a", "online", {"either": "7", "last": "7"}),
    ("meter/b", "offline", {"last": None}),
    ("meter/a", "offline", {"either": None}),
    ("meter/b", "online", {"either": "7", "last": "7"}),
    ("strip/state", '{"v":229.8}', {}),
    ("strip/1", "OFF", {}),
    ("strip/link", '{"up":true}', {"volts": "229.8", "relay": "off"}),
    ("strip/state", '{"other":1}', {}),
    ("strip/state", '{"v":null}', {"volts": "0"}),
    (topic_of("heat"), announcement("heat", value_template="{{ value_json.inner }}"), {}),
    (HALL, '{"temperature":1,"inner":2}', {"heat": "2"}),
    (topic_of("heat"), "{broken", {}),
    (topic_of("door"), "", {"door": None}),
    (JOINT_TOPIC, json.dumps(JOINT | {"cmps": {"volts": {"p": "sensor"}}}), {"volts": None}),
    ("strip/link", '{"up":false}', {"relay": None}),
]
