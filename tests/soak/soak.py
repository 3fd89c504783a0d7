"""One daemon under mixed traffic, while all that it depends on keeps failing and changing."""

from __future__ import annotations

import contextlib
import http.client
import json
import os
import random
import re
import sys
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import paho.mqtt.publish as paho

import stand_in
from bus import Bus
from harness import PATIENCE, Broker, Daemon, Link, free_port, wait_for
from oled_glass import OLEDS, as_glass
from daemon_on_bus import display_section, wait_glass

WORDS = ["Küche", "żółć", "Привет", "21.5°C", "🔔", "{{ 1/0 }}", "%n", "ガラス", "a long title"]
LINES = [
    "set s{n} {row} {text}", "layout s{n} {row} {{{{ t.v{n} | spark('1m') }}}}{{{{ var.v{n} }}}}",
    "layout s{n} 1 {{{{ t.v{n} | big }}}}", "layout s{n} 1 {{{{ broken", "var v{n} {text}",
    "screen s{n} ttl=20s dwell=300ms keep={row_is_one}", "when s{n} t.v{n} > 30", "del s{n}",
    "say id=m{n} for=100ms ttl=1s bar={n} {text}", "dismiss all", "next", "show s{n}", "get pixels",
    "list json", "status", "help", "backlight auto", "{text}", "why s{n}", "brightness {n}",
    "layout s{n} 1 {{{{ states('sensor.e{n}', with_unit=true) }}}}",
    "layout s{n} all {{% for s in states.sensor %}}{{{{ s.state }}}}{{% endfor %}}",
    "layout s{n} 1 {{{{ item('sensor.e{n}') }}}}", "screen s{n} font={font}",
    "layout s{n} 1 {{{{ var.v{n} | qr }}}}{{{{ icon('rainy', rows=2) }}}}",
    "layout s{n} 2 {{{{ forecast('weather.home')[0].temperature }}}}", "show items",
    "menu", "key cw", "key cw", "key up", "key enter", "key enter", "key back", "do heat {n}",
]
PAGES = """
[source saved{n}]
topic = sensor/+
each = yes
[screen saved{n}]
dwell = 300ms
row1 = {{{{ saved{n} | length }}}}{{{{ fill }}}}{{{{ states('sensor.e{n}') }}}}
"""
CONFIG = """
[server]
state_file = state
remote_actions = yes
[source t]
topic = sensor/+
merge = yes
stale = 5s
[source extra{n}]
topic = sensor/{n}
[source remote]
template = {{{{ states('sensor.e{n}') }}}}
[source counter]
file = counter
every = 1s
[source page]
url = {url}
every = 1s
[screen items]
items = sensor.e1*, counter, page, t.v{n}, sys.cpu, weather.home
font = auto
dwell = 300ms
[screen graph]
items = sensor.e{n}
graph = 10m
dwell = 300ms
[action lamp]
label = Lamp{{{{ fill }}}}{{{{ states('light.hall') }}}}
call = light.toggle
data = {{"entity_id": "light.hall"}}
confirm = yes
[action heat]
value = t.v1
range = 0, 30, 0.5
publish = heat/set
payload = {{{{ value }}}}
[action alive]
every = 1s
publish = alive
[menu main]
items = lamp, more
[menu more]
items = heat, alive
[screen page{n}]
row1 = {{{{ extra{n}.v1 | bar(0, 100) }}}}
"""
LAST_PAGES = """
[source saved]
topic = sensor/0
[screen last]
priority = hidden
row1 = MQTT {{ t.last }}
row2 = TCP {{ var.last }}
row3 = Entity {{ states('sensor.last') }}
row4 = Saved {{ saved.last }}
"""


class Soak:
    def __init__(self, folder: Path, module: str, home: stand_in.StandIn) -> None:
        self.bus = Bus(module, 400 if module in OLEDS else 100)
        self.broker = Broker(folder / "broker")
        self.home, self.lcdproc_port, self.web_port = home, free_port(), free_port()
        self.home_section = stand_in.section(folder, f"http://127.0.0.1:{home.port}")
        home.set("light.hall", "off")
        home.set("weather.home", "rainy", {"temperature": 9})
        self.daemon = Daemon(folder / "daemon", self.config(0), env=self.bus.env)
        self.broker_lock = threading.Lock()  # the publisher would wait for ever on a dead one
        self.over = threading.Event()
        self.counts: Counter[str] = Counter()  # each key belongs to one thread
        self.samples: list[tuple[int, int]] = []

    def config(self, variant: int) -> str:
        return (display_section(self.bus, "heal = 2s") + self.broker.section() + self.home_section
                + f"[lcdproc]\nlisten = 127.0.0.1:{self.lcdproc_port}\n"
                + f"[web]\nlisten = 127.0.0.1:{self.web_port}\nedit = yes\n"
                + CONFIG.format(n=variant, url=f"http://127.0.0.1:{self.home.port}/"))

    def tcp(self, chance: random.Random) -> None:
        with self.daemon.connect() as link:
            if chance.random() < 0.3:
                link.ask("watch")
            lines = [chance.choice(LINES).format(
                n=chance.randrange(40), row=chance.randint(1, 6), text=some_text(chance),
                font=chance.choice(["auto", "small", "medium", "large", "huge"]),
                row_is_one=int(chance.random() < 0.1)) for _ in range(chance.randint(1, 200))]
            link.send("".join(f"{line}\n" for line in lines) + "quit\n")
            closings = re.findall(rb"(?m)^(?:ok$|error )", link.input.read())
        self.counts["TCP commands"] += len(lines) + 1
        self.counts["TCP replies lost"] += abs(len(lines) + 1 - len(closings))

    def lcdproc(self, chance: random.Random) -> None:
        lines = ["screen_add a", "widget_add a text string", "widget_add a bar hbar"] + [
            chance.choice([f'widget_set a text 1 1 "{some_text(chance)}"', "nonsense",
                           f"widget_set a bar 1 2 {chance.randrange(100)}",
                           "screen_set a -priority " + chance.choice(["info", "foreground"])])
            for _ in range(chance.randint(1, 100))]
        with Link(self.lcdproc_port) as link:
            link.ask("hello")
            link.send("".join(f"{line}\n" for line in lines))
            self.over.wait(chance.random() / 4)
            link.send("noop\n")
            replies = [line for line in iter(link.line, "noop complete")
                       if not re.match("listen|ignore", line or sys.exit("LCDproc closed"))]
        self.counts["LCDproc commands"] += len(lines)
        self.counts["LCDproc replies lost"] += abs(len(lines) - len(replies))

    def mqtt(self, chance: random.Random) -> None:
        def message() -> tuple[str, str]:
            n = chance.randrange(40)
            return chance.choice([
                (f"sensor/{n % 4}", json.dumps({f"v{n}": chance.uniform(0, 100)})),
                (f"lcd/var/v{n}", some_text(chance)), (f"lcd/screen/s{n}/2", some_text(chance)),
                (f"lcd/screen/s{n}", ""), ("lcd/say/m0", '{"text": "Hi", "for": 0.1}'),
                ("lcd/cmd", "next\nget"), ("lcd/power/set", "sideways")])

        with contextlib.suppress(OSError), self.broker_lock:
            paho.multiple([message() for _ in range(100)], "127.0.0.1", self.broker.port)

    def entities(self, chance: random.Random) -> None:
        for _ in range(10):
            entity = f"sensor.e{chance.randrange(40)}"
            if chance.random() < 0.1:
                self.home.remove(entity)
            else:
                self.home.set(entity, chance.choice([chance.random(), "unavailable", *WORDS]),
                              {"unit_of_measurement": chance.choice(WORDS)})
            self.counts["entity changes"] += 1

    def polled(self, chance: random.Random) -> None:
        self.home.set_list("weather.home", [{"temperature": chance.randrange(30)}] * 7, "daily")
        (self.daemon.folder / "counter").write_text(chance.choice(["1", "2.5", "", *WORDS]))
        self.counts["forecasts and files"] += 1

    def save(self, pages: str) -> int:
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.web_port,
                                                           PATIENCE)) as connection:
            connection.request("PUT", "/v1/pages", pages.encode())
            return connection.getresponse().status

    def pages(self, chance: random.Random) -> None:
        mistake = chance.choice(["", "", "rwo2 = x\n", "[action a]\npublish = x\n"])
        status = self.save(PAGES.format(n=chance.randrange(40)) + mistake)
        assert status // 100 == (4 if mistake else 2), status
        self.counts["faulty saves" if mistake else "saves"] += 1

    def upset(self, chance: random.Random) -> None:
        kind = chance.choice(["broker restarts", "reloads", "faulty reloads", "bus faults",
                              "silent disturbances", "Home Assistant restarts",
                              "malformed messages"])
        self.counts[kind] += 1
        if kind == "broker restarts":
            with self.broker_lock:
                self.broker.stop()
                self.broker.start()
            self.over.wait(10 * chance.random())
        elif kind == "Home Assistant restarts":
            self.home.stop()
            self.over.wait(2 * chance.random())
            self.home.start()
        elif kind == "malformed messages":
            self.home.send_raw(chance.choice(['{"id": SUBSCRIPTION, "type": "event", "event": 1}',
                                              '{"id": ', "[" * 1000]))
        elif kind == "reloads":
            assert self.daemon.reload(self.config(chance.randrange(4)))
        elif kind == "faulty reloads":
            assert not self.daemon.reload(self.config(0) + "rwo3 = x\n")
        elif kind == "bus faults":
            fault = chance.choice(["missing", "unplugged", "hung"])
            setattr(self.bus, fault, True)
            self.over.wait(2 * chance.random())
            setattr(self.bus, fault, False)
        else:
            self.bus.disturb(chance.randrange(1000))

    def descriptors(self) -> int:
        return len(os.listdir(f"/proc/{self.daemon.process.pid}/fd"))

    def sample(self, _chance: random.Random) -> None:
        status = Path(f"/proc/{self.daemon.process.pid}/status").read_text()
        self.samples.append((int(re.findall(r"RssAnon:\s+(\d+)", status)[0]), self.descriptors()))

    def repeat(self, action: Callable[[random.Random], None], pause: float) -> None:
        chance = random.Random(action.__name__)
        try:
            while not self.over.wait(pause):
                action(chance)
        finally:
            self.over.set()

    def run(self, seconds: float) -> None:
        with ThreadPoolExecutor(8) as pool:
            tasks = [pool.submit(self.repeat, action, pause) for action, pause in [
                (self.tcp, 0.03), (self.lcdproc, 0.03), (self.mqtt, 0.1), (self.upset, 1.5),
                (self.entities, 0.1), (self.pages, 1), (self.polled, 0.5),
                (self.sample, 0.25)]]
            self.over.wait(seconds)
            self.over.set()
        for task in tasks:
            task.result()

    def settle(self) -> None:
        """Ends with a picture for which the bus and every input must work."""
        assert self.save(LAST_PAGES) // 100 == 2
        assert self.daemon.reload(self.config(0))  # closes the menu
        self.broker.sync()
        self.broker.publish("sensor/0", '{"last": "done"}')
        self.home.set("sensor.last", "done")
        self.daemon.do("dismiss all", "brightness auto", "var last done", "hold last")
        rows = "MQTT done", "TCP done", "Entity done", "Saved done"
        self.daemon.wait_rows(*rows)
        if self.bus.module in OLEDS:  # whose picture shifts now and then
            wait_for(lambda: bool(as_glass(self.daemon.do("get pixels")) == self.bus.lcd.text()))
        else:
            wait_glass(self.bus, *rows)


def some_text(chance: random.Random) -> str:
    return " ".join(chance.choices(WORDS, k=chance.randint(1, 8)))
