"""Each limit, just below it and far beyond it, with the daemon's memory capped."""

import json
import re
import socket
import subprocess
import threading
from pathlib import Path

import pytest

from harness import CAP, LCDMUXD, SANITIZERS, Link, run, wait_for

KIB = 1024


@pytest.fixture
def daemon(start_daemon):
    return start_daemon(wrapper=CAP)


def peak_memory(daemon):
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) * KIB


def fill(daemon, line, limit, code="full"):
    """Sends ten times as many lines as the limit, and checks that exactly that many are taken."""
    with daemon.connect() as link:
        replies = [link.ask(line.replace("#", str(n)))[0] for n in range(10 * limit)]
    assert replies[:limit] == ["ok"] * limit
    assert all(reply.startswith(f"error {code}: ") for reply in replies[limit:])
    return replies[-1].replace(",", "")


def test_line_length(daemon):
    with daemon.connect() as link:
        assert link.ask("var v " + "x" * (8 * KIB - 6)) == ["ok"]
        assert "8192 bytes" in link.ask("var v " + "x" * (8 * KIB - 5))[0]
        link.send("x" * 9000)
        assert link.reply()[0].startswith("error too-long")  # before the line has ended
        for _ in range(128):
            link.send(b"x" * KIB * KIB)
        assert link.ask("\nping") == ["ok"]


def test_characters_and_rows(daemon):
    for command in ("say", "set a 1", "layout a 1"):
        assert daemon.ask(f"{command} " + "é" * 1024) == ["ok"]
        assert daemon.ask(f"{command} " + "x\u0301" * 1024) == ["ok"]
        for count in (1025, 8000):
            assert re.match("error too-long: .*1024", daemon.ask(f"{command} " + "x" * count)[0])
    assert daemon.ask('set a all "' + "x\\n" * 32 + '"') == ["ok"]
    for count in (33, 2000):
        assert "32 rows" in daemon.ask('set a all "' + "x\\n" * count + '"')[0]
    assert daemon.screens()["a"]["rows"] == 32


def test_screens(daemon):
    assert "256 screens" in fill(daemon, "set s# 1 x", 256)
    daemon.do("set s0 1 still writable", "del s1", "set another 1 x")


def test_variables(daemon):
    assert "1024" in fill(daemon, "var v# 1", 1024)
    daemon.do("var v0 2", "var v1", "var another 1")


def test_waiting_messages(daemon):
    assert "64 waiting" in fill(daemon, "say id=m# for=1h x", 1 + 64)
    daemon.do("say id=m3 replaced")


def test_histories(daemon):
    daemon.do(*(f"layout s{n // 32} {n % 32 + 1} {{{{ var.v{n} | spark('1h') }}}}"
                for n in range(256)))
    for n in range(1000):
        assert "256" in daemon.ask(f"layout t 1 {{{{ var.w{n} | spark('1h') }}}}")[0]
    daemon.do("del s0", "layout t 1 {{ var.w | spark('1h') }}")


def test_expressions(daemon):
    assert daemon.ask("layout a 1 {{ " + "(" * 30 + "1" + ")" * 30 + " }}") == ["ok"]
    assert "32" in daemon.ask("layout a 1 {{ " + "(" * 500 + "1" + ")" * 500 + " }}")[0]
    grow = " | replace('x', 'xxxxxxxxxx')"
    daemon.do(f"layout a 1 {{{{ 'xxxxxxxx'{grow * 3} | length }}}}",
              f"layout a 2 {{{{ 'x'{grow * 20} | length }}}}")
    assert daemon.rows()[:2] == ["8000", "--"]


@pytest.mark.parametrize("section, limit", [
    ("[source s{}]\ntopic = t\n", 1024), ("[screen s{}]\nrow1 = x\n", 256),
    ("[glyph g{}]\npixels =" + " #...#" * 8 + "\n", 1024), ("[action a{}]\npublish = t\n", 256),
    ("[action a{0}]\npublish = t\n[menu m{0}]\nitems = a{0}\n", 64),
    ("[button b{0}]\ngpio = /dev/gpiochip{0}:1\n", 64),
    ("[encoder e{0}]\ngpio = /dev/gpiochip{0}:1,2\n", 16),
], ids=lambda value: str(value).split()[0].strip("["))
def test_sections(tmp_path, section, limit):
    for count, status in [(limit, 0), (limit + 1, 1), (50 * limit, 1)]:
        (tmp_path / "c").write_text("".join(map(section.format, range(count))))
        result = run(*CAP, LCDMUXD, "--check", "-c", tmp_path / "c")
        assert result.returncode == status and (not status or f"limit of {limit}" in result.stderr)


def test_a_page_and_its_work(daemon):
    loop = "layout a all \"{%% for n in range(%d) %%}{{ n }}\\n{%% endfor %%}\""
    for count, rows in [(1024, 1024), (10240, 1024)]:
        daemon.do(loop % count)
        assert daemon.screens()["a"]["rows"] == rows
    daemon.do("layout a all " + "{% for n in range(1000) %}" * 3 + "{% endfor %}" * 3)
    assert daemon.rows()[0] == "--" and "budget" in "".join(daemon.do("why a"))


@pytest.fixture
def subscriber(start_daemon, broker):
    daemon = start_daemon(broker.section() + "[source s]\ntopic = s\n[source m]\ntopic = m\n"
                          "merge = yes\n[screen a]\nrow1 = {{ s.n }} {{ m.k0 | length }}\n",
                          wrapper=CAP)
    broker.sync()
    return daemon


def refusal(broker, topic, payload):
    """The error that a payload draws, or ""."""
    spy = broker.spy("lcd/error", "lcd/reply")
    broker.publish(topic, payload)
    broker.publish("lcd/cmd", "ping")
    spy.wait_last("lcd/reply", "ok".__eq__)
    errors = "".join(spy.payloads("lcd/error"))
    broker.clients.pop().close()
    return errors


def test_payloads(subscriber, broker):
    assert not refusal(broker, "s", '{"n": 1}'.ljust(2048 * KIB))
    for topic, size in [("s", 2048 * KIB + 1), ("s", 4000 * KIB), ("lcd/cmd", 4000 * KIB)]:
        assert "2 MiB" in refusal(broker, topic, '{"n": 2}'.ljust(size))
    assert not refusal(broker, "s", '{"n": 3, "deep":' + "[" * 31 + "]" * 31 + "}")
    for depth in (32, 100000):
        assert "32" in refusal(broker, "s", '{"n": 4, "deep":' + "[" * depth + "]" * depth + "}")
    assert subscriber.rows()[0] == "3 --"


def test_a_30_mb_payload_never_reaches_the_daemon(subscriber, broker):
    before = peak_memory(subscriber)
    assert not refusal(broker, "s", b"x" * 30_000_000)
    assert peak_memory(subscriber) < before + 2 * KIB * KIB
    assert subscriber.status()["mqtt_connects"] == 1


def test_merged_state(subscriber, broker):
    refusals = [refusal(broker, "m", json.dumps({f"k{n}": "x" * 60 * KIB})) for n in range(10)]
    assert refusals[:4] == [""] * 4 and all("256 KiB" in text for text in refusals[4:])
    assert subscriber.rows()[0] == f"-- {60 * KIB}"


def test_memory_for_all_values(subscriber, broker):
    spy = broker.spy("lcd/error")
    for n in range(640):
        broker.publish(f"lcd/var/v{n}", "x" * 250 * KIB)
        if n % 64 == 63:
            broker.sync()
    first = json.loads(wait_for(lambda: spy.payloads("lcd/error"))[0])
    assert "16 MiB" in first["error"] and first["topic"] == "lcd/var/v65"


def test_a_long_line_in_a_cmd_is_refused_alone(subscriber, broker):
    spy = broker.spy("lcd/reply")
    broker.publish("lcd/cmd", "ping".ljust(8 * KIB) + "\n" + "ping".ljust(80 * KIB) + "\nping")
    first, second, third = spy.wait_last("lcd/reply", lambda reply: "error" in reply).split("\n")
    assert first == third == "ok" and second.startswith("error too-long: ") and "8 KiB" in second


def test_the_replies_to_one_cmd(subscriber, broker):
    assert not refusal(broker, "lcd/cmd", "help\n" * 100)
    assert "256 KiB" in refusal(broker, "lcd/cmd", "help\n" * 50000)


def test_a_new_connection_replaces_the_longest_idle(daemon):
    links = [daemon.connect() for _ in range(256)]
    assert all(link.ask("ping") == ["ok"] for link in [*links, links[0]])
    with daemon.connect() as newcomer:
        assert newcomer.ask("ping") == ["ok"]
    assert links[1].line() is None and links[0].ask("ping") == links[2].ask("ping") == ["ok"]
    for link in links:
        link.close()


@pytest.mark.parametrize("files", [1024, 40])
def test_idle_strangers_lock_nobody_out(start_daemon, files):
    daemon = start_daemon(token="t", wrapper=("prlimit", f"--nofile={files}", *CAP[1:]))
    with daemon.connect() as regular:
        strangers = [Link(daemon.port) for _ in range(700)]
        assert daemon.status()["connections"] <= 256
        assert regular.ask("ping") == ["ok"]
    for link in strangers:
        link.close()


def test_running_out_of_descriptors_does_not_spin(daemon):
    def limit(files):
        assert run("prlimit", "--pid", daemon.process.pid, f"--nofile={files}:").returncode == 0

    def sleeps():
        return "\tS " in Path(f"/proc/{daemon.process.pid}/status").read_text()

    wait_for(lambda: daemon.status()["connections"] == 1)
    limit(3)
    with Link(daemon.port) as link:
        daemon.wait_log("raise the limit on open files")
        wait_for(sleeps, "the daemon to sleep")  # one that spins is always runnable
        limit(256)
        assert link.ask("ping") == ["ok"]


def small_window(daemon):
    """A connection whose own kernel buffer does not grow."""
    link = daemon.connect()
    link.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 64 * KIB)
    return link


def test_a_client_that_does_not_read_is_paused_and_loses_nothing(daemon):
    count, before = 30000, peak_memory(daemon)  # about 45 MB of replies
    with small_window(daemon) as link:
        sender = threading.Thread(target=link.send, args=("help\n" * count,))
        sender.start()
        done = [0]

        def is_paused():
            done.append(daemon.status()["commands"])
            return done[-1] > 100 and done[-1] - done[-2] == 1

        wait_for(is_paused)
        assert done[-1] < count
        sender.join()
        link.socket.shutdown(socket.SHUT_WR)
        assert link.input.read().count(b"\nok\n") == count
    assert SANITIZERS or peak_memory(daemon) < before + 2 * KIB * KIB


def test_a_slow_watcher_skips_frames_and_ends_on_the_last(start_daemon):
    daemon = start_daemon("[display]\nmax_fps = 1000\n", wrapper=CAP)
    with small_window(daemon) as link:
        link.ask("watch")
        link.send("help\n" * 10000)
        wait_for(lambda: (done := daemon.status()["commands"]) > 100
                 and daemon.status()["commands"] == done + 1)
        for n in range(50):
            before = daemon.status()["frames"]
            daemon.do(f"set a 1 step {n}")
            wait_for(lambda: daemon.status()["frames"] > before)
        frames = []
        while not frames or "step 49" not in frames[-1]:
            frames += [line for line in [link.line()] if line.startswith('* frame ["step')]
    assert len(frames) < 50


def test_a_flood_starves_neither_other_clients_nor_the_panel(daemon):
    source = subprocess.Popen(["yes", "layout f 1 {{ var.x | round(1) }}\nnext"],
                              stdout=subprocess.PIPE)
    flood = subprocess.Popen(["nc", "127.0.0.1", str(daemon.port)], stdin=source.stdout,
                             stdout=subprocess.DEVNULL)
    try:
        wait_for(lambda: daemon.status()["commands"] > 5000)
        with daemon.connect() as watcher:
            watcher.ask("watch")
            daemon.do("say Heard")
            while "Heard" not in watcher.line():
                assert flood.poll() is None
    finally:
        for process in (flood, source):
            process.kill()
            process.wait()
        source.stdout.close()


def test_a_long_cmd_starves_nobody_and_is_not_overtaken(start_daemon, broker):
    daemon = start_daemon(broker.section() + "[display]\nmax_fps = 1000\n", wrapper=CAP)
    daemon.do("layout s0 1 x")
    broker.sync()
    spy = broker.spy("lcd/reply")
    # Close to the largest payload, of lines that are costly to parse: many turns on any machine.
    lines = ["say for=forever Midway", *["layout s1 1 " + "{{1+1}}" * 20] * 13_000,
             "dismiss", "hold s0", "set s0 1 Earlier"]
    with daemon.connect() as watcher:
        watcher.ask("watch")
        broker.publish("lcd/cmd", "\n".join(lines))
        broker.publish("lcd/screen/s0/1", "Later")
        broker.publish("lcd/cmd", "get")
        shown = ""
        while "Later" not in shown:
            shown += watcher.line()
    assert "Midway" in shown
    spy.wait_last("lcd/reply", lambda reply: "Later" in reply)
    assert spy.payloads("lcd/reply")[-2].split("\n") == ["ok"] * len(lines)
