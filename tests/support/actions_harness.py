"""A panel with a few actions in a menu, and ways to work it."""

from harness import Broker, Daemon, Spy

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
