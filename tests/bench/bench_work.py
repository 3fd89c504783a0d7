"""Costly input, and how long it keeps another client waiting."""

from __future__ import annotations

import json
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import Broker, Daemon, free_port, wait_for
from report import Report
from stand_in import StandIn, section, serving
from web_harness import EDIT, Web

COSTLY = "(range(var.n) | map('round', 2) | sum)"
PATTERN = ("{% for i in range(200) %}{{ var.t is search('(?i)[^' ~ 'Ā-߿' * 22 ~ ']*+[xy]') }}"
           "{% endfor %}")
LOOP = "{% for s in states.sensor if s.state == '99' %}{{ s.name }}{% else %}None{% endfor %}"


def longest_ping(daemon: Daemon, cause: Callable[[], object]) -> float:
    """In milliseconds, while the cause runs and for a second after."""
    longest = 0.0
    with daemon.connect() as link, ThreadPoolExecutor(1) as pool:
        task, end = pool.submit(cause), time.monotonic() + 1
        while not task.done() or time.monotonic() < end:
            started = time.monotonic()
            link.ask("ping")
            longest = max(longest, time.monotonic() - started)
            time.sleep(0.005)
    task.result()
    return longest * 1000


def cpu_ms(daemon: Daemon, cause: Callable[[], object]) -> float:
    def so_far() -> float:
        return int(Path(f"/proc/{daemon.process.pid}/schedstat").read_text().split()[0]) / 1e6

    before = so_far()
    cause()
    return so_far() - before


def measure_waits(start: Callable[[str], Daemon], broker: Broker, home: str,
                  report: Report) -> None:
    def wait(name: str, daemon: Daemon, cause: Callable[[], object], most: int = 100) -> None:
        report.at_most(f"{name}: longest ping, ms", longest_ping(daemon, cause), most)
        daemon.stop()

    daemon = start(home)
    daemon.do("layout a 1 {% for i in range(500) %}"
              "{{ states('sensor.room_%04d_temperatur' | format(i)) }}{% endfor %}")
    wait_for(lambda: int(daemon.status()["homeassistant_entities"]) >= 5000)
    wait("why of 500 mistyped ids", daemon, lambda: daemon.do("why a"))

    daemon = start("")
    daemon.do(*(f"layout s{n} 1 {{{{ ({COSTLY} + {n}) | spark('1h') }}}}" for n in range(250)))
    wait("250 costly sparks", daemon, lambda: daemon.do("var n 20000"))

    daemon = start("")
    daemon.do("var t " + "一" * 2500)
    wait("four rows of costly patterns", daemon,
         lambda: daemon.do(*(f"layout a {n} {PATTERN}" for n in range(1, 5)), "why a"))

    daemon = start(broker.section() + "".join(
        f"[source s{n}]\ntopic = t\nvalue_template = {{{{ {COSTLY} }}}}\n" for n in range(1000)))
    broker.sync()
    daemon.do("var n 20000")
    wait("a message for 1,000 costly sources", daemon, lambda: broker.publish("t", "1"))

    web = Web(start, EDIT)
    web.daemon.do("var n 20000")
    wait("a preview of 32 costly rows", web.daemon,
         lambda: web.preview(*[f"{{{{ {COSTLY} }}}}"] * 32))

    daemon = start(broker.section() + "[source t]\ntopic = t\n"
                   "[screen a]\nrow1 = {{ t | length }}\n")
    broker.sync()
    largest = json.dumps({f"f{n}": 0 for n in range(170_000)}, separators=(",", ":"))

    def publish_largest() -> None:
        broker.publish("t", largest)
        daemon.wait_rows("170000")

    wait("a payload of 2 MiB", daemon, publish_largest, 1000)

    daemon = start("")
    rows = "".join(f"row{n} = {'{{ var.a + 1 }}' * 2}{'x' * 470}\n" for n in range(1, 33))

    def reload_largest() -> None:
        assert daemon.reload("".join(f"[screen s{n}]\n{rows}" for n in range(250))), daemon.log

    wait("a reload of 4 MiB", daemon, reload_largest, 1000)


def burst_ms(start: Callable[[str], Daemon], broker: Broker, more: str) -> float:
    daemon = start(broker.section() + "[source dev]\ntopic = dev/+\neach = yes\n[screen a]\n"
                   "row1 = {{ dev.values() | map(attribute='w') | sum }}\n" + more)
    broker.sync()
    client = broker.spy().client

    def burst() -> None:
        for n in range(3000):
            client.publish(f"dev/{n}", json.dumps({"w": 1}))
        time.sleep(1)

    spent = cpu_ms(daemon, burst)
    daemon.wait_rows("3000")
    daemon.stop()
    return spent


def changes_ms(daemon: Daemon, home: StandIn) -> float:
    def change() -> None:
        for n in range(15):
            home.set("light.hall", n)
            time.sleep(0.2)

    wait_for(lambda: int(daemon.status()["homeassistant_entities"]) > 5000)
    time.sleep(1)
    spent = cpu_ms(daemon, change)
    daemon.stop()
    return spent


def work(binary: str, report: Report) -> None:
    """costly templates, in a house of 5,000 entities"""
    with tempfile.TemporaryDirectory() as name, serving(free_port()) as home:
        folder, daemons = Path(name), list[Daemon]()
        broker, connection = Broker(folder / "broker"), section(folder,
                                                                f"http://127.0.0.1:{home.port}")

        def start(config: str) -> Daemon:
            daemons.append(Daemon(folder / str(len(daemons)), config, program=Path(binary)))
            return daemons[-1]

        home.set_at_once({"light.hall": "on",
                          **{f"sensor.room_{n:04}_temperature": 20 for n in range(5000)}})
        try:
            measure_waits(start, broker, connection, report)
            plain = burst_ms(start, broker, "")
            report.at_most("3,000 messages under a spark: CPU, ms", burst_ms(
                start, broker, "row2 = {{ dev.values() | map(attribute='w') | sum | spark('1h') }}"
            ), 5 * plain + 100, f"5 times {plain:.0f} without it, plus 100")
            pages = (connection + "[screen a]\nrow1 = {{ states('light.hall') }}\n"
                     "[screen b]\npriority = hidden\nrow1 = {{ states.sensor | count }}\n")
            plain = changes_ms(start(pages), home)
            report.at_most("15 changes that four loops do not read: CPU, ms", changes_ms(start(
                pages + "".join(f"[screen s{n}]\npriority = low\nrows = {LOOP}\n" for n in range(4))
            ), home), 3 * plain + 20, f"3 times {plain:.0f} without them, plus 20")
        finally:
            for daemon in daemons:
                daemon.kill()
            broker.stop()
