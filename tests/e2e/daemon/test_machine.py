"""`sys` and disk(), beside the programs that people would check them with."""

import os
import re
from pathlib import Path

import pytest

from harness import LCDMUXD, SANITIZERS, run, wait_for
from skipping_clock import SkippingClock

WIDE = "[display]\nsize = 40x4\n"


def page(*expressions):
    return WIDE + "[screen a]\n" + "".join(
        f"row{number} = {{{{ {text} }}}}\n" for number, text in enumerate(expressions, 1))


def previewed(tmp_path, *expressions, wrapper=()):
    (tmp_path / "c").write_text(page(*expressions))
    result = run(*wrapper, LCDMUXD, "-c", tmp_path / "c", "--preview")
    assert result.returncode == 0, result.stderr
    return [row.strip("| ") for row in result.stdout.splitlines()[1:len(expressions) + 1]]


def unshared(script, *kinds):
    if run("unshare", "--mount", *kinds, "true").returncode:
        pytest.skip("it needs namespaces of its own")
    return "unshare", "--mount", *kinds, "sh", "-ec", f'{script}\nexec "$@"', "sh"


def beside(daemon, script):
    """Runs it among the daemon's mounts."""
    result = run("nsenter", "--mount", "-t", daemon.process.pid, "sh", "-ec", script)
    assert result.returncode == 0, result.stderr
    return result.stdout


def wait_rows_skipping(daemon, clock, *rows):
    def shown():
        clock.skip(5)
        return daemon.rows()[:len(rows)] == list(rows)

    wait_for(shown, daemon.rows)


def why(daemon):
    return "\n".join(daemon.do("why a"))


def test_the_memory_is_that_of_free(tmp_path):
    meminfo = tmp_path / "meminfo"
    meminfo.write_text(Path("/proc/meminfo").read_text())
    still = unshared(f"mount --bind {meminfo} /proc/meminfo")
    total, used = run(*still, "free", "--bytes").stdout.splitlines()[1].split()[1:3]
    assert previewed(tmp_path, "sys.memory_total", "sys.memory_used", wrapper=still) == [
        total, used]


def test_the_cpu_counts_what_changed_and_never_claims_a_first_rate(start_daemon, tmp_path):
    stat, clock = tmp_path / "stat", SkippingClock(tmp_path)
    os.mkfifo(stat)
    daemon = start_daemon(page("sys.cpu | default(0)"), env=clock.env,
                          wrapper=unshared(f"mount --bind {stat} /proc/stat"))
    stat.write_text("cpu  9000 0 0 1000 0 0 0 0 0 0\n")
    assert daemon.rows()[0] == "--" and "being measured" in why(daemon)
    wait_for(lambda: "/proc/stat" not in run("ls", "-l", f"/proc/{daemon.process.pid}/fd").stdout)
    # Of 200 ticks, 100 are idle and 30 wait for a disk. A guest's are among the user's.
    stat.write_text("cpu  9030 10 15 1100 30 5 5 5 20 0\n")
    daemon.wait_rows("35")


def test_the_traffic_is_that_of_the_default_routes_interface(tmp_path):
    setup = ("ip link add eth0 type veth peer name far; ip link set far up; ip link set eth0 up\n"
             "ip address add 10.9.0.1/24 dev eth0\n"
             "until ip link show eth0 | grep -q 'state UP'; do sleep 0.01; done\n")
    route = ("ip route add default via 10.9.0.254\n"
             "ip neighbour add 10.9.0.254 lladdr 02:00:00:00:00:01 dev eth0\n"
             "(while printf %01000d >/dev/udp/10.9.0.254/9; do sleep 0.01; done) >&- 2>&- &")
    fields = "sys.interface", "sys.net_out > 1000", "sys.net_in < sys.net_out"
    assert previewed(tmp_path, *fields, wrapper=unshared(setup, "--net")) == ["--"] * 3
    sending = f"{setup}bash -c '{route}'"
    assert previewed(tmp_path, *fields, wrapper=unshared(sending, "--net", "--pid", "--fork")) == [
        "eth0", "True", "True"]


def test_the_supply_and_the_fan_come_and_go(start_daemon, tmp_path):
    if not os.path.isdir("/sys/class"):
        pytest.skip("it needs sysfs")
    clock, classes = SkippingClock(tmp_path), tmp_path / "class"
    classes.mkdir()
    daemon = start_daemon(page("sys.undervoltage", "sys.fan", "sys.cpu_temp"), env=clock.env,
                          wrapper=unshared(f"mount --bind {classes} /sys/class"))
    wait_for(lambda: re.search("(?s)rpi_volt.*no fan.*no thermal zone", why(daemon)))
    for name, text in {"0/name": "ina3221", "0/in0_lcrit_alarm": 1, "1/name": "rpi_volt",
                       "1/in0_lcrit_alarm": 0, "2/name": "pwmfan", "2/fan1_input": 3120}.items():
        (path := classes / f"hwmon/hwmon{name}").parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{text}\n")
    wait_rows_skipping(daemon, clock, "False", "3120")
    (classes / "hwmon/hwmon1/in0_lcrit_alarm").write_text("1\n")
    (classes / "hwmon/hwmon2/fan1_input").unlink()
    wait_rows_skipping(daemon, clock, "True", "--")


def test_a_disk_is_as_in_df_and_missing_while_it_is_not_mounted(start_daemon, tmp_path):
    clock, usb = SkippingClock(tmp_path), tmp_path / "usb"
    usb.mkdir()
    daemon = start_daemon(
        page(*(f"disk('{usb}').{field}" for field in ("percent", "used", "free", "total"))),
        env=clock.env, wrapper=unshared(f"mount --bind {usb} {usb}"))
    wait_for(lambda: "nothing is mounted there" in why(daemon))
    df = beside(daemon, f"mount -t tmpfs -o size=7m none {usb}; head -c 1M /dev/zero >{usb}/f; "
                f"df -B1 --output=pcent,used,avail,size {usb}")
    wait_rows_skipping(daemon, clock, *df.splitlines()[1].replace("%", "").split())
    wait_for(lambda: beside(daemon, f"umount {usb} && echo done || true"))
    wait_rows_skipping(daemon, clock, *["--"] * 4)


def test_only_mount_points_are_disks(tmp_path):
    total = run("df", "-B1", "--output=size", "/").stdout.split()[1]
    assert previewed(tmp_path, "disk('/').total", "disk('/etc')", "disk('/proc')",
                     "disk('.')") == [total, "--", "--", "--"]


def test_a_dead_disk_holds_up_nothing(start_daemon, tmp_path):
    """A FUSE mount whose server never answers blocks as a dead network disk does."""
    if not os.access("/dev/fuse", os.W_OK):
        pytest.skip("it needs FUSE")
    clock, dead = SkippingClock(tmp_path), tmp_path / "dead"
    dead.mkdir()
    mount = ("exec 7<>/dev/fuse; mount -i -t fuse -o fd=7,rootmode=40000,user_id=0,group_id=0 "
             f"none {dead}")
    daemon = start_daemon(page(f"disk('{dead}').free", "disk('/').total > 0"), env=clock.env,
                          wrapper=unshared(mount))
    daemon.wait_rows("--", "True")
    for _ in range(20):
        clock.skip(30)
        daemon.rows()
    wait_for(lambda: "does not answer" in why(daemon))
    assert len(os.listdir(f"/proc/{daemon.process.pid}/task")) <= 4
    daemon.stop()


def test_a_loop_over_paths_meets_the_limit(start_daemon):
    daemon = start_daemon(WIDE + "[screen a]\nrow1 = {% for n in range(500) %}"
                          "{{ disk('/' ~ n).free }}{% endfor %}\n")
    wait_for(lambda: "limit of 16 disks" in why(daemon))


def test_paths_that_are_no_longer_read_give_way(start_daemon, tmp_path):
    """The editor previews each path that someone types on the way to the right one."""
    clock = SkippingClock(tmp_path)
    daemon = start_daemon(page("disk(var.path).total > 0"), env=clock.env)
    for n in range(16):
        daemon.do(f"var path /{n}")
        wait_for(lambda: "nothing is mounted" in why(daemon))
    daemon.do("var path /")
    clock.skip(11)
    daemon.wait_rows("True")


@pytest.mark.skipif("thread" in SANITIZERS, reason="it counts threads, and TSan adds its own")
def test_nothing_is_read_once_nothing_needs_it(start_daemon, tmp_path):
    clock, trace = SkippingClock(tmp_path), tmp_path / "trace"
    daemon = start_daemon(env=clock.env, wrapper=("strace", "-Dfo", str(trace), "-etrace=openat"))

    def reads_in_a_round():
        before = trace.read_text().count("/proc/stat")
        clock.skip(10)
        daemon.do("ping", "get")
        wait_for(lambda: len(os.listdir(f"/proc/{daemon.process.pid}/task")) == threads)
        return trace.read_text().count("/proc/stat") - before

    threads = len(os.listdir(f"/proc/{daemon.process.pid}/task"))
    assert reads_in_a_round() == 0
    daemon.do("layout a 1 {{ sys.cpu }}")
    assert all(wait_for(reads_in_a_round) for _ in range(2))
    daemon.do("del a")
    clock.skip(120)
    reads_in_a_round()
    assert [reads_in_a_round() for _ in range(5)] == [0] * 5
    daemon.kill()  # LeakSanitizer cannot run under strace


def test_the_displays_size_follows_a_reload(start_daemon):
    screen = "[screen a]\nrow1 = {{ sys.columns }} {{ sys.rows }} {{ sys.graphic }}\n"
    daemon = start_daemon("[display]\nsize = 16x2\n" + screen)
    daemon.wait_rows("16 2 False")
    assert daemon.reload("[display]\nmodel = ssd1306\n" + screen)
    daemon.wait_rows("21 8 True")
