"""The folder of ./dev package app, under a stand-in for the Supervisor."""

import http.client
import json

import pytest
import yaml
from selenium.webdriver import Keys

from browser import emulate, start_browser
from daemon_on_bus import wait_glass
from harness import BUILD, LCDMUXD, PATIENCE, free_port, run, wait_for
from image import LINE_PORT, rig_options
from nginx_harness import nginx
from page import Page
from supervisor import ADDRESS, APP_ADDRESS, APP_TOKEN, INGRESS_COOKIE, INGRESS_PATH, Supervisor

APP = BUILD / "app/lcdmux"
OTHER_APP, LAPTOP = "172.30.33.2", "192.168.1.5"
PASSWORD = 'a "long" one # with $igns\\'
OUTSIDE = "[screen outside]\nrow1 = Outside {{ states('sensor.outside') | round(1) }}\n"


@pytest.fixture(scope="module")
def image(load_image):
    for address in (ADDRESS, APP_ADDRESS, OTHER_APP, LAPTOP):
        assert run("ip", "address", "add", f"{address}/32", "dev", "lo").returncode == 0
    return load_image("app-image.tar", supervisor=ADDRESS)


@pytest.fixture
def supervisor(image, home, tmp_path):
    started = Supervisor(yaml.safe_load((APP / "config.yaml").read_text()), home, tmp_path)
    yield started
    started.stop()


@pytest.fixture
def mosquitto(supervisor, start_broker, tmp_path):
    """The app is told of a port that needs a login. The test's own clients use another."""
    port, logins = free_port(), tmp_path / "logins"
    assert run("mosquitto_passwd", "-b", "-c", logins, "addons", PASSWORD).returncode == 0
    supervisor.mqtt = {"addon": "core_mosquitto", "host": OTHER_APP, "port": str(port),
                       "ssl": False, "username": "addons", "password": PASSWORD,
                       "protocol": "3.1.1"}
    return start_broker(f"listener {port} {OTHER_APP}\npassword_file {logins}\n")


@pytest.fixture
def start_app(image, supervisor, bus):
    def start(**options):
        return image.started(rig_options(bus) + supervisor.prepare(
            device=bus.device, model="rw1063", size="20x4", address="0x3c", **options))

    return start


def ask(address, method, path, body=None, **headers):
    connection = http.client.HTTPConnection(address.removeprefix("http://"), timeout=PATIENCE)
    connection.request(method, INGRESS_PATH + path, body, headers | {"Cookie": INGRESS_COOKIE})
    response = connection.getresponse()
    return response.status, response.read().decode()


def nc(source, line):
    return run("nc", "-N", "-s", source, APP_ADDRESS, LINE_PORT, input=line).stdout


def test_the_folder_is_complete(supervisor):
    manifest = supervisor.manifest
    words = yaml.safe_load((APP / "translations/en.yaml").read_text())
    assert f"lcdmuxd {manifest['version']}\n" in run(LCDMUXD, "--version").stdout
    assert manifest["arch"] == [run("uname", "-m").stdout.strip().replace("x86_64", "amd64")]
    assert words["configuration"].keys() == manifest["schema"].keys()
    assert words["network"].keys() == manifest["ports"].keys()


def test_it_gets_entities_and_the_brokers_login(start_app, supervisor, mosquitto, home, bus):
    (supervisor.config / "outside.conf").write_text(OUTSIDE)
    announced = mosquitto.spy("homeassistant/#")
    with start_app() as app:
        wait_glass(bus, "Outside 4.5")
        home.set("sensor.outside", "7")
        wait_glass(bus, "Outside 7.0")
        mosquitto.sync("lcdmux/local-lcdmux")
        mosquitto.publish("lcdmux/local-lcdmux/say", "Doorbell")
        wait_glass(bus, "Doorbell")
        assert announced.arrives(lambda heard: heard.topic.endswith("/config"))
        app.stop()
    assert APP_TOKEN not in app.log and PASSWORD not in app.log
    assert not bus.lcd.faults


def test_the_side_bar_shows_the_page_and_works_it(start_app, supervisor, bus, tmp_path):
    with start_app() as app, nginx(tmp_path, supervisor.ingress()) as address, \
            start_browser() as browser:
        app.wait_listening()
        emulate(browser, 1200, 900, "light")
        browser.get(address)
        browser.switch_to.frame(0)
        page = Page(browser)
        page.wait_text("#link", "Live")
        page.type("#message", "From the side bar" + Keys.ENTER)
        wait_glass(bus, "From the side bar")
        page.wait_panel("#glass", "From the side bar")


def test_a_saved_page_outlasts_a_restart(start_app, supervisor, bus, tmp_path):
    with start_app() as app, nginx(tmp_path, supervisor.ingress()) as address:
        app.wait_listening()
        assert ask(address, "PUT", "/v1/pages", OUTSIDE, Host="home.example",
                   Origin="https://home.example")[0] == 200
        wait_glass(bus, "Outside 4.5")
        app.stop()
    assert "The Supervisor names no MQTT broker" in app.log
    bus.disturb()
    wait_glass(bus)
    with start_app():
        wait_glass(bus, "Outside 4.5")


def test_only_the_supervisor_is_trusted(start_app, supervisor, tmp_path):
    with start_app(allow=["192.168.1.0/24"]) as app:
        app.wait_listening()
        assert nc(LAPTOP, "ping\n") == "ok\n"
        assert nc(OTHER_APP, "").startswith("error denied")
        with nginx(tmp_path, supervisor.ingress(LAPTOP)) as address:
            assert ask(address, "GET", "/")[0] == 200
            assert ask(address, "GET", "/", Host="home.example")[0] == 403
            status, reply = ask(address, "GET", "/v1/status")
            assert status == 401 and "token_file" in reply
            with start_browser() as browser:
                browser.get(address)
                wait_for(lambda: "frame-ancestors" in json.dumps(browser.get_log("browser")),
                         "the browser to refuse the frame")


def test_a_file_may_name_another_broker(start_app, supervisor, mosquitto, broker):
    (supervisor.config / "broker.conf").write_text(broker.section())
    with start_app() as app:
        assert app.process.wait(PATIENCE) == 1
        assert "conf.d/broker.conf:2:" in app.log
    with start_app(use_broker=False):
        broker.sync()


def test_a_file_may_add_to_the_apps_own_sections(start_app, supervisor, mosquitto, bus):
    (supervisor.config / "more.conf").write_text(
        "[display]\ndecimal_comma = yes\n[mqtt]\nbase = hall\n"
        f"[homeassistant]\nentities = sensor.*\n{OUTSIDE}")
    with start_app():
        wait_glass(bus, "Outside 4,5")
        mosquitto.sync("hall")


def test_without_a_model_the_log_says_what_answers(image, supervisor, bus):
    with image.started(rig_options(bus) + supervisor.prepare(device=bus.device)) as app:
        assert app.process.wait(PATIENCE) == 1
    assert "address = 0x3c\n" in app.log and "a device needs a model" in app.log


def test_it_starts_with_no_option_set(image, supervisor):
    with image.started(supervisor.prepare()) as app:
        app.wait_listening()
        wait_for(lambda: "= homeassistant: connected\n" in nc(ADDRESS, "status\n"), lambda: app.log)
        app.stop()
