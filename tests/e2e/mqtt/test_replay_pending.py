"""Until the broker has replayed what it retains, the panel claims nothing about a source."""

import signal

from harness import wait_for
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
