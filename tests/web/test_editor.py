"""Finding values, and making, saving and arranging pages."""

import json
import random

import pytest
from selenium.webdriver import Keys

from browser import emulate
from harness import wait_for
from web_harness import EDIT, Web, announce, rows_of

HALL = {"temperature": 21.46, "humidity": 48.2, "contact": False}
THREE = "# Mine.\n" + "".join(f"[screen {name}]\nrow1 = {name}\noverflow = cut # stays\n"
                              for name in "abc")


@pytest.fixture
def start(start_daemon, broker, page):
    announce(broker, "Hall", "temperature", unit_of_measurement="°C")
    announce(broker, "Hall", "humidity", unit_of_measurement="%", expire_after="3600")
    announce(broker, "Hall", "contact", "binary_sensor", device_class="door", payload_on=False,
             payload_off=True)
    broker.publish("zigbee2mqtt/Hall", json.dumps(HALL), retain=True)

    def start(config="", pages=""):
        web = Web(start_daemon, EDIT + broker.section() + config)
        assert web.save(pages).status == 200
        page.open(web)
        return web

    return start


def saved(web):
    return web.get("/v1/pages").text


def test_ticked_sensors_make_a_page_that_is_saved_and_deleted_whole(start, broker, page):
    web = start()
    page.wait_text("#values", "21.5°C")
    page.tick("Hall Temperature", "Hall Humidity", "Hall Door")
    rows = ["Hall Temp     21.5°C", "Hall Humidity    48%", "Hall Door       Open"]
    page.wait_panel("#preview", *rows)
    assert saved(web) == ""
    page.save()
    web.daemon.wait_rows(*rows)
    assert saved(web).count("stale") == 1 and "stale = 3600s" in saved(web)
    broker.publish("zigbee2mqtt/Hall", '{"temperature": -12.04, "humidity": 100}')
    web.daemon.wait_rows("Hall Temp    -12.0°C", "Hall Humidity   100%", "Hall Door         --")

    page.open(web)
    page.tick("Hall Humidity")
    page.save()
    assert "humidity" not in saved(web) and saved(web).count("[source") == 2
    before = saved(web)
    page.click("#delete")
    wait_for(lambda: saved(web).strip() == "")
    page.click("#undo")
    wait_for(lambda: saved(web) == before)


@pytest.mark.parametrize("size, rows", [
    ("8x2", ["Liv Room", "   4.5°C"]), ("16x2", ["Liv Room   4.5°C"]),
    ("20x4", ["Living Room    4.5°C"]), ("40x2", ["Living Room Temperature".ljust(35) + "4.5°C"])])
def test_a_row_fits_the_display(start, broker, page, size, rows):
    announce(broker, "Living Room", "temperature", unit_of_measurement="°C")
    broker.publish("zigbee2mqtt/Living Room", '{"temperature": 4.499}', retain=True)
    start(f"[display]\nsize = {size}\n")
    page.tick("Living Room Temperature")
    page.wait_panel("#preview", *rows)


def test_whatever_is_ticked_fits_whole(start, page):
    web, chance = start(), random.Random(7)
    words = ["Hall", "Sensor", "2", "Temperature", "Küchenfenster", "{{", "'", "\\", "\n", "x" * 50]

    def name():
        return " ".join(chance.choices(words, k=chance.randint(0, 5)))

    picks = [{"expression": sample, "sample": sample, "name": name(), "device": name(),
              "unit": chance.choice(["°C", "%", "kWh", "ppm", ""])}
             for sample in chance.choices(["7", "-12.345", "123456.7", "0.01"], k=60)]
    for pick, (rows, shown) in zip(picks, page.browser.execute_async_script("""
            const [picks, done] = arguments;
            import('./layout.js').then(({ rowsFor, formatValue }) => done(picks.map((pick) =>
              [rowsFor(pick, [pick], 20), formatValue(pick, 20).shown])));""", picks), strict=True):
        answer = web.preview(*rows)
        row = rows_of(answer["frame"])[0]
        assert answer["mistakes"] == [] and row.endswith(" " + shown), (pick, rows)
        assert row.removesuffix(shown).strip() or not (pick["name"] + pick["device"]).strip()


def test_topics_and_entities_are_found_and_ticked(start, home, broker, page):
    home.set("binary_sensor.leak", "off", {"friendly_name": "Cellar", "device_class": "moisture"})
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
    page.wait_text("[data-key=row4] .why", "not/yet")
    page.save()
    broker.publish("not/yet", "now", retain=True)
    web.daemon.wait_rows("Garden        4.5 °C", "Cellar           Dry", "Plug Today      3.14",
                         "Not Yet          now")


def test_each_kind_of_value_gets_a_fitting_form(start, broker, page):
    kinds = [  # name, payload, details
        ("A", "1013.25", {"suggested_display_precision": 2, "value_template": None}),
        ("B", "0.004567", {"value_template": None, "unit_of_measurement": "in"}),
        ("C", "1.2", {"value_template": None}),
        ("D", '{"n": 3}', {"value_template": "{% if value_json.n %} ; #\n  x\n{% endif %}\n"}),
        ("E", "A title that is far too long", {"value_template": None}),
        ("F", "2025-03-14T17:30:00", {"value_template": None, "device_class": "timestamp"}),
        ("G", "ON", {"value_template": None, "platform": "binary_sensor"})]
    for name, payload, details in kinds:
        announce(broker, name, "x", name=name, **details)
        broker.publish(f"zigbee2mqtt/{name}", payload, retain=True)
    web = start("[display]\nmodel = ssd1306\n")
    wait_for(lambda: page.text("#values .value").count("\n") == 9 and
             "--" not in page.text("#values .value"))
    page.tick(*(f"{name} {name}" for name, *_ in kinds))
    page.wait_panel("#preview", "A             1013.25", "B          0.00457 in",
                    "C                 1.2", "D             ; #   x", "E A title that is far",
                    "F        14 Mar 17:30", "G                  On")
    page.save()
    wait_for(lambda: web.daemon.rows()[3] == "D             ; #   x", web.daemon.rows)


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
    page.tab_to("[aria-label='Row 2']")
    page.press("Above")
    page.row(2).send_keys(Keys.ALT + Keys.UP)
    page.tab_to("#name")
    page.press("air", Keys.TAB, "high", Keys.TAB, "9s", Keys.TAB, "mqtt_hall_humidity > 40",
               Keys.ENTER)
    web.daemon.wait_rows("Above", "Hall Humidity    48%")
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
    assert saved(web).count("cut # stays") == 3 and "# Mine." in saved(web)


def test_unsaved_work_outlasts_an_outage_a_closed_tab_and_another_page(start, page):
    web = start(pages=THREE)
    page.tick("Hall Humidity")
    page.click("[aria-label='Edit a']")
    page.type_row(2, "More")
    web.daemon.stop()
    page.click("#save")
    page.wait_text("#save-problem", "your work is kept")
    page.click("#new")
    web.daemon.start()
    page.open(web)
    page.wait_panel("#preview", "Hall Humidity    48%")
    page.save()
    page.wait_text("[data-key=a]", "unsaved")
    page.click("[aria-label='Edit a']")
    page.click("#discard")
    page.wait_panel("#preview", "a", "")
    page.click("#undo")
    page.save()
    web.daemon.wait_rows("a", "More")


def test_two_tabs_share_the_unsaved_work(start, page):
    web, first = start(), page.browser.current_window_handle
    page.browser.switch_to.new_window("tab")
    page.open(web)
    page.type_row(1, "From afar")
    page.browser.close()
    page.browser.switch_to.window(first)
    page.wait_panel("#preview", "From afar")


def test_a_save_whose_answer_was_lost_can_be_repeated(start, page):
    web = start()
    page.browser.execute_script("""
        const real = fetch;
        fetch = async (path, options) => {
          const response = await real(path, options);
          if (options.method !== 'PUT') return response;
          fetch = real;
          throw new TypeError('cut');
        };""")
    page.tick("Hall Humidity")
    page.click("#save")
    page.wait_text("#save-problem", "does not answer")
    once = saved(web)
    page.save()
    assert saved(web) == once and list(web.daemon.screens()) == ["hall"]


def test_what_is_saved_elsewhere_is_not_overwritten_unasked(start, page):
    web = start(pages=THREE)
    page.click("[aria-label='Edit a']")
    assert web.save(THREE.replace("= a", "= Followed")).status == 200
    page.wait_panel("#preview", "Followed")
    page.type_row(1, "Here")
    assert web.save(THREE.replace("= a", "= There") + "[screen d]\n").status == 200
    page.click("#save")
    page.wait_text("#save-problem", "changed elsewhere")
    assert "There" in saved(web)
    page.save()
    assert "Here" in saved(web) and "[screen d]" in saved(web)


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
    web = start(pages=f"[screen {long}]\nrow1 = x\npriority = hidden\n")
    page.tick("Hall Temperature")
    page.save()
    web.daemon.wait_rows("Hall          21.5°C")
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
    page.find("#items").send_keys(", var.hats")
    page.save()
    web.daemon.wait_rows(*rows, "Hats               1")
    assert saved(web) == stored.replace("cakes", "cakes, var.hats")
