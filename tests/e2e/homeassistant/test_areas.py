"""Names, areas and hidden entities, from Home Assistant's registries."""

import random
import re

import pytest

from harness import LCDMUXD, ROOT, run, wait_for
from skipping_clock import SkippingClock
from stand_in_rules import Device, Entry
from web_harness import EDIT, Web, rows_of

KITCHEN = "[screen page]\nitems = area:kitchen\n"
SHOWN = ["Kitchen", "Ceiling On", "Fridge door Closed", ""]


def add(home, entity, name, state="on", attributes=None, **entry):
    home.registry[entity] = Entry(**entry)
    home.set(entity, state, {"friendly_name": name, **(attributes or {})})


def squeezed(rows):
    return [" ".join(row.split()).capitalize().replace(" on", " On").replace("closed", "Closed")
            for row in rows]


def wait_shown(daemon, rows):
    wait_for(lambda: squeezed(daemon.rows()) == rows, daemon.rows)


def fetches(home):
    return len(home.asked("config/device_registry/list"))


@pytest.fixture
def home(home):
    home.area_names.update(kitchen="Kitchen", hall="Hall")
    home.devices.update(rack=Device("Rack", area_id="kitchen"),
                        fridge=Device("RB38", "Fridge", parent_device_id="rack"))
    add(home, "binary_sensor.fridge", "Fridge Door", "off", {"device_class": "door"},
        device_id="fridge")
    add(home, "sensor.signal", "Fridge Signal", -60, device_id="fridge", is_diagnostic=True)
    add(home, "light.hidden", "Fridge Lamp", device_id="fridge", hidden_by="user")
    add(home, "light.porch", "Porch", device_id="fridge", area_id="hall")
    add(home, "light.ceiling", "Ceiling", area_id="kitchen")
    return home


def test_an_area_is_fetched_only_while_it_is_used_and_only_its_entities(start_daemon, home):
    idle = home.section + "[screen page]\nrow1 = {{ states('sensor.power') }}\n"
    daemon = start_daemon(idle)
    daemon.wait_rows("230")
    assert fetches(home) == 0
    assert daemon.reload(home.section + KITCHEN.replace("kitchen", "KITCHEN"))
    wait_shown(daemon, SHOWN)
    assert (home.subscribed(), fetches(home)) == ([["binary_sensor.fridge", "light.ceiling"]], 1)
    assert daemon.reload(idle)
    wait_for(lambda: home.subscribed() == [["sensor.power"]], home.subscribed)


def test_a_page_follows_random_changes_with_few_fetches(start_daemon, home, tmp_path):
    clock, dice = SkippingClock(tmp_path), random.Random(28)
    daemon = start_daemon(home.section + "keepalive = 1h\n" + KITCHEN, env=clock.env)
    wait_shown(daemon, SHOWN)
    for turn in range(8):
        for _ in range(40):
            home.update_entry("light.porch", area_id=dice.choice(["hall", "kitchen", None]))
            home.update_entry("light.ceiling", hidden_by=dice.choice(["user", None, None]))
            home.update_device("rack", area_id=dice.choice(["hall", "kitchen"]))
        home.name_area("kitchen", f"Galley {turn}")
        add(home, "light.extra", "Bar", area_id="kitchen")
        has_rack = home.devices["rack"].area_id == "kitchen"
        porch = home.registry["light.porch"].area_id
        wanted = [f"Galley {turn}", "Bar On",
                  *["Ceiling On"] * (not home.registry["light.ceiling"].hidden_by),
                  *["Fridge door Closed"] * has_rack,
                  *["Porch On"] * (porch == "kitchen" or not porch and has_rack)]

        def has_caught_up():
            clock.skip(6)
            rows = squeezed(daemon.rows())
            return rows[0] == wanted[0] and set(rows) <= {*wanted, ""} and len(
                home.subscribed()[-1]) == len(wanted) - 1

        wait_for(has_caught_up, lambda: (wanted, daemon.rows(), home.subscribed()))
    assert fetches(home) < 40  # for about a thousand changes


def test_an_area_stays_through_an_outage_and_a_restart_until_stale(start_daemon, home, tmp_path):
    clock = SkippingClock(tmp_path)
    daemon = start_daemon(f"[server]\nstate_file = {tmp_path}/state\n" + home.section + KITCHEN,
                          env=clock.env)
    wait_shown(daemon, SHOWN)
    home.stop()
    daemon.stop()
    daemon.start()
    assert squeezed(daemon.rows()) == SHOWN
    clock.skip(301)
    wait_for(lambda: "Kitchen --" in " ".join(" ".join(daemon.rows()).split()), daemon.rows)
    home.update_entry("light.porch", area_id=None)
    home.start()
    wait_shown(daemon, [*SHOWN[:3], "Porch On"])


def test_a_pattern_leaves_out_the_hidden(start_daemon, home):
    home.remove("light.hall")
    daemon = start_daemon(home.section + "[screen page]\nitems = light.*\n")
    wait_shown(daemon, ["Kitchen ceiling On", "Hall porch On", "", ""])


@pytest.mark.parametrize("keys, area, unknown, cause", [
    ("", "kitchn", None, "Home Assistant has no such area; it has kitchen, hall"),
    ("entities = light.ceiling\n", "hall", None, "no such area has an entity that"),
    ("", "kitchen", "config/device_registry/list", "Home Assistant refused to list")])
def test_why_an_area_is_missing(start_daemon, home, keys, area, unknown, cause):
    home.unknown_commands.add(unknown)
    daemon = start_daemon(f"{home.section}{keys}[screen page]\n"
                          f"items = light.ceiling as A, area:{area}\n")
    wait_for(lambda: cause in daemon.do("why page")[-1], lambda: daemon.do("why page"))
    wait_shown(daemon, ["A On", f"{area.capitalize()} --", "", ""])


def test_an_area_obeys_entities(start_daemon, home):
    daemon = start_daemon(home.section + "entities = light.*\n" + KITCHEN)
    wait_for(lambda: "Ceiling" in " ".join(daemon.rows()), daemon.rows)
    assert home.subscribed() == [["light.ceiling"]]
    assert daemon.reload(home.section + KITCHEN)
    wait_shown(daemon, SHOWN)


def test_temperatures_follow_the_unit_of_the_house(start_daemon, home):
    add(home, "climate.a", "A", "heat", {"current_temperature": 68, "temperature": 70})
    daemon = start_daemon(home.section + "[screen page]\nrow1 = {{ item('climate.a') }}\n")
    wait_for(lambda: re.search("68→70 ?°C", daemon.rows()[0]), daemon.rows)
    home.configure(unit_system={"temperature": "°F"})
    wait_for(lambda: re.search("68→70 ?°F", daemon.rows()[0]), daemon.rows)


def test_the_editor_fetches_an_area_over_its_own_connection(start_daemon, home):
    web = Web(start_daemon, EDIT + home.section + "[screen page]\nitems = light.ceiling, sys.ip\n")
    wait_for(lambda: "On" in web.daemon.rows()[0], web.daemon.rows)
    running = dict(home.clients[0].subscriptions)

    def preview():
        return rows_of(web.preview("{{ item('area:kitchen') }}")["frame"])

    wait_for(lambda: "Fridge" in preview()[0], preview)
    assert home.clients[0].subscriptions == running


def test_the_manuals_preview(home, tmp_path):
    lines = (ROOT / "docs/tiles.md").read_text().split("```text\n")[-1].split("```")[0]
    (tmp_path / "conf").write_text(home.section + KITCHEN)
    for messages, wanted in [(lines, "Kitchen.*Fridge.*Open"),
                             ("area:Kitchen\t[1]\n", "this is no list of entities")]:
        (tmp_path / "messages").write_text(messages)
        result = run(LCDMUXD, "-c", tmp_path / "conf", "--preview", "--messages",
                     tmp_path / "messages")
        assert re.search(wanted, result.stdout + result.stderr, re.DOTALL), result
