"""What the web view's page asks of the daemon: files, events, previews and controls."""

import json
import random
import socket
import time
from pathlib import Path

import pytest

from harness import ROOT, Link, free_port, is_listening, wait_for
from skipping_clock import SkippingClock
from web_harness import Web, rows_of

PAGE = ROOT / "daemon/services/web/page"
MENU = ("[server]\nremote_actions = yes\n[action hall]\nlabel = Hall {{ var.hall }}\n"
        "command = say Done\nconfirm = yes\n[menu main]\nitems = hall\n")
KITCHEN = "[source kitchen]\ntopic = home/kitchen\n"


@pytest.fixture
def web(start_daemon):
    return Web(start_daemon)


def test_every_file_of_the_page_is_built_in(web):
    types = {".css": "text/css", ".html": "text/html", ".js": "text/javascript",
             ".svg": "image/svg+xml"}
    assert web.get("/?from=bookmark").text == (PAGE / "index.html").read_text("utf-8")
    for file in PAGE.iterdir():
        reply = web.get(f"/{file.name}")
        assert reply.text == file.read_text("utf-8")
        assert reply.headers.get_content_type() == types[file.suffix]


def test_head_has_no_body_and_the_connection_goes_on(web):
    with Link(web.port) as link:
        link.send("HEAD / HTTP/1.1\r\nHost: localhost\r\n\r\n"
                  "GET /icon.svg HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
        first, second, body = link.input.read().decode().split("\r\n\r\n")
    assert first.startswith("HTTP/1.1 200") and second.startswith("HTTP/1.1 200")
    assert body.startswith("<svg")


def test_frames_are_pushed_with_their_pixels_and_light(web):
    with web.events() as events:
        events.wait("frame")
        web.daemon.do("set a 1 Zażółć €", "backlight off")
        frame = events.wait("frame", lambda frame: not frame["light"])
    assert (frame["cols"], frame["rows"]) == (20, 4)
    assert rows_of(frame)[0] == "Zażółć €"
    assert frame["pixels"].splitlines() == web.daemon.do("get pixels")


def test_a_second_browser_starts_with_the_present(web):
    web.daemon.do("set a 1 here")
    with web.events() as first:
        first.wait("frame", lambda frame: rows_of(frame)[0] == "here")
        with web.events() as second:
            assert rows_of(second.wait("frame"))[0] == "here"
            assert second.wait("state")["status"]["screen"] == "a"
        web.daemon.do("set a 1 still")
        first.wait("frame", lambda frame: rows_of(frame)[0] == "still")


def test_the_state_follows_screens_values_and_the_broker(start_daemon, broker):
    web = Web(start_daemon, broker.section() + KITCHEN)
    broker.sync()
    with web.events() as events:
        assert events.wait("state")["values"][0]["age"] is None
        web.daemon.do("screen a priority=low")
        broker.publish("home/kitchen", '{"air": {"PM2.5": 7}}')
        state = events.wait("state", lambda state: state["values"][0]["fields"])
        assert state["values"][0]["fields"] == [{"path": "kitchen.air['PM2.5']", "value": "7"}]
        assert [(s["name"], s["priority"]) for s in state["screens"]] == [("a", "low")]
        assert state["status"]["mqtt"] == "connected"
        broker.stop()
        events.wait("state", lambda state: state["status"]["mqtt"] == "offline")


def test_a_preview_uses_live_values_and_changes_nothing(web):
    web.daemon.do("var t 21.46", "set a 1 untouched")
    answer = web.preview("Room{{ fill }}{{ var.t | round(1) }}°C", "", "{{ var.nothing }}")
    assert rows_of(answer["frame"]) == ["Room          21.5°C", "", "--", ""]
    assert answer["mistakes"] == []
    assert answer["section"] == ("[screen mine]\nrow1 = Room{{ fill }}{{ var.t | round(1) }}°C\n"
                                 "row3 = {{ var.nothing }}\n")
    assert list(web.daemon.screens()) == ["a"]
    assert web.daemon.rows()[0] == "untouched"


def test_a_preview_marks_each_mistake_at_its_place(web):
    answer = web.preview("fine", "żółć {{ 1 | rund }}", "{{ 1", name="no good")
    name, filter_, unclosed = answer["mistakes"]
    assert (name["row"], filter_["row"], unclosed["row"]) == (0, 2, 3)
    assert (filter_["before"], filter_["rest"]) == ("żółć {{ 1 | ", "rund }}")
    assert '"round"' in filter_["text"]
    assert rows_of(answer["frame"])[0] == "fine"


def test_previews_use_up_no_sparkline_histories(web):
    for minutes in range(1, 300):
        assert web.preview(f"{{{{ var.t | spark('{minutes}m') }}}}")["mistakes"] == []


def test_a_pasted_section_shows_what_its_preview_showed(web):
    pieces = [" ", " ", '"', '"', "#", ";", "=", "\\", "\t", "\n", "é", "a", "[x]", "{{ fill }}"]
    chance = random.Random(7)
    for _ in range(40):
        rows = ["".join(chance.choices(pieces, k=chance.randint(1, 5))) for _ in range(4)]
        answer = web.preview(*rows)
        assert web.daemon.reload(web.section + answer["section"]), rows
        assert web.daemon.rows() == rows_of(answer["frame"]), rows


@pytest.mark.parametrize("body", ["", "[]", '{"name": "a"}', '{"name": 1, "rows": []}',
                                  '{"name": "a", "rows": [1]}', b"\xff\x00", "[" * 30000,
                                  json.dumps({"name": "a", "rows": [""] * 33})],
                         ids=lambda body: repr(body[:26]))
def test_what_is_no_draft_is_refused(web, body):
    reply = web.post("preview", body)
    assert reply.status == 400 and "this is no design" in reply.text


def test_a_preview_refuses_just_what_layout_refuses(web):
    pieces = ["{{", "}}", "{%", "|", "'", "(", "é", "🌡", "\u0301", "\x1b[1m", " ", "var.", "1",
              "big", "é" * 200]
    chance = random.Random(7)
    for _ in range(200):
        row, name = ("".join(chance.choices(pieces, k=chance.randint(0, 8))) for _ in range(2))
        marked = [mistake["row"] for mistake in web.preview(row, name=f"!{name}")["mistakes"]]
        is_good = web.daemon.ask(f"layout a 1 {json.dumps(row, ensure_ascii=False)}") == ["ok"]
        assert marked == ([0] if is_good else [0, 1]), row


def test_the_controls_are_the_commands_of_the_protocol(web):
    daemon = web.daemon
    daemon.do("screen a dwell=1h", "screen b dwell=1h", "set a 1 A", "set b 1 B", "show a")
    for name, argument, shown in [("next", "", "B"), ("prev", "", "A"), ("show", "b", "B"),
                                  ("say", "Dinner", "Dinner"), ("dismiss", "", "B")]:
        assert web.post(name, argument).text == "ok\n"
        assert daemon.rows()[0] == shown
    for name, held in [("hold", True), ("resume", False)]:
        assert web.post(name).status == 200
        assert daemon.status()["held"] is held
    reply = web.post("show", "absent")
    assert (reply.status, reply.text) == (400, daemon.ask("show absent")[0] + "\n")


def test_an_argument_never_becomes_an_option_or_a_command(web):
    web.daemon.do("set a 1 A")
    assert web.post("say", 'for=1h "{{ 1 }}"\ndel a').status == 200
    assert web.daemon.rows()[:2] == ['for=1h "{{ 1 }}"', "del a"]
    assert web.post("show", "a\ndel a").status == 400
    assert web.post("del", "a").status == 404
    assert "a" in web.daemon.screens()


def test_a_change_past_its_deadline_is_refused(start_daemon, tmp_path):
    clock = SkippingClock(tmp_path)
    web = Web(start_daemon, MENU, env=clock.env)
    with web.events() as events:
        deadline = {"Lcdmux-Deadline": str(events.wait("clock") + 60_000)}
    assert web.post("resume", **deadline).status == 200
    clock.skip(61)
    for name, body in [("key", "enter"), ("say", "Late"), ("hold", "")]:
        reply = web.post(name, body, **deadline)
        assert reply.status == 409 and "too late" in reply.text
    status = web.daemon.status()
    assert not (status["menu_open"] or status["message_showing"] or status["held"])


def test_a_double_press_does_not_confirm_but_a_script_does(start_daemon):
    web = Web(start_daemon, MENU)
    web.daemon.do("menu")
    started = time.monotonic()
    assert [web.post("key", "enter").status for _ in range(2)] == [200, 200]
    was_quick = time.monotonic() - started < 0.5
    assert not (was_quick and web.daemon.status()["message_showing"])
    assert web.request("POST", "/v1/cmd", "menu\nkey enter\nkey enter").status == 200
    assert web.daemon.status()["message_showing"]


def test_keys_need_remote_actions(web):
    assert "remote_actions" in web.post("key", "enter").text
    assert "no such key" in web.post("key", "enter\nsay x").text


def test_the_state_has_the_causes_of_an_open_menu(start_daemon):
    web = Web(start_daemon, MENU)
    assert web.post("key", "enter").status == 200
    with web.events() as events:
        assert [cause["value"] for cause in events.wait("state")["missing"]] == ["var.hall"]


def test_a_browsers_fourth_window_polls(web):
    web.daemon.do("set a 1 here")
    browser = {"Lcdmux-Browser": "one"}
    with web.events(**browser) as first, web.events(**browser), web.events(**browser):
        first.wait("state")
        with web.events(**browser) as fourth:
            assert [name for name, _ in iter(fourth.next, None)] == ["frame", "state", "clock",
                                                                     "poll"]
        with web.events(**{"Lcdmux-Browser": "another"}) as other:
            other.wait("state")
            web.daemon.do("set a 1 streamed")
            other.wait("frame", lambda frame: rows_of(frame)[0] == "streamed")


def test_a_reload_keeps_moves_stops_and_starts_the_listener(web):
    daemon, elsewhere = web.daemon, free_port()
    with web.events() as events:
        assert daemon.reload(web.section + "[display]\nsize = 16x2\n")
        events.wait("frame", lambda frame: frame["cols"] == 16)
        assert daemon.reload(f"[web]\nlisten = 127.0.0.1:{elsewhere}\n")
        assert is_listening(elsewhere) and not is_listening(web.port)
        assert daemon.reload("")
        events.wait_closed()
    assert not is_listening(elsewhere)
    assert daemon.reload(web.section)
    assert web.get().status == 200


def test_a_reload_to_a_port_in_use_changes_nothing(web):
    with socket.create_server(("127.0.0.1", 0)) as other, web.events() as events:
        assert not web.daemon.reload(f"[web]\nlisten = 127.0.0.1:{other.getsockname()[1]}\n")
        assert web.post("say", "still here").status == 200
        events.wait("frame", lambda frame: rows_of(frame)[0] == "still here")


def test_the_daemon_stops_cleanly_under_its_clients(web):
    with web.events() as events, Link(web.port) as halfway:
        halfway.send("POST /api/say HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf")
        events.wait("state")
        web.daemon.stop()
        events.wait_closed()


def test_nothing_wakes_the_daemon_once_the_browser_has_left(start_daemon):
    web = Web(start_daemon, "[display]\nheal = off\n[screen still]\nrow1 = still\n")
    with web.events() as events:
        events.wait("state")
        web.preview("{{ now().strftime('%S') }}", "{{ sys.load | spark('10s') }}")
    status = Path(f"/proc/{web.daemon.process.pid}/status")

    def sleeps_for(seconds):
        def switches():
            return [line for line in status.read_text().splitlines() if "ctxt_switches" in line]

        before = switches()
        time.sleep(seconds)
        return switches() == before

    wait_for(lambda: sleeps_for(1), "the daemon to settle")
    assert sleeps_for(11)  # an open stream gets the state every ten seconds
