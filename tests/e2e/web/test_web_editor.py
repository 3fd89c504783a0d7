"""What the editor asks of the daemon: searches, and previews of pages that are not saved."""

import json

import pytest

from harness import wait_for
from web_harness import EDIT, Web, announce, rows_of

HALL = {"name": "hall", "topic": "zigbee2mqtt/Hall"}


@pytest.fixture
def web(start_daemon, broker):
    broker.publish(HALL["topic"], '{"temperature": 21.46, "air": {"PM2.5": 7}}', retain=True)
    started = Web(start_daemon, EDIT + broker.section() + "[source own]\ntopic = own\n")
    broker.sync()
    return started


def test_topics_are_listed_with_their_fields_as_they_change(web, broker):
    [item] = wait_for(lambda: web.search("topics", "hall ZIG")["items"])
    assert item["fields"] == [{"path": ".air['PM2.5']", "value": "7"},
                              {"path": ".temperature", "value": "21.46"}]
    broker.publish(HALL["topic"], "plain")
    wait_for(lambda: web.search("topics", "hall")["items"][0]["fields"] ==
             [{"path": "", "value": "plain"}])


def test_a_sensor_is_read_through_its_value_template(web, broker):
    announce(broker, "Hall", "temperature", unit_of_measurement="°C")
    announce(broker, "Hall", "voltage", value_template="{{ value | nonsense }}")
    wait_for(lambda: len(web.search("sensors")["items"]) == 2)
    wait_for(lambda: web.search("sensors")["items"][0].get("value") == "21.5 °C")
    bad = web.search("sensors")["items"][1]
    assert "nonsense" in bad["problem"] and "value" not in bad


def listed(web, kind, words=""):
    return {(item.get("device"), item["name"]): item.get("value")
            for item in web.search(kind, words)["items"]}


def wait_listed(web, kind, wanted, words=""):
    wait_for(lambda: listed(web, kind, words) == wanted, lambda: listed(web, kind, words))


def test_a_search_ignores_case_and_accents_in_every_script(web, broker):
    for name in "Éclairage", "Температура", "Müller":
        announce(broker, name, "x", name="X")
    for words, name in [("éclairage", "Éclairage"), ("ECLAIR", "Éclairage"), ("MÜLLER", "Müller"),
                        ("muller", "Müller"), ("температура", "Температура")]:
        wait_listed(web, "sensors", {(name, "X"): None}, words)


def test_a_long_payload_is_read_whole_or_said_to_be_too_long(web, broker):
    announce(broker, "Grid", "x", name="Price", value_template="{{ value_json[0].price }}")
    price = {"price": 2468, "from": "2026-03-13T00:00"}
    broker.publish("zigbee2mqtt/Grid", json.dumps([price] * 400), retain=True)
    wait_listed(web, "sensors", {("Grid", "Price"): "2468"})
    broker.publish("zigbee2mqtt/Grid", json.dumps([price] * 4000))
    wait_listed(web, "sensors", {("Grid", "Price"): None})
    assert "too long" in web.search("sensors")["items"][0]["cause"]


def test_a_sensor_is_listed_under_its_own_device(web, broker):
    for topic, keys in {
        "device/strip": {"dev": {"ids": "strip", "name": "Strip"}, "o": {"name": "o"},
                         "stat_t": "strip", "cdevs": [{"ids": "one", "name": "Outlet 1", "cmps": {
                             "one": {"p": "sensor", "name": "Power", "uniq_id": "one"}}}]},
        "sensor/two": {"name": "Power", "stat_t": "rack", "uniq_id": "two", "dev": {
            "ids": "rack", "name": "Rack", "cdev": {"ids": "two", "name": "Outlet 2"}}},
        "sensor/a": {"name": "A", "stat_t": "a", "dev": {"ids": "probe", "name": "Probe"}},
        "sensor/b": {"name": "B", "stat_t": "+/+/BTtoMQTT/AA", "sug_dsp_prc": "2",
                     "dev": {"ids": "probe"}},
    }.items():
        broker.publish(f"homeassistant/{topic}/config", json.dumps(keys), retain=True)
    broker.publish("home/gateway/BTtoMQTT/AA", "3", retain=True)
    wait_listed(web, "sensors", {("Outlet 1", "Power"): None, ("Outlet 2", "Power"): None,
                                 ("Probe", "A"): None, ("Probe", "B"): "3.00"})


def test_without_edit_nothing_on_the_broker_can_be_read(web, broker):
    wait_for(lambda: web.search("topics", "hall")["items"])
    assert web.daemon.reload(web.section + broker.section())
    for kind in ["topics", "sensors", "entities"]:
        assert web.post(f"search/{kind}").status == 403
    answer = web.preview("{{ hall.temperature }}", sources=[HALL])
    assert rows_of(answer["frame"])[0] == "" and answer["mistakes"][0]["key"] == "row1"


def test_a_search_says_what_is_not_configured(start_daemon):
    web = Web(start_daemon, EDIT)
    for kind in ["topics", "sensors", "entities", "else"]:
        reply = web.post(f"search/{kind}")
        assert 400 <= reply.status < 500 and json.loads(reply.text)["error"]


def test_a_preview_reads_unsaved_sources_beside_the_real_ones(web, broker):
    broker.publish("own", "5")
    web.daemon.do("var v 6")
    sources = [HALL, HALL | {"name": "twice", "value_template": "{{ value_json.temperature * 2 }}"}]
    row = "{{ hall.temperature }} {{ twice }} {{ own }} {{ var.v }}"
    wait_for(lambda: rows_of(web.preview(row, sources=sources)["frame"])[0] == "21.46 42.92 5 6")
    [missing] = web.preview("", "{{ hall.humidity }}", sources=sources)["missing"]
    assert (missing["row"], missing["value"]) == (2, "hall.humidity")
    assert "temperature" in missing["why"]
    assert web.daemon.ask("why hall")[0].startswith("error not-found")


def test_a_source_that_cannot_be_is_a_mistake(web):
    for source in [{}, HALL | {"name": "own"}, HALL | {"name": "sys"}, HALL | {"name": "a b"},
                   HALL | {"value_template": "{{"}]:
        assert [m["key"] for m in web.preview("a", sources=[source])["mistakes"]] == ["source"]
    for sources in [7, [7], [HALL] * 65]:
        draft = {"name": "a", "rows": [], "sources": sources}
        assert web.post("preview", json.dumps(draft)).status == 400


def test_a_preview_has_every_part_and_checks_every_key(web):
    loop = "{% for i in range(6) %}\n{{ i }}\n{% endfor %}"
    answer = web.preview(template=loop, when="own > 1", priority="high", dwell="2s")
    assert [rows_of(frame) for frame in [answer["frame"], *answer["more_frames"]]] == [
        ["0", "1", "2", "3"], ["4", "5", "", ""]]
    assert (answer["takes_turns"], answer["missing"][0]["row"]) == (False, 0)
    assert web.save(answer["section"]).status == 200
    assert web.daemon.screens()["mine"]["dwell"] == 2
    answer = web.preview(template="{% for %}", when="1 +", priority="top", dwell="soon")
    assert [m["key"] for m in answer["mistakes"]] == ["rows", "when", "priority", "dwell"]
    answer = web.preview(template=loop.replace("6", "400"))
    assert (answer["parts"], len(answer["more_frames"])) == (100, 7)


def test_the_state_says_why_the_panel_misses_a_value(web):
    web.daemon.do("layout a 2 {{ own.x }}")
    with web.events() as events:
        [missing] = events.wait("state", lambda state: state["missing"])["missing"]
    assert missing["row"] == 2
    assert f"row 2: {missing['value']}: {missing['why']}" in web.daemon.do("why a")


def test_a_screen_under_the_menu_misses_nothing_on_the_panel(start_daemon):
    web = Web(start_daemon, "[server]\nremote_actions = yes\n[action a]\ncommand = next\n"
              "[menu main]\nitems = a\ntimeout = 1h\n[screen s]\nrow1 = {{ var.unset }}\n")
    with web.events() as events:
        events.wait("state", lambda state: state["missing"])
        web.daemon.do("menu")
        events.wait("state", lambda state: state["status"]["menu_open"] and not state["missing"])


def test_a_preview_fetches_an_entity_that_no_page_reads(start_daemon, home):
    web = Web(start_daemon, home.section)
    wait_for(lambda: rows_of(web.preview("{{ states('sensor.power') }}")["frame"])[0] == "230")


@pytest.mark.parametrize("blank", [" ", "\t", "\n", " \n "])
def test_a_blank_condition_means_always(web, blank):
    answer = web.preview("x", when=blank)
    assert (answer["takes_turns"], answer["mistakes"]) == (True, [])
    assert "when" not in answer["section"]


def test_no_text_in_any_field_of_a_preview_ends_the_daemon(web):
    texts = ["", " ", "\n", "\u00a0", "\u200b", "\x01", "{{", "{##}", '"""', "%s%n", "é" * 2000]
    for text in texts:
        for field in ("name", "template", "when", "priority", "dwell"):
            assert "frame" in web.preview("x", **{field: text})
        assert "frame" in web.preview(text, text)
        for field in ("name", "topic", "value_template", "payload", "problem"):
            assert "frame" in web.preview("{{ hall }}", sources=[{**HALL, field: text}])
