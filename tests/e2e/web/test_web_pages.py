"""Saved pages: what may be saved, and what becomes of it."""

import http.client
import json
import os
import random
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from harness import LCDMUXD, PATIENCE, ROOT, is_listening, run, wait_for
from web_harness import EDIT, Web

OWN = "[source mine]\ntopic = a\n[screen fixed]\nrow1 = Fixed\npriority = low\n"
HELLO = "[screen hello]\nrow1 = Hello\n"


@pytest.fixture
def web(start_daemon):
    return Web(start_daemon, EDIT + OWN)


def on_disk(web):
    return web.daemon.folder / "pages.conf"


def check(web):
    return run(LCDMUXD, "--check", "-c", web.daemon.config_file)


def test_editing_is_off_by_default(start_daemon):
    web = Web(start_daemon, "[server]\nstate_file = state\n")
    for reply in [web.get("/v1/pages"), web.save(HELLO), web.get("/api/pages"),
                  web.request("PUT", "/api/pages", "[]")]:
        assert (reply.status, json.loads(reply.text)["code"]) == (403, "denied")
    assert not on_disk(web).exists()


@pytest.mark.parametrize("config, advice", [
    ("[web]\nlisten = 127.0.0.1:4479\nedit = yes\n", "state_file"),
    ("[web]\nlisten = 0.0.0.0:4479\n" + EDIT + "allow = 10.0.0.0/8\n", "token_file")])
def test_editing_needs_a_state_file_and_beyond_loopback_a_token(tmp_path, config, advice):
    (tmp_path / "c").write_text(config)
    result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert result.returncode == 1 and ":3: " in result.stderr and advice in result.stderr


def test_pages_apply_at_once_in_order_and_outlast_a_restart(start_daemon, broker):
    web = Web(start_daemon, EDIT + broker.section() + OWN)
    broker.publish("t", "21", retain=True)
    broker.sync()
    first = "[screen b]\nrow1 = {{ t }}\ndwell = 1h\n"
    second = "[screen a]\nrow1 = A\nwhen = mine\n"
    assert web.save(first + second + "[source t]\ntopic = t\n").status == 200
    assert list(web.daemon.screens()) == ["fixed", "b", "a"]
    web.daemon.wait_rows("21")
    text = second + first + "[source t]\r\ntopic = t\r\n"
    assert web.save(text).status == 200
    assert web.daemon.status()["mqtt_connects"] == 1
    assert on_disk(web).read_bytes().decode() == web.get("/v1/pages").text == text
    assert "3 screen(s)" in check(web).stdout
    web.daemon.stop()
    web.daemon.write_config("[server]\nstate_file = state\n" + broker.section() + OWN)
    web.daemon.start()
    assert list(web.daemon.screens()) == ["fixed", "a", "b"]
    web.daemon.wait_rows("21")


def test_a_faulty_or_forbidden_text_changes_nothing(web):
    assert web.save(HELLO).status == 200
    for text, words in [
            ("[screen a]\nrow1 = {{ 1 | rund }}\n", "pages.conf:2: "),
            ("[screen a]\nrow1 = {{ s }}\n[source s]\n", "has no topic"),
            ("[screen fixed]\n", "repeated"), ("[source mine]\ntopic = b\n", "repeated"),
            ("[source sys]\ntopic = b\n", "word of the"),
            ("[source range]\ntopic = b\n", "word of"),
            ("[glyph bell]\npixels = " + "..... " * 8, "built-in icon"),
            ("[source s]\nTemplate = {{ 1 }}\n", "needs a topic"),
            ("listen = 0.0.0.0\n", "no section"), ("[SERVER]\ntoken_file = /none\n", "cannot be"),
            ("[action a]\npublish = x\n", "cannot be"), ("[web]\nnames = x\n", "cannot be"),
            ("[screen a]\r[web]\rnames = x", "cannot be"),
            ("[web]\nnames = x\n".encode("utf-16"), "cannot be"),
            ("[web]\nnames = x\n[screen a]\n" + "junk\n" * 600, "cannot be"),
            ("".join(f"[screen s{n}]\n" for n in range(256)), "limit of 256")]:
        reply = web.save(text)
        assert reply.status == 400 and words in json.loads(reply.text)["error"], text
    assert web.save("#" * (256 * 1024 + 1)).status == 413
    assert on_disk(web).read_text() == web.get("/v1/pages").text == HELLO
    assert web.daemon.rows()[0] == "Hello"
    assert web.save("#\n" * (128 * 1024)).status == 200
    assert list(web.daemon.screens()) == ["fixed"]


def test_of_those_who_save_at_once_one_wins(web):
    tag = web.get("/v1/pages").headers["ETag"]
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(
            lambda n: web.save(f"[screen a]\nrow1 = {n}\n", **{"If-Match": tag}), range(8)))
    statuses = [reply.status for reply in replies]
    assert sorted(statuses) == [200] + [412] * 7
    assert web.daemon.rows()[0] == str(statuses.index(200))
    assert web.get("/v1/pages").headers["ETag"] == replies[statuses.index(200)].headers["ETag"]


def test_saving_neither_takes_up_nor_fails_over_a_half_edited_configuration(start_daemon):
    web = Web(start_daemon, EDIT + OWN, token="old")
    web.daemon.config_file.write_text("[screen half]\nrow1 = {{\n")
    (web.daemon.folder / "token").unlink()
    assert web.save(HELLO, Authorization="Bearer old").status == 200
    assert list(web.daemon.screens()) == ["fixed", "hello"]


def test_a_reload_an_outage_or_a_crash_during_saves_leaves_whole_pages(start_daemon, broker):
    web = Web(start_daemon, EDIT + broker.section())
    daemon, chance, answered = web.daemon, random.Random(7), [0]

    def pages(n):
        return f"[source s{n}]\ntopic = t/{n}\n[screen a]\nrow1 = {n}\n" + "# filling\n" * 2000

    def save_some(first):
        for n in range(first, first + 6):
            try:
                status = web.save(pages(n)).status
            except (OSError, http.client.HTTPException):
                return
            assert status == 200
            answered.append(n)

    for fault in ["reload", "outage", "kill", "stop"] * 3:
        first = answered[-1] + 1
        with ThreadPoolExecutor(1) as pool:
            saving = pool.submit(save_some, first)
            moment = first + chance.randrange(4)
            wait_for(lambda: answered[-1] >= moment or saving.done())
            if fault == "reload":
                while not saving.done():
                    daemon.process.send_signal(signal.SIGHUP)
                    daemon.do("ping")
            else:
                {"outage": broker.stop, "kill": daemon.kill, "stop": daemon.stop}[fault]()
            saving.result()
        if fault in ("kill", "stop"):
            daemon.start()
        else:
            assert answered[-1] == first + 5
        if fault == "outage":
            broker.start()
        shown = int(daemon.rows()[0])
        assert shown - answered[-1] in (0, 1), fault
        assert on_disk(web).read_text() == web.get("/v1/pages").text == pages(shown)
        answered.append(shown)
    assert not list(daemon.folder.glob("*unread*"))


def test_the_configuration_wins_a_clash_and_the_page_is_kept(web):
    text = HELLO + "[screen uses]\nrow1 = {{ mine }}\n[screen fine]\nrow1 = Fine\n"
    assert web.save(text).status == 200
    assert web.daemon.reload(web.section + EDIT + "[screen hello]\nrow1 = Mine\ndwell = 1h\n")
    assert list(web.daemon.screens()) == ["hello", "fine"]
    assert web.daemon.screens()["hello"]["dwell"] == 3600
    assert web.daemon.status()["pages_left_out"] == 2
    checked = check(web)
    assert checked.returncode == 0
    for report in [checked.stderr, web.daemon.log]:
        assert f"{on_disk(web)}:1: " in report and f"{on_disk(web)}:4: " in report
    assert [entry["name"] for entry in json.loads(web.get("/api/pages").text)
            if "problem" in entry] == ["hello", "uses"]

    assert web.save(text.replace("Hello", "Changed")).status == 400
    assert web.save("[screen more]\n" + text).status == 200
    assert web.daemon.reload(web.section + EDIT + OWN)
    assert list(web.daemon.screens()) == ["fixed", "more", "hello", "uses", "fine"]
    assert "pages_problem" not in web.daemon.status()


def test_the_configuration_cannot_lean_on_a_saved_source(web):
    assert web.save("[source saved]\ntopic = t\n").status == 200
    assert not web.daemon.reload(web.section + EDIT + "[screen a]\nrow1 = {{ saved }}\n")


def test_a_file_that_was_written_by_hand_is_confined_and_never_lost(web):
    web.daemon.stop()
    on_disk(web).write_text("[display]\nsize = 8x2\n" + HELLO + "[screen bad]\nnonsense\n")
    web.daemon.start()
    assert (web.daemon.status()["size"], web.daemon.rows()[0]) == ("20x4", "Hello")
    on_disk(web).write_text("# not read yet\n")
    assert web.save(HELLO).status == 200
    assert (web.daemon.folder / "pages.conf.unread-1").read_text() == "# not read yet\n"


def test_a_disk_that_refuses_changes_nothing(web):
    assert web.save(HELLO).status == 200
    (web.daemon.folder / "pages.conf.new").mkdir()
    reply = web.save("")
    assert reply.status == 409 and "cannot write" in reply.text
    assert (on_disk(web).read_text(), web.daemon.rows()[0]) == (HELLO, "Hello")


def test_a_save_that_fails_during_a_stop_is_not_logged_as_saved(web):
    daemon = web.daemon
    (daemon.folder / "pages.conf.new").mkdir()
    os.mkfifo(on_disk(web))  # the save first reads it, and waits for as long as we hold it
    with on_disk(web).open("r+b", buffering=0), closing(web.send("PUT", "/v1/pages", HELLO)):
        wait_for(lambda: any(os.path.realpath(fd) == os.path.realpath(on_disk(web))
                             for fd in Path(f"/proc/{daemon.process.pid}/fd").iterdir()))
        daemon.process.terminate()
        wait_for(lambda: not is_listening(web.port))
    assert daemon.process.wait(PATIENCE) == 0
    assert "cannot write" in daemon.log and f"saved {on_disk(web)}" not in daemon.log


def test_entries_keep_what_they_do_not_change(web):
    text = "# head\n\n[ Screen  a ] ; why\n  ROW1=x\n# note\ndwell = 2s # short\n\n# end\n"
    assert web.save(text).status == 200
    entries = json.loads(web.get("/api/pages").text)
    assert [entry.get("value") for entry in entries] == [None, "x", "2s", None]
    entries[1] |= {"text": "", "value": " y"}
    assert web.request("PUT", "/api/pages", json.dumps(entries)).status == 200
    assert on_disk(web).read_text() == text.replace("  ROW1=x", 'ROW1 = " y"')


def test_a_value_never_becomes_another_line(web):
    pieces = [" ", '"', '"""', "'", " #", ";", "=", "\n", "\r", "\u00a0", "é", "[screen x]", "a"]
    chance, saved = random.Random(7), 0
    for _ in range(150):
        topic = "".join(chance.choices(pieces, k=chance.randint(1, 4)))
        entries = [{"section": "source", "name": "s"}, {"key": "topic", "value": topic}]
        status = web.request("PUT", "/api/pages", json.dumps(entries)).status
        assert status in (200, 400), topic
        if status == 200:
            saved += 1
            read = json.loads(web.get("/api/pages").text)
            assert [entry.get("value") for entry in read] == [None, topic, None]
    assert saved > 30


def test_the_pages_of_the_first_release_open_whole(start_daemon, broker):
    stored = (ROOT / "tests/web/pages-1.conf").read_text("utf-8")
    for topic, payload in [("zigbee2mqtt/Kitchen Sensor", '{"temperature":21.46,"contact":false}'),
                           ("tele/washer/SENSOR", '{"ENERGY":{"Power":1840}}'), ("doors/a", "up")]:
        broker.publish(topic, payload, retain=True)
    web = Web(start_daemon, EDIT + broker.section())
    web.daemon.stop()
    on_disk(web).write_text(stored, "utf-8")
    web.daemon.start()
    web.daemon.wait_rows("Küche         21.5°C", "{{ Washer }}  1.84kW", "  indented # as text",
                         "Door            Open")
    assert "pages_problem" not in web.daemon.status()
    assert [(name, screen["priority"], screen["dwell"])
            for name, screen in web.daemon.screens().items()] == [
        ("climate", "high", 3600), ("doors", "normal", 5), ("resting", "normal", 5)]
    web.daemon.do("hold doors")
    web.daemon.wait_rows("a                 up")
    assert web.request("PUT", "/api/pages", web.get("/api/pages").text).status == 200
    assert on_disk(web).read_text("utf-8") == stored


def test_saved_pages_of_items_open_whole(start_daemon, broker):
    stored = (ROOT / "tests/web/pages-2.conf").read_text("utf-8")
    for topic, payload in [("heating/flow", "54.31"), ("shed", "ON"), (
            "homeassistant/device/shed/config",
            '{"dev": {"ids": "shed"}, "o": {"name": "o"}, "cmps": {"door": {"p": "binary_sensor",'
            ' "uniq_id": "d", "dev_cla": "door", "stat_t": "shed"}}}')]:
        broker.publish(topic, payload, retain=True)
    web = Web(start_daemon, EDIT + broker.section())
    web.daemon.stop()
    on_disk(web).write_text(stored, "utf-8")
    web.daemon.start()
    web.daemon.wait_rows("       House", "Boiler flow  54.3 °C", "Shed, back      Open")
    assert "pages_problem" not in web.daemon.status()
    assert list(web.daemon.screens()) == ["house", "flow"]
    assert web.request("PUT", "/api/pages", web.get("/api/pages").text).status == 200
    assert on_disk(web).read_text("utf-8") == stored


def test_a_draft_of_items_is_saved_as_it_was_previewed(web):
    web.daemon.do("var guests 3")
    draft = web.preview(items="var.guests as Guests, all\nmine\n", title="Hall ; A", graph="1h")
    assert draft["mistakes"] == []
    assert web.save(draft["section"]).status < 300
    web.daemon.wait_rows("      Hall ; A")
    assert web.daemon.rows()[1].startswith("Guests, all ")
    assert web.daemon.rows()[2] == "Mine              --"


def test_a_saved_source_may_describe_itself(web):
    page = "[source t]\ntopic = t\nlabel = Attic\nunit = °C\ndecimals = 1\nclass = temperature\n"
    assert web.save(page + "[screen p]\nitems = t\n").status < 300
    web.daemon.wait_rows("Attic             --")
