"""Blank, odd and long text in every field of every path. Each gets a proper reply."""

import json
import re
from urllib.parse import quote

import pytest

from harness import ROOT, Link
from web_harness import EDIT, Web

TEXTS = ["", " ", "\t\r\n", "\0", "\x1b[2J", "\u00a0", "\u200b", "\u0301", "\ufeff", "\ud800",
         "%s%n", '"', '"""', "\\", "{{", "{{ }}", "{# #}", "{% if %}", "[screen x]", "#", "+", "-1",
         "1e999", "9" * 30, "a\nb = c", "x" * 65, "é" * 700, "🌡" * 300, " " * 9000, "(" * 9000]
VALUES = TEXTS + [None, True, 7, -1.5, [], {}, [[]], [None], [" "], [{}]]

SOURCE = {"name": "s", "topic": "t", "value_template": "{{ value }}", "payload": "1", "problem": "",
          "match": "true", "label": "S"}
ANNOUNCED = {"name": "d", "discovery": "homeassistant/sensor/d/config", "component": "c"}
JSON_BODIES = [
    ("POST", "/api/preview", {"name": "a", "rows": ["{{ s }}"], "template": "x", "when": "1",
                              "priority": "low", "dwell": "1s", "sources": [SOURCE]}),
    ("POST", "/api/preview", {"name": "a", "rows": [], "items": "d", "title": "x", "graph": "1h",
                              "font": "auto", "sources": [ANNOUNCED]}),
    ("POST", "/v1/say", {"text": "a", "for": "1s", "id": "a", "priority": "low"}),
    ("POST", "/v1/screen/a", {"rows": ["a"], "when": "1", "dwell": "1s", "priority": "low"}),
    ("POST", "/v1/screen/a", {"layout": ["a"], "ttl": "1m"}),
    ("POST", "/v1/screen/a", {"text": "a"}),
    ("PUT", "/api/pages", [{"section": "screen", "name": "p", "above": "", "text": ""},
                           {"key": "row1", "value": "x"}, {"key": "when", "value": "1"}]),
]
PATHS = {
    "GET": ["/v1/status", "/v1/screens", "/v1/frame", "/v1/frame.svg", "/v1/pages", "/api/pages",
            "/api/ready", "/"],
    "PUT": ["/v1/pages", "/api/pages"],
    "POST": ["/v1/cmd", "/v1/say", "/v1/say/a", "/v1/screen/a", "/v1/screen/a/1", "/v1/var/a",
             "/v1/backlight/set", "/v1/power/set", "/v1/brightness/set", "/v1/color/set",
             "/api/preview", "/api/search/topics", "/api/search/sensors", "/api/search/entities",
             "/api/say", "/api/show", "/api/key", "/api/dismiss", "/api/next", "/api/prev",
             "/api/hold", "/api/resume", "/api/search/machine", "/api/split"],
}


@pytest.fixture
def web(start_daemon, broker):
    started = Web(start_daemon, EDIT + "remote_actions = yes\n" + broker.section())
    yield started
    assert started.daemon.ask("ping") == ["ok"]


def as_bytes(text):
    return text.encode(errors="surrogatepass")


def check(reply, what):
    """The reply has been decoded, so it is UTF-8."""
    assert reply.status in (200, 400, 403, 404, 409, 413), what
    if reply.headers["Content-Type"] == "application/json":
        body = json.loads(reply.text)
        assert reply.status == 200 or body["error"].strip(), what
    elif reply.status != 200:
        assert re.search(r"(?m)^error [a-z-]+: \S", reply.text), what


def with_one_part_replaced(whole, value):
    yield value
    if isinstance(whole, (dict, list)):
        for key in whole if isinstance(whole, dict) else range(len(whole)):
            for part in with_one_part_replaced(whole[key], value):
                changed = whole.copy()
                changed[key] = part
                yield changed


def test_no_endpoint_is_left_out():
    table = (ROOT / "daemon/services/web/endpoints.c").read_text()
    tried = sum(PATHS.values(), ["/api/events"])
    endpoints = re.findall(r'(?m)^\t\{ "(/[^"*]*)', table)
    assert endpoints and [e for e in endpoints if not any(p.startswith(e) for p in tried)] == []


@pytest.mark.parametrize("method, path, body", JSON_BODIES, ids=[row[1] for row in JSON_BODIES])
def test_every_field_of_a_json_body(web, method, path, body):
    assert web.request(method, path, json.dumps(body)).status == 200
    for value in VALUES:
        for changed in with_one_part_replaced(body, value):
            check(web.request(method, path, json.dumps(changed)), changed)


def test_every_body(web):
    for method, paths in PATHS.items():
        for path in paths:
            for body in [*map(as_bytes, TEXTS), b"\xff\xfe", b"\xc3"]:
                check(web.request(method, path, body), (path, body[:40]))


def test_every_level_of_a_path_and_every_header(web):
    paths = ["/@", "/v1/@", "/v1/say/@", "/v1/screen/@", "/v1/screen/a/@", "/v1/var/@", "/api/@",
             "/api/search/@", "/v1/var/a?@"]
    headers = ["Host", "Origin", "Authorization", "If-Match", "Sec-Fetch-Site", "Lcdmux-Deadline",
               "Lcdmux-Browser", "Lcdmux-Replace"]
    for text in map(as_bytes, TEXTS):
        line = re.sub(rb"[\r\n]", b"", text)
        starts = [b"POST " + path.encode().replace(b"@", level) + b" HTTP/1.1"
                  for path in paths for level in (line, quote(text).encode())]
        starts += [f"{request} HTTP/1.1\r\n{header}: ".encode() + line for header in headers
                   for request in ("PUT /v1/pages", "GET /api/events")]
        for start in starts:
            with Link(web.port) as link:
                link.send(start + b"\r\nHost: localhost\r\nContent-Length: 1\r\n\r\n#")
                assert re.match(r"HTTP/1.[01] (200|4)", link.line() or ""), start[:60]


def test_a_blank_condition_means_always(web):
    answer = web.preview("x", when=" ")
    assert answer["takes_turns"] and answer["mistakes"] == []
