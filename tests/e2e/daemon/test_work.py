"""One budget covers each task. How long the tasks take is measured by `./dev bench work`."""

from harness import wait_for
from stand_in_fixtures import page
from web_harness import EDIT, Web, rows_of

COSTLY = "{{ range(var.n) | map('round', 2) | sum }}"  # most of a run's budget at n = 20000
SHARED = "with the templates before it, it passed the budget"


def test_the_editor_cannot_cost_the_pages_their_entities(start_daemon, home):
    for n in range(3000):
        home.set(f"sensor.room_{n}", 20, {"history": [0] * 700})
    home.set("binary_sensor.leak", "on")
    web = Web(start_daemon, EDIT + home.section + "[screen leak]\npriority = alert\n"
              "when = is_state('binary_sensor.leak', 'on')\nrow1 = Water leak\n")
    web.daemon.wait_rows("Water leak")

    def wait_preview(row, shown):
        wait_for(lambda: rows_of(web.preview(row)["frame"])[0] == shown)

    with web.daemon.connect() as watcher:
        watcher.ask("watch")
        while "Water leak" not in watcher.line():
            pass
        wait_preview("{{ states('sensor.' ~ 'power') }}", "230")
        assert home.subscribed() == [["binary_sensor.leak"], ["sensor.power"]]
        assert "too much to list" in wait_for(lambda: web.search("entities").get("problem"))
        wait_preview("{{ states('light.hall') }}", "on")
        assert set(watcher.ask("ping")) <= {"* screen leak", "ok"}  # and no other frame
    assert web.daemon.rows()[0] == "Water leak"
    assert web.daemon.status()["homeassistant_connects"] == 1


def test_the_search_for_similar_ids_ends_with_its_budget(start_daemon, home):
    for n in range(5000):
        home.set(f"sensor.room_{n:04}_temperature", 20)
    daemon = start_daemon(home.section)
    daemon.do("layout a 1 {% for i in range(500) %}"
              "{{ states('sensor.room_%04d_temperatur' | format(i)) }}{% endfor %}")
    wait_for(lambda: daemon.status()["homeassistant_entities"] > 5000)
    causes = daemon.do("why a")[1:]
    assert 'did you mean "sensor.room_0000_temperature"' in causes[0]
    assert "has no such entity; look up the id" in causes[-1]


def test_costly_templates_share_a_budget_and_spoil_no_simple_one(start_daemon, broker):
    web = Web(start_daemon, EDIT + broker.section() + "".join(
        f"[source s{n:03}]\ntopic = t\nvalue_template = {COSTLY}\n" for n in range(200))
        + "[source s100a]\ntopic = t\nvalue_template = {{ value + 1 }}\n" + page("{{ s100a }}"))
    daemon = web.daemon
    broker.sync()
    daemon.do("var n 20000", *(f"layout a {n} {COSTLY}" for n in range(1, 33)),
              "screen a priority=hidden")
    broker.publish("t", "41")
    daemon.wait_rows("42")
    assert 4 <= sum(not source["problem"] for source in daemon.status()["sources"]) < 10
    assert SHARED in daemon.do("why a")[-1]
    preview = web.preview(*[COSTLY] * 31, "{{ 1 + 1 }}")
    assert "--" not in rows_of(preview["frame"])
    assert rows_of(preview["more_frames"][-1]) == ["--", "--", "--", "2"]


def test_the_sources_of_a_preview_share_a_budget(start_daemon, broker):
    web = Web(start_daemon, EDIT + broker.section())
    web.daemon.do("var n 20000")
    broker.publish("t", "1", retain=True)
    wait_for(lambda: web.search("topics")["items"])
    sources = [{"name": f"s{n}", "topic": "t", "value_template": COSTLY} for n in range(64)]
    preview = web.preview("{{ s0 }}", "{{ s63 }}", sources=sources)
    assert rows_of(preview["frame"])[:2] == ["199990000", "--"]


def test_the_messages_that_a_saved_source_catches_up_on_share_a_budget(start_daemon, broker):
    web = Web(start_daemon, EDIT + broker.section())
    web.daemon.do("var n 20000")
    broker.publish("t", "1", retain=True)
    wait_for(lambda: web.search("topics")["items"])
    for n in range(10, 40):
        broker.publish(f"dev/{n}", "1")
    wait_for(lambda: web.search("topics", "dev/39")["items"])
    assert web.save(f"[source dev]\ntopic = dev/+\neach = yes\nvalue_template = {COSTLY}\n"
                    + page("{{ dev['10'] }}", "{{ dev['39'] }}")).status == 200
    web.daemon.wait_rows("199990000", "--")


def test_a_preview_runs_a_page_once_for_all_its_parts(start_daemon):
    web = Web(start_daemon, EDIT)
    web.daemon.do("var n 20000")
    preview = web.preview(template=COSTLY + "\n{% for n in range(31) %}\n{{ n }}\n{% endfor %}")
    assert rows_of(preview["more_frames"][-1]) == ["27", "28", "29", "30"]
