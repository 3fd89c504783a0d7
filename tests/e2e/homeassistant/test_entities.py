"""Home Assistant's entities and templates on the display, from a stand-in."""

import re

import pytest

from harness import LCDMUXD, ROOT, run, wait_for
from stand_in import TOKEN, section
from stand_in_fixtures import OUTSIDE, page
from web_harness import EDIT, Web


def why(daemon, name="page"):
    return "\n".join(daemon.do(f"why {name}"))


def test_only_the_entities_in_use_are_subscribed_to(start_daemon, home):
    daemon = start_daemon(home.section + OUTSIDE)
    daemon.wait_rows("4.5 °C", "True")
    home.set("sensor.outside", "-0.04")
    daemon.wait_rows("0.0 °C")
    home.set_sensor_options("sensor.outside", display_precision=2, suggested_display_precision=1)
    daemon.wait_rows("-0.04 °C")
    assert home.subscribed() == [["sensor.outside"]]

    daemon.do("layout more 1 {{ state_attr('light.hall', 'brightness') }}", "hold more")
    daemon.wait_rows("128")
    assert home.subscribed() == [["light.hall", "sensor.outside"]]
    daemon.do("del more", "layout never 1 x", "when never is_state('sensor.power', '0')")
    wait_for(lambda: home.subscribed() == [["sensor.outside", "sensor.power"]], home.subscribed)
    daemon.do("del never")
    assert daemon.reload(home.section + page("Nothing"))
    wait_for(lambda: home.subscribed() == [], home.subscribed)
    status = daemon.status()
    assert (status["homeassistant"], status["homeassistant_entities"]) == ("connected", 0)
    assert home.tokens == [TOKEN] and not home.asked("render_template")


def test_the_url_may_be_that_of_the_websocket(start_daemon, home):
    section = home.section.replace(home.url, f"ws://127.0.0.1:{home.port}/api/websocket")
    start_daemon(section + page("{{ states('sensor.power') }}")).wait_rows("230")


def test_a_loop_keeps_one_domain_current(start_daemon, home):
    daemon = start_daemon(home.section + page(
        "{% for s in states.sensor %}{{ s.state_with_unit }};{% endfor %}"))
    daemon.wait_rows("4.5 °C;230 W;")
    assert daemon.status()["homeassistant_entities"] == 2
    home.set("light.hall", "off")
    home.remove("sensor.power")
    home.set_sensor_options("sensor.attic", display_precision=0)
    home.set("sensor.attic", "11.2")
    daemon.wait_rows("11;4.5 °C;")


def test_entities_narrows_what_can_be_read(start_daemon, home):
    rows = page("{{ states('light.hall') }} {{ states('light.hal') }}",
                "{{ states('light.' ~ 'hall') }} {{ states | count }}")
    daemon = start_daemon(home.section + "entities = sensor.out*\n" + rows)
    daemon.wait_rows("-- --", "-- 1")
    daemon.wait_log("light.hall: it is not among the entities that [homeassistant] allows")
    assert daemon.reload(home.section + "entities = sensor.*, light.hal\n" + rows)
    daemon.wait_rows("-- --", "-- 2")
    daemon.wait_log("light.hal: Home Assistant has no such entity; look up")
    assert daemon.reload(home.section + rows)
    daemon.wait_rows("on --", "on 3")


def test_a_search_finds_only_what_is_allowed(start_daemon, home):
    web = Web(start_daemon, EDIT + home.section + "entities = sensor.*\n")
    found = wait_for(lambda: web.search("entities")["items"])
    assert [item["id"] for item in found] == ["sensor.outside", "sensor.power"]
    wait_for(lambda: [(item["name"], item.get("value")) for item in web.search(
        "entities", "GARD sensor")["items"]] == [("Garden", "4.5 °C")])
    home.stop()
    assert "not connected" in wait_for(lambda: web.search("entities").get("problem"))


def test_a_mistyped_id_is_named_once_home_assistant_has_started(start_daemon, home):
    home.run_state = "STARTING"
    daemon = start_daemon(home.section + page(
        "{{ states('sensor.outsid') }}", "{{ states('light.hall') }}",
        "{% if is_state('lock.door', 'unlocked') %}Open{% else %}Locked{% endif %}"))
    daemon.wait_log("it is starting up")
    assert daemon.rows()[:3] == ["--", "--", "--"]
    assert "starting up" in why(daemon) and "no such entity" not in daemon.log
    home.set("lock.door", "unlocked")
    home.run_state = "RUNNING"
    complaint = 'Home Assistant has no such entity; did you mean "sensor.outside"?'
    daemon.wait_log(f"sensor.outsid: {complaint}")
    assert complaint in why(daemon) and daemon.rows()[2] == "Open"
    assert daemon.status()["homeassistant_absent"] == "sensor.outsid (did you mean sensor.outside?)"

    home.drop_connections()
    wait_for(lambda: daemon.status()["homeassistant_connects"] == 2)
    home.set("sensor.outsid", "here")
    daemon.wait_rows("here")
    assert "homeassistant_absent" not in daemon.status()
    assert daemon.log.count("no such entity") == len(home.asked("render_template")) == 1


def test_a_home_that_is_half_loaded_is_not_believed(start_daemon, home):
    home.areas["hall"] = ["light.hall"]
    daemon = start_daemon(home.section + """
[source lit]
template = {{ area_entities('hall') | select('is_state', 'on') | list | count }}
""" + OUTSIDE + "row3 = {{ states.light | count }} {{ lit }}\n")
    daemon.wait_rows("4.5 °C", "True", "1 1")
    home.stop()
    home.run_state = "NOT_RUNNING"
    home.remove("light.hall")
    home.set("sensor.outside", "unavailable", {"restored": True})
    home.start()
    wait_for(lambda: len(home.asked("get_config")) >= 3)
    assert daemon.rows()[:3] == ["4.5 °C", "False", "1 1"]
    home.set("light.hall", "off")
    home.set("sensor.outside", "5.04")
    home.run_state = "RUNNING"
    daemon.wait_rows("5.0", "True", "1 0")


def test_why_names_each_cause(start_daemon, home):
    home.set("sensor.power", "unavailable")
    daemon = start_daemon(home.section + page(
        "{{ states('sensor.power') }}", "{{ state_attr('light.hall', 'brightnes') }}",
        "{{ states.light.hall.attributes.colour }} {{ states.light.hall.stat }}",
        "{{ states('light.' ~ 'hal') }}"))
    daemon.wait_rows("--", "--", "-- --", "--")
    wait_for(lambda: daemon.status()["homeassistant"] == "connected")
    causes = ["row 1: states('sensor.power'): it is the word unavailable",
              "light.hall has no such attribute at present; it has brightness",
              "states.light.hall.attributes has brightness", "an entity has state, attributes",
              'Home Assistant has no such entity; did you mean "light.hall"?']
    assert [cause for cause in causes if cause not in why(daemon)] == []


def test_the_manual_is_right(start_daemon, home):
    manual = (ROOT / "docs/entities.md").read_text()
    examples = re.findall(r"(?m)^\| `(\{\{.*?\}\})` \| `(.*?)` \|", manual)
    daemon = start_daemon(home.section + page("{{ states | count }}"))
    daemon.wait_rows("3")
    assert len(examples) >= 10
    for template, result in examples:
        daemon.do("layout example 1 " + template.replace("\\|", "|"), "hold example")
        daemon.wait_rows(result)
    assert [key for key in daemon.status()
            if key.startswith("homeassistant") and f"`{key}`" not in manual] == []


def test_home_assistant_renders_a_source(start_daemon, home):
    home.areas["upstairs"] = ["light.hall", "light.attic"]
    config = home.section + '''
[source lit]
template = """
  {% macro lit(area) %}{{ area_entities(area) | select('is_state', 'on') | list | count }}
  {% endmacro %}
  {"count": {{ lit('upstairs') }}, "text": "{{ '{{ sys.host }}' }}"}
  """
[source ratio]
template = {{ 460 // states('sensor.power') | int }}
''' + page("{{ lit.count + 10 }} {{ lit.text }}", "{{ ratio }}")
    daemon = start_daemon(config)
    daemon.wait_rows("11 {{ sys.host }}", "2")
    home.set("light.attic", "on")
    home.set("sensor.power", "0")
    daemon.wait_rows("12 {{ sys.host }}", "--")
    complaint = "Home Assistant rejects the template: ZeroDivisionError"
    daemon.wait_log(f"source ratio: {complaint}")
    assert complaint in why(daemon) and complaint in "".join(daemon.do("status"))
    home.set("sensor.power", "115")
    daemon.wait_rows("12 {{ sys.host }}", "4")
    assert complaint not in why(daemon, "ratio")

    assert daemon.reload(config.replace("460", "920"))
    daemon.wait_rows("12 {{ sys.host }}", "8")
    assert len(home.clients[0].of_type("render_template")) == 2
    assert home.subscribed() == [] and "broker" not in daemon.log


def test_a_source_sees_the_entities_that_its_template_reads(start_daemon, broker, home):
    daemon = start_daemon(home.section + broker.section() + "[source share]\ntopic = watts\n"
                          "value_template = {{ value / states('sensor.power') }}\n"
                          + page("{{ share }}", "{{ sys.homeassistant }}"))
    daemon.wait_rows("--", "True")
    broker.sync()
    broker.publish("watts", "115")
    daemon.wait_rows("0.5")


def test_preview_needs_no_server(tmp_path):
    (tmp_path / "c").write_text(
        section(tmp_path, "http://127.0.0.1:1") + "[source lit]\ntemplate = {{ x }}\n" + page(
            "{{ states('sensor.outside', with_unit=true) }}", "{{ states('light.hall') }}",
            "{{ is_state('lock.door', 'locked') }}", "{{ lit }}"))
    (tmp_path / "m").write_text(
        'sensor.outside\t{"state": "4.5", "attributes": {"unit_of_measurement": "°C"}}\n'
        "light.hall\ton\nlit\t3\n")
    result = run(LCDMUXD, "-c", tmp_path / "c", "--preview", "--messages", tmp_path / "m")
    assert [row.strip("| ") for row in result.stdout.splitlines()[1:]] == [
        "4.5 °C", "on", "False", "3"]
    assert result.returncode == 0 and "has nothing for lock.door" in result.stderr
    (tmp_path / "m").write_text('light.hall\t{"attributes": {}}\n')
    result = run(LCDMUXD, "-c", tmp_path / "c", "--preview", "--messages", tmp_path / "m")
    assert result.returncode != 0 and "m:1: this is no entity's JSON" in result.stderr


@pytest.mark.parametrize("config, complaint", [
    (page("{{ states('sensor.a') }}"), "add a [homeassistant] section"),
    ("[homeassistant]\n" + page("{{ states.sensor.a }}"), "add a [homeassistant] section"),
    ("[source a]\ntemplate = 1", "[homeassistant]"),
    ("[homeassistant]\nurl = http://a", "Home Assistant needs a token"),
    (f"[homeassistant]\nurl = http://a\ntoken_file = {TOKEN}", "looks like the token itself"),
    ("[homeassistant]\nurl = a:8123\ntoken_file = t\n" + OUTSIDE, "does not start with http://"),
    (f"[homeassistant]\nurl = http://me:{TOKEN}@a\ntoken_file = t", "cannot hold a login"),
    (f"[homeassistant]\nurl = http://a/?token={TOKEN}\ntoken_file = t", "faulty host, port or"),
    ("[homeassistant]\nurl = http://a\ntoken_file = t\nca_file = t", "start url with https://"),
    ("[homeassistant]\nurl = http://a\ntoken_file = t\nentities = sensor", "can match no entity"),
])
def test_mistakes_say_what_to_do(tmp_path, config, complaint):
    (tmp_path / "t").write_text(TOKEN)
    (tmp_path / "c").write_text(config + "\n")
    result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert result.returncode != 0 and complaint in result.stderr and TOKEN not in result.stderr
    assert result.stderr.count("/c:") == 1, result.stderr
