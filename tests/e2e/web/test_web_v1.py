"""The paths under /v1/, as scripts use them."""

import json
import re
import time

import pytest

from harness import ROOT, Link, run
from web_harness import EDIT, Web

MAX_BODY = 256 * 1024


@pytest.fixture
def web(start_daemon):
    return Web(start_daemon, EDIT + "[display]\nsize = 16x2\n")


def refusal(reply):
    body = json.loads(reply.text)
    assert sorted(body) == ["code", "error"] and body["error"]
    return reply.status, body["code"]


def test_the_manuals_examples_are_true(web, tmp_path):
    text = (ROOT / "docs/http.md").read_text()
    scripts, outputs = (re.findall(rf"(?ms)^```{kind}\n(.*?)^```$", text)
                        for kind in ("sh", "text"))
    (tmp_path / "web-token").write_text("sesame\n")
    for script, output in zip(scripts, outputs, strict=True):
        if "Bearer" in script:
            assert web.daemon.reload(f"{web.section}token_file = {tmp_path}/web-token\n")
        script = script.replace("4479", str(web.port)).replace("/etc/lcdmux", str(tmp_path))
        result = run("sh", "-ec", script, cwd=tmp_path)
        assert (result.returncode, result.stdout) == (0, output), script


def test_a_post_does_what_a_publish_does(start_daemon, broker):
    web, twin = Web(start_daemon), start_daemon(broker.section())
    broker.sync()
    for topic, payload in [
            ("screen/a", "one\ntwo"), ("screen/a/3", "Zażółć"), ("var/x", '{"t": 1.5}'),
            ("screen/a", '{"layout": ["{{ var.x.t }}"], "priority": "high"}'), ("var/x", ""),
            ("say/door", '{"text": "Door", "for": "forever"}'), ("say/door", ""),
            ("screen/a/1", b"\xef\xbb\xbfK\xfcche"), ("backlight/set", "OFF"), ("screen/a", "")]:
        assert web.request("POST", f"/v1/{topic}", payload).status == 200
        broker.publish(f"lcd/{topic}", payload)
        broker.sync()
        assert web.daemon.screens() == twin.screens(), topic
        assert web.daemon.status()["backlight"] == twin.status()["backlight"]
        assert not twin.screens() or web.daemon.rows() == twin.rows(), topic


def test_questions_are_answered_as_data(web):
    web.daemon.do("set a 1 |é|")
    assert json.loads(web.get("/v1/frame").text) == {"rows": ["|é|".ljust(16), " " * 16]}
    assert json.loads(web.get("/v1/screens").text) == list(web.daemon.screens().values())
    assert json.loads(web.get("/v1/status?x=1").text).keys() == web.daemon.status().keys()
    assert web.request("HEAD", "/v1/status").headers["Content-Type"] == "application/json"


def test_the_picture_is_the_snapshot(web):
    for command in ["set a 1 <ż&>", "backlight off"]:
        web.daemon.do(command)
        reply = web.get("/v1/frame.svg")
        assert reply.headers["Content-Type"] == "image/svg+xml"
        assert reply.text == web.daemon.client("snapshot", "-").stdout


def test_each_refusal_has_its_status_and_code(start_daemon):
    web = Web(start_daemon, "[screen fixed]\nrow1 = x\n")
    for method, path, body, expected in [
            ("POST", "say", '{"text": "x", "for": "soon"}', (400, "bad-argument")),
            ("POST", "var/no-good", "1", (400, "bad-argument")),
            ("POST", "screen/fixed", "y", (409, "read-only")),
            ("POST", "say", "x" * 2000, (413, "too-long")),
            ("POST", "var/x", "x" * (MAX_BODY + 1), (413, "too-long")),
            ("POST", "cmd", "\n" * (MAX_BODY + 1), (413, "too-long")),
            ("POST", "nothing", "x", (404, "not-found")), ("GET", "", None, (404, "not-found")),
            ("GET", "status/x", None, (404, "not-found")),
            ("GET", "say", None, (405, "unsupported")),
            ("POST", "status", "", (405, "unsupported")),
            ("DELETE", "screen/a", None, (405, "unsupported"))]:
        assert refusal(web.request(method, f"/v1/{path}", body)) == expected, (method, path)
    assert refusal(web.request("POST", "/v1/say", "x", Origin="http://x.test")) == (403, "denied")
    assert web.daemon.rows()[0] == "x"


def test_a_query_in_place_of_the_body_is_refused_and_changes_nothing(web):
    web.daemon.do("var t 21", "layout a 1 {{ var.t }}", "hold a")
    assert web.save("[screen b]\n").status == 200
    for method, path in [("POST", "var/t?value=22"), ("POST", "screen/a?text=x"),
                         ("POST", "screen/a/1?x"), ("POST", "say?text=x"), ("POST", "cmd?ping"),
                         ("POST", "power/set?off"), ("PUT", "pages?x=1")]:
        reply = web.request(method, f"/v1/{path}")
        assert refusal(reply) == (400, "bad-argument") and "curl -d" in reply.text
    assert web.daemon.rows()[0] == "21" and "b" in web.daemon.screens()
    assert web.request("POST", "/v1/var/t?_=1", "22").status == 200
    assert '"22 ' in web.get("/v1/frame?_=1").text
    assert web.request("POST", "/v1/var/t?").status == 200
    assert web.daemon.rows()[0] == "--"


def test_cmd_runs_every_line_and_has_the_status_of_the_first_refusal(web):
    lines = "set a 1 one\r\n# note\n\ndel absent\nfrobnicate\nwatch\nset a 2 two\nget"
    reply = web.request("POST", "/v1/cmd", lines)
    assert reply.status == 404
    assert [line.split(":")[0] for line in reply.text.splitlines()] == [
        "ok", "error not-found", "error unknown-command", "error unsupported", "ok",
        "= |one             |", "= |two             |", "ok"]


def test_a_long_cmd_runs_whole_and_its_replies_are_bounded(web):
    lines = "".join(f"var n {n}\n" for n in range(20000))
    reply = web.request("POST", "/v1/cmd", lines + "layout a 1 {{ var.n }}")
    assert (reply.status, reply.text) == (200, "ok\n" * 20001)
    assert web.daemon.rows()[0] == "19999"
    reply = web.request("POST", "/v1/cmd", "help\n" * 20000)
    assert reply.status == 413 and len(reply.text) < 2 * MAX_BODY
    assert "were not run" in reply.text.splitlines()[-1]


def test_requests_behind_a_cmd_wait_for_it_and_its_sender_may_leave(web):
    def post(body):
        return (f"POST /v1/cmd HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
                + body)

    with Link(web.port) as link:
        link.send(post("status\n" * 300 + "set a 1 first")
                  + "GET /v1/frame HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
        assert '{"rows":["first ' in link.input.read().decode()
    with Link(web.port) as link:
        link.send(post("var x 1\n" * 20000 + "set a 1 last"))
    web.daemon.wait_rows("last")
    with Link(web.port) as link:
        link.send(post("set a 1 begun\n" + "layout a 2 {{ 1 }}\n" * 12000))
        web.daemon.wait_rows("begun")
        web.daemon.stop()


def test_the_listeners_own_token_guards_it_alone(start_daemon, tmp_path):
    (tmp_path / "web-token").write_text("own\n")
    key = f"token_file = {tmp_path}/web-token\n"
    web = Web(start_daemon, key)
    assert web.daemon.client("ping").returncode == 0
    assert refusal(web.get("/v1/status")) == (401, "denied")
    assert web.get("/v1/status", Authorization="Bearer own").status == 200
    web.daemon.token = "shared"
    assert web.daemon.reload(web.section + key)
    assert web.get("/v1/status", Authorization="Bearer shared").status == 401
    with Link(web.daemon.port) as link:
        assert link.ask("auth own") != ["ok"]


def test_spaces_around_the_listeners_token_do_not_count(start_daemon, tmp_path):
    (tmp_path / "web-token").write_bytes(b" own \r\n  \r\n")
    key = f"token_file = {tmp_path}/web-token\n"
    web = Web(start_daemon, key)
    assert web.get("/v1/status", Authorization="Bearer own").status == 200
    (tmp_path / "web-token").write_text(" \n")
    assert not web.daemon.reload(web.section + key) and "the file is blank" in web.daemon.log


def test_wrong_tokens_are_slowed_by_address(start_daemon):
    web = Web(start_daemon, token="right")

    def ask(token, source):
        with Link(web.port, source) as link:
            link.send("GET /v1/status HTTP/1.1\r\nHost: localhost\r\n"
                      f"Authorization: Bearer {token}\r\n\r\n")
            return link.line().split()[1]

    started = time.monotonic()
    assert [ask("wrong", "127.0.0.2") for _ in range(6)] == ["401"] * 6
    with Link(web.port, "127.0.0.2") as impatient:
        impatient.send("GET /v1/status HTTP/1.1\r\nHost: localhost\r\nAuthorization: x\r\n\r\n")
        assert ask("right", "127.0.0.1") == "200"
        impatient.send("more, while it waits")
    assert ask("right", "127.0.0.2") == "200"
    assert time.monotonic() - started > 1.9
