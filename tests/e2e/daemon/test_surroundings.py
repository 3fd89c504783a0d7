"""What changes around a running daemon: the time zone, the networks, and the names in use."""

import os
import shutil

import pytest

from harness import LCDMUXD, free_port, run, wait_for
from lcdproc_harness import greeted, lcdproc_section
from skipping_clock import SkippingClock


def test_the_clock_follows_a_new_time_zone(start_daemon, tmp_path):
    if not os.path.exists("/etc/localtime") or run("unshare", "--mount", "true").returncode:
        pytest.skip("it needs a mount namespace, for an /etc/localtime of its own")
    zone, clock = tmp_path / "zone", SkippingClock(tmp_path)
    shutil.copyfile("/usr/share/zoneinfo/Etc/UTC", zone)
    os.utime(zone, (0, 0))  # libc goes by the time of the file
    clock.env.pop("TZ", None)
    page = "[screen a]\nrow1 = {{ now().strftime('%Z') }}\n"
    daemon = start_daemon(page, env=clock.env, wrapper=(
        "unshare", "--mount", "sh", "-c", f'mount --bind {zone} /etc/localtime && exec "$@"', "sh"))
    with daemon.connect() as watcher:
        watcher.ask("watch")
        while "UTC" not in watcher.line():
            pass
        shutil.copyfile("/usr/share/zoneinfo/Asia/Tokyo", zone)
        clock.skip(60)
        daemon.do("ping")  # wakes it, as the end of the minute would have
        while "JST" not in watcher.line():
            pass


TWO_LANS = ["address add 10.9.0.1/24 dev eth0", "address add 192.168.1.20/24 dev wlan0"]
BY_ETH, BY_WLAN = "route add default via 10.9.0.254", "route add default via 192.168.1.1"
LINK_LOCAL = "address add 169.254.7.7/16 dev eth0"


@pytest.mark.parametrize("commands, address", [
    (TWO_LANS, "10.9.0.1"),
    ([*TWO_LANS, BY_WLAN], "192.168.1.20"),
    ([*TWO_LANS, f"{BY_ETH} metric 700", f"{BY_WLAN} metric 600"], "192.168.1.20"),
    ([*TWO_LANS, BY_ETH, f"{BY_WLAN} metric 600", "link set eth0-peer down"], "192.168.1.20"),
    ([*TWO_LANS, f"{BY_ETH} table 51820", "rule add table 51820",
      "route add 0.0.0.0/1 via 10.9.0.254", BY_WLAN], "192.168.1.20"),
    ([*TWO_LANS, "address add 10.8.0.1/24 dev eth0 label eth0:1",
      "route add default via 10.8.0.254"], "10.8.0.1"),
    ([*TWO_LANS, "address add 10.9.0.2/24 dev eth0", f"{BY_ETH} src 10.9.0.2"], "10.9.0.2"),
    ([*TWO_LANS, *(f"route add 10.7.{n}.0/24 dev eth0 table 7" for n in range(250)), BY_WLAN],
     "192.168.1.20"),
    ([LINK_LOCAL, "address add 192.168.4.1/24 dev wlan0"], "192.168.4.1"),
    ([LINK_LOCAL, TWO_LANS[1], "route add default dev eth0"], "192.168.1.20"),
    ([LINK_LOCAL], "169.254.7.7"),
    (["address add 172.17.0.1/16 dev br-lan", TWO_LANS[1]], "192.168.1.20"),
    ([*TWO_LANS, "address add 10.6.0.1/24 dev br-lan", "route add default via 10.6.0.254"],
     "10.6.0.1"),
    (["address add fd00:1::1/64 dev eth0 nodad", "address add fd00:2::1/64 dev wlan0 nodad",
      "route add default via fd00:2::2"], "fd00:2::1"),
    ([], "--"),
])
def test_sys_ip_is_the_address_that_people_reach(tmp_path, commands, address):
    if run("unshare", "--net", "ip", "link", "add", "type", "veth").returncode:
        pytest.skip("it needs a network namespace with veth pairs")
    links = [line for name in ("br-lan", "eth0", "wlan0") for line in (
        f"link add {name} type veth peer name {name}-peer", f"link set {name}-peer up",
        f"link set {name} up")]
    (tmp_path / "c").write_text("[screen a]\nrow1 = {{ sys.ip }}\n")
    script = 'ip -batch - && exec "$@"'

    def shown():
        result = run("unshare", "--net", "sh", "-c", script, "sh", LCDMUXD, "-c", tmp_path / "c",
                     "--preview", input="\n".join([*links, *commands, ""]))
        assert result.returncode == 0, result.stderr
        return result.stdout.splitlines()[1].strip("| ")

    wait_for(lambda: shown() == address, shown)  # the kernel updates a link's state lazily


def test_a_reload_takes_the_name_of_an_lcdproc_screen_and_both_stay(start_daemon):
    port = free_port()
    daemon = start_daemon(lcdproc_section(port))
    with greeted(port) as client:
        client.show("load", "Guest")
        [name] = wait_for(daemon.screens)
        assert daemon.reload(lcdproc_section(port) + f"[screen {name}]\nrow1 = Configured\n")
        [renamed] = set(daemon.screens()) - {name}
        daemon.do(f"hold {name}")
        daemon.wait_rows("Configured")
        client.do("widget_set load text 1 1 Still")
        daemon.do(f"hold {renamed}")
        daemon.wait_rows("Still")
