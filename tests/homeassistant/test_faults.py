"""What the real Home Assistant does that could make the panel say something false."""

import json
import signal

import pytest

from bus import Bus
from harness import free_port, run, wait_for
from stand_in_fixtures import page
from daemon_on_bus import display_section, wait_glass

LONG_NUMBER = "89014103211118510720"  # a SIM card's; it has more than 64 bits
WINDOWS = ("{% for s in states.binary_sensor if s.state == 'on' and 'Attic' in s.name %}"
           "{{ s.name }}{% else %}All shut{% endfor %}")
ODD_ATTRIBUTES = """
input_text:
  sim: {initial: "1"}
input_boolean:
  attic: {initial: true}
template:
  - sensor:
      - name: Modem
        state: "{{ states('input_text.sim') | length }}"
        attributes:
          sim: "{{ states('input_text.sim') }}"
          bands: "{{ [3, 20] }}"
    binary_sensor:
      - name: Attic
        unique_id: attic
        state: "{{ is_state('input_boolean.attic', 'on') }}"
        attributes:
          sim: "{{ states('input_text.sim') }}"
"""
BURST = """
input_number:
  burst: {min: 0, max: 9, initial: 0}
template many:
  - sensor:
""" + "".join(f"      - {{name: s{n}, state: \"{{{{ states('input_number.burst') }}}}\"}}\n"
              for n in range(5000))


def set_sim(house, value):
    house.call("input_text.set_value", entity_id="input_text.sim", value=value)


def why(daemon, name="page"):
    return "\n".join(daemon.do(f"why {name}"))


def wait_why(daemon, words, name="page"):
    wait_for(lambda: words in why(daemon, name), lambda: why(daemon, name))


def frames_until_now(link):
    """Every row that `watch` has sent."""
    return " ".join(link.ask("ping"))


def test_the_glass_stays_true_through_a_recovery_mode_an_odd_attribute_and_a_burst(
        start_house, start_daemon):
    house, bus = start_house(ODD_ATTRIBUTES + BURST), Bus("amc2004a", 5000)
    daemon = start_daemon(display_section(bus) + house.section + page(
        WINDOWS, "{{ states('sensor.outside_temperature', with_unit=true) }}",
        "{{ states.light | selectattr('state', 'eq', 'on') | list | count }} lights on",
        "{{ sys.homeassistant }}"), env=bus.env)

    lit = int(house.render("{{ states.light | selectattr('state', 'eq', 'on') | list | count }}"))
    wait_glass(bus, "Attic", "15.6 °C", f"{lit} lights on", "True")
    with daemon.connect() as watcher:
        watcher.ask("watch")
        set_sim(house, LONG_NUMBER)
        house.call("input_number.set_value", entity_id="input_number.burst", value=1)
        house.wait_state("sensor.s4999", "1.0")
        house.call("light.turn_on", entity_id="light.bed_light")
        wait_glass(bus, "Attic", "15.6 °C", f"{lit + 1} lights on", "True")
        assert daemon.status()["homeassistant_connects"] == 1
        assert not [line for line in house.warnings() if "pending messages" in line]

        house.configure("broken: [")
        house.restart()
        daemon.wait_log("it is in recovery mode")
        assert "recovery mode" in daemon.status()["homeassistant_problem"]
        wait_glass(bus, "Attic", "15.6 °C", f"{lit + 1} lights on", "False")
        seen = frames_until_now(watcher)
    assert "Attic" in seen and "All shut" not in seen and "--" not in seen

    house.configure(ODD_ATTRIBUTES.replace("initial: true", "initial: false"))
    house.restart()
    wait_glass(bus, "All shut", "15.6 °C", f"{lit} lights on", "True")
    assert bus.lcd.faults == []


def test_an_entity_that_cannot_be_sent_keeps_its_state_and_spoils_no_other(start_house,
                                                                           start_daemon):
    house = start_house(ODD_ATTRIBUTES)
    config = house.section + page(
        "{{ states('sensor.modem') }} {{ state_attr('sensor.modem', 'bands') }}", WINDOWS,
        "{{ states('light.bed_light') }}") + """
[server]
remote_actions = yes
[action bed]
call = light.toggle
data = {"entity_id": "light.bed_light"}
"""
    daemon = start_daemon(config)
    daemon.wait_rows("1 [3, 20]", "Attic", "off")
    set_sim(house, LONG_NUMBER)
    daemon.wait_rows("20 --", "Attic", "off")
    daemon.do("do bed")
    daemon.wait_rows("20 --", "Attic", "on")

    # Nothing tells a new connection of the modem, which is not in the registry.
    late = start_daemon(config)
    late.wait_rows("-- --", "Attic", "on")
    house.call("input_boolean.turn_off", entity_id="input_boolean.attic")
    late.wait_rows("-- --", "All shut", "on")
    set_sim(house, "123")
    for each in (daemon, late):
        each.wait_rows("3 [3, 20]", "All shut", "on")
        assert each.status()["homeassistant_connects"] == 1
        assert "homeassistant_absent" not in each.status()


def test_a_source_outlives_a_result_that_cannot_be_sent(start_house, start_daemon):
    house = start_house(ODD_ATTRIBUTES)
    daemon = start_daemon(house.section + "[source x]\ntemplate = {{ states('input_text.sim') }}\n"
                          "[source y]\ntemplate = [{{ states('input_text.sim') }}]\n"
                          + page("{{ x }}", "{{ y }}"))
    daemon.wait_rows("1", "[1]")
    set_sim(house, LONG_NUMBER)
    daemon.wait_rows(LONG_NUMBER, "--")
    assert "cannot write the result as JSON" in why(daemon)
    set_sim(house, "2")
    daemon.wait_rows("2", "[2]")


@pytest.mark.parametrize("template, row, shown", [
    ("{{ '21.5' | replace('.', ',') }}", "{{ x }}", "21,5"),
    ("{{ '{:,}'.format(1234) }}", "{{ x }}", "1,234"),
    ("{{ '%.2f' | format(21.5) }}", "{{ x }} {{ x + 1 }}", "21.50 22.5"),
    ("{{ '2024.10' }}", "{{ x }}", "2024.10"),
    ("+5", "{{ x }}", "+5"),
    ("={{ 1 }}", "{{ x }}", "=1"),
    ("{{ [1, 'a', none] }}", "{{ x[1] }} {{ x | count }}", "a 3"),
    ("{{ {'a': {'b': true}} }}", "{{ x.a.b is true }}", "True"),
    ("{ {% for i in 'ab' %}'{{ i }}': 1, {% endfor %} }", "{{ x.b }}", "1"),
    ("[not a list", "{{ x }}", "[not a list"),
    ("{{ 1 > 2 }}", "{{ 'yes' if x else 'no' }}", "no"),
    ("{% set n = 2 %}{% macro m(a) %}{{ a * n }}{% endmacro %} {{ m(4) }} {", "{{ x }}", "8 {"),
])
def test_a_result_is_read_as_a_payload_would_be(shared_house, start_daemon, template, row, shown):
    start_daemon(f"{shared_house.section}[source x]\ntemplate = {template}\n{page(row)}"
                 ).wait_rows(shown)


def test_large_attributes_of_other_entities_are_not_fetched(house, start_daemon):
    for n in range(90):
        house.set(f"sensor.large_{n}", 1, {"text": "x" * 200_000})
    house.set("input_boolean.door", "on")
    daemon = start_daemon(house.section + "entities = input_boolean.*\n" + page(
        "{{ states.input_boolean | list | count }} {{ states | count }}",
        "{{ states('input_boolean.dor') }}"))
    daemon.wait_rows("1 1")
    daemon.wait_log('did you mean "input_boolean.door"')
    assert daemon.status()["homeassistant_connects"] == 1 and "retrying" not in daemon.log


def test_a_slow_template_is_refused_and_does_not_stop_home_assistant(house, start_daemon):
    daemon = start_daemon(house.section + "[source x]\ntemplate = {% for a in range(100000) %}"
                          "{% for b in range(100000) %}{% endfor %}{% endfor %}\n"
                          + page("{{ x }}", "{{ states('light.bed_light') }}"))
    wait_why(daemon, "the template takes too long")
    house.call("light.turn_on", entity_id="light.bed_light")
    daemon.wait_rows("--", "on")


def test_a_source_follows_the_registries(start_house, start_daemon):
    house = start_house("input_boolean:\n  porch: {initial: true}\n")
    for kind, name in (("area", "Upstairs"), ("label", "Night")):
        house.command(f"config/{kind}_registry/create", name=name)
    daemon = start_daemon(house.section + """
[source lit]
template = {{ area_entities('upstairs') | select('is_state', 'on') | list | count }}
[source name]
template = {{ label_name('night') }}
""" + page("{{ lit }} {{ name }}"))
    daemon.wait_rows("0 Night")
    house.command("config/entity_registry/update", entity_id="input_boolean.porch",
                  area_id="upstairs")
    daemon.wait_rows("1 Night")
    house.command("config/label_registry/update", label_id="night", name="Dark")
    daemon.wait_rows("1 Dark")


def test_why_knows_a_changed_id_a_disabled_entity_and_an_empty_state(house, start_daemon):
    house.set("sensor.note", "")
    daemon = start_daemon(house.section + page(
        "{{ states('sensor.carbon_monoxide') }}", "{{ states('sensor.sun_solar_elevation') }}",
        "{{ states('sensor.note') }}"))
    daemon.wait_rows("54", "--", "--")
    daemon.wait_log("sensor.sun_solar_elevation: it is disabled in Home Assistant; enable it")
    assert "it is disabled" in why(daemon) and "it is empty" in why(daemon)

    def rename(old, new):
        house.command("config/entity_registry/update", entity_id=f"sensor.{old}",
                      new_entity_id=f"sensor.{new}")

    rename("carbon_monoxide", "garage_air")
    daemon.wait_log('sensor.carbon_monoxide: its id was changed in Home Assistant; write '
                    '"sensor.garage_air"')
    rename("garage_air", "shed_air")
    wait_why(daemon, 'write "sensor.shed_air"')
    assert daemon.status()["homeassistant_absent"] == (
        "sensor.sun_solar_elevation (disabled), sensor.carbon_monoxide (now sensor.shed_air)")
    rename("shed_air", "carbon_monoxide")
    daemon.wait_rows("54")
    assert "no such entity" not in daemon.log


@pytest.mark.parametrize("data, brightness", [
    ({"target": {"entity_id": "light.bed_light"}, "brightness": 11}, 11),
    ({"target": {"entity_id": "light.bed_light"}, "data": {"brightness": "{{ 22 }}"}}, 22),
])
def test_data_may_have_a_target(shared_house, start_daemon, data, brightness):
    daemon = start_daemon(shared_house.section + "[server]\nremote_actions = yes\n[action on]\n"
                          f"call = light.turn_on\ndata = {json.dumps(data)}\n"
                          + page("{{ sys.homeassistant }}"))
    daemon.wait_rows("True")
    daemon.do("do on")
    wait_for(lambda: shared_house.get("light.bed_light")["attributes"]["brightness"] == brightness,
             lambda: daemon.log)


def announce_attic(house, broker):
    broker.publish("attic", "ON", retain=True)
    broker.publish("homeassistant/binary_sensor/attic/config", json.dumps(
        {"name": "Attic", "unique_id": "attic", "state_topic": "attic"}), retain=True)
    house.wait_state("binary_sensor.attic", "on")


def test_a_reload_of_an_integration_and_a_restart_claim_nothing(house, broker, start_daemon):
    announce_attic(house, broker)
    daemon = start_daemon("[display]\nmax_fps = 1000\n" + house.section + page(
        WINDOWS, "{{ states('light.bed_light') }}", "{{ sys.homeassistant }}") + """
[screen lost]
priority = alert
when = not has_value('binary_sensor.attic')
row1 = Sensor lost
""")
    daemon.wait_rows("Attic", "off", "True")
    with daemon.connect() as watcher:
        watcher.ask("watch")
        [entry] = house.rest("GET", "/api/config/config_entries/entry?domain=mqtt")
        house.rest("POST", f"/api/config/config_entries/entry/{entry['entry_id']}/reload")
        house.wait_state("binary_sensor.attic", "on")
        house.call("light.turn_on", entity_id="light.bed_light")
        daemon.wait_rows("Attic", "on", "True")

        # The daemon returns in the first moment in which Home Assistant calls itself running.
        house.stop()
        daemon.wait_rows("Attic", "on", "False")
        daemon.process.send_signal(signal.SIGSTOP)
        house.start()
        daemon.process.send_signal(signal.SIGHUP)
        daemon.process.send_signal(signal.SIGCONT)
        house.wait_state("binary_sensor.attic", "on")
        daemon.wait_rows("Attic", "off", "True")
        seen = frames_until_now(watcher)
    assert "All shut" not in seen and "Sensor lost" not in seen

    broker.publish("homeassistant/binary_sensor/attic/config", "", retain=True)
    daemon.wait_rows("Sensor lost")


def test_a_new_base_keeps_the_ids_across_a_restart_and_links_to_the_web_view(
        house, broker, start_daemon):
    def config(base):
        return (broker.section(base) + f"[web]\nlisten = 0.0.0.0:{port}\nnames = lcd.home.arpa\n"
                "[server]\nstate_file = state\nallow = 10.0.0.0/8\n" + page("Hello"))

    def devices():
        return [device for device in house.command("config/device_registry/list")
                if device["name"] == "LCD porch"]

    port = free_port()
    daemon = start_daemon(config("lcdmux/porch"))
    house.wait_state("binary_sensor.lcd_porch_panel", "off")
    [old] = devices()
    assert old["configuration_url"] == f"http://lcd.home.arpa:{port}/"
    daemon.stop()
    daemon.write_config(config("home/porch"))
    daemon.start()
    wait_for(lambda: [each["identifiers"] != old["identifiers"] for each in devices()] == [True])
    house.wait_state("binary_sensor.lcd_porch_panel", "off")
    for message in ("", " ", "Dinner"):
        house.call("notify.send_message", entity_id="notify.lcd_porch_message", message=message)
    daemon.wait_rows("Dinner")
    assert daemon.status()["messages_waiting"] == 0 and house.warnings() == []


def test_a_local_only_user_is_told_so(house, start_daemon):
    assert run("ip", "address", "replace", "198.51.100.7/32", "dev", "lo").returncode == 0
    house.command("config/auth/update", user_id=house.user_id, local_only=True)
    afar = start_daemon(house.section.replace("127.0.0.1", "198.51.100.7") + page("x"))
    afar.wait_log("only from the local network")
    start_daemon(house.section + page("{{ sys.homeassistant }}")).wait_rows("True")
