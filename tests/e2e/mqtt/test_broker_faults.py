"""Brokers that are absent, silent, old, slow or suspicious."""

import os
import re
import signal
import socket
import ssl
import subprocess

import pytest

from harness import Broker, free_port, run, wait_for
from preload import preloading
from relay import Relay


def complaints(daemon):
    return [line for line in daemon.log.splitlines() if line.startswith("MQTT broker")]


def wait_connected(daemon, times=1):
    wait_for(lambda: daemon.status().get("mqtt_connects", 0) >= times, lambda: daemon.log)


@pytest.fixture
def relay(broker):
    made = Relay(broker.port)
    yield made
    made.listener.close()


def test_an_absent_broker_is_logged_once_and_found_later(start_daemon, broker):
    broker.stop()
    daemon = start_daemon(broker.section() + "[source t]\ntopic = t\n"
                          "[screen a]\nrow1 = {{ t }} {{ 'up' if sys.mqtt else 'down' }}\n")
    daemon.wait_log("Connection refused")
    assert "refused" in daemon.status()["mqtt_problem"] and daemon.rows()[0] == "-- down"
    for value in ("1", "2"):
        broker.start()
        broker.publish("t", value, retain=True)
        daemon.wait_rows(f"{value} up")
        broker.stop()
        daemon.wait_rows(f"{value} down")
    assert complaints(daemon)[0] != complaints(daemon)[1]


def test_no_call_is_made_on_a_closed_socket(start_daemon, broker, tmp_path):
    trace = tmp_path / "trace"
    env = os.environ | {"ASAN_OPTIONS": "detect_leaks=0"}  # that check fails under a tracer
    daemon = start_daemon(broker.section(), env=env,
                          wrapper=("strace", "-Dfo", trace, "--trace=epoll_ctl,close"))
    wait_connected(daemon)
    broker.stop()
    broker.start()
    wait_connected(daemon, 2)
    assert daemon.reload(broker.section().replace("base = lcd", "base = other"))
    broker.sync("other")
    daemon.stop()
    wait_for(lambda: re.search(rf"(?m)^{daemon.process.pid} +\+\+\+ exited", trace.read_text()))
    assert "EPOLL_CTL_DEL" in trace.read_text() and "EBADF" not in trace.read_text()


def test_a_silent_broker_is_noticed_while_tcp_carries_on(start_daemon, broker):
    daemon = start_daemon(broker.section() + "keepalive = 5s\n")
    broker.sync()
    broker.process.send_signal(signal.SIGSTOP)
    wait_for(lambda: daemon.status()["mqtt"] == "offline")
    assert "gone silent" in complaints(daemon)[0]
    daemon.wait_log("gives no answer")
    broker.process.send_signal(signal.SIGCONT)
    broker.sync()


def test_a_replay_neither_revives_a_screen_nor_undoes_a_setting(start_daemon, broker, relay):
    relay.start()
    for topic, payload in [("screen/x", "X"), ("screen/y", "Y"), ("power/set", "OFF")]:
        broker.publish(f"lcd/{topic}", payload, retain=True)
    daemon = start_daemon(broker.section(port=relay.port))
    broker.sync()
    daemon.do("del x", "del y", "power on")
    relay.admit = lambda *_: broker.publish("lcd/screen/y", "Changed", retain=True) or True
    relay.cut()
    wait_connected(daemon, 2)
    broker.sync()
    assert list(daemon.screens()) == ["y"] and daemon.rows()[0] == "Changed"


def test_a_refused_payload_gets_another_chance_when_replayed(start_daemon, broker, relay):
    relay.start()
    broker.publish("lcd/screen/x", '{"layout": ["X {{ t }}"]}', retain=True)
    daemon = start_daemon(broker.section(port=relay.port))
    daemon.wait_log("unknown source")
    assert daemon.reload(broker.section(port=relay.port) + "[source t]\ntopic = t\n")
    relay.cut()
    daemon.wait_rows("X --")


@pytest.mark.parametrize("answer", [b"\x20\x02\x00\x01", b""], ids=["refuses", "closes"])
def test_an_old_broker_gets_3_1_1(start_daemon, broker, relay, answer):
    def only_old(link, opening):
        if b"MQTT\x04" not in opening:
            link.sendall(answer)
            link.shutdown(socket.SHUT_RDWR)
        return b"MQTT\x04" in opening

    relay.admit = only_old
    relay.start()
    daemon = start_daemon(broker.section(port=relay.port))
    broker.sync()
    assert daemon.status()["mqtt_protocol"] == "3.1.1" and not complaints(daemon)


def test_the_brokers_own_keepalive_is_followed(start_daemon, start_broker):
    broker = start_broker("max_keepalive 10")
    daemon = start_daemon(broker.section() + "keepalive = 10m\n")
    wait_connected(daemon)
    broker.process.send_signal(signal.SIGSTOP)
    wait_for(lambda: "gone silent" in daemon.log, lambda: daemon.log)


def test_a_broker_that_merges_subscription_identifiers_gets_none(start_daemon, broker, relay):
    """It may send one copy for overlapping filters, with the identifier of each."""
    relay.start()
    daemon = start_daemon(broker.section(port=relay.port) + "[source all]\ntopic = lcd/#\n")
    broker.sync()
    sent = bytearray()
    relay.overhear = sent.extend
    relay.links[0].sendall(b"\x30\x0b\x00\x03lcd\x04\x0b\x01\x0b\x02x")
    wait_connected(daemon, 2)
    broker.sync()
    assert b"\x00\x00\x05lcd/#" in sent and not complaints(daemon)


def test_a_packet_too_large_for_the_broker_is_logged_once(start_daemon, start_broker):
    broker = start_broker("max_packet_size 1000")
    daemon = start_daemon(broker.section())
    broker.sync()
    broker.publish("lcd/cmd", "help")
    broker.sync()
    assert daemon.log.count("raise its packet size limit") == 1


@pytest.fixture
def guarded(start_broker, tmp_path):
    """A broker, and its second port, which wants a login."""
    port, passwords = free_port(), tmp_path / "passwords"
    run("mosquitto_passwd", "-b", "-c", passwords, "lcd", "right #1")
    return start_broker(f"listener {port} 127.0.0.1\npassword_file {passwords}"), port


def test_a_refused_login_is_logged_once_without_the_password(start_daemon, guarded, tmp_path):
    broker, port = guarded
    (tmp_path / "secret").write_text("wrong-horse\n")
    config = broker.section(port=port) + f"username = lcd\npassword_file = {tmp_path}/secret\n"
    daemon = start_daemon(config)
    wait_for(lambda: broker.log_file.read_text().count("not authori") >= 3)
    assert len(complaints(daemon)) == 1 and "check username and password" in daemon.log
    assert "horse" not in daemon.log + str(daemon.status())
    (tmp_path / "secret").write_bytes("right #1\r\n".encode("utf-16"))
    assert daemon.reload(config)
    broker.sync()


@pytest.fixture(scope="session")
def pki(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pki")

    def make(name, *more):
        subprocess.run(["openssl", "req", "-x509", "-nodes", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:P-256", "-subj", f"/CN={name}", "-keyout", f"{name}.key",
                        "-out", f"{name}.pem", *more], cwd=folder, check=True, capture_output=True)

    make("ca")
    make("other")
    make("127.0.0.1")
    for name in ("localhost", "client"):
        make(name, "-CA", "ca.pem", "-CAkey", "ca.key", "-addext", f"subjectAltName=DNS:{name}",
             "-addext", "basicConstraints=CA:FALSE")
    return folder


class Secure(Broker):
    """A broker whose second port wants TLS and a client certificate."""

    def __init__(self, folder, pki):
        self.tls_port, self.pki = free_port(), pki
        super().__init__(folder, f"listener {self.tls_port} 127.0.0.1\nallow_anonymous true\n"
                         f"cafile {pki}/ca.pem\ncertfile {pki}/localhost.pem\n"
                         f"keyfile {pki}/localhost.key\nrequire_certificate true")

    def keys(self, **changes):
        keys = {"host": "localhost", "port": self.tls_port, "base": "lcd", "tls": "yes",
                "ca_file": f"{self.pki}/ca.pem", "cert_file": f"{self.pki}/client.pem",
                "key_file": f"{self.pki}/client.key"} | changes
        return "[mqtt]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items() if value)


@pytest.fixture
def secure(tmp_path, pki):
    broker = Secure(tmp_path / "secure", pki)
    yield broker
    broker.stop()


def test_tls_carries_a_burst_and_reconnects(start_daemon, secure):
    for n in range(50):
        secure.publish(f"lcd/screen/s{n}", "x", retain=True)
    daemon = start_daemon(secure.keys())
    wait_for(lambda: len(daemon.screens()) == 50, lambda: daemon.log)
    secure.stop()
    wait_for(lambda: complaints(daemon))
    assert "closed the connection" in complaints(daemon)[0]
    secure.start()
    secure.sync()


@pytest.mark.parametrize("fault, words", [
    ("authority", "certificate verify failed"),
    ("system authorities", "certificate verify failed"),
    ("name", "host name verification failed"),
    ("no client certificate", "cert"),
    ("plain port", "tls"),
    ("no tls", "tls"),
])
def test_a_tls_fault_is_one_line_and_no_spin(start_daemon, secure, relay, fault, words):
    relay.target = secure.port if fault == "plain port" else secure.tls_port
    relay.start()
    daemon = start_daemon(secure.keys(port=relay.port, **{
        "authority": {"ca_file": secure.pki / "other.pem"},
        "system authorities": {"ca_file": None},
        "name": {"host": "127.0.0.1"},
        "no client certificate": {"cert_file": None, "key_file": None},
        "plain port": {},
        "no tls": {"tls": None, "ca_file": None, "cert_file": None, "key_file": None},
    }[fault]))
    wait_for(lambda: complaints(daemon) and len(relay.links) >= 4, lambda: daemon.log)
    assert len(complaints(daemon)) == 1 and words in complaints(daemon)[0].lower(), daemon.log
    assert daemon.status()["mqtt_connects"] == 0
    assert daemon.cpu_seconds() < 2


def test_a_slow_accept_is_one_line_and_no_spin(start_daemon, secure, relay):
    relay.target = secure.tls_port
    with socket.create_connection(("127.0.0.1", relay.port)):  # fills the queue
        daemon = start_daemon(secure.keys(port=relay.port, keepalive="5s"))
        daemon.wait_log("no answer to the name look-up or the TCP connection")
    assert daemon.do("ping") == [] and daemon.cpu_seconds() < 2
    relay.start()
    wait_connected(daemon)
    assert len(complaints(daemon)) == 1


def test_a_slow_name_look_up_stalls_nothing(start_daemon, broker, tmp_path):
    gate = tmp_path / "gate"
    config = f"[mqtt]\nhost = slow.invalid\nport = {broker.port}\nkeepalive = 5s\n"
    env = preloading("resolver_preload", os.environ) | {"RESOLVER_GATE": str(gate)}
    daemon, quitter = start_daemon(config, env=env), start_daemon(config, env=env)
    daemon.wait_log("no answer to the name look-up")
    daemon.do("say Still here")
    assert daemon.rows()[0] == "Still here" and daemon.cpu_seconds() < 2
    quitter.stop()
    gate.touch()
    wait_connected(daemon)
    assert len(complaints(daemon)) == 1


def behind_tls(relay, pki, host="localhost", authority="ca"):
    """Starts the relay as the end of TLS, and returns the configuration that leads there."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(pki / f"{host}.pem", pki / f"{host}.key")
    relay.listener = context.wrap_socket(relay.listener, server_side=True)
    relay.start()
    return (f"[mqtt]\nhost = {host}\nport = {relay.port}\nbase = lcd\ntls = yes\n"
            f"ca_file = {pki}/{authority}.pem\n")


def test_a_certificate_may_have_an_address_as_its_common_name(start_daemon, relay, pki):
    wait_connected(start_daemon(behind_tls(relay, pki, "127.0.0.1", authority="127.0.0.1")))


def test_an_old_broker_that_closes_under_tls_gets_3_1_1(start_daemon, broker, relay, pki):
    relay.admit = lambda link, opening: b"MQTT\x04" in opening
    daemon = start_daemon(behind_tls(relay, pki))
    broker.sync()
    assert daemon.status()["mqtt_protocol"] == "3.1.1" and not complaints(daemon)


def test_messages_in_one_tls_record_wait_for_a_long_cmd(start_daemon, broker, relay, pki):
    def publication(topic, payload):
        body = bytes([0, len(topic)]) + topic + b"\0" + payload.ljust(128)
        return bytes([0x30, len(body) % 128 + 128, len(body) // 128]) + body

    daemon = start_daemon(behind_tls(relay, pki))
    daemon.do(*(f"when s{n} var.x | default(1) > 0" for n in range(256)))
    broker.sync()
    spy = broker.spy("lcd/reply")
    relay.links[-1].sendall(
        publication(b"lcd/cmd", b"next\n" * 3000 + b"hold s0\nset s0 all Earlier")
        + publication(b"lcd/screen/s0/2", b"Later") + publication(b"lcd/cmd", b"get"))
    rows = spy.wait_last("lcd/reply", lambda reply: "|" in reply).split("\n")
    assert "Earlier" in rows[0] and "Later" in rows[1]
    broker.sync()
