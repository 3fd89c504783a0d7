"""The connection to Home Assistant when something is wrong. The display must carry on."""

import base64
import hashlib
import json
import os
import random
import re
import socket
import ssl
import subprocess

import pytest
from aiohttp import web

from harness import LCDMUXD, free_port, run, wait_for
from preload import preloading
from stand_in import TOKEN, section, serving
from stand_in_fixtures import OUTSIDE, page
from web_harness import EDIT, Web


def wait_named(daemon, complaint):
    """Requires the complaint in all three places."""
    daemon.wait_log(complaint)
    assert complaint in daemon.status()["homeassistant_problem"]
    assert complaint in "".join(daemon.do("why page"))
    assert daemon.rows()[:2] == ["--", "False"]


def test_a_wrong_token_is_tried_once_and_never_told(start_daemon, broker, home, tmp_path):
    wrong, spy = "eyJ.the-wrong-token.x", broker.spy("#")
    web = Web(start_daemon, EDIT + section(tmp_path, home.url, wrong) + broker.section() + OUTSIDE)
    daemon = web.daemon
    wait_named(daemon, "it refused the token")
    assert web.save("[source saved]\ntopic = a\n").status == 200

    # A second daemon that comes back twice shows that the first had its chance to.
    witness = start_daemon(section(tmp_path, home.url) + OUTSIDE)
    for connects in (1, 2):
        wait_for(lambda: witness.status()["homeassistant_connects"] == connects)
        home.drop_connections()
    assert home.tokens.count(wrong) == 1
    told = [web.get(path).text for path in ("/v1/status", "/v1/pages")]
    assert daemon.reload(web.section + EDIT + section(tmp_path, home.url, wrong))
    wait_for(lambda: home.tokens.count(wrong) == 2)

    assert daemon.reload(web.section + EDIT + section(tmp_path, home.url, TOKEN + " ")
                         + broker.section() + OUTSIDE)
    daemon.wait_rows("4.5 °C", "True")
    broker.sync()
    told += [spy.heard, daemon.do("status", "why page")]
    daemon.stop()
    told += [daemon.log, (daemon.folder / "state").read_text()]
    assert "wrong-token" not in str(told) and "right-token" not in str(told)


def test_values_outlast_a_short_outage_but_not_a_long_one(start_daemon, home):
    rows = "[source watts]\ntemplate = {{ states('sensor.power') }}\n" + OUTSIDE + (
        "row3 = {{ watts }}\nrow4 = {{ 'On' if is_state('light.hall', 'on') else 'Off' }}\n")
    daemon = start_daemon(home.section + rows)
    daemon.wait_rows("4.5 °C", "True", "230", "On")
    home.stop()
    daemon.wait_rows("4.5 °C", "False", "230", "On")
    assert daemon.reload(home.section + "stale = 100ms\n" + rows)
    daemon.wait_rows("--", "False", "--", "--")
    wait_named(daemon, f"the connection to port {home.port} was refused")
    assert "was refused" in "".join(daemon.do("why watts"))
    home.set("sensor.outside", "7")
    home.remove("light.hall")
    home.start()
    daemon.wait_rows("7.0 °C", "True", "230", "Off")
    assert daemon.log.count("was refused") == 1


def test_values_that_expire_during_a_slow_return_all_come_back(start_daemon, home):
    daemon = start_daemon(home.section + "stale = 1500ms\n[source watts]\n"
                          "template = {{ states('sensor.power') }}\n"
                          + OUTSIDE + "row3 = {{ watts }}\n")
    daemon.wait_rows("4.5 °C", "True", "230")
    home.lags = True
    home.drop_connections()
    daemon.wait_rows("--", "False")
    home.catch_up()
    daemon.wait_rows("4.5 °C", "True", "230")


def test_a_silent_server_is_noticed(start_daemon, home):
    daemon = start_daemon(home.section + "keepalive = 1s\n" + OUTSIDE)
    wait_for(lambda: home.asked("ping"))
    home.silent = True
    daemon.wait_log("it has gone silent")
    home.silent = False
    assert len(home.asked("ping")) >= 2
    wait_for(lambda: daemon.status()["homeassistant_connects"] >= 2)


@pytest.mark.parametrize("status, headers, complaint", [
    (400, {}, "trusted_proxies"),
    (403, {}, "ip_bans.yaml"),
    (502, {}, "the proxy cannot reach Home Assistant"),
    (200, {}, "HTTP 200, not a WebSocket"),
    (301, {"location": "https://ha.invalid/"}, "a redirect to https://ha.invalid/;"),
])
def test_a_refusal_over_http_is_explained(start_daemon, home, status, headers, complaint):
    home.http_refusal = web.Response(status=status, headers=headers)
    wait_named(start_daemon(home.section + OUTSIDE), complaint)
    assert home.tokens == []


@pytest.mark.parametrize("answer, complaint", [
    (b"SSH-2.0-OpenSSH\r\n", "its answer is not HTTP"),
    (b"HTTP/1.1 101 OK\r\nSec-WebSocket-Accept: x\r\n\r\n", "handshake is faulty"),
    (b"HTTP/1.1 101 OK\r\n" + b"X: y\r\n" * 4000, "its answer is not HTTP"),
    (b"", "gives no answer"),
], ids=["ssh", "proof", "endless", "mute"])
def test_another_program_on_the_port_gets_no_token(start_daemon, tmp_path, answer, complaint):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}"
        daemon = start_daemon(section(tmp_path, url) + "keepalive = 1s\n" + OUTSIDE)
        with server.accept()[0] as peer:
            heard = peer.recv(4096)
            peer.sendall(answer)
            wait_named(daemon, complaint)
    assert heard.startswith(b"GET /api/websocket HTTP/1.1\r\n") and TOKEN.encode() not in heard


@pytest.mark.parametrize("path, complaint", [
    ("/home/overview", "drop the path from url"), ("/", "check url, and that any proxy"),
])
def test_a_page_in_place_of_the_api_blames_any_path(start_daemon, tmp_path, path, complaint):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}{path}"
        daemon = start_daemon(section(tmp_path, url) + OUTSIDE)
        with server.accept()[0] as peer:
            peer.sendall(b"HTTP/1.1 200 OK\r\n\r\n")
            wait_named(daemon, f"HTTP 200, not a WebSocket; {complaint}")


@pytest.mark.parametrize("rest", ["/history?entity_id=a.b", "/lovelace/0#popup", "?edit=1"])
def test_a_pasted_query_or_fragment_is_a_mistake_that_says_what_to_drop(tmp_path, rest):
    (tmp_path / "c").write_text(section(tmp_path, f"http://127.0.0.1:8123{rest}"))
    result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert result.returncode != 0 and "drop the path and all after it" in result.stderr


@pytest.mark.parametrize("message, complaint", [
    ("User cannot authenticate remotely", "may log in only from the local network"),
    ("User is local only", "may log in only from the local network"),
    ("User is not active", "user is not active"),
    ("Invalid access token or password", "it refused the token"),
])
def test_a_refused_user_is_told_from_a_wrong_token(start_daemon, tmp_path, message, complaint):
    def frame(**members):
        text = json.dumps(members).encode()
        return bytes([0x81, len(text)]) + text

    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}"
        daemon = start_daemon(section(tmp_path, url) + OUTSIDE)
        with server.accept()[0] as peer:
            key = re.search(rb"Key: (\S+)", peer.recv(4096))[1]
            digest = hashlib.sha1(key + b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11").digest()
            peer.sendall(b"HTTP/1.1 101 OK\r\nSec-WebSocket-Accept: %s\r\n\r\n%s"
                         % (base64.b64encode(digest), frame(type="auth_required")))
            peer.recv(4096)
            peer.sendall(frame(type="auth_invalid", message=message))
            wait_named(daemon, complaint)
    assert "not tried again before a reload" in daemon.log


def certified(folder, subject):
    """A server's TLS context, whose certificate is folder/cert, and the names that it is sent."""
    subprocess.run(["openssl", "req", "-x509", "-nodes", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-subj", "/CN=test", "-addext",
                    f"subjectAltName={subject}", "-keyout", "key", "-out", "cert"],
                   cwd=folder, check=True, capture_output=True)
    context, names = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
    context.load_cert_chain(folder / "cert", folder / "key")
    context.sni_callback = lambda _socket, name, _context: names.append(name)
    return context, names


def test_tls_trusts_the_system_and_a_certificate_for_an_address(start_daemon, tmp_path):
    context, names = certified(tmp_path, "IP:127.0.0.1")
    (trusted := tmp_path / "trusted").mkdir()
    (trusted / "cert.pem").symlink_to(tmp_path / "cert")
    subprocess.run(["openssl", "rehash", trusted], check=True)
    with serving(free_port(), context) as secure:
        secure.set("sensor.outside", "9")
        start_daemon(section(tmp_path, f"https://127.0.0.1:{secure.port}") + OUTSIDE,
                     env=os.environ | {"SSL_CERT_DIR": str(trusted)}).wait_rows("9", "True")
    assert set(names) == {None}


def test_tls_checks_the_authority_and_the_name(start_daemon, home, tmp_path):
    context, names = certified(tmp_path, "DNS:localhost")
    trust = f"ca_file = {tmp_path}/cert\n"
    with serving(free_port(), context) as secure:
        secure.set("sensor.outside", "9", {"padding": "x" * 100_000})
        for url, keys, complaint in [
                (f"https://localhost:{secure.port}", "", "give that as ca_file"),
                (f"https://127.0.0.1:{secure.port}", trust, "the name that is in the certificate"),
                (f"https://localhost:{secure.port}", f"ca_file = {tmp_path}/key\n", "no certif"),
                (f"http://localhost:{secure.port}", "", "needs https://"),
                (f"https://localhost:{home.port}", trust, "needs http:// in place")]:
            wait_named(start_daemon(section(tmp_path, url) + keys + OUTSIDE), complaint)
        env = preloading("resolver_preload", os.environ)  # finds loopback for every name
        wait_named(start_daemon(section(tmp_path, f"https://other.local:{secure.port}") + trust
                                + OUTSIDE, env=env), "hostname mismatch")
        assert secure.tokens == home.tokens == []

        url = f"https://localhost:{secure.port}"
        wait_named(start_daemon(section(tmp_path, url, "wrong") + trust + OUTSIDE), "the token")

        url = f"wss://localhost:{secure.port}/api/websocket"
        daemon = start_daemon(section(tmp_path, url) + trust + OUTSIDE)
        daemon.wait_rows("9", "True")
        assert set(names) == {"localhost", "other.local", None}
        secure.stop()
        daemon.wait_log("it closed the connection (retrying)")


def test_a_connection_that_is_cut_during_the_tls_handshake(start_daemon, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"https://127.0.0.1:{server.getsockname()[1]}"
        daemon = start_daemon(section(tmp_path, url) + OUTSIDE)
        with server.accept()[0] as peer:
            peer.recv(1)  # what stays unread turns the close into a reset
        daemon.wait_log("the TLS handshake failed: it closed the connection;")


def test_a_message_may_come_in_pieces_with_a_ping_between(start_daemon, home):
    def frame(first_byte, payload):
        return bytes([first_byte, len(payload)]) + payload

    daemon = start_daemon(home.section + page("{{ states('sensor.power') }}"))
    daemon.wait_rows("230")
    [client] = home.clients
    [subscription] = client.of_type("subscribe_entities")
    start, end = json.dumps(
        {"id": subscription["id"], "type": "event",
         "event": {"c": {"sensor.power": {"+": {"s": "é"}}}}}, ensure_ascii=False
    ).encode().split(b"\xa9")
    home.loop.call_soon_threadsafe(
        client.request.transport.write,
        frame(0x01, start) + frame(0x89, b"ping") + frame(0, b"") + frame(0x80, b"\xa9" + end))
    daemon.wait_rows("é")
    assert wait_for(lambda: home.pongs) == [b"ping"]
    assert daemon.status()["homeassistant_connects"] == 1


@pytest.mark.parametrize("code", [1000, 1012], ids=["normal", "restart"])
def test_a_farewell_is_no_malformed_frame(start_daemon, home, code):
    daemon = start_daemon(home.section + OUTSIDE)
    daemon.wait_rows("4.5 °C", "True")
    [client] = home.clients
    home.loop.call_soon_threadsafe(client.request.transport.write,
                                   b"\x88\x02" + code.to_bytes(2, "big"))
    daemon.wait_log("(retrying)")
    assert "it closed the connection (retrying)" in daemon.log


def test_a_slow_look_up_holds_up_nothing(start_daemon, home, tmp_path):
    gate = tmp_path / "gate"
    env = preloading("resolver_preload", os.environ) | {"RESOLVER_GATE": str(gate)}
    config = section(tmp_path, f"http://ha.local:{home.port}") + "keepalive = 1s\n" + OUTSIDE
    daemon, quitter = start_daemon(config, env=env), start_daemon(config, env=env)
    wait_named(daemon, "no answer to the name look-up")
    assert quitter.reload(page("Off")) and quitter.status()["homeassistant"] == "off"
    quitter.stop()
    gate.touch()
    daemon.wait_rows("4.5 °C", "True")


@pytest.mark.parametrize("message, complaint", [
    ('{"id": SUBSCRIPTION, "type": "event", "event": {"c": {', "malformed message"),
    (b"\0\1", "malformed WebSocket frame"),
    (json.dumps({"padding": "x" * 16 * 1024 * 1024}), "over the limit of 16 MiB"),
], ids=["cut", "binary", "oversized"])
def test_a_bad_message_costs_only_the_connection(start_daemon, home, message, complaint):
    daemon = start_daemon(home.section + OUTSIDE)
    daemon.wait_rows("4.5 °C", "True")
    home.send_raw(message)
    daemon.wait_log(complaint)
    assert daemon.rows()[0] == "4.5 °C"
    home.set("sensor.outside", "5")
    daemon.wait_rows("5.0 °C", "True")


def test_a_flood_ends_on_the_last_value(start_daemon, home):
    home.coalesces = True
    daemon = start_daemon(home.section + page("{{ states('sensor.power') }}"))
    daemon.wait_rows("230")
    home.loop.call_soon_threadsafe(lambda: [home.set("sensor.power", n) for n in range(5001)])
    daemon.wait_rows("5000")
    assert daemon.status()["homeassistant_connects"] == 1


@pytest.mark.parametrize("seed", range(2))
def test_whatever_happens_the_page_ends_up_true(start_daemon, home, seed):
    dice, entities = random.Random(seed), [f"{d}.e{n}" for d in ("fan", "lock") for n in range(3)]

    def shown(entity):
        return home.states[entity].state if entity in home.states else "--"

    def pick_row():
        """A template, and a function that gives its text."""
        entity = dice.choice(entities)
        domain, name = entity.split(".")
        return dice.choice([
            (f"{{{{ states('{entity}') }}}}", lambda: shown(entity)),
            (f"{{{{ states.{entity}.state }}}}", lambda: shown(entity)),
            (f"{{{{ states('{domain}.' ~ '{name}') }}}}", lambda: shown(entity)),
            (f"{{{{ states.{domain} | count }}}}",
             lambda: str(sum(held.startswith(domain) for held in home.states)))])

    def config():
        return home.section + "[source s]\ntemplate = {{ states('%s') }}\n" % rendered

    rendered, rows = entities[0], [pick_row(), pick_row()]
    daemon = start_daemon(config())
    daemon.do(f"layout a 1 {rows[0][0]}", f"layout a 2 {rows[1][0]}", "layout a 3 {{ s }}")
    for step in range(60):
        event = dice.random()
        if step % 25 == 10:
            home.drop_connections()
        elif event < 0.08:
            rendered = dice.choice(entities)
            assert daemon.reload(config())
        elif event < 0.25:
            rows[step % 2] = pick_row()
            daemon.do(f"layout a {step % 2 + 1} {rows[step % 2][0]}")
        elif event < 0.4:
            home.remove(dice.choice(entities))
        else:
            home.set(dice.choice(entities), step)
        if step % 4 == 3:
            daemon.wait_rows(rows[0][1](), rows[1][1](), shown(rendered))
    assert len(home.subscribed()) == 1
