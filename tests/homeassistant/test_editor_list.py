"""The editor's list of entities, in the demo house."""

from itertools import takewhile

from harness import wait_for
from web_harness import EDIT, Web


def listed(web, words=""):
    return {item["id"]: item for item in web.search("entities", words)["items"]}


def test_the_list_puts_first_what_displays_show_and_masks_a_password(start_daemon, house):
    house.command("config/area_registry/create", name="Garret")
    house.command("config/device_registry/update", area_id="garret",
                  device_id=house.render("{{ device_id('light.bed_light') }}"))
    web = Web(start_daemon, EDIT + house.section)
    wait_for(lambda: list(listed(web, "garret")) == ["light.bed_light"])

    first = listed(web)
    assert len(first) == 100 and web.search("entities")["more"]
    wanted = {state["entity_id"] for state in house.rest("GET", "/api/states")
              if state["entity_id"].startswith(("sensor.", "climate.", "weather."))}
    before_speech = takewhile(lambda name: not name.startswith(("tts.", "stt.")), first)
    assert "sensor.sun_next_dawn" in wanted and wanted <= set(before_speech)

    value = wait_for(lambda: listed(web, "password")["text.password"].get("value"))
    assert len(set(value)) == 1
    assert "Hello" not in web.post("search/entities", "password").text
