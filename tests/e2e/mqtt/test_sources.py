"""Sources on a real broker: `each`, `value_template`, `topic`, and what goes wrong with values."""

import json

from harness import wait_for

DEVICES = '''
[source devices]
topic = z/+
each = yes
merge = yes

[screen low]
rows = """
  {{ devices | length }} devices
  {% for name, d in devices.items() if d.battery < 20 %}
  {{ name }} {{ d.battery }}%
  {% endfor %}
  """
'''


def listening(start_daemon, broker, config):
    daemon = start_daemon(broker.section() + config)
    broker.sync()
    return daemon


def test_each_keeps_an_entry_for_a_topic_across_a_reload_and_a_restart(start_daemon, broker):
    config = "[server]\nstate_file = state\n" + DEVICES
    broker.publish("z/Hall", '{"battery": 50}', retain=True)
    daemon = listening(start_daemon, broker, config)
    for name, battery in (("Shed", 5), ("Attic", 12), ("Hall", 19), ("Porch", 80)):
        broker.publish(f"z/{name}", json.dumps({"battery": battery}))
    broker.publish("z/Shed", '{"contact": true}')
    daemon.wait_rows("4 devices", "Attic 12%", "Hall 19%", "Shed 5%")
    broker.publish("z/Attic", "")
    rows = ["3 devices", "Hall 19%", "Shed 5%", ""]
    daemon.wait_rows(*rows)

    assert daemon.reload(broker.section() + config + "[source all]\ntopic = z/#\n")
    broker.sync()
    assert daemon.rows() == rows
    daemon.stop()
    daemon.start()
    broker.sync()
    assert daemon.rows() == rows


def test_a_key_joins_what_the_wildcards_matched(start_daemon, broker):
    daemon = listening(start_daemon, broker, "[source s]\ntopic = home/+/sensor/#\neach = yes\n"
                       "[screen a]\nrow1 = {{ s['hall/door/front'] }} {{ s.shed }}\n")
    broker.publish("home/hall/sensor/door/front", "open")
    broker.publish("home/shed/sensor", "shut")
    daemon.wait_rows("open shut")


def test_value_template_and_match_see_the_topic(start_daemon, broker):
    daemon = listening(start_daemon, broker, """
[source power]
topic = tele/+/SENSOR
match = topic != 'tele/test/SENSOR'
value_template = {{ topic.split('/')[1] }} {{ value_json.ENERGY.Power * 2 }}
[screen a]
row1 = {{ power }}
""")
    broker.publish("tele/plug/SENSOR", '{"ENERGY": {"Power": 21}}')
    broker.publish("tele/test/SENSOR", '{"ENERGY": {"Power": 1}}')
    broker.sync()
    assert daemon.rows()[0] == "plug 42"
    broker.publish("tele/plug/SENSOR", '{"Time": 1}')
    daemon.wait_rows("--")
    assert "value_template read a missing value" in "\n".join(daemon.do("why power"))


def test_a_full_source_does_not_hinder_another_on_its_topic(start_daemon, broker):
    daemon = listening(start_daemon, broker, "[source all]\ntopic = dev/#\nmerge = yes\n"
                       "[source kitchen]\ntopic = dev/kitchen\n"
                       "[screen a]\nrow1 = {{ kitchen.t }} {{ all.t }}\n")
    broker.publish("dev/big", json.dumps({"big": "x" * 262_000}))
    broker.publish("dev/kitchen", json.dumps({"t": 21, "more": "y" * 1000}))
    daemon.wait_rows("21 --")
    assert "would pass the limit" in "\n".join(daemon.do("why all"))


def test_a_long_device_list_is_read(start_daemon, broker):
    daemon = listening(start_daemon, broker, "[source list]\ntopic = z/bridge/devices\n"
                       "[screen a]\nrow1 = {{ list | length }} {{ list[-1].name }}\n")
    devices = [{"name": f"d{n}", "exposes": [{"property": "x" * 30}] * 70} for n in range(100)]
    assert len(json.dumps(devices)) > 324_000
    broker.publish("z/bridge/devices", json.dumps(devices))
    daemon.wait_rows("100 d99")


def test_broken_json_after_good_is_logged_once_and_explained(start_daemon, broker):
    daemon = listening(start_daemon, broker, "[source x]\ntopic = room/+\n"
                       "[screen a]\nrow1 = {{ x.name }}\n")
    for payload in ('{"name":"a"}', '{"name":"a",}', '{"name":"b",}'):
        broker.publish("room/hall", payload)
    broker.sync()
    wait_for(lambda: "not JSON" in daemon.log, lambda: daemon.log)
    (line,) = [line for line in daemon.log.splitlines() if "not JSON" in line]
    for words in (line, "\n".join(daemon.do("why a"))):
        assert "room/hall" in words and "column 13" in words
