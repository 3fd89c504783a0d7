"""A panel with a few actions in a menu, and ways to work it."""

from harness import Broker, Daemon, Spy, wait_for

REMOTE = "[server]\nremote_actions = yes\n"
ACTIONS = """
[action lamp]
publish = out/lamp
payload = TOGGLE
[action heat]
range = 16, 24, 0.5
publish = out/heat
payload = {{ value }}
[action mode]
options = eco, "a\\ b
publish = out/mode
payload = {"mode": {{ value | to_json }}}
[action note]
publish = out/note
payload = {"note": {{ var.note | to_json }}}
[menu main]
items = lamp, heat, mode, note
"""


def keys(daemon: Daemon, words: str) -> None:
    daemon.do(*(f"key {word}" for word in words.split()))


def sent(broker: Broker, spy: Spy) -> list[tuple[str, str]]:
    """All that the actions have published by now."""
    broker.sync()
    broker.publish("out/end", str(mark := len(spy.heard)))
    spy.wait_last("out/end", lambda payload: payload == str(mark))
    return [heard[:2] for heard in spy.heard if heard.topic != "out/end"]


def settled(daemon: Daemon) -> tuple[int, int, str]:
    """Waits until each action has its outcome. Returns how many are done and have failed, and the
    last problem."""
    wait_for(lambda: not daemon.status()["actions_pending"], "the pending actions")
    status = daemon.status()
    return status["actions_done"], status["actions_failed"], status.get("action_problem", "")


def outcome(daemon: Daemon, action: str) -> str:
    """Runs the action, and returns "done" or its problem."""
    done_before, failed_before, _ = settled(daemon)
    daemon.do(f"do {action}")
    done, failed, problem = settled(daemon)
    assert (done > done_before) != (failed > failed_before)
    return "done" if done > done_before else problem
