"""Until the broker has replayed what it retains, the panel claims nothing about a source."""

import signal
import socket

import pytest

from harness import free_port, wait_for
from web_harness import EDIT, Web

WINDOWS = """
[source windows]
topic = window/+
each = yes
[source pump]
topic = pump
[screen windows]
row1 = {% for name, w in windows.items() if w == 'open' %}{{ name }}{% else %}All shut{% endfor %}
row2 = {{ pump | default('No report') }}
"""


def test_a_new_source_is_pending_until_its_replay_ends(start_daemon, broker):
    broker.publish("window/attic", "open", retain=True)
    web = Web(start_daemon, EDIT + broker.section())
    broker.sync()
    broker.process.send_signal(signal.SIGSTOP)
    assert web.save(WINDOWS).status == 200
    assert web.daemon.rows()[:2] == ["--", "--"]
    broker.process.send_signal(signal.SIGCONT)
    web.daemon.wait_rows("attic", "No report")


def test_nothing_is_pending_without_a_broker(start_daemon, broker):
    broker.stop()
    daemon = start_daemon(broker.section() + WINDOWS)
    wait_for(lambda: daemon.rows()[1] == "No report", daemon.rows)


def test_a_source_is_pending_again_when_the_broker_comes_late(start_daemon, broker):
    """A relay holds back all that follows the broker's greeting."""
    port = free_port()
    daemon = start_daemon(broker.section(port=port) + WINDOWS)
    daemon.wait_log("retrying")
    with socket.create_server(("127.0.0.1", port)) as server:
        near, _ = server.accept()
        with near, socket.create_connection(("127.0.0.1", broker.port)) as far:
            far.sendall(near.recv(65536))
            near.sendall(far.recv(65536))
            daemon.wait_log("connected to MQTT")
            assert daemon.rows()[:2] == ["--", "--"]


def test_a_source_that_is_saved_during_a_replay_waits_for_its_own(start_daemon, broker):
    broker.publish("window/attic", "open", retain=True)
    web = Web(start_daemon, EDIT + broker.section() + "[display]\nmax_fps = 1000\n")
    broker.sync()
    broker.process.send_signal(signal.SIGSTOP)
    first = "[source door]\ntopic = door\n"
    assert web.save(first).status == web.save(first + WINDOWS).status == 200
    with web.daemon.connect() as watcher:
        seen = watcher.ask("watch")
        broker.process.send_signal(signal.SIGCONT)
        web.daemon.wait_rows("attic")
        assert "All shut" not in "".join(seen + watcher.ask("ping"))


@pytest.mark.parametrize("key", ["value_template = {{ [value | int, peak | default(0)] | max }}",
                                 "match = payload > peak | default(0)"])
def test_a_source_that_reads_itself_takes_its_replay(start_daemon, broker, key):
    broker.publish("w", "10", retain=True)
    start_daemon(broker.section() + f"[source peak]\ntopic = w\n{key}\n"
                 "[screen a]\nrow1 = {{ peak }}\n").wait_rows("10")
