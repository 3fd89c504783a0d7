"""What has been asked for and has not come is unknown, and the panel claims nothing about it."""

import json
import random
import time

import pytest

from harness import ROOT, wait_for
from skipping_clock import SkippingClock
from stand_in_fixtures import page
from stand_in_rules import Entry
from web_harness import EDIT, Web

OPEN = "{% for s in states.binary_sensor if s.state == 'on' %}{{ s.name }}"
WINDOWS = ("[screen windows]\npriority = high\nwhen = sys.homeassistant\n"
           f"row1 = {OPEN}{{% else %}}All shut{{% endfor %}}\n")
LOST = ("[screen lost]\npriority = alert\nwhen = not has_value('binary_sensor.attic')\n"
        "row1 = Sensor lost\n")
POWER = page("{{ states('sensor.power') }}")
FAST = "[display]\nmax_fps = 1000\n"


@pytest.fixture
def home(home):
    home.set("binary_sensor.attic", "on", {"friendly_name": "Attic"})
    return home


def wait_asked(home):
    wait_for(lambda: home.held, "a request for entities")


@pytest.mark.parametrize("how", ["save", "reload", "push"])
def test_a_new_page_claims_nothing_before_its_entities_come(start_daemon, home, how):
    config = EDIT + home.section + POWER
    web = Web(start_daemon, config)
    web.daemon.wait_rows("230")
    home.lags = True
    if how == "save":
        assert web.save(WINDOWS).status == 200
    elif how == "reload":
        assert web.daemon.reload(web.section + config + WINDOWS)
    else:
        web.daemon.do(f"layout windows 1 {OPEN}{{% else %}}All shut{{% endfor %}}", "hold windows")
    wait_asked(home)
    assert web.daemon.rows()[0] == "--"
    assert "has not sent it yet" in "".join(web.daemon.do("why windows"))
    home.catch_up()
    web.daemon.wait_rows("Attic")


@pytest.mark.parametrize("row, meanwhile, then", [
    ("Power {{ states('sensor.power') | float(0) }} W", "Power -- W", "Power 230 W"),
    ("{{ states('sensor.power') | default('none') }}", "--", "230"),
    ("{{ states('sensor.power') or 'none' }}", "--", "230"),
    ("{{ 'here' if has_value('sensor.power') else 'lost' }}", "--", "here"),
    ("{% if state_attr('light.hall', 'brightness') %}lit{% else %}dark{% endif %}", "--", "lit"),
    ("{% set n = states('sensor.power') | int(0) %}{{ n | default(0) }}", "--", "230"),
    ("{% set n %}{{ states('sensor.power') }}{% endset %}{{ n | default(0) }}", "--", "230"),
    ("{{ ['light.hall'] | select('is_state', 'on') | list | count }}", "--", "1"),
    ("{{ states('sensor.power') is number }} {{ 1 }}", "-- 1", "True 1"),
    ("{{ is_state('light.hall', 'off') or 1 < 2 }}", "True", "True"),
    ("{{ is_state('light.hall', 'on') and 1 > 2 }}", "False", "False"),
    ("{{ 'yes' if 1 and (is_state('light.hall', 'off') or 2) }}", "yes", "yes"),
    ("Hall {% if is_state('light.hall', 'on') %}lit{% endif %}!", "Hall --", "Hall lit!"),
    ("{{ states('sensor.power' if 1 > 2) | default('none') }} {{ states('light.hall') }}",
     "none --", "none on"),
])
def test_no_default_stands_in_for_a_pending_value(start_daemon, home, row, meanwhile, then):
    home.lags = True
    daemon = start_daemon(home.section + page(row))
    wait_asked(home)
    assert daemon.rows()[0] == meanwhile
    home.catch_up()
    daemon.wait_rows(then)


def test_a_source_is_pending_until_its_first_result(start_daemon, home):
    home.run_state = "STARTING"
    daemon = start_daemon(home.section + "[source open]\ntemplate = {{ [{'name': 'Attic'}] }}\n"
                          + page("{% for s in open %}{{ s.name }}{% else %}All shut{% endfor %}"))
    with daemon.connect() as watcher:
        seen = watcher.ask("watch")
        daemon.wait_log("it is starting up")
        home.run_state = "RUNNING"
        daemon.wait_rows("Attic")
        assert "All shut" not in "".join(seen + watcher.ask("ping"))


def test_an_alarm_waits_for_its_sensor_but_not_for_one_that_cannot_matter(start_daemon, home):
    home.lags = True
    daemon = start_daemon(home.section + POWER + LOST + "[screen leak]\npriority = alert\n"
                          "when = is_state('light.hall', 'off') or var.leak == 1\nrow1 = Leak\n")
    wait_asked(home)
    assert daemon.rows()[0] == "--" and "not known yet" in daemon.do("why lost")[0]
    daemon.do("var leak 1")
    assert daemon.rows()[0] == "Leak"
    daemon.do("var leak 0")
    home.catch_up()
    daemon.wait_rows("230")
    home.set("binary_sensor.attic", "unavailable")
    daemon.wait_rows("Sensor lost")


@pytest.mark.parametrize("keys, shown", [
    ("when = is_state('binary_sensor.a', 'on') or var.leak\nrow1 = Leak", "Leak"),
    ("when = var.leak\nrows = {% if is_state('switch.valve', 'on') %}Leak{% endif %}", "--"),
    ("rows = {{ 'Leak' if var.leak }}{% if is_state('switch.valve', 'on') %}!{% endif %}",
     "Leak--"),
    ("rows = {{ 'Sensor lost' if not has_value('sensor.power') }}", "Hello"),
])
def test_an_alarm_shows_when_it_is_known_to_be_true(start_daemon, home, keys, shown):
    home.stop()
    daemon = start_daemon(home.section + page("Hello") + f"[screen a]\npriority = alert\n{keys}\n")
    assert daemon.rows()[0] == "Hello"
    daemon.do("var leak 1")
    assert daemon.rows()[0] == shown


def test_the_light_is_on_while_its_condition_is_pending(start_daemon, home):
    home.lags = True
    daemon = start_daemon(home.section +
                          "[display]\nbacklight_when = is_state('light.hall', 'off')\n")
    wait_asked(home)
    assert daemon.status()["backlight"] == "on"
    home.catch_up()
    wait_for(lambda: daemon.status()["backlight"] == "off")


def test_messages_wait_in_order_for_what_their_templates_read(start_daemon, home, broker):
    home.lags = True
    config = (home.section + broker.section() + "[source fence]\ntopic = fence\n"
              "[source log]\ntopic = t\n"
              "match = payload != 'skip' and is_state('light.hall', 'on')\n"
              "value_template = {{ this.state | replace('unknown', '') }}{{ value }}\n"
              "[source cost]\ntopic = t\nvalue_template = {{ states('sensor.power') | int(0) }}\n"
              + page("{{ fence }}", "{{ log | default('none') }}", "{{ cost }}"))
    daemon = start_daemon(config)
    broker.sync()
    for topic, payload in ("t", "a"), ("t", "skip"), ("t", "b"), ("fence", "done"):
        broker.publish(topic, payload)
    daemon.wait_rows("done", "--", "--")
    assert daemon.reload(config)
    wait_asked(home)
    home.catch_up()
    daemon.wait_rows("done", "ab", "230")


def test_a_retained_message_that_waits_outlasts_a_restart(start_daemon, home, broker):
    config = ("[server]\nstate_file = state\n" + home.section + broker.section()
              + "[source s]\ntopic = t\nvalue_template = {{ value }} {{ states('light.hall') }}\n"
              + page("{{ s }}"))
    home.lags = True
    broker.publish("t", "kept", retain=True)
    daemon = start_daemon(config)
    broker.sync()
    daemon.stop()
    home.lags = False
    daemon.start()
    daemon.wait_rows("kept on")


def test_a_flood_that_waits_keeps_its_newest_messages(start_daemon, home, broker):
    home.lags = True
    daemon = start_daemon(home.section + broker.section() + page("{{ n }}") +
                          "[source n]\ntopic = t\n"
                          "value_template = {{ value_json.n }} {{ states('light.hall') }}\n")
    broker.sync()
    before = daemon.status()["mqtt_payloads"]
    for n in range(100):
        broker.publish("t", f'{{"n": {n}, "pad": "{"x" * 60000}"}}')
    wait_for(lambda: daemon.status()["mqtt_payloads"] >= before + 100)
    wait_asked(home)
    home.catch_up()
    daemon.wait_rows("99 on")
    assert daemon.status()["sources"][0]["count"] < 100


def test_a_pending_entity_is_still_pending_after_a_restart(start_daemon, home):
    home.unload("binary_sensor.attic")
    daemon = start_daemon("[server]\nstate_file = state\n" + home.section + LOST + POWER)
    daemon.wait_rows("230")
    daemon.stop()
    home.lags = True
    daemon.start()
    assert daemon.rows()[0] == "230"


def test_an_entity_that_cannot_be_sent_is_pending_until_it_is_fetched(start_daemon, home):
    home.set("binary_sensor.attic", "on", {"sim": 89014103211118510720})
    home.registry["binary_sensor.attic"] = Entry()
    home.lags = True
    daemon = start_daemon(home.section + LOST + POWER)
    wait_asked(home)
    home.silent = True
    home.catch_up()
    wait_for(lambda: home.asked("render_template"))
    assert daemon.rows()[0] == "230"


def test_a_sensor_is_lost_once_home_assistant_has_been_away_for_stale(start_daemon, home, tmp_path):
    home.stop()
    clock = SkippingClock(tmp_path)
    daemon = start_daemon(home.section + POWER + LOST, env=clock.env)
    daemon.wait_log("retrying")
    assert daemon.rows()[0] == "--"
    clock.skip(301)
    daemon.wait_drawn("Sensor lost")
    home.remove("binary_sensor.attic")
    home.lags = True
    home.start()
    wait_asked(home)
    assert daemon.rows()[0] == "Sensor lost"


def test_a_restored_entity_keeps_its_value_for_a_limited_time(start_daemon, home, tmp_path):
    clock = SkippingClock(tmp_path)
    daemon = start_daemon(home.section + "keepalive = 1h\n" + WINDOWS +
                          "row2 = {{ states('sensor.power') }}\n" + LOST, env=clock.env)

    def sync(mark):
        home.set("sensor.power", mark)
        daemon.wait_rows("Attic", str(mark))

    sync(1)
    home.unload("binary_sensor.attic")
    home.set("binary_sensor.attic", "unknown", {"friendly_name": "Attic"})
    sync(2)
    home.set("binary_sensor.attic", "off")
    daemon.wait_rows("All shut")
    home.set("binary_sensor.attic", "on")
    home.unload("binary_sensor.attic")
    sync(3)
    clock.skip(31)
    daemon.do("ping")
    daemon.wait_rows("Sensor lost")


@pytest.mark.parametrize("age, shown", [(0, "--"), (3600, "Sensor lost")])
def test_an_entity_that_is_restored_from_the_start(start_daemon, home, age, shown):
    home.set("binary_sensor.attic", "unavailable", {"restored": True}, when=time.time() - age)
    daemon = start_daemon(home.section + WINDOWS + LOST)
    wait_for(lambda: daemon.status()["homeassistant"] == "connected")
    assert daemon.rows()[0] == shown


def test_an_alarm_outlasts_a_restart_for_what_is_left_of_stale(start_daemon, home, tmp_path):
    clock = SkippingClock(tmp_path)
    daemon = start_daemon(home.section + "[server]\nstate_file = state\n"
                          "[source watts]\ntemplate = {{ states('sensor.power') }}\n"
                          "[screen open]\nwhen = is_state('binary_sensor.attic', 'on')\n"
                          "row1 = {{ states('sensor.outside', with_unit=true) }} {{ watts }}\n",
                          env=clock.env)
    daemon.wait_rows("4.5 °C 230")
    home.stop()
    daemon.wait_log("retrying")
    clock.skip(200)
    daemon.stop()
    daemon.start()
    assert daemon.rows()[0] == "4.5 °C 230"
    clock.skip(101)
    wait_for(lambda: daemon.status()["screen"] != "open", daemon.rows)
    assert daemon.status()["sources"][0]["age"] is None


def test_saved_entities_keep_opening(start_daemon, home):
    config = home.section + "[server]\nstate_file = state\n"
    daemon = start_daemon(config + page("{{ states('sensor.outside', with_unit=true) }}"))
    daemon.wait_rows("4.5 °C")
    daemon.stop()
    home.stop()
    own = json.loads((daemon.folder / "state").read_text())
    saved = json.loads((ROOT / "tests/state/version-2-entities.json").read_text())
    saved["moment"] = own["moment"]
    saved["services"]["homeassistant"]["identity"] = own["services"]["homeassistant"]["identity"]
    (daemon.folder / "state").write_text(json.dumps(saved))
    daemon.start()
    assert daemon.rows()[0] == "4.5 °C"


@pytest.mark.parametrize("seed", range(4))
def test_the_panel_never_shows_what_was_false_at_every_moment(start_daemon, home, seed):
    """The attic window stays open, and its sensor works. The cellar is dry until the very end."""
    dice = random.Random(seed)
    home.set("binary_sensor.leak", "off")
    claims = [WINDOWS, LOST, "[source lit]\ntemplate = {{ [states('light.hall')] }}\n"
              "[screen lit]\npriority = alert\nwhen = lit | default([]) | count == 0\n"
              "row1 = Dark\n",
              "[screen zero]\npriority = alert\nwhen = states('sensor.power') | float(0) < 1\n"
              "row1 = No power\n"]
    own = (EDIT + FAST + home.section + "[screen leak]\npriority = alert\nrow1 = Leak\n"
           "when = is_state('binary_sensor.leak', 'on')\n")
    configured, web = [], Web(start_daemon, own)
    daemon, frames = web.daemon, []

    def watch():
        link = daemon.connect()
        frames.extend(link.ask("watch"))
        return link

    def save():
        pages = [each for each in claims if each not in configured and "[source" not in each]
        assert web.save("".join(dice.sample(pages, dice.randrange(len(pages) + 1)))).status == 200

    def reload():
        assert web.save("").status == 200
        configured[:] = dice.sample(claims, dice.randrange(len(claims) + 1))
        assert daemon.reload(web.section + own + "".join(configured))

    def restart():
        nonlocal watcher
        frames.extend(watcher.ask("ping"))
        watcher.close()
        daemon.stop()
        if dice.random() < 0.5:
            (daemon.folder / "state").unlink(missing_ok=True)
        daemon.start()
        watcher = watch()

    def reload_integration():
        entity = dice.choice(["binary_sensor.attic", "sensor.power"])
        state = home.states[entity]
        home.unload(entity)
        dice.choice([save, reload, lambda: None])()
        home.set(entity, state.state, state.attributes)

    def outage():
        home.catch_up()
        wait_for(lambda: daemon.status()["homeassistant"] == "connected")
        home.drop_connections()
        dice.choice([save, reload, restart, lambda: None])()

    watcher = watch()
    for _ in range(16):
        dice.choice([save, reload, restart, reload_integration, outage, home.catch_up,
                     lambda: setattr(home, "lags", True)])()
        frames.extend(daemon.rows())
    home.catch_up()
    wait_for(lambda: daemon.status()["homeassistant"] == "connected")
    frames.extend(watcher.ask("ping"))
    watcher.close()
    assert [frame for frame in frames if any(
        claim in frame for claim in ("All shut", "Sensor lost", "Dark", "No power", "Leak"))] == []
    home.set("binary_sensor.leak", "on")
    daemon.wait_rows("Leak")
