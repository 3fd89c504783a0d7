"""What the daemon asks Home Assistant for, and what it makes of changes that cannot be sent."""

import random

import pytest

from harness import wait_for
from stand_in import Entry
from stand_in_fixtures import page

UNSENDABLE = {"sim": 89014103211118510720}
LIGHTS = "{% for s in states.light %}{{ s.object_id }}{{ s.state }}{% endfor %}"


@pytest.mark.parametrize("allowed, row, ids, globs", [
    ("", "{{ states.light | count }}{{ states('sensor.power') }}", ["sensor.power"], ["light.*"]),
    ("entities = light.h*, sensor.*", "{{ states.light | count }}", [], ["light.h*"]),
    ("entities = *.hall, *all", "{{ states.light | count }}", [], ["light.hall", "*all"]),
    ("entities = light.*", "{{ states | count }}", [], ["light.*"]),
])
def test_a_loop_asks_for_no_more_than_it_may_read(start_daemon, home, allowed, row, ids, globs):
    daemon = start_daemon(f"{home.section}{allowed}\n{page(row)}")
    wait_for(lambda: daemon.rows()[0].startswith("1"), daemon.rows)
    for command in ("subscribe_entities", "config/entity_registry/list_for_display"):
        assert [each["include"] for each in home.asked(command)] == [
            {"entities": ids, "entity_globs": globs}]


def test_a_server_that_refuses_the_filter_is_asked_for_all(start_daemon, home):
    home.refuses_include = True
    daemon = start_daemon(home.section + page(
        "{% for s in states.sensor %}{{ s.state_with_unit }};{% endfor %}"))
    daemon.wait_rows("4.5 °C;230 W;")
    assert daemon.status()["homeassistant_connects"] == 1 and "retrying" not in daemon.log


def test_recovery_mode_counts_as_away(start_daemon, home):
    daemon = start_daemon(home.section + page(LIGHTS, "{{ sys.homeassistant }}"))
    daemon.wait_rows("hallon", "True")
    home.stop()
    home.recovery_mode = True
    home.remove("light.hall")
    home.start()
    daemon.wait_log("it is in recovery mode")
    assert daemon.rows()[:2] == ["hallon", "False"]
    home.recovery_mode = False
    daemon.wait_rows("", "True")


@pytest.mark.parametrize("seed", range(4))
def test_the_page_follows_every_state_whatever_cannot_be_sent(start_daemon, home, seed):
    dice, lights = random.Random(seed), [f"light.{name}" for name in "abcde"]
    home.remove("light.hall")
    home.registry.update({light: Entry() for light in lights})
    daemon = start_daemon(home.section + page(LIGHTS, "{{ sys.homeassistant }}"))
    daemon.wait_rows("", "True")
    for _ in range(3):
        for _ in range(12):
            light = dice.choice(lights)
            if dice.random() < 0.15:
                home.remove(light)
            else:
                home.set(light, dice.randrange(10), dice.choice([None, None, {}, UNSENDABLE]))
        daemon.wait_rows("".join(f"{light[-1]}{home.states[light].state}"
                                 for light in lights if light in home.states), "True")
    assert daemon.status()["homeassistant_connects"] == 1


def test_lost_changes_bring_snapshots_at_a_limited_rate(start_daemon, home):
    daemon = start_daemon(home.section + page(LIGHTS))
    daemon.wait_rows("hallon")
    for count in range(200):
        home.set("light.hall", count, {"sim": 2 ** 70 + count})
    daemon.wait_rows("hall199")
    assert len(home.asked("subscribe_entities")) < 10


def test_ids_past_the_limit_of_a_templates_output_are_still_suggested(start_daemon, home):
    home.set_at_once({f"sensor.{'long_' * 40}{n}": 1 for n in range(1400)})
    daemon = start_daemon(home.section + page("{{ states('light.hal') }}"))
    daemon.wait_log('did you mean "light.hall"')
    assert len(home.asked("get_states")) == 1
