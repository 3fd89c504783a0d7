"""What ten times the input costs, up to just below each limit."""

from __future__ import annotations

import json
import time
from collections.abc import Callable
from contextlib import ExitStack

from bench_mqtt import await_online, broker_on, mqtt_section, publication, publisher
from peers import ask, free_port, run_lcdmuxd
from report import Report

ROUNDS = 7
MOST_GROWTH = 15  # ten, and room for caches that the larger input outgrows
CONFIG = """
[source plain]
topic = plain
[source merged]
topic = merged
merge = yes
"""


def each(line: str, count: int) -> str:
    return "".join(line.replace("#", str(n)) + "\n" for n in range(count))


def fields(count: int) -> str:
    return json.dumps({f"field{n}": n for n in range(count)})


# The large size, and the topic and payload for a size. Commands take the same path from MQTT as
# from TCP, so one channel serves for all.
COMMANDS = "bench/one/cmd"
INPUTS: dict[str, tuple[int, str, Callable[[int], str]]] = {
    "bytes of a line": (8000, COMMANDS, lambda n: each(f"var a {'x' * n}", 30)),
    "characters of a row": (1000, COMMANDS, lambda n: each(f"set a 1 {'ż' * n}\nget", 30)),
    "words of a message": (300, COMMANDS, lambda n: each(f"say id=a {'ab ' * n}\nget", 30)),
    "terms of a template": (100, COMMANDS,
                            lambda n: each(f"layout a 1 {'{{1+1}}' * n}\nget", 30)),
    "lines": (20_000, COMMANDS, lambda n: each("var a #", n)),
    "screens": (250, COMMANDS, lambda n: each("set s# 1 x", n) + "list\n" + each("del s#", n)),
    "variables": (1000, COMMANDS, lambda n: each("var v# 1", n) + each("var v#", n)),
    "waiting messages": (60, COMMANDS, lambda n: (each("say #", n) + "dismiss all\n") * 30),
    "fields of a payload": (10_000, "plain", fields),
    "fields of a merged payload": (10_000, "merged", fields),
    "items of a list": (30_000, "plain", lambda n: json.dumps(list(range(n)))),
    "bytes of a text payload": (250_000, "plain", lambda n: "é" * (n // 2)),
}


def cost(binary: str, topic: str, payload: str) -> float:
    """Milliseconds of CPU, at best, until a marker that follows the payload is on the panel."""
    port = free_port()
    with ExitStack() as stack:
        broker = stack.enter_context(broker_on(port))
        daemon = stack.enter_context(run_lcdmuxd(binary, mqtt_section(port, "one") + CONFIG))
        out, link = stack.enter_context(publisher(broker)), stack.enter_context(daemon.connect())
        await_online(broker, 1)
        samples = []
        for marker in (f"<{n}>" for n in range(ROUNDS)):
            before = daemon.cpu_ms()
            out.sendall(publication(topic, payload) + publication(
                COMMANDS, f"say id=marker priority=alert {marker}"))
            time.sleep(0.12)  # asking costs CPU too
            while marker not in ask(link, "get"):
                time.sleep(0.12)
            samples.append(daemon.cpu_ms() - before)
            ask(link, "dismiss all")
        status = json.loads(ask(link, "status json")[2:-3])
        if status["refused"]:
            raise ValueError(f"the input was refused: {payload[:60]!r}")
    return min(samples)


def growth(binary: str, report: Report) -> None:
    """CPU time for an input, as a multiple of that for a tenth of it"""
    for name, (size, topic, payload) in INPUTS.items():
        small, large = (cost(binary, topic, payload(n)) for n in (size // 10, size))
        report.at_most(f"{size:,} {name}", large / small, MOST_GROWTH, f"{large:.1f} ms")
