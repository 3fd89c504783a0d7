"""Many sources on one daemon, and many daemons on one broker."""

from __future__ import annotations

import contextlib
import json
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from statistics import median

from peers import Server, ask, free_port, run_lcdmuxd, serving
from report import Report

MESSAGES_A_SECOND, SECONDS = 5, 10  # for each source
DAEMONS = 100


def broker_on(port: int) -> contextlib.AbstractContextManager[Server]:
    config = f"listener {port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n"
    config += "max_queued_messages 0\n"  # or it would drop most of a burst
    return serving(["/usr/sbin/mosquitto", "-c"], config, port)


def packet(kind: int, first: str, rest: bytes) -> bytes:
    """Enough of MQTT 3.1.1 to publish. Packets made in advance keep Python out of the figures."""
    body = len(first).to_bytes(2, "big") + first.encode() + rest
    head, length = [kind], len(body)
    while length > 127:
        head.append(length & 127 | 128)
        length >>= 7
    return bytes([*head, length]) + body


def publication(topic: str, payload: str) -> bytes:
    return packet(0x30, topic, payload.encode())


@contextlib.contextmanager
def publisher(broker: Server) -> Iterator[socket.socket]:
    with broker.connect() as link:
        # Level 4, a clean session, no keep-alive and no client id.
        link.sendall(packet(0x10, "MQTT", bytes([4, 2, 0, 0, 0, 0])))
        link.recv(4)
        yield link


def await_online(broker: Server, count: int) -> None:
    subprocess.run(["mosquitto_sub", "-h", "127.0.0.1", "-p", str(broker.port), "-C", str(count),
                    "-t", "bench/+/availability", "-W", "120"], stdout=subprocess.DEVNULL,
                   check=True)


def mqtt_section(port: int, name: str) -> str:
    return f"[mqtt]\nhost = 127.0.0.1\nport = {port}\nbase = bench/{name}\ngroup = everyone\n"


def cost_of_sources(binary: str, count: int) -> tuple[float, float]:
    """Returns milliseconds of CPU and KiB. Every source is on a screen, four to each."""
    port = free_port()
    config = mqtt_section(port, "one")
    for n in range(count):
        config += f"[source s{n}]\ntopic = sensor/{n}\n"
    for n in range(count):
        config += f"[screen p{n}]\n" * (n % 4 == 0) + f"row{n % 4 + 1} = <{{{{ s{n}.value }}}}>\n"
    rounds = [b"".join(publication(f"sensor/{n}", f'{{"value":{value},"battery":97,"unit":"W"}}')
                       for n in range(count)) for value in range(MESSAGES_A_SECOND * SECONDS)]

    with broker_on(port) as broker, run_lcdmuxd(binary, config) as daemon, \
            publisher(broker) as out, daemon.connect() as link:
        await_online(broker, 1)
        ask(link, f"hold p{count - 4}")
        before = daemon.cpu_ms()
        for messages in rounds:
            out.sendall(messages)
            time.sleep(1 / MESSAGES_A_SECOND)
        deadline = time.monotonic() + 60
        while ask(link, "get").count(f"<{len(rounds) - 1}>") < 4:
            if time.monotonic() > deadline:
                raise TimeoutError("the last values did not arrive")
            time.sleep(0.1)
        return daemon.cpu_ms() - before, daemon.private_kib()


def sources(binary: str, report: Report) -> None:
    """100 and 1,000 sources, each with five messages a second for ten seconds"""
    few, many = cost_of_sources(binary, 100), cost_of_sources(binary, 1000)
    for name, small, large in zip(("CPU, ms", "private memory, KiB"), few, many):
        report.figure(f"100 sources: {name}", small)
        report.at_most(f"1,000 sources: {name}", large, 12 * small, "12 times the above")


def time_group_message(out: socket.socket, watchers: list[socket.socket], text: str) -> float:
    start = time.monotonic()
    out.sendall(publication("everyone/say/notice", text))
    for watcher in watchers:
        seen = b""
        while text.encode() not in seen:
            seen += watcher.recv(65536)
    return (time.monotonic() - start) * 1000


def group(binary: str, report: Report) -> None:
    """100 daemons with virtual panels on one broker"""
    port = free_port()
    with contextlib.ExitStack() as stack:
        with broker_on(port) as broker, publisher(broker) as out:
            watchers = []
            for n in range(DAEMONS):
                daemon = stack.enter_context(run_lcdmuxd(binary, mqtt_section(port, str(n))))
                watchers.append(stack.enter_context(daemon.connect()))
                watchers[-1].settimeout(30)
                ask(watchers[-1], "watch")
            await_online(broker, DAEMONS)
            delays = []
            for n in range(21):
                time.sleep(0.3)
                delays.append(time_group_message(out, watchers, f"notice {n}."))
        report.figure("one message until all have drawn it: median, ms", median(delays),
                      f"slowest {max(delays):.2f}")

        with broker_on(port) as broker, publisher(broker) as out:
            start = time.monotonic()
            await_online(broker, DAEMONS)
            report.figure("all back after a broker restart, s", time.monotonic() - start)
            report.figure("the next message, ms", time_group_message(out, watchers, "back again"))


ROOMS, TRICKLE, BURST = 25, 50, 50000  # the second is in messages a second


def zigbee_report(room: int, count: int) -> bytes:
    """180 bytes, as from Zigbee2MQTT."""
    return publication(f"zigbee2mqtt/room{room}", (
        f'{{"battery":{90 + count % 10},"humidity":{40 + count % 17}.25,'
        f'"last_seen":"2026-01-01T12:00:{count % 60:02}+01:00","linkquality":{100 + count % 99},'
        f'"power_outage_count":12,"pressure":1013.25,"state":"ON",'
        f'"temperature":{15 + count % 9}.51,"voltage":3005}}'))


def rooms_config(port: int, warmer_than: int = 30) -> str:
    config = mqtt_section(port, "one") + "[screen shown]\nrow1 = All is well\n"
    for n in range(ROOMS):
        config += (f"[source r{n}]\ntopic = zigbee2mqtt/room{n}\n"
                   f"[screen r{n}]\nwhen = r{n}.temperature > {warmer_than}\n"
                   f"row1 = Room {n}{{{{ fill }}}}{{{{ r{n}.temperature | round(1) }}}}°C\n")
    return config


@contextlib.contextmanager
def mosquitto_sub(broker: Server) -> Iterator[Server]:
    topics = [word for n in range(ROOMS) for word in ("-t", f"zigbee2mqtt/room{n}")]
    with subprocess.Popen(["mosquitto_sub", "-h", "127.0.0.1", "-p", str(broker.port), *topics],
                          stdout=subprocess.DEVNULL) as process:
        try:
            yield Server(process.pid, 0)
        finally:
            process.terminate()


def await_rest(*programs: Server) -> list[float]:
    """Returns their CPU times, once those have all but stopped rising; a broker polls."""
    now = [program.cpu_ms() for program in programs]
    while True:
        time.sleep(0.3)
        before, now = now, [program.cpu_ms() for program in programs]
        if sum(now) - sum(before) < 1:
            return now


def listen(binary: str, report: Report, warmer_than: int, factor: float, bursts: int) -> None:
    port = free_port()
    messages = [zigbee_report(n % ROOMS, n) for n in range(BURST)]

    def trickle() -> None:
        for message in messages[:TRICKLE * SECONDS]:
            out.sendall(message)
            time.sleep(1 / TRICKLE)

    def measure(send: Callable[[], None]) -> tuple[float, float]:
        before = await_rest(daemon, peer)
        send()
        ours, theirs = await_rest(daemon, peer, broker)[:2]
        return ours - before[0], theirs - before[1]

    config = rooms_config(port, warmer_than)
    with broker_on(port) as broker, run_lcdmuxd(binary, config) as daemon, \
            mosquitto_sub(broker) as peer, publisher(broker) as out, daemon.connect() as link:
        await_online(broker, 1)
        ask(link, "hold shown")
        time.sleep(2)  # for discovery
        ours, theirs = measure(trickle)
        report.at_most(f"{TRICKLE} messages a second for {SECONDS} s: CPU, ms", ours,
                       factor * theirs, f"{factor} times mosquitto_sub's {theirs:.2f}")
        if bursts:
            costs = [measure(lambda: out.sendall(b"".join(messages))) for _ in range(bursts)]
            ours, theirs = (median(column) for column in zip(*costs))
            report.at_most(f"a burst of {BURST:,}: median CPU, ms", ours, 1.5 * theirs,
                           f"1.5 times mosquitto_sub's {theirs:.2f}")
        status = json.loads(ask(link, "status json").split("\n")[0].removeprefix("= "))
        if status["mqtt_payloads"] < TRICKLE * SECONDS + bursts * BURST:
            raise RuntimeError("the daemon did not get every message")


def listening(binary: str, report: Report) -> None:
    """25 sources, each on a screen whose `when` is false, beside mosquitto_sub on their topics"""
    listen(binary, report, warmer_than=30, factor=2.5, bursts=5)


def waiting(binary: str, report: Report) -> None:
    """the same with screens that are due, while another is held"""
    listen(binary, report, warmer_than=0, factor=2, bursts=0)
