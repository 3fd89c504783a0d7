"""`lcdmuxd --setup` finds a broker and Home Assistant, and tries the logins."""

import os
import shutil
import socket
import stat

import pytest

from buttons import Buttons
from harness import LCDMUX, free_port, run, wait_for
from relay import Relay
from stand_in import TOKEN, section, serving

PASSWORD = ' p#ss "wörd" '
KEPT_DISPLAY = "[display]\nmodel = amc2004a\ndevice = /dev/i2c-9999\n"


@pytest.fixture
def guarded_broker(machine, start_broker, tmp_path):
    """On the usual port."""
    assert run("mosquitto_passwd", "-c", "-b", tmp_path / "users", "lcd",
               PASSWORD).returncode == 0
    return start_broker(f"listener 1883 127.0.0.1\npassword_file {tmp_path}/users")


def begin(machine, config="", env=os.environ):
    machine.config_file.write_text(KEPT_DISPLAY + config)
    session = machine.setup(env=env)
    session.answer("Keep the display")
    return session


def finish(session):
    session.answer("Open the web view", "n")
    session.answer("Write this")
    assert session.end() == 0, session.screen


def test_a_knob_is_asked_for_and_then_sets_its_entity(machine, restart):
    chip = Buttons(os.environ)

    def reach_the_knob(session):
        session.answer("MQTT broker?", "n")
        session.answer("Keep the Home Assistant")
        session.answer("Open the web view", "n")
        return session

    with serving(8123) as home:
        home.set("light.hall", "off", {})
        session = reach_the_knob(begin(machine, section(machine.etc, "http://127.0.0.1:8123"),
                                       chip.env))
        session.answer("Is a knob wired", "y")
        session.answer("lines of A and B", "17")
        assert "two lines" in session.answer("lines of A and B")
        session.answer('What should "knob" set?', "lock.front")
        assert "confirm = yes" in session.answer('What should "knob" set?', "light.hall")
        session.answer("Write this")
        assert session.end() == 0, session.screen

        # A knob that is there already is changed in its own file.
        added = machine.etc / "conf.d/encoder.conf"
        added.rename(machine.etc / "conf.d/mine.conf")
        for answer in ("pages", "light.hall"):
            session = machine.setup()
            session.answer("Keep the display")
            reach_the_knob(session).answer('What should "knob" set?', answer)
            session.answer("Write this")
            assert session.end() == 0 and not added.exists(), session.screen
        restart(chip.env)
        wait_for(lambda: chip.turn(17, 27, 1) or home.states["light.hall"].state == "on")


def test_both_are_found_by_their_usual_names_and_work_afterwards(machine, guarded_broker, restart):
    with serving(8123) as home:
        home.set("sensor.outside", "4.5", {})
        session = begin(machine)
        session.answer("Connect to your MQTT broker?")
        session.answer("Look on the local network")
        session.choose("Which is your MQTT broker?", "localhost:1883")
        for password in ("wrong", PASSWORD):
            session.answer("User name at localhost", "lcd")
            session.answer("Password to send to localhost", password)
            if password != PASSWORD:
                assert "password" in session.answer("That failed").split("What now?")[0]
        assert "That works" in session.answer("Connect to your Home Assistant?")
        session.choose("Which is your Home Assistant?", "http://localhost:8123")
        session.answer("Token to send to http://localhost:8123", "mistyped")
        assert "token" in session.answer("That failed").split("What now?")[0]
        session.answer("Token to send", TOKEN)
        finish(session)
        assert home.tokens == ["mistyped", TOKEN]

        for name, secret in (("mqtt-password", PASSWORD), ("homeassistant-token", TOKEN)):
            assert secret.strip() not in session.screen
            assert [file for file, text in machine.files().items()
                    if text and secret.encode() in text] == [name]
            assert stat.S_IMODE((machine.etc / name).stat().st_mode) == 0o600
        restart()
        run(LCDMUX, "-H", "127.0.0.1", "layout", "a", 1,
            "{{ sys.mqtt }} {{ states('sensor.outside') }}")
        wait_for(lambda: "True 4.5" in run(LCDMUX, "-H", "127.0.0.1", "get").stdout)


class Proxy(Relay):
    """Serves the API under a prefix, and a page at any other path, as Home Assistant does."""

    def __init__(self, target, prefix):
        super().__init__(target)
        self.api = f"GET {prefix}/api/websocket ".encode()
        self.start()

    def _join(self, link, opening):
        if opening.startswith(self.api):
            super()._join(link, opening.replace(self.api, b"GET /api/websocket "))
        else:
            link.sendall(b"HTTP/1.1 200 OK\r\n\r\n")


def begin_homeassistant(machine, address, env=os.environ):
    session = begin(machine, env=env)
    session.answer("Connect to your MQTT broker?", "n")
    session.name_home_assistant(address)
    return session


@pytest.mark.parametrize("prefix, page", [
    ("", "/home/overview"), ("", "/history?user=a@b"), ("", "/lovelace/0#popup"), ("", "?edit=1"),
    ("", "/config/areas/area/küche"), ("/ha", ""), ("/ha", "/profile/security"),
])
def test_an_address_from_the_browsers_bar_loses_its_page(machine, prefix, page):
    with serving(free_port()) as home:
        proxy = Proxy(home.port, prefix)
        url = f"http://127.0.0.1:{proxy.port}{prefix}"
        session = begin_homeassistant(machine, url + page)
        session.answer("Token to send", "mistyped")
        assert "it refused the token" in session.answer("That failed")
        session.answer(f"Token to send to {url} ", TOKEN)
        finish(session)
        proxy.listener.close()
    assert "That works." in session.screen and home.tokens == ["mistyped", TOKEN]
    written = b"".join(filter(None, machine.files().values())).decode()
    assert f"url = {url}\n" in written and "timezone = homeassistant\n" in written


def test_another_address_is_offered_where_no_token_can_help(machine):
    proxy = Proxy(free_port(), "/elsewhere")
    session = begin_homeassistant(machine, f"127.0.0.1:{proxy.port}/a/b")
    session.answer("Token to send", TOKEN)
    assert "not a WebSocket" in session.answer("That failed")
    assert "Token" not in session.prompt("Address of your Home Assistant")
    proxy.listener.close()


def test_what_is_announced_is_only_suggested(machine):
    with socket.create_server(("127.0.0.1", 0)) as stranger:
        port = stranger.getsockname()[1]
        lines = (f"=;eth0;IPv4;A;$4;local;127.0.0.1;127.0.0.1;{port};",
                 f'=;eth0;IPv4;B;$4;local;x\x1b[2J;127.0.0.1;{port};\\"internal_url=http://h:1\\"',
                 "+;eth0;IPv4;Unresolved;$4;local", "=;short")
        machine.program("avahi-browse", "".join(f'echo "{line}"\n' for line in lines))
        session = begin(machine)
        session.answer("Connect to your MQTT broker?")
        session.prompt("Look on the local network")
        assert machine.calls() == []
        session.answer("Look on the local network")
        assert f"1) 127.0.0.1:{port}" in session.choose("Which is your MQTT broker?", "another")
        session.answer("Address of your MQTT broker")
        session.answer("Connect to your Home Assistant?")
        session.choose("Which is your Home Assistant?", "http://h:1")
        session.answer("Token to send to http://h:1")
        session.answer("Open the web view", "n")
        session.answer("Add the page", "n")
        assert session.end() == 0 and "\x1b" not in session.screen
        stranger.setblocking(False)
        with pytest.raises(BlockingIOError):
            stranger.accept()


def test_a_search_that_never_ends_is_given_up_with_what_it_has(machine):
    lines = "=;eth0;IPv4;A;$4;local;whole.local;127.0.0.1;1;\\n=;eth0;IPv4;B;$4;local;cut;1;1;"
    machine.program("avahi-browse", f'[ "$4" = _mqtt._tcp ] || exit\nprintf "{lines}"\n'
                    f'{shutil.which("sleep")} 600')
    session = begin(machine)
    session.answer("Connect to your MQTT broker?")
    session.answer("Look on the local network")
    assert "1) whole.local:1\n  2) another" in session.prompt("Which is your MQTT broker?")


def test_a_stored_password_never_goes_to_a_new_broker(machine, broker):
    session = begin(machine, "[mqtt]\nhost = old.invalid\nusername = me\npassword = hunter2\n"
                    "base = mine\n")
    session.answer("Keep the MQTT broker at old.invalid?", "n")
    session.answer("Look on the local network", "n")
    session.answer("Address of", "me:hunter3@host")
    session.answer("Write a name or an address", f"127.0.0.1:{free_port()}")
    session.answer("User name")
    assert "refused" in session.answer("That failed")
    session.answer("Address of", f"mqtt://127.0.0.1:{broker.port}")
    session.answer("User name")
    assert "That works" in session.answer("Home Assistant?", "n")
    finish(session)
    assert "hunter2" not in session.screen and "u'me'" not in broker.log_file.read_text()
    assert machine.config_file.read_text().endswith(
        "[mqtt]\nhost = 127.0.0.1\n#username = me\nbase = mine\n")
    assert machine.files()["conf.d/mqtt.conf"] == f"[mqtt]\nport = {broker.port}\n".encode()


def test_ready_pages_are_offered_as_the_house_gains_what_they_need(machine):
    session = begin(machine)
    session.skip_servers()
    session.answer("Open the web view", "n")
    session.answer('Add the page "Clock"')
    session.answer("Write this")
    assert session.end() == 0, session.screen

    with serving(8123) as home:
        home.set("weather.garden", "sunny", {"temperature": 7})
        session = begin(machine)
        session.answer("MQTT broker?", "n")
        session.name_home_assistant("http://127.0.0.1:8123")
        session.answer("Token to send", TOKEN)
        session.answer("Open the web view", "n")
        session.answer('Add the page "Weather"')
        session.answer("Write this")
        assert session.end() == 0 and "Add the page \"Agenda" not in session.screen
        weather = machine.files()["conf.d/page-weather.conf"]
        assert b"weather.garden" in weather and b"weather.home" not in weather

        (machine.etc / "conf.d/page-clock.conf").unlink()
        session = begin(machine, "[screen own]\nrow1 = Mine\n")
        session.answer("MQTT broker?", "n")
        session.answer("Keep the Home Assistant")
        session.answer("Open the web view", "n")
        assert session.end() == 0 and "Add the page" not in session.screen
