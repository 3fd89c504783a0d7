"""A save changes the pages that differ and nothing else, and one that fails changes nothing."""

import random
import resource

import pytest

from actions_harness import REMOTE, keys, sent
from web_harness import EDIT, Web

HELLO = "[screen hello]\nrow1 = Hello\n"
DOOR = "[source door]\ntopic = door\n[screen door]\nrow1 = {{ door }}\n"


def test_an_edit_in_a_menu_goes_on(start_daemon, broker):
    spy = broker.spy("out/#")
    web = Web(start_daemon, EDIT + REMOTE + broker.section() + """
[action door]
publish = out/set
payload = door
[action heat]
value = 20
range = 16, 24
publish = out/set
payload = heat {{ value }}
[menu main]
items = door, heat
""")
    broker.sync()
    keys(web.daemon, "enter down enter up")
    assert web.save(HELLO).status == 200
    keys(web.daemon, "enter enter")
    assert sent(broker, spy) == [("out/set", "heat 21")]


def test_home_assistant_is_asked_for_nothing(start_daemon, home):
    web = Web(start_daemon, EDIT + home.section + "[source one]\ntemplate = {{ 1 }}\n"
              "[screen a]\npriority = high\nrow1 = {{ states('sensor.power') }} {{ one }}\n")
    web.daemon.wait_rows("230 1")
    asked = len(home.commands)
    for pages in (HELLO, HELLO + "row2 = {{ states('sensor.power') }}\n", DOOR, ""):
        assert web.save(pages).status == 200
    home.set("sensor.power", 5)
    web.daemon.wait_rows("5 1")
    assert home.commands[asked:] == []


def test_the_other_screens_keep_their_hold_light_and_message(start_daemon):
    web = Web(start_daemon, EDIT)
    page = "[screen a]\nrow1 = {{ var.n | spark('1h') }}\n"
    assert web.save(page + HELLO).status == 200
    web.daemon.do("var n 5", "hold a", "backlight off", "say for=1h Dinner")
    before = web.daemon.status()
    assert web.save(page + DOOR).status == 200
    after = web.daemon.status()
    same = ("screen", "held", "backlight", "message_showing")
    assert [after[key] for key in same] == [before[key] for key in same] == ["a", True, "off", True]


def test_a_full_disk_leaves_a_file_that_was_edited_by_hand(start_daemon):
    # Past the limit on a file's size, a write fails as it does on a full disk.
    web = Web(start_daemon, EDIT, wrapper=("sh", "-c", 'trap "" XFSZ; exec "$@"', "sh"))
    assert web.save(HELLO).status == 200
    file = web.daemon.folder / "pages.conf"
    file.write_text(HELLO + "row2 = By hand\n")
    resource.prlimit(web.daemon.process.pid, resource.RLIMIT_FSIZE, (4096, 4096))
    assert web.save(DOOR + "# padding\n" * 1000).status == 409
    assert file.read_text() == HELLO + "row2 = By hand\n"
    assert [path.name for path in web.daemon.folder.glob("pages*")] == ["pages.conf"]
    assert list(web.daemon.screens()) == ["hello"]


def test_a_pushed_screen_is_not_replaced(start_daemon):
    web = Web(start_daemon, EDIT)
    web.daemon.do("set leak 1 Water leak", "screen leak priority=alert keep=yes")
    reply = web.save("[screen leak]\nrow1 = Hello\n")
    assert reply.status == 409 and "del leak" in reply.text
    assert web.daemon.rows()[0] == "Water leak"
    assert not (web.daemon.folder / "pages.conf").exists()


def test_a_source_that_comes_back_has_its_value(start_daemon, broker):
    web = Web(start_daemon, EDIT + broker.section())
    assert web.save(DOOR).status == 200
    broker.sync()
    broker.publish("door", "Closed")
    web.daemon.wait_rows("Closed")
    for pages, shown in (("", None), (DOOR.replace("= door", "= gate"), "--"), (DOOR, "Closed")):
        assert web.save(pages).status == 200
        assert shown in (None, web.daemon.rows()[0])
    assert web.daemon.status()["sources"][0]["count"] == 1


@pytest.mark.parametrize("seed", range(2))
def test_after_any_saves_and_reloads_it_shows_what_a_restart_would(start_daemon, broker, seed):
    dice = random.Random(seed)
    config = EDIT + broker.section() + "[source own]\ntopic = t/own\n"
    for name in ("own", "a", "b", "c"):
        broker.publish(f"t/{name}", name.upper(), retain=True)
    web = Web(start_daemon, config)
    for _ in range(25):
        names = dice.sample("abc", dice.randrange(4))
        topics = [dice.choice("abc") for _ in names]
        pages = "".join(f"[source {name}]\ntopic = t/{topic}\n"
                        for name, topic in zip(names, topics))
        pages += "[screen all]\nrow1 = {{ own }}" + "".join(f"{{{{ {name} }}}}" for name in names)
        assert web.save(pages).status == 200
        if dice.random() < 0.2:
            assert web.daemon.reload(web.section + config)
        web.daemon.wait_rows("OWN" + "".join(topics).upper())
    assert web.daemon.status()["mqtt_connects"] == 1
