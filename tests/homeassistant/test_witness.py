"""Given one stream of changes, the daemon and the official client end with the same states."""

import itertools
import json
import random
import subprocess
from datetime import datetime

import pytest

from harness import BUILD, PATIENCE, run, wait_for
from stand_in import TOKEN

WITNESS = ["node", BUILD / "witness/witness.js"]
IDS = [f"{domain}.thing_{n}" for domain in ("light", "sensor", "sensor_x") for n in range(8)]
STATES = ["on", "off", "unavailable", "unknown", "21.50", "007", "-3", "Żółć ☕", 'a "b" \\ {{ 1 }}']
VALUES = [*STATES, 0, 2.5, -7, True, False, None, [], {}, [1, "}]", None], {"a": {"b": [1]}}]

# The daemon tells all that it holds, in the call of a service.
DUMP = "[server]\nremote_actions = yes\n[action dump]\ncall = notify.send_message\ndata = " + (
    json.dumps({"message": """{% for s in states %}{{ [
        s.entity_id,
        s.state if has_value(s.entity_id) else 'unknown' if s.state == 'unknown' else 'unavailable',
        s.attributes, s.last_changed.timestamp(), s.last_updated.timestamp()
        ] | to_json }},{% endfor %}"""})
) + "\n[screen mark]\nrow1 = {{ states('witness.mark') }}\n"


def change_something(home, dice, when):
    entity = dice.choice(IDS)
    old = home.states.get(entity)
    attributes = {name: value for name, value in (old.attributes if old else {}).items()
                  if dice.random() < 0.8}
    for _ in range(dice.randrange(3)):
        attributes[dice.choice("abcdeé")] = dice.choice(VALUES)
    if dice.random() < 0.1:
        home.remove(entity)
    else:
        home.set(entity, old.state if old and dice.random() < 0.4 else dice.choice(STATES),
                 attributes, when)


def held_by_daemon(daemon, home):
    calls = len(home.asked("call_service"))
    daemon.do("do dump")
    [call] = wait_for(lambda: home.asked("call_service")[calls:])
    return {entity: rest for entity, *rest
            in json.loads(f"[{call['service_data']['message'].rstrip(',')}]")}


def held_by_witness(witness):
    def seconds(text):
        return datetime.fromisoformat(text).timestamp()

    return {entity: [held["state"], held["attributes"], seconds(held["last_changed"]),
                     seconds(held["last_updated"])]
            for entity, held in json.loads(witness.stdout.readline()).items()}


@pytest.mark.parametrize("seed", range(3))
def test_both_end_with_the_same_states(start_daemon, home, seed):
    dice, clock = random.Random(seed), itertools.count(1.7e9)
    home.states.clear()
    home.coalesces = seed == 1
    home.set("witness.mark", "start", when=next(clock))
    daemon = start_daemon(home.section + DUMP)
    with subprocess.Popen(["timeout", str(3 * PATIENCE), *WITNESS, home.url, TOKEN],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as witness:
        assert list(held_by_witness(witness)) == ["witness.mark"]
        daemon.wait_rows("start")
        for mark in range(8):
            if mark == 5:
                home.drop_connections()
            for _ in range(60):
                change_something(home, dice, next(clock))
            home.set("witness.mark", mark, when=next(clock))
            daemon.wait_rows(str(mark))
            truth = {entity: [state.state, state.attributes, state.changed, state.updated]
                     for entity, state in home.states.items()}
            assert held_by_daemon(daemon, home) == held_by_witness(witness) == truth
            assert len(truth) > 10
    assert daemon.status()["homeassistant_connects"] == 2


def test_the_official_client_understands_the_refusal_of_a_token(home):
    assert run(*WITNESS, home.url, "wrong").stdout == "invalid auth\n"
