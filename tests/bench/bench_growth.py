"""What ten times the input costs, as one large piece and as many small ones."""

from __future__ import annotations

import itertools
import json
import os
import random
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from bench_mqtt import await_online, broker_on, mqtt_section, publication, publisher
from peers import Server, ask, free_port, run_lcdmuxd
from report import Report

ROUNDS, FRESH_ROUNDS, SECONDS = 7, 3, 5
MOST_GROWTH = 12  # ten, and room for caches that the larger input outgrows
MOST_GROWTH_OF_MERGE = 11
PING, PONG = b"\xc0\0", b"\xd0\0"
CONFIG = """
[source plain]
topic = plain
[source merged]
topic = merged
merge = yes
[source devices]
topic = devices/+
each = yes
"""
LOOPING_PAGE = """
[screen batteries]
row1 = {% set ns = namespace(low=0) %}{% for d in devices.values() if d.battery < 20 %}\
{% set ns.low = ns.low + 1 %}{% endfor %}{{ ns.low }} of {{ devices | length }} low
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

# The same, for many small messages: the topic and payload of each, by its number.
STREAMS: dict[str, tuple[int, str, str]] = {
    "messages to one source": (10_000, "plain", '{"value":#}'),
    "messages with a new field to merge": (10_000, "merged", '{"field#":#}'),
    "messages with a new inner field to merge": (10_000, "merged", '{"a":{"field#":#}}'),
    "messages with a new entry": (10_000, "devices/#", '{"battery":#,"contact":true}'),
    "messages with a new variable": (1000, "bench/one/var/v#", "#"),
}


def stream(count: int, topic: str, payload: str) -> bytes:
    """In an order that is neither the best nor the worst for what keeps them sorted."""
    numbers = map(str, random.Random(1).sample(range(count), count))
    return b"".join(publication(topic.replace("#", n), payload.replace("#", n)) for n in numbers)


@contextmanager
def subscriber(binary: str, config: str) -> Iterator[Callable[[bytes], float]]:
    """Gives a way to publish, which returns the milliseconds of CPU until a marker that follows
    the messages is on the panel."""
    port, markers = free_port(), (f"<{n}>" for n in itertools.count())
    with ExitStack() as stack:
        broker = stack.enter_context(broker_on(port))
        daemon = stack.enter_context(run_lcdmuxd(binary, mqtt_section(port, "one") + config))
        out, link = stack.enter_context(publisher(broker)), stack.enter_context(daemon.connect())
        await_online(broker, 1)

        def publish(packets: bytes) -> float:
            marker, before = next(markers), daemon.cpu_ms()
            # Else the cost is that of waking up, as often as the scheduler happens to allow.
            os.kill(daemon.pid, signal.SIGSTOP)
            out.sendall(packets + publication(COMMANDS, f"say id=marker priority=alert {marker}"))
            out.sendall(PING)
            while not out.recv(64).endswith(PONG):
                pass
            os.kill(daemon.pid, signal.SIGCONT)
            time.sleep(0.12)  # asking costs CPU too
            while marker not in ask(link, "get"):
                time.sleep(0.12)
            spent = daemon.cpu_ms() - before
            ask(link, "dismiss all")
            return spent

        yield publish
        if json.loads(ask(link, "status json")[2:-3])["refused"]:
            raise ValueError("some of the input was refused")


def cost_of_one(binary: str, topic: str, payload: str) -> float:
    with subscriber(binary, CONFIG) as publish:
        return min(publish(publication(topic, payload)) for _ in range(ROUNDS))


def cost_of_stream(binary: str, packets: bytes) -> float:
    """Each round has a daemon of its own, to which every field and entry is new."""
    def once() -> float:
        with subscriber(binary, CONFIG) as publish:
            return publish(packets)

    return min(once() for _ in range(FRESH_ROUNDS))


def cost_of_widgets(binary: str, count: int) -> float:
    port = free_port()
    lines = "screen_add s\n" + each("widget_add s w# string\nwidget_set s w# 1 1 #", count)
    lines += each("widget_del s w#", count) + "screen_del s\nnoop\n"
    samples = []
    with run_lcdmuxd(binary, f"[lcdproc]\nlisten = 127.0.0.1:{port}\n") as daemon, \
            Server(daemon.pid, port).connect() as link:
        link.sendall(b"hello\n")
        for _ in range(ROUNDS):
            before, replies = daemon.cpu_ms(), b""
            link.sendall(lines.encode())
            while b"noop complete" not in replies:
                replies += link.recv(65536)
            samples.append(daemon.cpu_ms() - before)
            if b"huh?" in replies:
                raise ValueError("a widget was refused")
    return min(samples)


def cost_of_faulty_reload(binary: str, count: int) -> float:
    """Every source has a new name, and every row still has the old one."""
    screens = "".join(f"[screen p{n}]\n" * (n % 4 == 0) + f"row{n % 4 + 1} = {{{{ room_{n} }}}}\n"
                      for n in range(count))
    good = each("[source room_#]\ntopic = room/#", count) + screens
    samples = []
    with run_lcdmuxd(binary, good) as daemon, daemon.connect() as link:
        path = Path(Path(f"/proc/{daemon.pid}/cmdline").read_text().split("\0")[-2])
        path.write_text(path.read_text().replace("[source room_", "[source rooms_"))
        for _ in range(ROUNDS):
            before = daemon.cpu_ms()
            os.kill(daemon.pid, signal.SIGHUP)
            time.sleep(0.05)
            ask(link, "ping")
            samples.append(daemon.cpu_ms() - before)
    return min(samples)


def cost_of_entries(binary: str, count: int) -> float:
    """Each entry is updated once a second, while a page that loops over all of them is shown."""
    updates = [publication(f"devices/d{n}", f'{{"battery":{(n + second) % 100}}}')
               for second in range(SECONDS) for n in range(count)]
    port, burst = free_port(), count // 10
    with broker_on(port) as broker, publisher(broker) as out, \
            run_lcdmuxd(binary, mqtt_section(port, "one") + CONFIG + LOOPING_PAGE) as daemon, \
            daemon.connect() as link:
        await_online(broker, 1)
        before = daemon.cpu_ms()
        for start in range(0, len(updates), burst):
            out.sendall(b"".join(updates[start:start + burst]))
            time.sleep(0.1)
        spent = daemon.cpu_ms() - before
        if f"{count // 5} of {count} low" not in ask(link, "get"):
            raise ValueError(f"the page shows {ask(link, 'get')}")
    return spent


def growth(binary: str, report: Report) -> None:
    """CPU time for an input, as a multiple of that for a tenth of it"""
    def compare(name: str, size: int, cost: Callable[[int], float]) -> None:
        small, large = cost(size // 10), cost(size)
        most = MOST_GROWTH_OF_MERGE if "merge" in name else MOST_GROWTH
        report.at_most(f"{size:,} {name}", large / small, most, f"{large:.1f} ms")

    for name, (size, topic, payload) in INPUTS.items():
        compare(name, size, lambda n: cost_of_one(binary, topic, payload(n)))
    for name, (size, topic, pattern) in STREAMS.items():
        compare(name, size, lambda n: cost_of_stream(binary, stream(n, topic, pattern)))
    compare("LCDproc widgets", 1000, lambda n: cost_of_widgets(binary, n))
    compare("renamed sources in a faulty reload", 1000, lambda n: cost_of_faulty_reload(binary, n))
    compare("entries under a page that loops", 1000, lambda n: cost_of_entries(binary, n))
