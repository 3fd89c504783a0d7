"""The history of an entity's state starts full."""

import time

import pytest

from harness import wait_for
from skipping_clock import SkippingClock
from stand_in_fixtures import page

HOUR = 3600


def summary(expression, window="24h"):
    return (f"{{% set all = {expression} | history('{window}') %}}"
            "{{ all | count }} {{ all | min }} {{ all | max }}")


def record(home, entity, *states, attributes=None):
    """Each state is a pair: how many hours ago it began, and what it was."""
    for hours, state in states:
        home.set(entity, state, attributes, when=time.time() - hours * HOUR)


def test_a_state_starts_full_also_with_arithmetic_and_nothing_else_does(start_daemon, home):
    record(home, "sensor.tank", (30, 1000), (20, 8000), (12.1, "unavailable"), (6.1, 3000))
    daemon = start_daemon(home.section + page(
        summary("states('sensor.tank')"), summary("(states.sensor.tank.state | float(0) / 1000)"),
        summary("(states('sensor.tank') | float + now().year * 0)"),
        summary("states('sensor.tank')", "1h")))
    # The six hours without a value cover 29 or 30 spans.
    wait_for(lambda: daemon.rows() in ([f"{count} 1000 8000", f"{count} 1 8", "1 3000 3000",
                                        "120 3000 3000"] for count in (90, 91)), daemon.rows)
    daemon.stop()


def test_the_least_value_is_not_claimed_before_the_past_has_come(start_daemon, home):
    record(home, "sensor.tank", (30, 5), (1, 6))
    home.lags = True
    daemon = start_daemon(home.section + page("{{ states('sensor.tank') }}",
                                              "{{ states('sensor.tank') | history('1d') | min }}"))
    wait_for(lambda: home.held)
    home.silent = True
    home.catch_up()
    daemon.wait_rows("6", "--")
    assert "has not sent its past yet" in daemon.do("why page")[1]
    home.silent = False
    home.drop_connections()
    daemon.wait_rows("6", "5")


def test_a_recorder_that_never_answers_is_given_up(start_daemon, home, tmp_path):
    clock = SkippingClock(tmp_path)
    record(home, "sensor.tank", (30, 5), (1, 6))
    home.lags = True
    daemon = start_daemon(home.section + "keepalive = 1h\n" + page(
        "{{ states('sensor.tank') }}", "{{ states('sensor.tank') | history('1d') | min }}"),
        env=clock.env)
    wait_for(lambda: home.held)
    home.silent = True
    home.catch_up()
    daemon.wait_rows("6", "--")
    clock.skip(61)
    daemon.wait_rows("6", "6")


def test_a_long_window_takes_means_and_then_the_newest_states(start_daemon, home):
    record(home, "sensor.grid", (200, 1), (0.5, 9), attributes={"state_class": "measurement"})
    start = (time.time() - 171 * HOUR) * 1000
    home.extras.means["sensor.grid"] = [
        {"start": start + n * HOUR * 1000, "end": start + (n + 1) * HOUR * 1000, "mean": 4.0}
        for n in range(171)]
    start_daemon(home.section + page(summary("states('sensor.grid')", "7d"))).wait_rows("120 4 9")
    assert len(home.asked("history/history_during_period")) <= 1


def test_an_outage_is_filled_in(start_daemon, home, tmp_path):
    clock = SkippingClock(tmp_path)
    record(home, "sensor.tank", (30, 5))
    daemon = start_daemon(home.section + page(summary("states('sensor.tank')")), env=clock.env)
    daemon.wait_rows("120 5 5")
    home.stop()
    wait_for(lambda: daemon.status()["homeassistant"] == "offline")
    clock.skip(301)
    daemon.wait_rows("119 5 5")
    record(home, "sensor.tank", (-2, 7), (-4, 6))
    clock.skip(6 * HOUR)
    home.start()
    daemon.wait_rows("120 5 7")


@pytest.mark.parametrize("fault", ["no recorder", "our clock is behind"])
def test_without_a_past_to_trust_it_starts_empty(start_daemon, home, fault):
    record(home, "sensor.tank", (30, 5), (-48 if "clock" in fault else 1, 6))
    if fault == "no recorder":
        home.unknown_commands.add("history/history_during_period")
    daemon = start_daemon(home.section + page(summary("states('sensor.tank')"),
                                              "{{ states('light.hall') }}"))
    daemon.wait_rows("1 6 6", "on")
    home.set("light.hall", "off")
    daemon.wait_rows("1 6 6", "off")
    assert len(home.asked("history/history_during_period")) == (fault == "no recorder")
