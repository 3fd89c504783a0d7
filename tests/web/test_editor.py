"""Finding values, and making, saving and arranging pages."""

import json
import random

import pytest
from selenium.webdriver import Keys

from browser import emulate
from harness import ROOT, wait_for
from web_harness import EDIT, ONE_ROW, THREE, Web, announce


def test_ticked_sensors_make_a_page_that_is_saved_and_deleted_whole(start, broker, page):
    web = start()
    page.wait_text("#values", "21.5 °C")
    page.tick("Hall Temperature", "Hall Humidity", "Hall Door")
    page.wait_text("#draft-state", "not saved")
    assert web.saved() == ""
    page.save()
    web.daemon.wait_rows("Hall         21.5 °C", "Hall Humidity 48.2 %", "Hall Door       Open")
    page.wait_panel("#preview", *web.daemon.rows())
    assert "items =" in web.saved() and "{" not in web.saved()
    broker.publish("zigbee2mqtt/Hall", '{"temperature": -12.04, "humidity": 100, "contact": true}')
    web.daemon.wait_rows("Hall        -12.0 °C", "Hall Humidity  100 %", "Hall Door     Closed")

    page.open(web)
    page.tick("Hall Humidity")
    page.save()
    assert "humidity" not in web.saved() and web.saved().count("[source") == 2
    before = web.saved()
    page.click("#delete")
    wait_for(lambda: web.saved().strip() == "")
    page.click("#undo")
    wait_for(lambda: web.saved() == before)


def test_a_sensor_that_retains_nothing_keeps_its_value_through_the_save(start, broker, page):
    announce(broker, "Shed", "temperature", unit_of_measurement="°C")
    web = start()
    page.wait_text("#values", "Shed")
    broker.publish("zigbee2mqtt/Shed", '{"temperature": 3.5}')
    page.wait_text("#values", "3.5 °C")
    page.tick("Shed Temperature", "Hall Door")
    page.save()
    assert web.daemon.rows()[0].endswith(" 3.5 °C")


def test_a_row_is_renamed_and_gets_a_bar_and_a_condition(start, broker, page):
    web = start()
    page.tick("Hall Humidity", "Hall Door", "Hall Temperature")
    page.type("#list li:nth-child(1) [name=label]", "Air's {wet}")
    for row, field, choice in [(1, "draw", "a bar"), (2, "test", "if on"), (3, "test", "if below")]:
        page.click(f"#list li:nth-child({row}) .more-button")
        page.find(f"#list li:nth-child({row}) [name={field}]").send_keys(choice)
    page.type("#list li:nth-child(3) [name=limit]", "5")
    page.save()
    wait_for(lambda: web.daemon.rows()[1].endswith("Open"), web.daemon.rows)
    assert "48.2% ██" in web.daemon.rows()[0] and web.daemon.rows()[2] == ""
    broker.publish("zigbee2mqtt/Hall", '{"temperature": 4, "humidity": 100, "contact": true}')
    wait_for(lambda: web.daemon.rows()[1].endswith("4.0°C"), web.daemon.rows)
    assert web.daemon.rows()[0].endswith("█████") and web.daemon.rows()[2] == ""

    page.forget()
    page.open(web)
    page.click("[aria-label='Edit hall']")
    assert page.find("#list li:nth-child(1) [name=label]").get_property("value") == "Air's {wet}"
    page.click("#list li:nth-child(3) .more-button")
    assert page.find("#list li:nth-child(3) [name=limit]").get_property("value") == "5"
    page.click("#list li:nth-child(3) [value=template]")
    page.type("#list li:nth-child(3) [name=template]", "Mine {{ 1 + 1 }}")
    page.save()
    wait_for(lambda: web.daemon.rows()[1] == "Mine 2", web.daemon.rows)


def test_any_list_is_saved_without_a_mistake_and_read_back_the_same(start, page):
    web, chance = start(), random.Random(7)
    words = ["Hall", "as", "2", ",", "Küche", "{{", "%}", "'", '"', "\\", "#", ";", "x" * 30]

    def text():
        return " ".join(chance.choices(words, k=chance.randint(0, 3)))

    def row():
        return {"name": chance.choice(["var.a", "sys.cpu", "var.b['x, y as z']"]), "label": text(),
                "draw": chance.choice(["", "", "bar", "graph"]), "limit": "-1.5",
                "test": chance.choice(["", "", "", "on", "off", "above", "below"])}

    lists = [[[row() for _ in range(chance.randint(1, 3))], text()] for _ in range(80)]
    for (rows, heading), (keys, back) in zip(lists, page.browser.execute_async_script("""
            const [lists, done] = arguments;
            import('./item_list.js').then(({ keysOf, listOf }) => done(lists.map((list) =>
              [keysOf(...list), listOf(keysOf(...list))])));""", lists), strict=True):
        del keys["rows"]
        assert web.preview(**keys)["mistakes"] == [], keys
        assert back["heading"] == heading
        assert [[one.get(key) or "" for key in ("name", "label", "draw", "test")]
                for one in back["list"]] == [
            [one[key] for key in ("name", "label", "draw", "test")] for one in rows], keys


def test_the_machine_has_values_to_tick_without_a_broker(start_daemon, page):
    web = Web(start_daemon, EDIT)
    page.open(web)
    page.tick("Memory")
    page.save()
    wait_for(lambda: web.daemon.rows()[0].startswith("Memory") and "%" in web.daemon.rows()[0])


def test_a_device_on_a_shared_topic_hears_only_its_own_messages(start, broker, page):
    def report(idx, name, value):
        broker.publish("domoticz/out", json.dumps({"idx": idx, "name": name, "svalue1": value}))

    web = start(ONE_ROW)
    page.click("#kinds [value=topics]")
    page.wait_text("#values", "zigbee2mqtt/Hall")
    report(7, "Attic", "18")
    report(8, "Cellar", "9")
    page.tick("Attic Svalue1")
    page.save()
    web.daemon.wait_rows("Attic             18")
    report(7, "Attic", "19")
    report(8, "Cellar", "10")
    broker.sync()
    web.daemon.wait_rows("Attic             19")


def test_tasmota_is_listed_by_its_own_announcement_and_follows_its_last_will(start, broker, page):
    sample = json.dumps({"Time": "2026-01-01T00:00:00", "ENERGY": {"Power": 40}})
    broker.publish("tasmota/discovery/A1B2C3D4E5F6/config", json.dumps({
        "dn": "Washer", "mac": "A1B2C3D4E5F6", "t": "plug", "ft": "%prefix%/%topic%/",
        "tp": ["cmnd", "stat", "tele"], "ofln": "Offline", "onln": "Online"}), retain=True)
    broker.publish("tasmota/discovery/A1B2C3D4E5F6/sensors", f'{{"sn": {sample}}}', retain=True)
    web = start(ONE_ROW)
    page.tick("Washer Power")
    page.save()
    broker.sync()
    broker.publish("tele/plug/SENSOR", sample)
    broker.publish("tele/plug/STATE", '{"Uptime": "0T01:00:00"}')
    broker.sync()
    web.daemon.wait_rows("Washer power    40 W")
    broker.publish("tele/plug/LWT", "Offline")
    web.daemon.wait_rows("Washer power      --")


def test_topics_and_entities_are_found_and_ticked(start, home, broker, page):
    home.set("binary_sensor.leak", "off", {"friendly_name": "Cellar", "device_class": "moisture"})
    home.extras.words["en"]["component.binary_sensor.entity_component.moisture.state.off"] = "Dry"
    web = start(home.section)
    page.click("#kinds [value=entities]")
    page.tick("Garden", "Cellar")
    page.click("#kinds [value=topics]")
    page.wait_text("#values", "zigbee2mqtt/Hall")
    page.type("#words", "plug")
    page.wait_text("#search-hint", "Nothing matches")
    broker.publish("tele/plug/SENSOR", '{"ENERGY": {"Today": 3.14159}}')
    page.tick("Plug Today")
    page.type("#words", "not/yet")
    page.tick("Not Yet")
    page.wait_text("#list-field .why", "not/yet")
    page.save()
    broker.publish("not/yet", "now", retain=True)
    web.daemon.wait_rows("Garden        4.5 °C", "Cellar           Dry", "ENERGY Today 3.14159",
                         "Not yet          now")


def test_what_is_inserted_into_a_condition_means_what_the_list_shows(start, broker, page):
    web = start()
    page.type_row(1, "Door open")
    page.type("#name", "door")
    page.click("#when")
    page.click("[aria-label='Insert Door at the cursor']")
    page.save()
    web.daemon.wait_rows("Door open")
    broker.publish("zigbee2mqtt/Hall", '{"contact": true}')
    wait_for(lambda: web.daemon.rows()[0] != "Door open")


def test_a_doubtful_save_asks_first(start, page):
    web = start()
    web.daemon.do('var x {"percent": 20}', "set pushed 1 Theirs")
    page.wait_text("#screens", "pushed")
    page.type_row(1, "Mine")
    for name, when, doubt in [("a", "var.x.precent < 30", "may never show"),
                              ("pushed", "", "would replace it")]:
        before = web.saved()
        page.type("#name", name)
        page.type("#when", when)
        page.click("#save")
        page.wait_text("#save-problem", doubt)
        assert web.saved() == before
        page.click("#save-anyway")
        page.wait_text("#title", f"Page {name}")
        assert f"[screen {name}]" in web.saved()


def test_stray_spaces_are_no_mistake(start, page):
    web = start()
    page.click("#switch-form")
    page.type("#template", "  {% for i in range(2) %}\n  Row {{ i }}\n  {% endfor %}\n")
    page.type("#name", "Rain water")
    page.type("#dwell", "7s ")
    page.save()
    web.daemon.wait_rows("Row 0", "Row 1")
    assert web.daemon.screens()["Rain_water"]["dwell"] == 7


def test_a_strangers_text_stays_text(start, broker, page):
    for field, device, unit in [("a", "{{ 7*7 }}", "{%"), ("b", "<b>'\\\n[web]", "{#"),
                                ("c", '"x" ; {', '" #')]:
        announce(broker, device, field, name=device, unit_of_measurement=unit, state_topic="odd")
    broker.publish("odd", '{"a": 10, "b": 20, "c": 30}', retain=True)
    web = start()
    page.type("#words", "odd")
    wait_for(lambda: page.text("#values .value").count("0 ") == 3 and
             "Hall" not in page.text("#values"))
    for number in (1, 2, 3):
        page.click(f"#values > :nth-child({number}) input")
    page.save()
    wait_for(lambda: sorted(" ".join(row.split()) for row in web.daemon.rows()) ==
             ["", '"x" ; { 30 " #', "<b>'\\ [web] 20 {#", "{{ 7*7 }} 10 {%"], web.daemon.rows)
    assert page.browser.execute_script("return document.querySelector('main b')") is None


def test_the_keyboard_alone_makes_a_page(start, page):
    web = start()
    page.tab_to("[aria-label='Hall Humidity']")
    page.press(Keys.SPACE)
    page.tab_to("#add-row")
    page.press(Keys.SPACE, "Above")
    page.tab_to("#list li:last-child [value=up]")
    page.press(Keys.SPACE)
    page.tab_to("#name")
    page.press("air", Keys.TAB, "high", Keys.TAB, "9s", Keys.TAB, "mqtt_hall_humidity > 40",
               Keys.ENTER)
    web.daemon.wait_rows("Above", "Hall Humidity  48.2%")
    screen = web.daemon.screens()["air"]
    assert (screen["priority"], screen["dwell"], screen["when"]) == (
        "high", 9, "mqtt_hall_humidity > 40")


def test_pages_are_moved_switched_and_renamed_and_the_rest_stays(start, page):
    web = start("[screen fixed]\nrow1 = x\n", THREE)
    assert page.text("[data-key=fixed] .tools") == ""
    page.click("[aria-label='Move c up']")
    page.wait_text("#screens .name", "a\nc\nb")
    page.press(Keys.ENTER)
    page.wait_text("#screens .name", "fixed\nc\na\nb")
    page.click("[data-key=a] .switch")
    page.find("[data-key=a][data-state=off] [aria-checked=false]")
    page.click("[data-key=a] .switch")
    page.find("[data-key=a] [aria-checked=true]")
    page.click("[aria-label='Edit b']")
    page.type("#name", "fixed" + Keys.ENTER)
    page.wait_text("#save-problem", "repeated")
    page.type("#name", "loop")
    page.click("#switch-form")
    page.type("#template", "{% for i in range(5) %}\n{{ i }}\n{% endfor %}\n")
    page.wait_text("#turns", "2 parts")
    page.save()
    web.daemon.wait_rows("0", "1", "2", "3")
    assert list(web.daemon.screens()) == ["fixed", "c", "a", "loop"]
    assert web.saved().count("cut # stays") == 3 and "# Mine." in web.saved()


def test_a_page_that_is_left_out_says_why_and_can_be_mended(start, broker, page):
    web = start(pages=THREE)
    assert web.daemon.reload(web.section + EDIT + broker.section() + "[screen b]\nrow1 = Own\n")
    page.wait_text("[data-state='left out']", "repeated")
    page.click("[data-state='left out'] .edit")
    page.type("#name", "b2")
    page.save()
    assert list(web.daemon.screens()) == ["b", "a", "b2", "c"]


def test_the_editor_fits_a_phone(start, broker, page):
    emulate(page.browser, 320, 640, "dark")
    long = "w" * 64
    announce(broker, long, "temperature", name=long + "x")
    web = start(ONE_ROW, pages=f"[screen {long}]\nrow1 = x\npriority = hidden\n")
    page.tick("Hall Temperature")
    page.save()
    web.daemon.wait_rows("Hall         21.5 °C")
    page.click(f"[aria-label='Edit {long}']")
    page.type_row(1, "y")
    page.wait_text("#values", "wwww")
    assert page.browser.execute_script("return document.documentElement.scrollWidth") == 320


def test_on_an_oled_a_page_has_a_font(start, page):
    web = start("[display]\nmodel = ssd1306\n")
    page.type_row(1, "a{{ fill }}b")
    page.find("#font").send_keys("huge")
    page.wait_panel("#preview", "a      b")
    page.save()
    assert "font = huge" in web.get("/v1/pages").text


def test_a_saved_page_of_items_is_previewed_and_edited_as_a_list(start, page):
    stored = "[screen list]\ntitle = Party\nitems = var.guests, var.cakes\n"
    rows = ["       Party", "Guests             3", "Cakes              2"]
    web = start(pages=stored)
    web.daemon.do("var guests 3", "var cakes 2", "var hats 1")
    page.click('[aria-label="Edit list"]')
    page.wait_panel("#preview", *rows)
    page.click("#kinds [value=values]")
    page.tick("Hats")
    page.save()
    web.daemon.wait_rows(*rows, "Hats               1")
    assert web.saved() == stored.replace("cakes", "cakes, var.hats")


@pytest.mark.parametrize("name", ["climate", "doors", "resting"])
def test_a_page_that_a_release_saved_changes_only_where_it_is_edited(start, page, name):
    stored = (ROOT / "tests/web/pages-1.conf").read_text("utf-8")
    web = start(pages=stored)
    page.click(f'[aria-label="Edit {name}"]')
    page.type("#dwell", "17s")
    page.type("#when", "")
    page.save()
    ours = ("dwell =", "when =")
    assert "dwell = 17s" in web.saved()
    assert [line for line in web.saved().splitlines() if not line.startswith(ours)] == [
        line for line in stored.splitlines() if not line.startswith(ours)]


def test_a_stored_list_shows_and_opens_as_a_list(start, broker, page):
    broker.publish("domoticz/out", '{"idx": 7, "svalue1": "18"}', retain=True)
    web = start(pages=(ROOT / "tests/web/pages-3.conf").read_text("utf-8"))
    web.daemon.do("var tank 100", "var frost 2")
    wait_for(lambda: [row.split()[:2] for row in web.daemon.rows()] == [
        ["House"], ["Tank", "100"], ["Attic", "18"], ["Frost", "2"]], web.daemon.rows)
    page.click('[aria-label="Edit list"]')
    assert [page.find(f"#list li:nth-child({row}) [name={field}]").get_property("value")
            for row, field in [(1, "draw"), (2, "draw"), (3, "test")]] == ["bar", "graph", "below"]


def test_pages_are_exported_and_imported(start, page, tmp_path):
    web = start(pages=THREE)
    page.browser.execute_cdp_cmd("Browser.setDownloadBehavior", {
        "behavior": "allow", "downloadPath": str(tmp_path / "down")})
    page.click("#export")
    file = tmp_path / "down/pages.conf"
    wait_for(lambda: file.exists() and file.read_text() == THREE)

    mine = "[screen a]\nrow1 = Other\n[screen d]\nrow1 = d\n"
    assert web.save(mine).status == 200
    page.find("#import-file").send_keys(str(file))
    page.wait_text("#notice", "Imported 3 pages, in place of a.")
    assert list(web.daemon.screens()) == ["a", "d", "b", "c"] and "Other" not in web.saved()
    page.click("#undo")
    wait_for(lambda: web.saved() == mine, web.saved)

    for text, cause in [("Hello", "no [screen]"), ("[screen e]\nrow1 = {{ 1 | rund }}", "rund")]:
        file.write_text(text)
        page.find("#import-file").send_keys(str(file))
        page.wait_text("#screens-problem", cause)
        assert web.saved() == mine


def test_a_ready_page_is_offered_only_if_the_house_has_something_for_it(start, page):
    web = start()
    page.wait_text("#cards .name", "Guest Wi-Fi")
    assert page.text("#cards .name").splitlines() == ["Clock", "This machine", "Guest Wi-Fi"]
    page.type("#cards [aria-label=Network]", "Password")
    page.type("#cards [aria-label=Password]", "{{ it's }}\\")
    page.click("[aria-label='Add Guest Wi-Fi']")
    wait_for(lambda: [row[2:] for row in web.daemon.rows()[:2]] == ["Password", "{{ it's }}\\"],
             web.daemon.rows)


def test_the_help_comes_from_the_daemon(start, page):
    web = start()
    links = page.browser.execute_script("return [...document.links].map((a) => a.pathname)")
    assert links and all(web.get(path).text == (ROOT / f"docs{path}").read_text("utf-8")
                         for path in links)
