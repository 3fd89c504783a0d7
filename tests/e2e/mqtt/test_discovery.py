"""Acts as Home Assistant: reads the discovery payload, and uses every entity through it."""

import json
import re

import pytest

from harness import free_port, run, wait_for
from mqtt_discovery import BASE, TOPIC, HomeAssistant, render
from skipping_clock import SkippingClock

# From the MQTT integration's manual and schemas. Any other key at the root spoils the payload.
ROOT_KEYS = {"device", "origin", "components", "state_topic", "command_topic", "qos", "encoding",
             "availability_topic", "payload_available", "payload_not_available"}
DEVICE_KEYS = {"identifiers", "connections", "name", "manufacturer", "model", "model_id",
               "sw_version", "hw_version", "serial_number", "suggested_area", "configuration_url"}
COMMON_KEYS = {"platform", "unique_id", "name", "icon", "entity_category", "default_entity_id"}
PLATFORMS = {  # required, and optional
    "notify": ({"command_topic"}, {"command_template", "retain"}),
    "text": ({"command_topic"}, {"state_topic", "value_template", "retain", "min", "max"}),
    "select": ({"command_topic", "options"}, {"state_topic", "value_template", "command_template"}),
    "button": ({"command_topic"}, {"payload_press"}),
    "light": ({"command_topic"}, {"state_topic", "state_value_template", *(
        f"{what}_{key}" for what in ("brightness", "rgb")
        for key in ("command_topic", "state_topic", "value_template")), "brightness_scale"}),
    "switch": ({"command_topic"}, {"state_topic", "value_template"}),
    "binary_sensor": ({"state_topic"}, {"value_template", "device_class"}),
    "event": ({"state_topic", "event_types"}, {"device_class"}),
}
BUTTON = "[button ok]\ngpio = /dev/no-such-gpiochip:17\n"


@pytest.fixture
def home(broker):
    return HomeAssistant(broker)


@pytest.fixture
def display(start_daemon, broker):
    daemon = start_daemon(broker.section(BASE) + BUTTON)
    broker.sync(BASE)
    return daemon


def test_the_payload_follows_the_documented_rules(display, broker):
    spy = broker.spy(TOPIC, f"{BASE}/availability")
    payload = json.loads(spy.wait_last(TOPIC))
    assert set(payload) <= ROOT_KEYS and set(payload["device"]) <= DEVICE_KEYS
    assert payload["device"]["identifiers"] and set(payload["origin"]) == {"name", "sw_version"}
    assert spy.wait_last(payload["availability_topic"]) == "online"
    entities = payload["components"].values()
    assert {entity["platform"] for entity in entities} == set(PLATFORMS)
    assert len({entity["unique_id"] for entity in entities}) == len(entities)
    for entity in entities:
        required, optional = PLATFORMS[entity["platform"]]
        assert required <= set(entity) <= required | optional | COMMON_KEYS
    assert payload["components"]["button_ok"]["state_topic"] == f"{BASE}/button/ok"
    assert payload["components"]["panel"]["entity_category"] == "diagnostic"


def test_ids_are_valid_and_differ_for_any_base(start_daemon, broker):
    spy = broker.spy("homeassistant/#")
    for base in ("a/b", "a_b", "a.b", "Küche/1"):
        start_daemon(broker.section(base))
    wait_for(lambda: len({heard.topic for heard in spy.heard}) == 4)
    assert all(re.fullmatch(r"homeassistant/device/[A-Za-z0-9_-]+/config", heard.topic)
               for heard in spy.heard)


@pytest.mark.parametrize("text, rows", [
    ("Line one\nLine 'two' <&>", ["Line one", "Line 'two' <&>"]),
    ('{"text": "x"}', ['{"text": "x"}']),
    ("for=1s Tür {{ 1 }}", ["for=1s Tür {{ 1 }}"]),
])
def test_a_notification_arrives_as_the_text_it_is(home, display, text, rows):
    display.do("set a 1 Screen")
    home.command("message", text)
    display.wait_rows(*rows)
    home.command("dismiss")
    display.wait_rows("Screen")


@pytest.mark.parametrize("text", ["", " ", "\n\t\n", "\u00a0"])
def test_a_notification_without_text_shows_nothing(home, display, broker, text):
    display.do("set a 1 Screen")
    display.wait_rows("Screen")
    home.command("message", text)
    home.command("message", "0")
    broker.sync(BASE)
    assert home.spy.payloads(f"{BASE}/say")[0] == "" and not home.spy.payloads(f"{BASE}/error")
    display.wait_rows("0")
    display.do("dismiss")
    display.wait_rows("Screen")


def test_an_alert_blinks_and_stays(home, display):
    home.command("alert", '{"text": "Leak"}')
    display.wait_rows('{"text": "Leak"}')
    sent = json.loads(home.spy.payloads(f"{BASE}/say")[0])
    assert (sent["priority"], sent["blink"], sent["for"]) == ("alert", True, "forever")


def test_only_a_dismissal_is_an_event(home, start_daemon, broker):
    display = start_daemon(broker.section(BASE) + "[server]\nremote_actions = yes\n")
    broker.sync(BASE)
    display.do("say for=forever id=gone Withdrawn")
    broker.publish(f"{BASE}/say/gone", "")
    wait_for(lambda: display.rows()[0] != "Withdrawn")
    display.do("say for=100ms Brief")
    wait_for(lambda: display.rows()[0] != "Brief")
    display.do("dismiss", "say for=forever Key", "key enter", "say for=forever id=a One",
               "say for=forever priority=alert Two", "dismiss all")
    home.spy.wait_last(f"{BASE}/dismissed", lambda payload: "Two" in payload)
    events = [json.loads(each) for each in home.spy.payloads(f"{BASE}/dismissed")]
    assert [(each["text"], each["id"], each["priority"]) for each in events] == [
        ("Key", None, "high"), ("One", "a", "high"), ("Two", None, "alert")]


def test_an_empty_text_on_the_say_topic_still_covers_the_page(display, broker):
    display.do("set a 1 Screen", "screen a dwell=1h")
    display.wait_rows("Screen")
    broker.publish(f"{BASE}/say", '{"text": "", "for": "forever"}')
    display.wait_rows("", "", "", "")


def own_hosts():
    """This machine's addresses beyond loopback, as a URL has them."""
    links = json.loads(run("ip", "-json", "address", "show", "scope", "global").stdout)
    addresses = [each["local"] for link in links for each in link.get("addr_info", []) if each]
    return [f"[{address}]" if ":" in address else address for address in addresses]


@pytest.mark.parametrize("keys, hosts", [
    ("listen = 127.0.0.1:PORT\nnames = lcd.home.arpa", []),
    ("listen = 198.51.100.7:PORT\nnames = lcd.home.arpa, other", ["lcd.home.arpa"]),
    ("listen = 127.0.0.1:PORT, 198.51.100.7:PORT", ["198.51.100.7"]),
    ("listen = 198.51.100.7:PORT\nnames = [odd", ["198.51.100.7"]),
    ("listen = 0.0.0.0:PORT", None),
])
def test_the_device_links_to_the_web_view(home, start_daemon, broker, keys, hosts):
    port = str(free_port())
    urls = [f"http://{host}:{port}/" for host in (own_hosts() if hosts is None else hosts)]
    config = broker.section(BASE) + "[server]\nallow = 127.0.0.1\n"
    display = start_daemon(config + "[web]\n" + keys.replace("PORT", port), token="a-secret-token")
    payload = home.spy.wait_last(TOPIC)
    assert json.loads(payload)["device"].get("configuration_url") in (urls or [None])
    assert "a-secret-token" not in payload
    assert display.reload(config)
    home.spy.wait_last(TOPIC, lambda payload: "configuration_url" not in payload)


def test_text_entities_write_rows_that_outlive_a_restart(home, display):
    home.command("row2", "Second")
    home.wait_state("row2", "Second")
    assert home.states("row1")[-1] == ""
    display.kill()
    display.start()
    display.wait_rows("", "Second")
    home.command("row2", "")
    home.wait_state("row2", "")
    assert not display.screens()


def test_the_select_holds_a_screen_and_rotation_leaves_no_history(home, display):
    display.do("set a 1 A", "set None 1 N", "screen a dwell=1h", "screen None dwell=1h")
    options = home.entities(lambda all: len(all["screen"]["options"]) == 3)["screen"]["options"]
    assert "none" not in map(str.lower, options)
    home.command("next")
    home.spy.wait_last(f"{BASE}/state", lambda state: json.loads(state)["screen"] == "None")
    assert set(home.states("screen")) == {options[0]}
    for option, row in [(options[1], "A"), (options[2], "N"), (options[0], "N")]:
        home.command("screen", option)
        home.wait_state("screen", option)
        assert display.rows()[0] == row
    assert not display.status()["held"]


def test_light_power_and_health_report_their_state(home, display):
    home.wait_state("panel", "OFF")
    home.command("backlight", "OFF")
    home.wait_state("backlight", "OFF")
    home.command("backlight_auto")
    home.wait_state("backlight", "ON")
    home.command("power", "OFF")
    home.wait_state("power", "OFF")
    assert display.rows() == [""] * 4


def test_the_light_has_brightness_and_colour_where_the_display_has(home, start_daemon, broker):
    display = start_daemon(broker.section(BASE) + "[server]\nstate_file = state\n[display]\n"
                           "model = aip31068\nlight_chip = pca9633\nbrightness = 80\ncolor = blue\n"
                           f"device = /dev/no-such-i2c-{broker.port}\n")
    light = home.entities()["backlight"]
    required, optional = PLATFORMS["light"]
    assert required | optional <= set(light) <= required | optional | COMMON_KEYS

    def wait_light(*wanted):
        home.spy.wait_last(f"{BASE}/state", lambda state: wanted == tuple(
            render(light[f"{what}_value_template"], state) for what in ("brightness", "rgb")))

    wait_light("80", "0,0,255")
    broker.publish(light["brightness_command_topic"], str(light["brightness_scale"] // 4))
    broker.publish(light["rgb_command_topic"], "255,128,0")
    wait_light("25", "255,128,0")
    wait_for(lambda: (state := display.folder / "state").exists() and "ff8000" in state.read_text())
    display.kill()
    home.spy.wait_last(f"{BASE}/availability", "offline".__eq__)
    home.spy.heard[:] = [heard for heard in home.spy.heard if heard.topic == TOPIC]
    display.start()
    wait_light("25", "255,128,0")
    home.command("backlight_auto")
    wait_light("80", "0,0,255")


def test_a_plain_light_offers_neither(home, display):
    assert not [key for key in home.entities()["backlight"] if key.startswith(("bright", "rgb"))]


def test_entity_ids_are_asked_for(home, start_daemon, broker):
    start_daemon(broker.section(BASE) + "name = LCD Küche (2)\n")
    assert home.entities()["row1"]["default_entity_id"] == "text.lcd_kuche_2_row_1"
    assert all(re.fullmatch(entity["platform"] + r"\.lcd_kuche_2(_[a-z0-9]+)+",
                            entity["default_entity_id"]) for entity in home.entities().values())


@pytest.mark.parametrize("name", ["Straße", "Łazienka", "Кухня"])
def test_a_name_that_we_cannot_spell_is_left_to_home_assistant(home, start_daemon, broker, name):
    start_daemon(broker.section(BASE) + f"name = {name}\n")
    assert home.entities()["row1"].get("default_entity_id") is None


@pytest.mark.parametrize("lifetime, most", [(2, 0), (20, 40)])
def test_screens_that_come_and_go_hardly_change_the_description(home, start_daemon, broker,
                                                                tmp_path, lifetime, most):
    """Over half an hour; Home Assistant complains past 100 changes in a whole one."""
    clock = SkippingClock(tmp_path)
    display = start_daemon(broker.section(BASE) + "keepalive = 18h\n", env=clock.env)
    home.wait_state("power", "ON")
    broker.sync(BASE)
    with display.connect() as link:
        for n in range(90):
            for line, seconds in [(f"set s{n} 1 x", lifetime), (f"del s{n}", 20 - lifetime)]:
                assert link.ask(line) == ["ok"]
                for step in (1, seconds - 1) if seconds else ():
                    clock.skip(step)
                    assert link.ask("ping") == link.ask("ping") == ["ok"]
    broker.sync(BASE)
    assert most // 2 <= len(home.spy.payloads(TOPIC)) - 1 <= most


def test_it_is_announced_again_when_home_assistant_returns(home, display, broker):
    home.wait_state("power", "ON")
    before = len(home.spy.payloads(TOPIC)), len(home.states("power"))
    broker.publish("homeassistant/status", "online")
    wait_for(lambda: len(home.spy.payloads(TOPIC)) > before[0]
             and len(home.states("power")) > before[1])


def test_its_return_is_heard_under_another_prefix(start_daemon, broker):
    start_daemon(broker.section(BASE) + "discovery_prefix = other\n")
    broker.sync(BASE)
    spy = broker.spy("other/device/#")
    broker.publish("homeassistant/status", "online")
    assert spy.arrives(lambda heard: not heard.retained)


@pytest.mark.parametrize("by_restart", [False, True])
def test_entities_that_no_longer_apply_are_removed(home, display, broker, by_restart):
    home.entities()
    device = f"/dev/no-such-i2c-{broker.port}"  # a daemon claims it for the whole machine
    smaller = broker.section(BASE) + f"[display]\nmodel = amc0802b\ndevice = {device}\n"
    if by_restart:
        display.stop()
        display.write_config(smaller)
        display.start()
    else:
        assert display.reload(smaller)
    stubs = wait_for(lambda: {
        key for payload in home.spy.payloads(TOPIC)
        for key, entity in json.loads(payload)["components"].items() if len(entity) == 1})
    home.entities(lambda all: "row3" not in all)
    sizes = [len(json.loads(payload)["components"]) for payload in home.spy.payloads(TOPIC)]
    assert sizes[-2] == sizes[0] > sizes[-1] and len(sizes) == 3, "the removals must come first"
    assert stubs == {"row3", "row4", "backlight", "backlight_auto", "button_ok"}
    home.wait_state("panel", "ON")


@pytest.mark.parametrize("by_restart", [False, True])
def test_turning_discovery_off_removes_the_device(home, display, broker, by_restart):
    home.entities()
    if by_restart:
        display.stop()
        display.write_config(broker.section(BASE) + "discovery = no\n")
        display.start()
    else:
        assert display.reload(broker.section(BASE) + "discovery = no\n")
    home.spy.wait_last(TOPIC, lambda payload: payload == "")
