"""Whom the web view answers, and how much one client may take."""

import json
import os
import socket
import subprocess
from contextlib import ExitStack, suppress
from ipaddress import ip_address
from urllib.parse import quote

import pytest

from harness import LCDMUXD, TWO_NETWORKS, Link, run, wait_for
from web_harness import Web, rows_of

MAX_CONNECTIONS, MAX_HEADERS, MAX_BODY = 32, 16 * 1024, 32 * 1024
GET = "GET / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n"
TOKEN = "sésame 100%"
BEARER = f"Bearer {quote(TOKEN)}"


@pytest.fixture
def web(start_daemon):
    return Web(start_daemon, "names = lcd.home.arpa\n")


@pytest.fixture
def locked(start_daemon):
    return Web(start_daemon, token=TOKEN)


def test_allow_applies(tmp_path):
    if os.geteuid() != 0 or run("unshare", "--net", "true").returncode != 0:
        pytest.skip("making a network namespace is not allowed here")
    config, log = tmp_path / "lcdmux.conf", tmp_path / "log"
    config.write_text("[server]\nallow = 10.9.0.0/24\n[web]\nlisten = 0.0.0.0:4479\n")
    with log.open("w") as output:
        daemon = subprocess.Popen(["unshare", "--net", "sh", "-c", TWO_NETWORKS, "sh", LCDMUXD,
                                   "-c", config], stderr=output)

    def answer_to(source, request):
        return run("nsenter", "--net", "--target", daemon.pid, "nc", "-s", source, "10.9.0.1",
                   4479, input=request).stdout

    try:
        wait_for(lambda: "for the web view" in log.read_text(), log.read_text)
        assert answer_to("10.9.0.1", GET).startswith("HTTP/1.1 200")
        assert "add it to `allow`" in answer_to("10.9.1.1", "")
        assert "200" not in answer_to("10.9.1.1", GET)
        assert "refused 10.9.1.1" in log.read_text()
    finally:
        daemon.terminate()
    assert daemon.wait() == 0


def test_listening_beyond_loopback_needs_allow_or_a_token(tmp_path):
    (tmp_path / "lcdmux.conf").write_text("[web]\nlisten = 0.0.0.0:4479\n")
    checked = run(LCDMUXD, "--check", "-c", tmp_path / "lcdmux.conf")
    assert checked.returncode == 1 and "token_file" in checked.stderr


def test_the_token_guards_all_but_the_empty_page(locked):
    assert locked.get().status == 200
    for headers in [{}, {"Authorization": "Bearer wrong"}, {"Authorization": "Bearer "},
                    {"Authorization": BEARER + "x"}, {"Authorization": BEARER + "%00x"},
                    {"Authorization": quote(TOKEN)}]:
        locked.source = str(ip_address(locked.source) + 1)  # wrong tokens slow an address down
        assert locked.get("/api/events", **headers).status == 401, headers
        assert locked.post("preview", "{}", **headers).status == 401
        assert locked.post("say", "no", **headers).status == 401
    assert locked.get(f"/api/events?token={quote(TOKEN)}").status == 401
    assert not locked.daemon.status()["message_showing"]
    assert "wrong token" in locked.daemon.log
    assert locked.post("next", Authorization=BEARER).status == 200
    assert locked.post("next", Authorization=f"bearer {TOKEN}".encode()).status == 200


def test_a_new_token_ends_the_streams_of_the_old_one(locked):
    with locked.events(Authorization=BEARER) as events:
        locked.daemon.token = "another"
        assert locked.daemon.reload(locked.section)
        events.wait_closed()
    assert locked.post("next", Authorization="Bearer another").status == 200


def test_only_known_hosts_are_answered(web):
    own = socket.gethostname().partition(".")[0]
    for host in ["localhost", "LOCALHOST:80", "192.0.2.1:4479", "[::1]", "[2001:db8::1]:4479",
                 "lcd.home.arpa", "LCD.home.arpa.:1", own, f"{own}.local:4479"]:
        assert web.get(Host=host).status == 200, host
    for host in ["example.com", "localhost.example.com", "127.0.0.1.example.com", "", ":", "[",
                 "[]", ".", f"{own}.example.com", f"{own}x", "x.lcd.home.arpa", "localhost:80@x"]:
        reply = web.get(Host=host)
        assert reply.status == 403 and "`names`" in reply.text, host
    with Link(web.port) as link:
        link.send("GET / HTTP/1.0\r\n\r\n")
        assert " 403 " in link.line()


def test_a_foreign_origin_is_refused(web):
    own = f"127.0.0.1:{web.port}"
    for origin in ["http://example.com", "null", "", "http://127.0.0.1", f"http://{own}0",
                   f"http://{own}.example.com", f"ftp://{own}"]:
        assert web.post("say", "no", Origin=origin).status == 403, origin
        assert web.get("/api/events", Origin=origin).status == 403
    assert not web.daemon.status()["message_showing"]
    assert web.post("next", Origin=f"http://{own}").status == 200
    assert web.post("next", Origin="https://lcd.home.arpa", Host="lcd.home.arpa").status == 200


def test_a_proxy_may_drop_or_add_the_port_of_the_host(web):
    for host, origin, status in [
            ("lcd.home.arpa", "http://lcd.home.arpa:8080", 200), ("[::1]", "https://[::1]:8", 200),
            ("localhost:80", "http://localhost", 200), ("localhost:443", "https://localhost", 200),
            ("localhost:80", "https://localhost", 403), ("localhost:1", "http://localhost:2", 403),
            ("localhost", "http://localhost.example.com:8080", 403),
            ("localhost", "http://localhost:80@example.com", 403),
            ("localhost", "http://lcd.home.arpa:8080", 403), ("[::1]", "http://[::1:8]", 403)]:
        assert web.post("next", Host=host, Origin=origin).status == status, (host, origin)
    assert web.post("next", Host="localhost", Origin="https://localhost:8123",
                    **{"Sec-Fetch-Site": "same-site"}).status == 403


def test_a_link_or_picture_cannot_work_a_control(web):
    reply = web.get("/api/hold")
    assert (reply.status, reply.headers["Allow"]) == (405, "POST")
    assert not web.daemon.status()["held"]
    assert web.request("OPTIONS", "/api/say").status == 501
    assert web.request("POST", "/", "").status == 405


def test_replies_carry_the_policy(web):
    for reply in [web.get(), web.get("/absent"), web.get(Host="x"), web.post("show", "<b>")]:
        policy = reply.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
        assert reply.headers["X-Content-Type-Options"] == "nosniff"
        assert "Access-Control-Allow-Origin" not in reply.headers


def test_odd_paths_find_nothing(web):
    for path in ["/../lcdmux.conf", "/%2e%2e/log", "/index.html/", "/api", "*", "?", "//x",
                 "http://localhost", "x:"]:
        assert web.get(path, Host="localhost").status in (400, 404), path


def test_bodies_and_headers_are_limited(web):
    draft = json.dumps({"name": "a", "rows": []})
    assert web.post("preview", draft.ljust(MAX_BODY)).status == 200
    assert web.post("preview", draft.ljust(MAX_BODY + 1)).status == 413
    assert web.post("say", "x" * 9000).text.startswith("error too-long: ")
    assert web.get(Cookie="x" * (MAX_HEADERS - 200)).status == 200
    assert web.get(Cookie="x" * MAX_HEADERS).status == 400


@pytest.mark.parametrize("start", [
    "GET /",
    "POST /api/say HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n",
    "GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n",
], ids=["request line", "size of a chunk", "during a stream"])
def test_input_without_end_is_cut_off(web, start):
    with Link(web.port) as link, pytest.raises(ConnectionError):
        link.send(start)
        for _ in range(1024):
            link.send("1" * 65536)
    assert web.get().status == 200


def test_idle_clients_without_a_token_make_room_and_a_browser_stays(locked):
    with locked.events(Authorization=BEARER) as events, ExitStack() as stack:
        idle = [stack.enter_context(Link(locked.port)) for _ in range(3 * MAX_CONNECTIONS)]
        assert locked.post("say", "room", Authorization=BEARER).status == 200
        events.wait("frame", lambda frame: rows_of(frame)[0] == "room")
        kept = MAX_CONNECTIONS - 2
        assert all(link.line() is None for link in idle[:-kept])
        for link in idle[-kept:]:
            link.send(GET)
            assert link.line() == "HTTP/1.1 200 OK\r"
    assert "limit of 32" in locked.daemon.log


def test_running_out_of_descriptors_closes_idle_clients(start_daemon):
    web = Web(start_daemon, wrapper=("prlimit", "--nofile=28"))
    with ExitStack() as stack:
        idle = [stack.enter_context(Link(web.port)) for _ in range(MAX_CONNECTIONS - 1)]
        assert web.get().status == 200
        assert idle[0].line() is None


def test_those_who_left_without_a_request_take_no_room(web):
    with Link(web.port) as patient:
        for _ in range(2 * MAX_CONNECTIONS):
            with Link(web.port) as link:
                link.send("nonsense\r\n\r\n")
                assert b" 400 " in link.input.read()
        patient.send(GET)
        assert patient.line() == "HTTP/1.1 200 OK\r"


def test_clients_may_hang_up_at_any_point(web):
    request = ("POST /api/next HTTP/1.1\r\nHost: localhost\r\nContent-Length: 0\r\n\r\n"
               "GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
    for length in range(len(request) + 1):
        with Link(web.port) as link, suppress(ConnectionError):
            link.send(request[:length])
    with web.events() as events:
        assert events.wait("state")["status"]["panel"] == "ok"
