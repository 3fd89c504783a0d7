"""The stand-in answers as the real Home Assistant does: each script runs on both."""

import http.client
import json
from datetime import datetime, timezone

import pytest

from harness import free_port, run, wait_for
from house import RECORDER, Connection
from stand_in import MAX_QUEUED, TOKEN, serving
from stand_in_extras import WORDS
from stand_in_rules import Device, Entry

pytestmark = pytest.mark.xdist_group("contract")

LONG_NUMBER = 89014103211118510720
REGISTERED = ["precise", "plain", "renamed", "disabled", "moved", "unloaded"]
SWITCHES = ["one", "two"]
# These differ from run to run, or are words for people, or details that no client here reads.
MASKED_KEYS = {"c", "lc", "lu", "context", "listeners", "created_at"}
DROPPED_KEYS = {"origin", "time_fired", "translation_domain", "translation_key",
                "translation_placeholders"}


def yaml_with(sensors):
    return "".join(f"{key}: {json.dumps(value)}\n" for key, value in {
        "input_boolean": {name: {} for name in SWITCHES},
        "template": [{"sensor": [{"name": name, "unique_id": name, "state": "1"}
                                 for name in sensors]}]}.items()) + RECORDER


SHARED_YAML = yaml_with(REGISTERED)


class RealControls:
    """Does to the real one what the stand-in's methods of the same names stand for."""

    def __init__(self, house):
        self.house, self.set, self.remove = house, house.set, house.remove

    def update_entry(self, entity, **changes):
        self.house.command("config/entity_registry/update", entity_id=entity, **changes)

    def update_device(self, device, **changes):
        self.house.command("config/device_registry/update", device_id=device, **changes)

    def name_area(self, area, name):
        known = [each["area_id"] for each in self.house.command("config/area_registry/list")]
        self.house.command(f"config/area_registry/{'update' if area in known else 'create'}",
                           name=name, **({"area_id": area} if area in known else {}))

    def set_at_once(self, states):
        [(entity, state)] = states.items()
        self.set(entity, state)

    def set_sensor_options(self, entity, **options):
        self.update_entry(entity, options_domain="sensor", options=options)

    def rename(self, old, new):
        self.update_entry(old, new_entity_id=new)
        self.house.wait_state(new, "1")

    def disable(self, entity):
        self.update_entry(entity, disabled_by="user")
        self.house.wait_state(entity, None)

    def put_into_area(self, entity, area):
        self.house.command("config/area_registry/create", name=area)
        self.update_entry(entity, area_id=area)

    def unload(self, entity):
        self.house.configure(yaml_with(name for name in REGISTERED if f"sensor.{name}" != entity))
        self.house.call("template.reload")

    def notify(self, name, message, title=None):
        if message is None:
            self.house.call("persistent_notification.dismiss", notification_id=name)
        else:
            self.house.call("persistent_notification.create", notification_id=name,
                            message=message, title=title)

    def fire(self, event_type, action, **ids):
        registry = event_type.removesuffix("_updated")
        self.house.command(f"config/{registry}/{action}", name=[*ids.values()][0])


def essence(value, key=None):
    """What must be the same in a message. A key "c" that holds entities is no context."""
    if key in MASKED_KEYS and not (isinstance(value, dict) and any("." in name for name in value)):
        return "*"
    if isinstance(value, dict):
        if "event_type" in value:
            value = {name: value[name] for name in ("event_type", "data")}
        return {name: essence(inner, name) for name, inner in value.items()
                if name not in DROPPED_KEYS}
    return value


class Client:
    """Keeps what it hears by the id of the command, since commands may overtake each other."""

    def __init__(self, connection):
        self.connection, self.heard = connection, {}

    def until(self, number):
        while (message := self.connection.receive())["id"] != number or message["type"] == "event":
            self.heard.setdefault(message["id"], []).append(essence(message))
        return essence(message)

    def ask(self, kind, **fields):
        """The result, or the code of the refusal."""
        reply = self.until(self.connection.send(kind, **fields))
        self.sync()
        return reply["result"] if reply["success"] else reply["error"]["code"]

    def sync(self):
        assert self.until(self.connection.send("ping"))["type"] == "pong"
        return self.heard


@pytest.fixture
def agree(shared_house):
    """Runs a script with each server's controls and a client, and returns what both gave."""
    def run_on(controls, url, token, script):
        with Connection(url, token) as connection:
            client = Client(connection)
            return script(controls, client), client.sync()

    def compare(script):
        with serving(free_port()) as home:
            for name in REGISTERED:
                home.set(f"sensor.{name}", 1, {"friendly_name": name})
                home.registry[f"sensor.{name}"] = Entry()
            for name in SWITCHES:
                home.set(f"input_boolean.{name}", "off", {"editable": False})
            imitated = run_on(home, f"http://127.0.0.1:{home.port}", TOKEN, script)
        real = run_on(RealControls(shared_house), shared_house.url, shared_house.token, script)
        assert imitated == real
        return real

    return compare


def pick(whole, *keys):
    return whole and {key: whole[key] for key in keys if key in whole}


def test_changes_of_entities(agree):
    def script(home, client):
        home.set("probe.early", "on", {"a": 1, "b": [1, {"x": None}]})
        client.ask("subscribe_entities", entity_ids=["probe.early", "probe.late"])
        home.set("probe.early", "on", {"a": 2})
        home.set("probe.early", "on", {"a": 2})
        home.set("probe.early", "off")
        home.set("probe.late", "Żółć", {})
        home.set("probe.unwanted", 1, {})
        home.remove("probe.early")
        client.ask("unsubscribe_events", subscription=1)
        home.set("probe.late", "unheard")

    assert len(agree(script)[1][1]) == 5


def test_notifications(agree, shared_house):
    def script(home, client):
        home.notify("early", "One", "Title")
        client.ask("persistent_notification/subscribe")
        for message in ("Two", "Three", None):
            home.notify("late", message, "Title")

    shared_house.call("persistent_notification.dismiss_all")  # the demo's welcome
    assert len(agree(script)[1][1]) == 4


def test_lists_and_their_silence_after_a_reload(agree):
    event = {"summary": "Bins", "start": "2030-01-02", "end": "2030-01-03"}
    item = {"summary": "Milk", "status": "needs_action", "due": None}
    start, end = "2030-01-01T00:00:00.000Z", "2030-01-05T00:00:00.000Z"
    weather = "weather.demo_weather_south"

    def script(home, client):
        def first(member, kind, **fields):
            number = client.connection.send(kind, **fields)
            assert client.until(number)["success"]
            [message] = wait_for(lambda: client.sync().pop(number, None))
            return message["event"][member]

        if is_real := isinstance(home, RealControls):
            entries = home.house.add_lists()
            home.house.call("calendar.create_event", entity_id="calendar.family", summary="Bins",
                            start_date=event["start"], end_date=event["end"])
            home.house.call("todo.add_item", entity_id="todo.shop", item="Milk")
        else:
            home.set("todo.shop", 1)
            home.set_list("todo.shop", [item])
            home.set_list("calendar.family", [event])
            home.set_list(weather, [{"datetime": "", "temperature": 1}], "daily")
        polled = client.ask("call_service", domain="calendar", service="get_events",
                            return_response=True, service_data={
                                "entity_id": "calendar.family", "start_date_time": start,
                                "end_date_time": end})["response"]["calendar.family"]["events"]
        events = first("events", "calendar/event/subscribe", entity_id="calendar.family",
                       start=start, end=end)
        results = [
            [pick(each, *event, "all_day") for each in polled + events],
            [pick(each, *item) for each in first("items", "todo/item/subscribe",
                                                 entity_id="todo.shop")],
            first("forecast", "weather/subscribe_forecast", entity_id=weather,
                  forecast_type="daily")[0].keys() >= {"datetime", "temperature"},
            client.ask("weather/subscribe_forecast", entity_id=weather, forecast_type="hourly"),
            client.ask("weather/subscribe_forecast", entity_id="weather.no", forecast_type="daily"),
            client.ask("calendar/event/subscribe", entity_id="calendar.no", start=start, end=end),
            client.ask("todo/item/subscribe", entity_id="todo.no")]
        if is_real:
            home.house.rest("POST", f"/api/config/config_entries/entry/{entries[1]}/reload")
            home.house.call("todo.add_item", entity_id="todo.shop", item="Tea")
        else:
            home.unload("todo.shop")
            home.set_list("todo.shop", [])
        return results

    assert agree(script)[1] == {}


def test_words_and_recorded_states(agree):
    def script(home, client):
        def now():
            return datetime.now(timezone.utc).isoformat()

        def recorded(entity):
            return client.ask("history/history_during_period", start_time=start, end_time=now(),
                              entity_ids=[entity], minimal_response=True, no_attributes=True)

        home.set("probe.past", 1, {})
        start = now()
        for state in (2, "unavailable"):
            home.set("probe.past", state)
        wait_for(lambda: len(recorded("probe.past").get("probe.past", [])) == 3)
        words = {language: client.ask("frontend/get_translations", language=language,
                                      category="entity_component")["resources"]
                 for language in WORDS}
        return ([pick(words[language], *WORDS[language]) for language in WORDS],
                [state["s"] for state in recorded("probe.past")["probe.past"]],
                recorded("probe.no"),
                client.ask("recorder/statistics_during_period", start_time=start, period="5minute",
                           statistic_ids=["probe.past"], types=["mean"]))

    assert agree(script)[0][1] == ["1", "2", "unavailable"]


def test_filters(agree):
    def script(home, client):
        for entity in ("fruit.apple", "fruit.pear", "tool.saw"):
            home.set(entity, 1, {})
        for include in ({"domains": ["fruit"]}, {"entity_globs": ["fruit.p*", "*.saw"]},
                        {"domains": ["tool"], "entities": ["fruit.pear"]}):
            client.ask("subscribe_entities", include=include)
            client.ask("subscribe_entities", include=include, entity_ids=["fruit.apple"])
        for entity in ("fruit.apple", "fruit.plum", "tool.saw"):
            home.set(entity, 2, {})

    assert len(agree(script)[1]) == 6


def test_refusals(agree):
    def script(_, client):
        return [client.ask(kind, **fields) for kind, fields in [
            ("no_such_command", {}), ("get_config", {"extra": 1}), ("get_config", {"id": 1}),
            ("subscribe_entities", {"entity_ids": ["no id"]}),
            ("subscribe_entities", {"include": {"entities": ["no id"]}}),
            ("subscribe_entities", {"include": {"areas": []}}),
            ("subscribe_events", {"event_type": "homeassistant_started"}),
            ("unsubscribe_events", {"subscription": 99}), ("call_service", {"domain": "light"}),
            ("call_service", {"domain": "light", "service": "explode"}),
            ("call_service", {"domain": "input_boolean", "service": "turn_on", "service_data": {
                "entity_id": "input_boolean.one", "target": {"entity_id": "input_boolean.one"}}})]]

    assert all(agree(script)[0])


def test_calls(agree):
    def script(_, client):
        client.ask("subscribe_entities", include={"domains": ["input_boolean"]})
        return [client.ask("call_service", domain="input_boolean", service=service, **fields)
                for service, fields in [
                    ("toggle", {"service_data": {"entity_id": "input_boolean.one"}}),
                    ("turn_on", {"target": {"entity_id": ["input_boolean.two"]}}),
                    ("turn_off", {"target": {"entity_id": "input_boolean.one"}}),
                    ("turn_on", {"target": {"entity_id": "input_boolean.absent"}})]]

    assert len(agree(script)[1][1]) == 4


@pytest.mark.parametrize("prefix", ["", "="])
def test_results_of_templates(agree, prefix):
    outputs = ["21.50", "21,5", "1,234", "+5", "007", "1e+20", "1_000", ".5", "None", "True",
               "true", "'quoted'", "[1, 'a']", '{"a": null}', "{'a': (1, None)}", "{1}", "1j", "",
               " on ", "[1e999]", "b'bytes'", str(LONG_NUMBER), str(2**64 - 1), "2024-10-01"]

    def script(_, client):
        for output in outputs:
            client.ask("render_template", template=prefix + "{{ %r }}" % output)

    assert len(agree(script)[1]) == len(outputs)


def test_a_template_is_rendered_again_for_what_it_read(agree):
    def script(home, client):
        home.set("probe.sim", 1, {})
        client.ask("render_template", template="{{ states('probe.sim') }}", timeout=30)
        client.ask("render_template", template="{{ area_entities('loft') | list | count }}")
        home.put_into_area("sensor.moved", "loft")
        for state in (LONG_NUMBER, 2):
            home.set("probe.sim", state)
            client.sync()
        client.ask("render_template", template="{{ area_entities('loft') | list | count }}")

    assert [len(messages) for messages in agree(script)[1].values()] == [3, 1, 1]


def test_faulty_templates(agree):
    def script(_, client):
        slow = "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}"
        replies = [client.ask("render_template", template=slow, timeout=0.1),
                   client.ask("render_template", template="{{ 1 // 0 }}"),
                   client.ask("render_template", template="{{ 1 // 0 }}", report_errors=True)]
        # The real one repeats itself, and its words come with its Python.
        errors = {(number, message["event"]["level"], message["event"]["error"].split(":")[0])
                  for number, messages in client.heard.items() for message in messages}
        client.heard.clear()
        return replies, errors

    assert agree(script)[0] == (["template_error", None, None], {(5, "ERROR", "ZeroDivisionError")})


def test_a_state_that_cannot_be_written(agree):
    def script(home, client):
        home.set("probe.modem", 1, {})
        client.ask("subscribe_entities", entity_ids=["probe.modem"])
        home.set("probe.modem", 2, {"deep": json.loads("[" * 300 + "]" * 300)})
        client.ask("subscribe_entities", entity_ids=["probe.modem"])
        home.set("probe.modem", 3, {"deep": 1})

    assert agree(script)[1][1][1]["error"]["message"] == "Invalid JSON in response"


def test_the_entity_registry(agree):
    def script(home, client):
        ids = [f"sensor.{name}" for name in ("precise", "plain", "new", "disabled", "absent")]
        client.ask("subscribe_events", event_type="entity_registry_updated")
        client.ask("subscribe_entities", entity_ids=["sensor.renamed", *ids[2:]])
        home.set_sensor_options("sensor.precise", display_precision=2)
        home.rename("sensor.renamed", "sensor.new")
        home.disable("sensor.disabled")
        entries = client.ask("config/entity_registry/get_entries", entity_ids=ids)
        shown = client.ask("config/entity_registry/list_for_display", include={"entities": ids})
        # It also reports changes that it makes by itself, and has options for its voice assistants.
        for message in client.heard[1]:
            message["event"]["data"]["changes"] = list(message["event"]["data"]["changes"])
        return ({entity: entry and (entry["disabled_by"], entry["options"].get("sensor"))
                 for entity, entry in entries.items()},
                {entry["ei"]: pick(entry, "dp") for entry in shown["entities"]})

    assert agree(script)[0][1] == {"sensor.precise": {"dp": 2}, "sensor.plain": {},
                                   "sensor.new": {}}


def test_the_other_registries(agree):
    def script(home, client):
        for kind in ("area", "device", "floor", "label"):
            client.ask("subscribe_events", event_type=f"{kind}_registry_updated")
        for kind in ("area", "floor", "label"):
            home.fire(f"{kind}_registry_updated", action="create", **{f"{kind}_id": "attic"})

    assert len(agree(script)[1]) == 3


def test_names_and_areas(agree, shared_house):
    main, battery = "sensor.outside_temperature", "sensor.outside_temperature_battery"
    device = shared_house.render(f"{{{{ device_id('{main}') }}}}")

    def script(home, client):
        if not isinstance(home, RealControls):
            home.devices[device] = Device("Outside Temperature")
            home.registry[main] = Entry(device_id=device)
            home.registry[battery] = Entry(device_id=device, is_diagnostic=True)
        for kind in ("area", "device", "entity"):
            client.ask("subscribe_events", event_type=f"{kind}_registry_updated")
        home.name_area("shed", "Shed")
        home.name_area("shed", "Barn")
        home.update_device(device, area_id="shed")
        home.update_entry(battery, area_id="shed", hidden_by="user")
        return ([pick(area, "name") for area in client.ask("config/area_registry/list")
                 if area["area_id"] == "shed"],
                [pick(each, "name", "name_by_user", "area_id")
                 for each in client.ask("config/device_registry/list") if each["id"] == device],
                {entry["ei"]: pick(entry, "di", "ai", "hb", "ec") for entry
                 in client.ask("config/entity_registry/list_for_display")["entities"]
                 if entry["ei"] in (main, battery)},
                client.ask("get_config")["unit_system"]["temperature"])

    assert agree(script)[0][2][battery] == {"di": device, "ai": "shed", "hb": True, "ec": 1}


def test_a_restored_state(agree):
    def script(home, client):
        home.unload("sensor.unloaded")
        client.ask("subscribe_entities", entity_ids=["sensor.unloaded"])

    assert agree(script)[1][1][0]["event"]["a"]["sensor.unloaded"]["a"]["restored"]


@pytest.mark.parametrize("subscriptions, survives", [(1000, True), (MAX_QUEUED, False)])
def test_the_limit_of_the_queue(shared_house, home, subscriptions, survives):
    for controls, url, token in [(RealControls(shared_house), shared_house.url, shared_house.token),
                                 (home, home.url, TOKEN)]:
        with Connection(url, token) as connection:
            for _ in range(subscriptions):
                connection.command("subscribe_entities", entity_ids=["probe.burst"])
            connection.receive()
            controls.set_at_once({"probe.burst": subscriptions})
            assert all(connection.receive() for _ in range(subscriptions)) == survives


@pytest.mark.parametrize("path", ["/", "/home/overview/api/websocket", "/lovelace/0/api/websocket",
                                  "/profile/security/api/websocket", "/other/api/websocket",
                                  "/api/api/websocket"])
def test_other_paths(shared_house, home, path):
    def status(port):
        server = http.client.HTTPConnection("127.0.0.1", port)
        server.request("GET", path)
        with server.getresponse() as reply:
            return reply.status

    assert status(home.port) == status(shared_house.port)


def test_logins_and_recovery_mode(machine, house, home):
    def greeting(port, token, host="127.0.0.1"):
        with Connection(f"http://{host}:{port}", token) as connection:
            return connection.greeting

    def mode(url, token):
        with Connection(url, token) as connection:
            return pick(connection.command("get_config"), "state", "recovery_mode", "safe_mode")

    assert greeting(home.port, TOKEN) == greeting(house.port, house.token)
    assert greeting(home.port, "wrong")["type"] == greeting(house.port, "wrong")["type"]

    far_away = "198.51.100.7"
    assert run("ip", "address", "add", f"{far_away}/32", "dev", "lo").returncode == 0
    house.command("config/auth/update", user_id=house.user_id, local_only=True)
    home.local_only = True
    assert greeting(home.port, TOKEN) == greeting(house.port, house.token, far_away)
    home.local_only = False

    assert mode(home.url, TOKEN) == mode(house.url, house.token)
    house.configure("broken: [")
    house.restart()
    home.recovery_mode = True
    assert mode(home.url, TOKEN) == mode(house.url, house.token)
