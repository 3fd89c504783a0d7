"""The line protocol, over real sockets and real nc."""

import json
import re
import socket
import struct
import time

from harness import Link, wait_for


def test_nc_gets_one_closing_line_for_each_command(daemon):
    replies = daemon.nc("# comment\r\n\n \nSET a 1 Küche\t21°C\r\nhello\nget").splitlines()
    assert replies[0] == "ok"
    assert replies[1].startswith("error unknown-command: ") and "say TEXT" in replies[1]
    assert replies[2:] == ["= |Küche           21°C|", *["= |" + " " * 20 + "|"] * 3, "ok"]
    assert daemon.rows()[0] == "Küche           21°C"  # it outlives its connection


def test_quit_closes_without_losing_replies(daemon):
    with daemon.connect() as link:
        link.send("ping\nquit\n" + "set a 1 never\n" * 20000)
        assert [link.line(), link.line(), link.line()] == ["ok", "ok", None]
    assert not daemon.screens()


def test_a_client_that_never_reads_still_gets_its_commands_done(daemon):
    with daemon.connect() as link:
        link.send("".join(f"set a 1 {n}\n" for n in range(2000)))
    daemon.wait_rows("1999")


def test_a_broken_connection_does_not_run_half_a_line(daemon):
    with daemon.connect() as link:
        link.send("set a 1 whole\nset a 1 ha")
        assert link.reply() == ["ok"]
        link.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    daemon.wait_rows("whole")
    wait_for(lambda: daemon.status()["connections"] == 1)
    assert daemon.rows()[0] == "whole"


def test_any_bytes_become_text(daemon):
    assert daemon.ask(b"set a 1 \x1b[31mK\xfcche\x1b[0m\x00 \x80 \x07%n") == ["ok"]
    assert daemon.rows()[0] == "Küche € %n"
    assert daemon.ask(b"\xff\x1b[2J\rok")[0].startswith('error unknown-command: "??[2J?ok"')


def test_get_pixels_gives_sixteen_hex_digits_a_cell(start_daemon):
    daemon = start_daemon("[display]\nsize = 8x1\n[glyph g]\npixels = " + "#...# " * 7 + ".....")
    row = daemon.do("layout a 1 {{ icon('g') }}█", "get pixels")[0]
    assert row == "|" + "11" * 7 + "00" + "1f" * 8 + "00" * 48 + "|"


def test_list_and_status_are_readable_and_json(start_daemon):
    daemon = start_daemon("[screen fixed]\nrow1 = x\nwhen = var.x\n")
    daemon.do("set a 1 A", "screen a ttl=90s dwell=1.5", "hold")
    assert [line.split()[:3] for line in daemon.do("list")] == [["fixed", "normal", "inactive"],
                                                                ["a", "normal", "showing"]]
    assert daemon.screens()["a"] | {"ttl": 90, "dwell": 1.5, "held": True} == daemon.screens()["a"]
    assert {"panel: ok", "mqtt: off", "screen: a", "size: 20x4"} <= set(daemon.do("status"))
    assert daemon.status()["held"] is True


def frames_until(link, last_row):
    frames = []
    while not frames or frames[-1][0].rstrip() != last_row:
        line = link.line()
        if line.startswith("* frame "):
            frames.append(json.loads(line.removeprefix("* frame ")))
    return frames


def test_watch_sends_the_present_and_then_the_changes(daemon):
    daemon.do("set a 1 One")
    with daemon.connect() as link:
        assert link.ask("watch") == ["ok"]
        frames_until(link, "One")
        daemon.do('set b 1 "\\"Two\\""', "show b")
        lines = [link.line()]
        while lines[-1] != "* screen b":
            lines.append(link.line())
        assert len(frames_until(link, '"Two"')) == 1


def test_lines_that_arrive_together_are_drawn_together(start_daemon):
    daemon = start_daemon("[display]\nmax_fps = 1000\n")
    with daemon.connect() as link:
        daemon.do("set a all 0")
        link.ask("watch")
        frames_until(link, "0")
        for n in range(1, 30):
            daemon.do(*(f"set a {row} {n}" for row in range(1, 5)))
            assert frames_until(link, str(n)) == [[str(n).ljust(20)] * 4]


def test_a_flood_gives_at_most_max_fps_frames_and_ends_on_the_last_value(daemon):
    with daemon.connect() as watcher, daemon.connect() as sender:
        started = time.monotonic()
        watcher.ask("watch")
        for n in range(400):
            assert sender.ask(f"set a 1 {n}") == ["ok"]
            time.sleep(max(0, started + n / 200 - time.monotonic()))  # the rate under test
        frames = frames_until(watcher, "399")
        assert 2 < len(frames) <= 10 * (time.monotonic() - started) + 2


def test_an_unchanged_frame_is_not_drawn(daemon):
    with daemon.connect() as link:
        link.ask("watch")
        daemon.do("set a 1 same")
        frames_until(link, "same")
        before = daemon.status()["frames"]
        for _ in range(20):
            daemon.do("set a 1 same", "var unused 1")
        daemon.do("set a 1 other")
        frames_until(link, "other")
    assert daemon.status()["frames"] == before + 1


def test_a_browser_is_closed_at_once(daemon):
    for opening in ("POST / HTTP/1.1\r\n\r\nsay gotcha\n", "GET /", "PUT /" + "x" * 9000):
        with daemon.connect() as link:
            link.send(opening)
            assert link.line() is None
    assert not daemon.status()["message_showing"]


def test_the_token_guards_everything_and_is_never_echoed(start_daemon):
    daemon = start_daemon(token="s3cret word")
    with Link(daemon.port) as link:
        replies = [link.ask(line)[0] for line in ("get", "watch", "s3cret word", "auth s3cret")]
        assert all(reply.startswith("error denied: ") for reply in replies)
        assert link.ask("auth s3cret word") == ["ok"]
        replies += link.ask("status")
    assert "s3cret" not in "".join(replies) + daemon.log


def test_a_new_token_locks_old_peers_out(start_daemon):
    daemon = start_daemon(token="old")
    with daemon.connect() as sender, daemon.connect() as watcher:
        watcher.ask("watch")
        daemon.token = "new"
        assert daemon.reload("")
        assert sender.ask("ping")[0].startswith("error denied")
        while (line := watcher.line()) is not None:
            assert re.match(r"\* (frame|screen)", line)


def test_a_template_may_be_spaced_with_no_break_spaces(start_daemon):
    daemon = start_daemon()
    daemon.do("layout a 1 {{\xa01\xa0+ \xa02\xa0}}")
    assert daemon.rows()[0] == "3"
