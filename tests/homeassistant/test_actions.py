"""What becomes of calls in the real Home Assistant, and what the daemon counts for them."""

import json
import signal
from pathlib import Path

import pytest

from actions_harness import REMOTE, outcome, settled
from harness import wait_for
from skipping_clock import SkippingClock

pytestmark = pytest.mark.xdist_group("actions")
SHARED_YAML = """
input_boolean:
  door:
  release:
script:
  slow:
    sequence:
      - wait_template: "{{ is_state('input_boolean.release', 'on') }}"
template:
  - light:
      - {name: Gone, availability: "{{ false }}", turn_on: [], turn_off: []}
"""


@pytest.fixture
def start_calling(start_daemon, shared_house):
    def start(service, data=None, **options):
        daemon = start_daemon(
            f"{shared_house.section}keepalive = 1h\n{REMOTE}[display]\nsize = 16x2\n"
            f"scroll_step = 10s\n[action it]\ncall = {service}\ndata = {json.dumps(data or {})}\n"
            "[menu main]\nitems = it\n", **options)
        wait_for(lambda: daemon.status()["homeassistant"] == "connected", lambda: daemon.log)
        return daemon

    return start


@pytest.mark.parametrize("service, data, glass, words", [
    ("light.toggle", {"entity_id": "light.bed_lihgt"}, "light.bed_lihgt:",
     'did you mean "light.bed_light"?'),
    ("light.toggle", {"target": {"entity_id": "light.gone"}}, "light.gone: it i", "unavailable"),
    ("switch.toggle", {"entity_id": "light.bed_light"}, "light.bed_light:", "skips it"),
    ("homeassistant.reload_core_config", {}, "Unauthorized; th", "an administrator's token"),
    ("climate.set_temperature", {"entity_id": "climate.heatpump", "temperature": 39},
     "Provided tempera", "Validation error: Provided temperature 39.0 is not valid"),
    ("script.gone", {}, "Service script.g", "Home Assistant refused script.gone"),
])
def test_what_was_not_done_has_its_reason(start_calling, shared_house, service, data, glass, words):
    before = shared_house.state("light.bed_light")
    daemon = start_calling(service, data)
    if "did you mean" in words:
        daemon.wait_log(words)
    daemon.do("key enter", "key enter")
    done, failed, problem = settled(daemon)
    assert (done, failed, daemon.rows()[0]) == (0, 1, glass) and words in problem
    assert shared_house.state("light.bed_light") == before


@pytest.mark.parametrize("entities", ["Light.Kitchen_Lights, light.gone",
                                      ["light.absent", "light.{{ 'kitchen' }}_lights"]])
def test_one_entity_that_is_there_is_enough(start_calling, shared_house, entities):
    before = shared_house.state("light.kitchen_lights")
    assert outcome(start_calling("light.toggle", {"entity_id": entities}), "it") == "done"
    assert shared_house.state("light.kitchen_lights") != before


def test_an_unavailable_entity_can_be_updated(start_calling):
    daemon = start_calling("homeassistant.update_entity", {"entity_id": "light.gone"})
    assert outcome(daemon, "it") == "done"


def test_a_frozen_house_finds_no_call_when_it_wakes(start_calling, shared_house, tmp_path):
    clock = SkippingClock(tmp_path)
    daemon = start_calling("input_boolean.toggle", {"entity_id": "input_boolean.door"},
                           env=clock.env)
    shared_house.process.send_signal(signal.SIGSTOP)
    try:
        wait_for(lambda: ") T " in Path(f"/proc/{shared_house.process.pid}/stat").read_text())
        daemon.do("do it")
        clock.skip(13)
        assert "no answer came" in settled(daemon)[2]
    finally:
        shared_house.process.send_signal(signal.SIGCONT)
    assert outcome(daemon, "it") == "done"
    assert shared_house.state("input_boolean.door") == "on"  # toggled once, not twice


def test_a_script_is_done_when_it_ends(start_calling, shared_house, tmp_path):
    clock = SkippingClock(tmp_path)
    daemon = start_calling("script.slow", env=clock.env)
    daemon.do("do it")
    shared_house.wait_state("script.slow", "on")
    clock.skip(20)
    assert daemon.status()["actions_pending"] == 1
    shared_house.call("input_boolean.turn_on", entity_id="input_boolean.release")
    assert settled(daemon) == (1, 0, "")
