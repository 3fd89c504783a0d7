"""Pages of items that name entities."""

import json
import time

from harness import LCDMUXD, run, wait_for

PERCENT = {"unit_of_measurement": "%"}


def battery(home, thing, name, level):
    home.set(f"sensor.{thing}_battery", level, PERCENT | {"friendly_name": name})


def test_only_the_named_entities_are_fetched_and_why_names_the_item(start_daemon, home):
    daemon = start_daemon(home.section + "[screen page]\n"
                          "items = sensor.outside, sensor.power as Grid, sensor.outsid\n")
    daemon.wait_rows("Garden        4.5 °C", "Grid           230 W", "Outsid            --")
    assert sorted(home.subscribed()[-1]) == ["sensor.outsid", "sensor.outside", "sensor.power"]
    wait_for(lambda: daemon.do("why page")[1].startswith("items: sensor.outsid: "))
    home.set("sensor.power", "unavailable")
    daemon.wait_rows("Garden        4.5 °C", "Grid              --")


def test_a_pattern_follows_the_house_and_takes_no_turn_while_empty(start_daemon, home):
    daemon = start_daemon(home.section + "[screen page]\ntitle = Batteries\n"
                          "items = sensor.b_battery as First, sensor.*_battery\n"
                          "[screen none]\nitems = fan.*\n")
    battery(home, "a", "Window sensor Battery level", 80)
    battery(home, "b", "Bike", 5)
    battery(home, "c", "Phone Battery", 100)
    daemon.wait_rows("     Batteries", "First             5%", "Phone           100%",
                     "Window           80%")
    assert daemon.screens()["none"]["state"] == "inactive"
    assert daemon.do("why none") == ["screen none is not showing: it has no items at present",
                                     "items: fan.*: no entity matches, or only hidden ones"]
    home.remove("sensor.c_battery")
    wait_for(lambda: daemon.rows()[2].startswith("Window") and not daemon.rows()[3], daemon.rows)
    daemon.stop()


def test_a_pattern_gives_its_first_64_by_name(start_daemon, home):
    for n in range(70):
        battery(home, f"n{n}", f"Cell {169 - n}", n)
    daemon = start_daemon(home.section + "[screen page]\nitems = sensor.*_battery\n")
    daemon.wait_rows("Cell 100         69%", "Cell 101         68%")
    assert daemon.screens()["page"]["rows"] == 64


def test_a_pattern_claims_no_turn_before_it_is_known(start_daemon, home):
    battery(home, "a", "Bike", 80)
    home.lags = True
    daemon = start_daemon(home.section + "[screen page]\npriority = alert\nitems = sensor.*\n")
    wait_for(lambda: home.held)
    assert daemon.screens()["page"]["state"] == "inactive"
    home.catch_up()
    wait_for(lambda: daemon.rows()[0].startswith("Bike"), daemon.rows)


def test_an_area_is_a_page_of_its_own_entities(start_daemon, home):
    home.name_area("kitchen", "Kitchen")
    home.set("sensor.k", "48", PERCENT | {"friendly_name": "Kitchen Humidity"})
    home.set("binary_sensor.w", "on", {"friendly_name": "Pantry", "device_class": "door"})
    for entity in "sensor.k", "binary_sensor.w":
        home.update_entry(entity, area_id="kitchen")
    daemon = start_daemon(home.section + "stale = 1s\n[screen page]\nitems = area:kitchen\n"
                          "[screen none]\nitems = area:attic\n")
    daemon.wait_rows("      Kitchen", "Humidity         48%", "Pantry          Open")
    assert sorted(home.subscribed()[-1]) == ["binary_sensor.w", "sensor.k"]
    wait_for(lambda: "no such area" in daemon.do("why none")[-1])
    daemon.do("hold none")
    daemon.wait_rows("Attic             --", "")
    daemon.do("hold page")
    home.stop()
    daemon.wait_rows("Kitchen           --", "")
    home.start()
    daemon.wait_rows("      Kitchen", "Humidity         48%")
    daemon.stop()


def test_things_of_one_name_go_by_their_ids(start_daemon, home):
    battery(home, "bike", "Battery", 80)
    battery(home, "car", "Battery", 9)
    daemon = start_daemon(home.section + "[screen page]\nitems = sensor.*_battery\n")
    daemon.wait_rows("Bike battery     80%", "Car battery       9%")


def test_the_graphs_of_a_pattern_start_full(start_daemon, home):
    for thing in "ab":
        for hours, level in (30, 10), (12, 90):
            home.set(f"sensor.{thing}_battery", level, PERCENT | {"friendly_name": thing},
                     when=time.time() - hours * 3600)
    daemon = start_daemon(home.section + "[screen page]\nitems = sensor.*_battery\ngraph = 24h\n")
    wait_for(lambda: [row[:6] + row[-8:] for row in daemon.rows()[:2]]
             == ["A ▁▁▁▁████ 90%", "B ▁▁▁▁████ 90%"], daemon.rows)
    daemon.stop()


def test_a_source_comes_before_a_domain_and_check_says_so(start_daemon, home, broker):
    daemon = start_daemon(home.section + broker.section() + "[source sensor]\ntopic = s\n"
                          "[screen page]\nitems = sensor.power, states.sensor.power as Grid\n")
    daemon.wait_rows("Sensor Power      --", "Grid           230 W")
    checked = run(LCDMUXD, "--check", "-c", daemon.config_file)
    assert "write states.sensor.power" in checked.stdout + checked.stderr


def test_json_and_the_client_make_a_page_that_outlasts_a_restart(start_daemon, home, broker,
                                                                 tmp_path):
    daemon = start_daemon(home.section + broker.section()
                          + f"[server]\nstate_file = {tmp_path}/s\n")
    broker.sync()
    page = {"items": ["sensor.outside as Out, north", "sensor.power"], "title": "Hall",
            "keep": True}
    assert run("mosquitto_pub", "-p", broker.port, "-h", "127.0.0.1", "-t", "lcd/screen/page",
               "-m", json.dumps(page)).returncode == 0
    daemon.wait_rows("        Hall", "Out, north    4.5 °C", "Power          230 W")
    assert daemon.client("screen", "page", "title=Front hall", "graph=off").returncode == 0
    daemon.stop()
    daemon.start()
    daemon.wait_rows("     Front hall", "Out, north    4.5 °C")
    listed = daemon.screens()["page"]
    assert (listed["title"], listed["items"].splitlines()) == ("Front hall", page["items"])
