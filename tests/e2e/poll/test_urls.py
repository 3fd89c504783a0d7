"""Sources that fetch a URL, from a real nginx."""

import json
import os
import socket
import threading
from contextlib import contextmanager, suppress

import pytest

from harness import LCDMUXD, free_port, run, wait_for
from nginx_harness import nginx
from preload import preloading
from skipping_clock import SkippingClock

ECHO = ('location /echo { if ($http_authorization = hush) { return 200 with; } '
        'return 200 without; }')


def sources(**keys):
    """The page shows the first four."""
    return "".join(f"[source {name}]\nurl = {text}\n" for name, text in keys.items()) + (
        "[screen a]\n" + "".join(f"row{row} = {{{{ {name} }}}}\n"
                                 for row, name in enumerate(list(keys)[:4], 1)))


def problems(daemon):
    return {each["name"]: each["problem"] or "" for each in daemon.status()["sources"]}


def wait_problems(daemon, clock=None, **words):
    def all_there():
        if clock:
            clock.skip(1)
        return all(words[name] in problem for name, problem in problems(daemon).items()
                   if name in words)

    wait_for(all_there, lambda: problems(daemon))


@contextmanager
def answering(start, repeated=b""):
    """A server that sends `start`, and then `repeated` for ever, or else closes."""
    def serve():
        with suppress(OSError):
            while True:
                with server.accept()[0] as client, suppress(OSError):
                    client.recv(65536)
                    client.sendall(start)
                    while repeated:
                        client.sendall(repeated)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield f"http://127.0.0.1:{server.getsockname()[1]}"
        server.shutdown(socket.SHUT_RDWR)


@pytest.fixture
def clock(tmp_path):
    return SkippingClock(tmp_path)


@pytest.fixture(params=["http", "https"])
def serve(request, tmp_path):
    """Like nginx(), with or without TLS. The certificate is tmp_path/cert, for localhost."""
    run("openssl", "req", "-x509", "-nodes", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
        "-subj", "/CN=test", "-addext", "subjectAltName=DNS:localhost", "-keyout", "key", "-out",
        "cert", cwd=tmp_path)

    @contextmanager
    def start(directives):
        port = free_port()
        with nginx(tmp_path, f"listen 127.0.0.1:{port} ssl; ssl_certificate cert; root {tmp_path}; "
                   f"ssl_certificate_key key; {directives}") as plain:
            yield plain if request.param == "http" else f"https://localhost:{port}"

    return start


def trusting(tmp_path, **urls):
    return sources(**{name: f"{url}\nca_file = {tmp_path}/cert" for name, url in urls.items()})


def test_each_way_to_end_a_body(start_daemon, serve, tmp_path):
    (tmp_path / "long").write_text(json.dumps({"padding": "x" * 1_000_000, "last": 7}))
    # A filter keeps nginx from knowing the length.
    unsized = f"alias {tmp_path}/long; sub_filter_types *; sub_filter 7 8;"
    with serve(f"gzip on; gzip_types *; location /chunked {{ {unsized} }} location /closed "
               f"{{ {unsized} chunked_transfer_encoding off; }}") as address:
        assert "chunked" in run("curl", "-ksi", f"{address}/chunked").stdout[:500]
        daemon = start_daemon(trusting(tmp_path, **{
            name: f"{address}/{name}\nvalue_template = {{{{ value_json.last }}}}"
            for name in ("long", "chunked", "closed")}))
        daemon.wait_rows("7", "8", "8")


def test_redirects_take_the_headers_only_to_the_first_origin(start_daemon, serve, tmp_path):
    (tmp_path / "h").write_bytes(b"# The key\r\nAuthorization: hush\r\nX-More: 1\r\n")
    other = free_port()
    with serve(f"""listen 127.0.0.1:{other}; absolute_redirect off; {ECHO}
               location /near {{ return 301 /echo; }}
               location /far {{ return 307 http://127.0.0.1:{other}/near; }}
               location /shut {{ return 302 http://127.0.0.1:{other}/401$is_args$args; }}
               location /401 {{ return 401; }} location /circle {{ return 302 /circle; }}
               location /odd {{ return 302 ftp://localhost/; }}""") as address:
        names = "echo", "near", "far", "shut", "circle", "odd"
        daemon = start_daemon(trusting(tmp_path, **{
            name: f"{address}/{name}?key=hush\nheaders_file = {tmp_path}/h" for name in names}))
        daemon.wait_rows("with", "with", "without", "--")
        wait_problems(daemon, shut="401; the headers are not sent there", circle="more than 5",
                      odd="no http or https")
    told = daemon.do("status", "status json", "why a", *(f"why {name}" for name in names[2:]))
    assert f"source far is fetched from {address}/far" in told
    assert "hush" not in "".join(told) + daemon.log


def test_replies_that_are_no_value(start_daemon, serve, tmp_path, clock):
    (tmp_path / "huge").write_bytes(b" " * (2 * 1024 * 1024 + 1))
    (tmp_path / "drip").write_bytes(b" " * 100_000)
    head = b"HTTP/1.1 200 OK\r\n"
    with (answering(head + b"\r\n", b"1" * 65536) as endless,
          answering(head + b"Content-Length: 5\r\n\r\n123") as short,
          socket.create_server(("127.0.0.1", 0)) as deaf,
          serve(f"""proxy_buffering off; location /endless {{ proxy_pass {endless}; }}
                location /short {{ proxy_pass {short}; }} location /drop {{ return 444; }}
                location /mute {{ proxy_pass http://127.0.0.1:{deaf.getsockname()[1]}; }}
                location /drip {{ limit_rate 1000; }}""") as address):
        at_once = {"endless": "limit of 2 MiB", "huge": "limit of 2 MiB", "absent": "status 404",
                   "short": "before the end of its reply", "drop": "without a reply"}
        late = {"mute": "no answer in 10 s", "drip": "did not end its reply in 10 s"}
        daemon = start_daemon(trusting(tmp_path, **{
            name: f"{address}/{name}" for name in late | at_once}), env=clock.env)
        wait_problems(daemon, **at_once)
        wait_problems(daemon, clock, **late)
        assert daemon.rows() == ["--"] * 4


@pytest.mark.parametrize("serve", ["https"], indirect=True)
def test_tls_checks_the_authority_and_the_name(start_daemon, serve, tmp_path):
    with serve(ECHO) as address:
        wait_problems(start_daemon(sources(
            stranger=f"{address}/echo", plain=address.replace("https", "http"),
            other=f"{address.replace('localhost', '127.0.0.1')}/echo\nca_file = {tmp_path}/cert")),
            stranger="give that as ca_file", other="name that is in the certificate",
            plain="status 400")


def test_an_outage_keeps_the_value_and_an_error_is_not_asked_again_early(
        start_daemon, tmp_path, clock):
    port = free_port()
    daemon = start_daemon(sources(s=f"http://127.0.0.1:{port}\nevery = 1h"), env=clock.env)
    wait_problems(daemon, s="was refused")
    with nginx(tmp_path, "return 200 1;", port):
        clock.skip(60)
        daemon.wait_rows("1")
    with nginx(tmp_path, "return 429 2;", port):
        clock.skip(3600)
        wait_problems(daemon, s="429; raise every")
    with nginx(tmp_path, f"access_log {tmp_path}/asked; return 200 3;", port):
        clock.skip(3000)
        assert daemon.rows()[0] == "1" and daemon.rows()[0] == "1"
        assert "429" in problems(daemon)["s"] and not (tmp_path / "asked").read_text()
        clock.skip(600)
        daemon.wait_rows("3")


def test_a_hundred_silent_servers_take_no_threads(start_daemon, tmp_path, clock):
    with (socket.create_server(("127.0.0.1", 0), backlog=200) as deaf,
          nginx(tmp_path, "return 200 1;") as address):
        silent = {f"s{n}": f"http://127.0.0.1:{deaf.getsockname()[1]}" for n in range(100)}
        daemon = start_daemon(sources(good=address, **silent), env=clock.env)
        most = 0

        def all_timed_out():
            nonlocal most
            most = max(most, len(os.listdir(f"/proc/{daemon.process.pid}/task")))
            clock.skip(1)
            return sum("no answer" in problem for problem in problems(daemon).values()) >= 100

        daemon.wait_rows("1")
        wait_for(all_timed_out)
        assert most <= 30
        assert daemon.reload(sources(other=address))
        daemon.wait_rows("1")


def test_a_look_up_that_hangs_holds_up_neither_the_page_nor_the_exit(start_daemon, tmp_path, clock):
    env = preloading("resolver_preload", clock.env) | {"RESOLVER_GATE": str(tmp_path / "shut")}
    daemon = start_daemon(sources(s="http://slow.invalid/"), env=env)
    wait_problems(daemon, clock, s="no answer to the name look-up")
    daemon.stop()


def test_a_name_that_does_not_resolve(tmp_path):
    if run("unshare", "--net", "true").returncode:
        pytest.skip("it needs a network namespace, which no name server is in")
    (tmp_path / "c").write_text(sources(s="http://nowhere.invalid/") + "[server]\nlisten = off\n")
    script = '"$@" 2>log & until grep -q look-up log; do sleep 0.02; done; kill $!; wait $!'
    assert run("unshare", "--net", "sh", "-c", script, "sh", LCDMUXD, "-c", "c",
               cwd=tmp_path).returncode == 0
    assert "source s: the name look-up failed" in (tmp_path / "log").read_text()


def test_a_file_of_headers_never_gets_another_secrets_credential(tmp_path):
    (credentials := tmp_path / "credentials").mkdir()
    (credentials / "token").write_text("Other: secret\n")
    (tmp_path / "c").write_text(sources(s="http://localhost/\nheaders_file = headers/token"))
    check = LCDMUXD, "--check", "-c", tmp_path / "c"
    env = os.environ | {"CREDENTIALS_DIRECTORY": str(credentials)}
    assert run(*check, env=env).returncode == 1
    (credentials / "headers_token").write_text("Authorization: hush\n")
    assert run(*check, env=env).returncode == 0
