"""Outages and restarts that the model in test_outage_model.py leaves out: ages, long times, the
order of replays, MQTT 3.1.1, and an upgrade."""

import socket

import pytest

from harness import wait_for
from relay import Relay
from skipping_clock import SkippingClock

STATE = "[server]\nstate_file = state\n"
ROOM = "[source t]\ntopic = room/t\n[screen a]\nrow1 = {{ t }} {{ (t | age) // 100 }}\n"
MINUTE, HOUR = 60, 3600


class Home:
    """A daemon behind a relay, with a clock that can skip."""

    def __init__(self, start_daemon, broker, folder, config, protocol):
        self.broker, self.relay, self.protocol = broker, Relay(broker.port), protocol
        self.is_open, self.clock = True, SkippingClock(folder)
        self.relay.admit = self.admit
        self.relay.start()
        mqtt = broker.section(port=self.relay.port)
        self.config = f"{mqtt}keepalive = 18h\ngroup = all\n{config}"
        self.daemon = start_daemon(self.config, env=self.clock.env)
        broker.sync()
        assert self.daemon.status()["mqtt_protocol"] == protocol

    def admit(self, link, opening):
        if self.protocol == "3.1.1" and b"MQTT\x04" not in opening:
            link.sendall(b"\x20\x02\x00\x01")
            link.shutdown(socket.SHUT_RDWR)
            return False
        return self.is_open

    def publish(self, *messages):
        for message in messages:
            self.broker.publish(*message)
            self.broker.sync()
        self.broker.sync()  # under 3.1.1 it then asks whether the last one was retained

    def leave(self, how):
        if how == "cut":
            self.is_open = False
            self.relay.cut()
            wait_for(lambda: self.daemon.status()["mqtt"] == "offline")
        else:
            getattr(self.daemon, how)()

    def come_back(self):
        self.is_open = True
        if self.daemon.process.returncode is None:
            assert self.daemon.reload(self.config)  # which cuts the wait short
        else:
            self.daemon.start()
        self.broker.sync()


@pytest.fixture
def start_home(start_daemon, broker, tmp_path):
    homes = []

    def start(config="", protocol="5"):
        homes.append(Home(start_daemon, broker, tmp_path, config + STATE, protocol))
        return homes[-1]

    yield start
    for home in homes:
        home.relay.listener.close()


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
def test_an_announced_source_tells_a_repeat_from_what_it_has_missed(start_home, protocol):
    topic = "homeassistant/binary_sensor/x/config"
    home = start_home(f"[source x]\ndiscovery = {topic}\n"
                      "[screen x]\nrow1 = {{ x | default('none') }}\n", protocol)
    home.publish((topic, '{"stat_t":"x","avty_t":"lwt","off_dly":600}', True),
                 ("lwt", "online", True), ("x", "ON", True))
    home.daemon.wait_rows("on")
    home.clock.skip(601)
    for how, missed, row in [("cut", [], "off"), ("stop", [], "off"),
                             ("cut", [("lwt", "offline")], "none"),
                             ("stop", [("lwt", "online")], "off"), ("cut", [(topic, "")], "none")]:
        home.leave(how)
        for message in missed:
            home.broker.publish(*message, retain=True)
        home.come_back()
        wait_for(lambda: "waiting" not in "".join(home.daemon.do("why x")))
        home.daemon.wait_rows(row)


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
def test_a_replay_rolls_nothing_back_and_keeps_ages(start_home, protocol):
    home = start_home(ROOM, protocol)
    home.publish(("room/t", "18", True), ("lcd/power/set", "OFF", True),
                 ("room/t", "21"), ("lcd/power/set", "ON"))
    home.clock.skip(300)
    for how in ("cut", "stop"):
        home.leave(how)
        home.come_back()
        assert home.daemon.rows()[0] == "21 3"
    assert home.daemon.reload(home.config + "[source more]\ntopic = room/#\n"
                              "[screen b]\nwhen = more == 0\nrow1 = x\n")
    home.broker.sync()
    assert home.daemon.rows()[0] == "21 3"


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
@pytest.mark.parametrize("how", ["cut", "stop"])
def test_what_was_deleted_meanwhile_goes_unless_the_broker_lost_all(start_home, protocol, how):
    home = start_home(protocol=protocol)
    home.publish(*((f"lcd/screen/{name}", '{"text": "x", "keep": true}', True) for name in "ab"))
    home.leave(how)
    home.broker.publish("lcd/screen/a", "", True)
    home.come_back()
    assert list(home.daemon.screens()) == ["b"]
    home.leave(how)
    home.broker.stop()
    home.broker.start()
    home.come_back()
    assert list(home.daemon.screens()) == ["b"]


@pytest.mark.parametrize("order", [1, -1])
def test_of_messages_in_no_known_order_the_more_particular_wins(start_home, broker, order):
    for topic, payload in [("all/power/set", "OFF"), ("lcd/power/set", "ON"),
                           ("lcd/screen/x", "Whole\nWhole"), ("lcd/screen/x/2", "Row")][::order]:
        broker.publish(topic, payload, retain=True)
    assert start_home().daemon.rows()[:2] == ["Whole", "Row"]


def test_a_restart_keeps_the_order_that_was_heard(start_home):
    home = start_home()
    home.publish(("lcd/screen/x/2", "Old row", True), ("lcd/screen/x", "New\nNewer", True))
    home.leave("stop")
    home.come_back()
    assert home.daemon.rows()[:2] == ["New", "Newer"]


def test_keep_decides_between_the_file_and_the_broker(start_home):
    home = start_home()
    home.publish(("lcd/screen/x", "X", True), ("lcd/screen/y", '{"text": "Y", "keep": true}', True))
    home.daemon.do("screen x keep=yes", "set x 1 edited", "screen y keep=no")
    home.leave("stop")
    home.come_back()
    assert home.daemon.screens()["x"]["keep"]
    rows = [home.daemon.do(f"hold {name}", "get")[0].strip("| ") for name in "xy"]
    assert rows == ["edited", "Y"]


@pytest.mark.parametrize("how", ["cut", "stop"])
@pytest.mark.parametrize("away, shown", [(9 * MINUTE, "Late"), (11 * MINUTE, "Leak")])
def test_commands_wait_for_ten_minutes_and_no_longer(start_home, how, away, shown):
    home = start_home()
    home.daemon.do("say id=leak for=forever Leak")
    home.leave(how)
    home.broker.publish("lcd/cmd", "dismiss leak")
    home.broker.publish("lcd/say", '{"text": "Late", "for": "1h"}')
    home.clock.skip(away)
    home.come_back()
    assert (home.daemon.rows()[0], home.daemon.status()["messages_waiting"]) == (shown, 0)


def test_a_command_whose_acknowledgement_was_lost_runs_once(start_home):
    home = start_home()
    home.relay.passes = lambda data: False
    home.broker.publish("lcd/say", '{"text": "Once", "for": "1h"}')
    home.daemon.wait_rows("Once")
    home.leave("cut")
    home.relay.passes = lambda data: True
    home.come_back()
    assert home.daemon.status()["messages_waiting"] == 0


def test_variables_and_histories_are_saved_each_hour_and_survive_a_power_cut(start_home):
    home = start_home("[mqtt]\ndiscovery = no\n"  # an announcement is saved at once
                      "[screen a]\nrow1 = {{ var.total }} {{ (var.total | age) // 3600 }}\n"
                      "row2 = {{ var.total | spark('48h', 2) }}\n")
    daemon, file = home.daemon, home.daemon.folder / "state"
    daemon.do("var total 12345")
    home.clock.skip(HOUR - 5 * MINUTE)
    daemon.do("ping", "ping")
    assert not file.exists()
    home.clock.skip(10 * MINUTE)
    wait_for(lambda: daemon.do("ping") or file.exists())
    daemon.kill()
    home.clock.skip(24 * HOUR)
    daemon.start()
    assert daemon.rows()[0] == "12345 25"
    assert not daemon.rows()[1].startswith(" "), "yesterday's half of the line is missing"


def test_a_board_that_a_reload_has_overfilled_opens_whole(start_daemon):
    daemon = start_daemon(STATE)
    daemon.do(*(f"screen s{n} keep=yes" for n in range(250)), "var v 7", "say for=forever Leak")
    assert daemon.reload(STATE + "".join(f"[screen c{n}]\nrow1 = {{{{ var.v }}}}\n"
                                         for n in range(10)))
    daemon.stop()
    daemon.start()
    assert len(daemon.screens()) == 260 and "damaged" not in daemon.log
    assert daemon.rows()[0] == "Leak"
    assert daemon.do("dismiss", "hold c0", "get")[0].startswith("|7 ")


def test_the_retained_messages_of_a_version_1_file_are_still_known(start_daemon, broker):
    def fnv(text):
        value = 0xcbf29ce484222325
        for byte in text.encode():
            value = (value ^ byte) * 0x100000001b3 % 2**64
        return f"{value:016x}"

    broker.publish("lcd/power/set", "OFF", retain=True)
    daemon = start_daemon(STATE)
    daemon.stop()
    moment = (daemon.folder / "state").read_text().partition('"moment":{')[2].partition("}")[0]
    (daemon.folder / "state").write_text(
        '{"version":1,"backlight":"auto","power":"on","screens":[],"session":{'
        f'{moment},"heard":["{fnv("lcd/power/set")}{fnv("OFF")}"]}}}}')
    daemon.write_config(broker.section() + STATE)
    daemon.start()
    broker.sync()
    assert daemon.status()["power"] == "on"


def test_why_says_what_to_do_about_a_broker_that_is_not_configured(start_daemon):
    daemon = start_daemon("[source t]\ntopic = t\n[screen a]\nrow1 = {{ t }}\n")
    assert "set it up under [mqtt]" in "".join(daemon.do("why a"))
