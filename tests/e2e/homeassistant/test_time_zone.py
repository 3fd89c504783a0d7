"""`timezone` under [display]."""

import pytest

from harness import LCDMUXD, run, wait_for
from stand_in_fixtures import page

ZONE = page("{{ sys.homeassistant }} {{ now().strftime('%z') }}")
FOLLOW = "[display]\ntimezone = homeassistant\n"
INDIA = {"TZ": "Asia/Kolkata"}


def problem(daemon):
    return daemon.status().get("homeassistant_time_zone", "")


def test_the_zone_is_the_machines_a_named_one_or_home_assistants(start_daemon, home):
    daemon = start_daemon(home.section + ZONE, env=INDIA)
    daemon.wait_rows("True +0530")
    assert "add timezone = homeassistant" in problem(daemon) and problem(daemon) in daemon.log
    for setting, offset in (("Asia/Tokyo", "+0900"), ("homeassistant", "+0000")):
        assert daemon.reload(f"[display]\ntimezone = {setting}\n" + home.section + ZONE)
        daemon.wait_rows(f"True {offset}")
        assert not problem(daemon)
    home.configure(time_zone="Asia/Kathmandu")
    daemon.wait_rows("True +0545")
    assert daemon.reload(home.section + ZONE)
    daemon.wait_rows("True +0530")
    home.configure(time_zone="Asia/Colombo")
    wait_for(lambda: not problem(daemon), "a zone with the same offset to pass")


def test_the_zone_outlasts_a_power_cut(start_daemon, home, tmp_path):
    state = tmp_path / "state"
    home.configure(time_zone="Asia/Tokyo")
    home.stop()
    daemon = start_daemon(f"[server]\nstate_file = {state}\n" + FOLLOW + home.section + ZONE,
                          env=INDIA)
    daemon.wait_rows("False +0530")
    assert "has not named its time zone" in problem(daemon)
    home.start()
    wait_for(lambda: state.exists() and "Asia/Tokyo" in state.read_text())
    daemon.kill()
    home.stop()
    daemon.start()
    assert daemon.rows()[0] == "False +0900"


def test_only_the_name_of_a_zone_is_taken_or_repeated(start_daemon, home):
    daemon = start_daemon(FOLLOW + home.section + ZONE, env=INDIA)
    for name in ("Asia" + "/" * 95 + "Tokyo; mistake", "../zoneinfo/Japan", "Asia/Tokyo\nmistake",
                 "/Asia/Tokyo", "Asia", "leapseconds", "Mars/Olympus", "", 7):
        home.configure(time_zone="UTC")
        daemon.wait_rows("True +0000")
        home.configure(time_zone=name)
        daemon.wait_rows("True +0530")
        assert "so times show in" in problem(daemon)
    assert "lacks Home Assistant's time zone Mars/Olympus" in daemon.log
    assert "mistake" not in daemon.log and "Tokyo" not in daemon.log


@pytest.mark.parametrize("name, status, words", [
    ("Europe/Berln", 1, "has no time zone"), ("homeassistant", 0, "Home Assistant is off")])
def test_a_zone_that_cannot_be_had_is_pointed_out(tmp_path, name, status, words):
    (tmp_path / "c").write_text(f"[display]\ntimezone = {name}\n")
    result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert bool(result.returncode) == status and words in result.stdout + result.stderr
