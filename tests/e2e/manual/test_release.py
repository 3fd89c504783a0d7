"""What was written against the last release keeps working. That release is built from git."""

import fcntl
import json
import re
import subprocess

import pytest

from harness import LCDMUX, LCDMUXD, ROOT, run, wait_for

RELEASE = "04972fd"

# Each is typed after `lcdmux`, in this order. Mistakes belong here too: scripts read exit codes.
SESSION = """
ping
set news 1 Küche 21°C, Łódź 4°C
set news 2 {{ 1 + 1 }} %n
get
get pixels
var t 21.54
layout news 3 {{ var.t | round(1) }}{{ fill }}{{ var.t | bar(0, 40, 8) }}
layout news 4 {{ var.none }} {{ var.t | int | right(4) }}
screen news dwell=1h priority=high
get
get pixels
set other all one
when other var.t > 30
hold other
get
resume
del other
say id=door for=1h color=red The door is open
get
dismiss door
backlight off
power off
get
power on
backlight auto
clear news
get
del nothing
set news 99 x
layout news 1 {{ broken
screen news dwell=soon
sya Hello
"""


@pytest.fixture(scope="module")
def release():
    """The release's files, with its programs in build/."""
    if run("git", "-C", ROOT, "cat-file", "-e", RELEASE).returncode:
        pytest.skip(f"this copy of the source has no history back to {RELEASE}")
    folder = ROOT / "build" / f"release-{RELEASE}"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:  # tests run side by side
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "built").exists():
            subprocess.run(f"git -C '{ROOT}' archive {RELEASE} | tar -x && "
                           "cmake -B build -G Ninja -DCMAKE_BUILD_TYPE=None -DBUILD_TESTING=OFF && "
                           "cmake --build build && touch built", shell=True, cwd=folder, check=True)
    return folder


def preview(program, config, messages):
    result = run(program, "-c", config, "--preview", "--messages", messages,
                 "--at", "2026-12-24T18:30")
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_its_examples_give_the_same_pictures(release):
    examples = sorted(release.glob("etc/examples/*.conf"))
    assert len(examples) == 7
    for example in examples:
        inputs = example, example.with_suffix(".messages")
        assert preview(LCDMUXD, *inputs) == preview(release / "build/daemon/lcdmuxd", *inputs)


def test_its_keys_and_flags_are_still_known(release):
    def listed(program):
        keys = {(section, key, value if "(default shown)" in comment else None)
                for section, body in re.findall(r"(?ms)^\[(\w+).*?\n(.*?)(?=^\[|\Z)",
                                                run(program, "--help-config").stdout)
                for comment, key, value in re.findall(r"(?m)^(#.*)\n;?(\w+) = (.*)", body)}
        return keys | set(re.findall(r"--[a-z-]+", run(program, "--help").stdout))

    old = listed(release / "build/daemon/lcdmuxd")
    assert {("display", "heal", "30s"), "--check"} <= old and old - listed(LCDMUXD) == set()


def converse(client, daemon):
    results = [run(client, "-H", f"127.0.0.1:{daemon.port}", *line.split())
               for line in SESSION.strip().splitlines()]
    return [(result.args[3:], result.returncode, result.stdout) for result in results]


def test_either_client_gets_the_same_from_either_daemon(release, start_daemon):
    old_client, old_daemon = release / "build/client/lcdmux", release / "build/daemon/lcdmuxd"
    config = "[screen idle]\nrow1 = Idle\n"
    wanted = converse(old_client, start_daemon(config, program=old_daemon))
    assert {status for _, status, _ in wanted} > {0}
    assert converse(old_client, start_daemon(config)) == wanted
    assert converse(LCDMUX, start_daemon(config)) == wanted
    assert converse(LCDMUX, start_daemon(config, program=old_daemon)) == wanted


def test_its_reports_keep_their_members(release, start_daemon, broker):
    def members(base, **options):
        spy = broker.spy(f"{base}/state")
        daemon = start_daemon(broker.section(base), **options)
        daemon.do("set a 1 x")
        broker.sync(base)
        reports = daemon.status(), daemon.screens()["a"], json.loads(spy.wait_last(f"{base}/state"))
        return {(n, key, type(value)) for n, report in enumerate(reports)
                for key, value in report.items()}

    assert members("old", program=release / "build/daemon/lcdmuxd") - members("new") == set()


def test_an_upgrade_keeps_what_it_stored(release, start_daemon, broker):
    daemon = start_daemon(broker.section() + "[server]\nstate_file = state\n"
                          "[source room]\ntopic = room\nmerge = yes\n",
                          program=release / "build/daemon/lcdmuxd")
    broker.sync()
    broker.publish("room", '{"t": 18, "h": 40}')
    broker.publish("room", '{"t": 21}', retain=True)
    broker.sync()
    daemon.do("var total 12345", "set home 1 Küche", "layout home 2 {{ var.total }}",
              "layout home 3 {{ room.t }} {{ room.h }}", "screen home keep=yes dwell=7s",
              "backlight off", "say id=leak for=forever Water")
    daemon.stop()
    assert json.loads((daemon.folder / "state").read_text())["version"] == 1

    daemon.program = LCDMUXD
    daemon.start()
    broker.sync()
    daemon.wait_rows("Water")
    daemon.do("dismiss leak")
    daemon.wait_rows("Küche", "12345", "21 40")
    wait_for(lambda: daemon.status()["backlight"] == "off", daemon.status)
