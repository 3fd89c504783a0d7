"""What changes around a running daemon: its machine's time zone, and the names that are taken."""

import os
import shutil

import pytest

from harness import free_port, run, wait_for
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
