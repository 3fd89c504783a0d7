"""Forecasts, calendars, to-do lists, notifications, and states in words."""

import random
import re
import time
from datetime import datetime, timezone

import pytest

from harness import LCDMUXD, ROOT, run, wait_for
from skipping_clock import SkippingClock
from stand_in_fixtures import page
from stand_in_rules import Entry
from web_harness import EDIT, Web, rows_of

HOUR, DAY = 3600, 86400
FAST = "[display]\nmax_fps = 1000\n"
FORECAST = "{{ forecast('weather.home') | map(attribute='temperature') | join(' ') }}"
TODO = "{% for item in todo_items('todo.shop') %}{{ item.summary }} {% else %}Nothing{% endfor %}"
NOTIFICATIONS = ("{% if notifications() %}"
                 "{{ notifications() | map(attribute='message') | join(' ') }}"
                 "{% else %}Quiet{% endif %}")
DOOR = "{{ state_translated('binary_sensor.door') }}"


def agenda(days=7):
    return ("{% for event in events('calendar.family', DAYS) %}{{ event.summary }} "
            "{% else %}Free{% endfor %}").replace("DAYS", str(days))


def event(summary, start, end):
    """Its times are seconds from now."""
    return {"summary": summary, **{
        name: datetime.fromtimestamp(time.time() + ahead, timezone.utc).isoformat()
        for name, ahead in (("start", start), ("end", end))}}


def items(*summaries):
    return [{"summary": summary, "status": "needs_action", "due": None} for summary in summaries]


def why(daemon):
    return "\n".join(daemon.do("why page"))


def list_commands(home):
    return [command["type"] for command in home.commands
            if re.match("weather|calendar|todo|persistent|frontend|history|rec", command["type"])]


@pytest.fixture
def home(home):
    home.set("weather.home", "sunny")
    home.set_list("weather.home", [{"temperature": 5}, {"temperature": 7}], "daily")
    home.set("calendar.family", "off")
    home.set_list("calendar.family", [event("Late", 3 * DAY, 4 * DAY), event("Over", -99, -9),
                                      event("Soon", HOUR, 2 * HOUR)])
    home.set("todo.shop", 1)
    home.set_list("todo.shop", [*items("Milk"), {"summary": "Tea", "status": "completed"}])
    home.set("binary_sensor.door", "on", {"device_class": "door"})
    return home


def test_each_list_follows_its_changes_and_only_while_it_is_used(start_daemon, home):
    idle = home.section + page("{{ states('weather.home') }}")
    daemon = start_daemon(idle)
    daemon.wait_rows("sunny")
    assert list_commands(home) == []
    assert daemon.reload(home.section + page(FORECAST, agenda(), TODO, NOTIFICATIONS))
    daemon.wait_rows("5 7", "Soon Late", "Milk", "Quiet")
    home.set_list("weather.home", [{"temperature": 9}], "daily")
    home.set_list("calendar.family", [])
    home.set_list("todo.shop", [])
    home.notify("a", "Old")
    home.notify("b", "New")
    daemon.wait_rows("9", "Free", "Nothing", "New Old")
    home.notify("b", None)
    daemon.wait_rows("9", "Free", "Nothing", "Old")
    assert daemon.reload(idle)
    wait_for(lambda: not any(command["type"] in list_commands(home)
                             for command in list(home.clients[0].subscriptions.values())))
    daemon.stop()


def test_a_list_is_fetched_before_its_page_has_a_turn(start_daemon, home):
    daemon = start_daemon(home.section + page("First") + "dwell = 1h\n"
                          f"[screen later]\nrow1 = {FORECAST}\n")
    wait_for(lambda: home.asked("weather/subscribe_forecast"))
    assert daemon.rows()[0] == "First"


def test_ids_may_be_computed_and_are_dropped_once_unread(start_daemon, home, tmp_path):
    clock = SkippingClock(tmp_path)
    home.set("todo.garden", 1)
    home.set_list("todo.garden", items("Mow"))
    daemon = start_daemon(home.section + page("{{ todo_items('todo.' ~ var.list)[0].summary }}"),
                          env=clock.env)
    for name, first in (("shop", "Milk"), ("garden", "Mow")):
        daemon.do(f"var list {name}")
        daemon.wait_rows(first)
    for _ in range(2):
        clock.skip(11 * 60)
        daemon.do("var wake 1", "var wake 2")
        wait_for(lambda: daemon.rows()[0] == "Mow" and home.asked("ping"))
        home.commands.clear()
    wait_for(lambda: [command["entity_id"] for command in
                      home.clients[0].of_type("todo/item/subscribe")] == ["todo.garden"])


def test_a_list_that_is_not_known_is_never_empty_and_why_says_why(start_daemon, home):
    home.extras.lags = True
    daemon = start_daemon(home.section + page(
        agenda(), TODO, "{{ forecast('weather.home', 'hourly') }}",
        "{{ events('calendar.famly') }}"))
    wait_for(lambda: "weather.home has no hourly forecast" in why(daemon), lambda: why(daemon))
    assert daemon.rows() == ["--"] * 4 and "has not sent it yet" in why(daemon)
    wait_for(lambda: "has no such entity" in why(daemon), lambda: why(daemon))
    home.set_list("calendar.family", None)
    wait_for(lambda: "could not fetch it" in why(daemon), lambda: why(daemon))
    assert daemon.rows()[0] == "--"
    home.set_list("todo.shop", items(*map(str, range(1025))))
    wait_for(lambda: "passes the limit of 1024 items" in why(daemon), lambda: why(daemon))
    assert daemon.rows()[1] == "--"
    home.set("todo.shop", "unknown")
    home.set_list("todo.shop", None)
    wait_for(lambda: "todo.shop is unknown" in why(daemon), lambda: why(daemon))
    assert daemon.rows()[1] == "--"


def test_what_is_made_of_an_unknown_list_is_not_empty_either(start_daemon, home):
    daemon = start_daemon(home.section + page("{{ states.todo | count }}"))
    daemon.wait_rows("1")
    for made in ("LIST[:2]", "LIST | selectattr('due') | sort | list", "[] + LIST", "LIST[0].x",
                 "todo_items(var.unset)"):
        assert daemon.reload(home.section + '''[screen page]
rows = """
  {% for item in MADE %}
  {{ item }}
  {% else %}
  Nothing
  {% endfor %}
  {{ states.todo | count }}
  """
'''.replace("MADE", made.replace("LIST", "todo_items('todo.absent')")))
        daemon.wait_rows("--", "1")


def test_lists_obey_entities(start_daemon, home):
    daemon = start_daemon(home.section + "entities = weather.*\n"
                          + page(FORECAST, TODO, NOTIFICATIONS))
    daemon.wait_rows("5 7", "--", "--")
    assert "not among the entities" in why(daemon) and "notifications are hidden" in why(daemon)
    assert set(list_commands(home)) == {"weather/subscribe_forecast"}


def test_lists_stay_through_an_outage_and_a_restart_until_stale(start_daemon, home, tmp_path):
    clock = SkippingClock(tmp_path)
    home.notify("a", "Hello")
    daemon = start_daemon(f"[server]\nstate_file = {tmp_path}/state\n" + home.section
                          + page(agenda(), TODO, NOTIFICATIONS, DOOR), env=clock.env)
    shown = ("Soon Late", "Milk", "Hello", "Open")
    daemon.wait_rows(*shown)
    home.stop()
    daemon.stop()
    daemon.start()
    daemon.wait_rows(*shown)
    clock.skip(301)
    daemon.wait_rows("--", "--", "--", "--")
    home.start()
    daemon.wait_rows(*shown)


@pytest.mark.parametrize("polls", [False, True])
def test_a_calendar_moves_with_the_clock(start_daemon, home, tmp_path, polls):
    if polls:
        home.unknown_commands.add("calendar/event/subscribe")
    clock = SkippingClock(tmp_path)
    home.set_list("calendar.family", [event(str(day), day * DAY + HOUR, day * DAY + 2 * HOUR)
                                      for day in range(9)])
    daemon = start_daemon(home.section + "stale = never\n" + page(agenda(1), agenda(2)),
                          env=clock.env)
    daemon.wait_rows("0", "0 1")
    clock.skip(2 * HOUR + 1)
    daemon.wait_rows("1", "1 2")
    clock.skip(5 * DAY)
    daemon.wait_rows("6", "6 7")
    home.stop()
    clock.skip(3 * DAY)
    daemon.wait_rows("--", "--")


@pytest.mark.parametrize("seed", range(2))
def test_a_list_catches_up_after_any_faults_and_is_never_empty(start_daemon, home, seed):
    chance = random.Random(seed)
    config = FAST + home.section + page(TODO) + "priority = high\n"
    daemon = start_daemon(config)

    def reload_integration():
        home.unload("todo.shop")
        home.set("todo.shop", 1, {})

    for step in range(8):
        for fault in chance.choices([
                reload_integration, reload_integration, lambda: daemon.reload(config),
                lambda: daemon.do(f"layout other 1 {{{{ states('sensor.n{step}') }}}}"),
                *[home.drop_connections] * (step == 4)], k=2):
            fault()
            assert daemon.rows()[0] != "Nothing"
        home.set_list("todo.shop", items(f"Item {step}"))
        daemon.wait_rows(f"Item {step}")


def test_states_are_in_its_words_and_language(start_daemon, home):
    home.set("select.speed", "low")
    home.registry["select.speed"] = Entry(platform="fan_maker", translation_key="speed")
    for language, word in (("en", "Gentle"), ("de", "Sanft")):
        home.extras.words[language]["component.fan_maker.entity.select.speed.state.low"] = word
    daemon = start_daemon(home.section + page(
        DOOR, "{{ 'select.speed' | state_translated }}",
        "{{ state_translated('sensor.power') + 1 }}", "{{ state_translated(var.id) }}"))
    daemon.do("var id light.hall")
    daemon.wait_rows("Open", "Gentle", "231", "On")
    home.configure(language="de")
    daemon.wait_rows("Geöffnet", "Sanft", "231", "Ein")
    asked = len(list_commands(home))
    home.set("binary_sensor.door", "off")
    home.set("light.hall", "unavailable")
    daemon.wait_rows("Geschlossen", "Sanft", "231", "--")
    assert len(list_commands(home)) == asked


def test_the_users_word_wins_over_its_own(start_daemon, home):
    home.configure(language="de")
    daemon = start_daemon(home.section + "[words]\nopen = Auf\n" + page(DOOR))
    daemon.wait_rows("Auf")
    home.set("binary_sensor.door", "off")
    daemon.wait_rows("Geschlossen")


def test_states_are_in_english_where_it_gives_no_words(start_daemon, home):
    home.unknown_commands.add("frontend/get_translations")
    home.set("alarm_control_panel.house", "armed_home")
    home.set("sensor.note", "as_it_is")
    home.set("sensor.free", "Open")
    start_daemon(home.section + "[words]\nopen = Offen\n" + page(DOOR, *(
        f"{{{{ state_translated('{entity}') }}}}"
        for entity in ("alarm_control_panel.house", "sensor.note", "sensor.free")))
                 ).wait_rows("Offen", "Armed home", "as_it_is", "Open")


def test_a_flood_of_changes_brings_few_requests(start_daemon, home):
    daemon = start_daemon(home.section + page(TODO, NOTIFICATIONS))
    daemon.wait_rows("Milk", "Quiet")
    began = time.monotonic()
    for number in range(300):
        home.set("todo.shop", number)
        home.set_list("todo.shop", items(str(number)))
        home.notify("a", f"Note {number}")
    daemon.wait_rows("299", "Note 299")
    assert len(list_commands(home)) <= 2 * (12 + time.monotonic() - began)


def test_the_editor_fetches_over_its_own_connection(start_daemon, home):
    home.configure(language="de")
    web = Web(start_daemon, EDIT + home.section + page(agenda(1), "{{ states('light.hall') }}"))
    web.daemon.wait_rows("Soon", "on")
    running = dict(home.clients[0].subscriptions)
    rows = (agenda(30), FORECAST, NOTIFICATIONS, DOOR + "{{ state_translated('light.hall') }}")
    wait_for(lambda: rows_of(web.preview(*rows)["frame"])
             == ["Soon Late", "5 7", "Quiet", "GeöffnetEin"], lambda: web.preview(*rows))
    assert home.clients[0].subscriptions == running and web.daemon.rows()[:2] == ["Soon", "on"]


def test_a_source_may_be_named_like_a_function(start_daemon, home):
    daemon = start_daemon(home.section + "[source forecast]\ntemplate = {{ 1 + 1 }}\n"
                          + page(FORECAST, "{{ forecast }}"))
    daemon.wait_rows("5 7", "2")
    for template, complaint in [("forecast('sensor.power')", "starts with weather."),
                                ("forecast('weather.home', 'weekly')", "twice_daily"),
                                ("events('calendar.family', 0)", "from 1 to 366")]:
        assert complaint in daemon.ask(f"layout x 1 {{{{ {template} }}}}")[-1]


@pytest.mark.parametrize("example", sorted(ROOT.glob("etc/examples/homeassistant/*.conf")),
                         ids=lambda path: path.stem)
def test_the_manual_shows_each_example_as_it_previews(example):
    result = run(LCDMUXD, "-c", example, "--preview", "--messages",
                 example.with_suffix(".messages"), "--at", "2026-12-24T18:30", env={"TZ": "UTC"})
    assert (result.returncode, result.stderr) == (0, "")
    assert f"```text\n{result.stdout}```" in (ROOT / "docs/examples.md").read_text()


def test_a_calendar_past_the_limit_comes_once_fewer_days_are_asked_for(start_daemon, home):
    home.set_list("calendar.family", [event("Soon", HOUR, 2 * HOUR),
                                      *[event("Far", 90 * DAY, 91 * DAY)] * 1024])
    daemon = start_daemon(home.section + page(agenda(365), agenda(2)))
    wait_for(lambda: "ask for fewer days" in why(daemon), lambda: why(daemon))
    assert daemon.reload(home.section + page(agenda(7), agenda(2)))
    daemon.wait_rows("Soon", "Soon")
