"""`supervisor` under [web]: what that one address may do, and no other."""

import pytest

from harness import LCDMUXD, run
from web_harness import Web

SUPERVISOR, NEIGHBOUR = "127.0.0.2", "127.0.0.3"
HOME = {"Host": "home.example:8123", "Origin": "http://home.example:8123"}
CLAIMS = {"X-Forwarded-For": SUPERVISOR, "X-Forwarded-Host": HOME["Host"],
          "X-Ingress-Path": "/api/hassio_ingress/a"}


@pytest.fixture
def web(start_daemon):
    started = Web(start_daemon, f"supervisor = {SUPERVISOR}\n", token="sesame")
    started.source = SUPERVISOR
    return started


def policy(reply):
    assert reply.status == 200
    return reply.headers["Content-Security-Policy"]


def test_it_needs_no_token_and_may_frame_the_page_under_any_name(web):
    assert "frame-ancestors 'self';" in policy(web.get("/", **HOME))
    assert web.request("POST", "/v1/say", "Hello", **HOME).status == 200
    web.daemon.wait_rows("Hello")


def test_another_address_gets_none_of_that_whatever_it_claims(web):
    web.source = NEIGHBOUR
    assert "frame-ancestors 'none';" in policy(web.get("/", **CLAIMS))
    assert web.get("/", **HOME, **CLAIMS).status == 403
    assert web.get("/v1/status", **CLAIMS).status == 401
    assert web.get("/v1/status", Origin=HOME["Origin"], Authorization="Bearer sesame",
                   **CLAIMS).status == 403


def test_another_site_is_refused_through_it_too(web):
    assert web.request("POST", "/v1/say", "Hello", Host=HOME["Host"], Origin="http://other.example",
                       **CLAIMS).status == 403


def test_a_proxy_before_home_assistant_may_replace_the_host(web):
    assert web.get("/v1/status", Origin=HOME["Origin"]).status == 403
    assert web.get("/v1/status", Origin=HOME["Origin"], **CLAIMS).status == 200


def test_a_reload_without_the_key_ends_the_trust(web):
    with web.events(**HOME) as events:
        assert web.daemon.reload(web.section)
        events.wait_closed()
    assert web.get("/v1/status").status == 401


@pytest.mark.parametrize("value", ["172.30.32.0/23", "supervisor", "*", "10.0.0.1, 10.0.0.2"])
def test_it_is_one_address(tmp_path, value):
    (tmp_path / "c").write_text(f"[web]\nlisten = 4479\nsupervisor = {value}\n")
    assert "is not one address" in run(LCDMUXD, "--check", "-c", tmp_path / "c").stderr
