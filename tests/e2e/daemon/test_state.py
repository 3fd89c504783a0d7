"""What survives a restart, a crash and a damaged file."""

import json
import os
import time

import pytest

from harness import wait_for
from preload import preloading

CONFIG = "[server]\nstate_file = state\n"


def saved(daemon):
    path = daemon.folder / "state"
    return path.read_text() if path.exists() else ""


def test_kept_screens_and_settings_survive_a_crash(start_daemon):
    daemon = start_daemon(CONFIG)
    daemon.do("set kept 1 Kept", "screen kept keep=yes", "set lost 1 x", "backlight off")
    wait_for(lambda: "Kept" in saved(daemon))
    daemon.kill()
    daemon.start()
    assert list(daemon.screens()) == ["kept"] and daemon.status()["backlight_mode"] == "off"
    daemon.do("del kept")
    wait_for(lambda: "Kept" not in saved(daemon))


def test_values_and_forever_messages_survive_a_clean_stop_once(start_daemon, broker):
    daemon = start_daemon(f"{broker.section()}{CONFIG}[source t]\ntopic = t\n"
                          "[screen a]\nrow1 = {{ t }} {{ var.v }} {{ var.r }}\n")
    broker.sync()
    broker.publish("t", "21.50")
    broker.publish("lcd/var/r", "retained", retain=True)
    broker.sync()
    daemon.do("var v seven", "var r newer", "say for=forever Leak", "say for=1h Passing")
    daemon.stop()
    daemon.start()
    broker.sync()
    assert daemon.rows()[0] == "Leak"
    daemon.do("dismiss")
    assert daemon.rows()[0] == "21.50 seven newer"
    wait_for(lambda: "Leak" not in saved(daemon))


def test_the_default_place_is_the_state_directory(start_daemon, tmp_path):
    start_daemon(env=os.environ | {"STATE_DIRECTORY": str(tmp_path)}).do("power off")
    wait_for((tmp_path / "state").exists)


@pytest.mark.parametrize("changed", ["[server]\nstate_file = other/state\n", ""])
def test_saved_pages_stay_until_the_restart_that_a_new_file_waits_for(start_daemon, changed):
    daemon = start_daemon(CONFIG)
    (daemon.folder / "other").mkdir()
    (daemon.folder / "pages.conf").write_text("[screen hello]\nrow1 = Hello\n")
    for config in (CONFIG, changed, changed):
        assert daemon.reload(config)
        assert list(daemon.screens()) == ["hello"]
    assert "takes effect at the next start" in daemon.log
    daemon.stop()
    daemon.start()
    assert not daemon.screens()


def test_keeping_without_a_file_is_pointed_out(daemon):
    daemon.do("screen a keep=yes")
    assert "set state_file" in daemon.log


def test_it_is_written_only_on_change_and_at_a_bounded_rate(start_daemon, tmp_path):
    calls = tmp_path / "calls"
    daemon = start_daemon(CONFIG, env=preloading("disk_preload", os.environ) | {
        "DISK_LOG": str(calls)})
    for n in range(200):
        daemon.do(f"set other 1 {n}", f"var v {n}", "power on")
    assert not calls.exists()
    started = time.monotonic()
    daemon.do("screen a keep=yes")
    for n in range(1000):
        daemon.do(f"set a 1 value {n}")
    wait_for(lambda: "value 999" in saved(daemon))
    assert calls.read_text().count("rename") <= 1 + (time.monotonic() - started) / 0.9


def test_a_kill_at_any_moment_of_saving_leaves_the_old_state_or_the_new(start_daemon):
    daemon, outcomes = start_daemon(CONFIG), []
    for step in range(1, 7):
        daemon.do("set a 1 Old", "screen a keep=yes")
        wait_for(lambda: "Old" in saved(daemon))
        daemon.kill()
        daemon.env = preloading("disk_preload", os.environ) | {"DISK_KILL_AT": str(step)}
        daemon.start()
        daemon.do("set a 1 New")
        assert daemon.process.wait(20) == -9
        daemon.env = None
        daemon.start()
        outcomes.append(daemon.rows()[0])
    assert outcomes == ["Old"] * 4 + ["New"] * 2
    assert "damaged" not in daemon.log


@pytest.mark.parametrize("content, tag", [('{"version":1,"scre', "damaged"), ("", "damaged"),
                                          ('{"version":3,"future":true}', "newer")])
def test_a_damaged_or_newer_file_is_set_aside(start_daemon, content, tag):
    daemon = start_daemon(CONFIG)
    for number in (1, 2):
        daemon.stop()
        (daemon.folder / "state").write_text(content)
        daemon.start()
        assert f"set aside as {daemon.folder}/state.{tag}-{number}" in daemon.log
    daemon.stop()
    assert [path.read_text() for path in daemon.folder.glob(f"state.{tag}-*")] == [content] * 2
    assert json.loads(saved(daemon))["version"] == 2


def test_a_folder_that_cannot_be_written_is_logged_and_tried_again(start_daemon):
    daemon = start_daemon("[server]\nstate_file = later/state\n")
    daemon.do("power off")
    daemon.wait_log("cannot save")
    (daemon.folder / "later").mkdir()
    daemon.stop()
    assert '"power":"off"' in (daemon.folder / "later/state").read_text()


def test_a_replay_after_a_restart_restores_only_what_was_not_saved(start_daemon, broker):
    daemon = start_daemon(broker.section() + CONFIG)
    broker.sync()
    kept = '{"text": "Old", "keep": true}'
    for topic, payload in [("screen/a", kept), ("screen/a/2", "Old"), ("screen/b", "Plain"),
                           ("screen/c", kept), ("power/set", "OFF"), ("backlight/set", "OFF")]:
        broker.publish(f"lcd/{topic}", payload, retain=True)
    broker.publish("lcd/screen/c", "No longer kept")
    broker.sync()
    daemon.do("set a 1 New", "set a 2 Newer", "power on", "backlight on")
    daemon.stop()
    daemon.start()
    broker.sync()
    daemon.do("show a")
    assert daemon.rows()[:2] == ["New", "Newer"] and daemon.status()["backlight_mode"] == "on"
    assert sorted(daemon.screens()) == ["a", "b", "c"]
