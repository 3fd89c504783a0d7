"""A large Home Assistant, of which a page uses little."""

from __future__ import annotations

import random
import tempfile
import time
from pathlib import Path

from peers import ask, free_port, run_lcdmuxd
from report import Report
from stand_in import StandIn, section, serving

ENTITIES, CHANGES_A_SECOND, SECONDS = 5000, 50, 20
DOMAINS = ["sensor", "sensor", "binary_sensor", "sensor", "light"]
IDS = [f"{DOMAINS[n % len(DOMAINS)]}.room_{n // 50}_device_{n}" for n in range(ENTITIES)]
USED = IDS[::ENTITIES // 10]

FIRST = "[screen page]\nrow1 = <{{ states('%s') }}>\n" % USED[0]
TEN = FIRST + "row2 = {{ %s }}\n" % " + ".join(f"states('{entity}') | int" for entity in USED)
LIST = "{% for s in states.sensor if s.state == '-7' %}{{ s.name }}{% else %}None{% endfor %}\n"
UNSEEN = FIRST + "".join(f"[screen s{n}]\npriority = low\nrows = {LIST}" for n in range(10))
SUBSCRIBED = FIRST + "[screen all]\npriority = hidden\nrow1 = {{ states.sensor | count }}\n"
SHOWING = FIRST.replace("row1", "rows").rstrip() + LIST


def furnish(home: StandIn, entities: list[str]) -> None:
    for entity in entities:
        home.set(entity, 0, {"state_class": "measurement", "unit_of_measurement": "W",
                             "device_class": "power", "icon": "mdi:flash",
                             "friendly_name": entity.partition(".")[2].replace("_", " ")})
        home.set_sensor_options(entity, suggested_display_precision=1)


def cost(binary: str, entities: list[str], page: str) -> tuple[float, float]:
    """Returns milliseconds of CPU and KiB. One change in ten is to an entity of USED, and those
    come at the same moments whatever else there is."""
    dice, existing = random.Random(1), set(entities)
    with tempfile.TemporaryDirectory() as folder, serving(free_port()) as home:
        furnish(home, entities)
        config = section(Path(folder), f"http://127.0.0.1:{home.port}") + page
        with run_lcdmuxd(binary, config) as daemon, daemon.connect() as link:
            def await_first(state: object) -> None:
                deadline = time.monotonic() + 60
                while f"<{state}>" not in ask(link, "get"):
                    if time.monotonic() > deadline:
                        raise TimeoutError(f"the state {state} did not arrive")
                    time.sleep(0.2)

            await_first(0)
            before = daemon.cpu_ms()
            for n in range(CHANGES_A_SECOND * SECONDS):
                if (entity := dice.choice(IDS if n % 10 else USED)) in existing:
                    home.set(entity, n)
                time.sleep(1 / CHANGES_A_SECOND)
            cpu = daemon.cpu_ms() - before
            home.set(USED[0], -1)
            await_first(-1)
            return cpu, daemon.private_kib()


def entities(binary: str, report: Report) -> None:
    """5,000 entities of Home Assistant's stand-in, with 50 changes a second for 20 seconds"""
    alone, among = cost(binary, USED, TEN), cost(binary, IDS, TEN)
    report.figure("a page's ten, with no others: CPU, ms", alone[0])
    report.at_most("the same among 5,000: CPU, ms", among[0], 1.2 * alone[0], "1.2 times that")
    report.figure("a page's ten, with no others: private memory, KiB", alone[1])
    report.at_most("the same among 5,000: private memory, KiB", among[1], alone[1] + 300,
                   "300 more")


def loops(binary: str, report: Report) -> None:
    """pages that loop over the 3,000 sensors of that house"""
    plain = cost(binary, IDS, SUBSCRIBED)[0]
    report.at_most("ten that are not showing: CPU, ms", cost(binary, IDS, UNSEEN)[0], 2 * plain,
                   f"twice the {plain:.0f} of only following those sensors")
    cpu, memory = cost(binary, IDS, SHOWING)
    report.at_most("one that is showing: % of a core", cpu / SECONDS / 10, 1)
    report.at_most("one that is showing: private memory, KiB", memory, 16 * 1024)
