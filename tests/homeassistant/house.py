"""The real Home Assistant with its demo house, and ways to talk to it."""

from __future__ import annotations

import asyncio
import http.client
import itertools
import json
import os
import re
import shutil
import subprocess
import urllib.parse
from collections.abc import Callable
from pathlib import Path
from typing import Any

import aiohttp

from harness import PATIENCE, Broker, free_port, is_listening, run, wait_for
from stand_in import section

Json = dict[str, Any]

CONFIGURATION = """\
homeassistant:
  name: Home
  latitude: 52.37
  longitude: 4.89
  unit_system: metric
  time_zone: UTC
  country: NL
  currency: EUR
demo:
sun:
automation: !include automations.yaml
"""
RECORDER = "history:\nrecorder:\n  commit_interval: 0\n"
PASSWORD = "not a secret"
# Loggers that complain of the test's surroundings (no network, no video tools, no pip) or the demo.
NOISY_LOGGERS = ("haffmpeg", "homeassistant.bootstrap", "homeassistant.components.camera.img_util",
                 "homeassistant.components.device_tracker.legacy",
                 "homeassistant.components.marketplace", "homeassistant.components.network")


def require_isolation() -> None:
    """Home Assistant searches the network and calls out by itself, so it must find none."""
    links = [link["ifname"] for link in json.loads(run("ip", "-json", "link", "show", "up").stdout)
             if link]
    if links != ["lo"]:
        raise RuntimeError(f"Home Assistant may run only where loopback is the whole network, but "
                           f"here are {links}; use ./dev test-homeassistant")
    # Its resolver does not start without a route for multicast.
    assert run("ip", "link", "set", "lo", "multicast", "on").returncode == 0
    assert run("ip", "route", "replace", "224.0.0.0/4", "dev", "lo").returncode == 0


class Connection:
    """A WebSocket to the real one or the stand-in. `greeting` is the answer to its token."""

    def __init__(self, url: str, token: str) -> None:
        async def open_session() -> aiohttp.ClientSession:
            return aiohttp.ClientSession()

        self._loop, self._ids = asyncio.new_event_loop(), itertools.count(1)
        self._wait = self._loop.run_until_complete
        self._session = self._wait(open_session())
        self._socket = self._wait(self._session.ws_connect(f"{url}/api/websocket", max_msg_size=0))
        self.receive()
        self._wait(self._socket.send_json({"type": "auth", "access_token": token}))
        self.greeting = self.receive()

    def __enter__(self) -> Connection:
        return self

    def __exit__(self, *_: object) -> None:
        self._wait(self._socket.close())
        self._wait(self._session.close())
        self._loop.close()

    def send(self, kind: str, /, **fields: Any) -> int:
        """Returns the command's id."""
        number: int = fields.get("id") or next(self._ids)
        self._wait(self._socket.send_json({"id": number, "type": kind, **fields}))
        return number

    def receive(self) -> Any:
        """The next message, or None once the server has closed the connection."""
        message = self._wait(self._socket.receive(PATIENCE))
        return message.json() if message.type == aiohttp.WSMsgType.TEXT else None

    def command(self, kind: str, /, **fields: Any) -> Any:
        """The result of a command, which must succeed. Events before it are dropped."""
        number = self.send(kind, **fields)
        while (reply := self.receive())["id"] != number or reply["type"] != "result":
            pass
        assert reply["success"], reply
        return reply["result"]


class House:
    """Home Assistant on a port of its own. Its methods act as the owner, and `token` belongs to a
    user who is no administrator. `extra` is appended to its configuration.yaml."""

    def __init__(self, folder: Path, extra: str = "", prepared: Path | None = None) -> None:
        """It is a copy of the `prepared` house. Without one, it goes through the onboarding."""
        self.folder, self.port = folder, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log_file, users_file = folder / "output", folder / "users.json"
        self.owner_token = self.token = self.user_id = ""
        if prepared:
            # The stored settings of its HTTP server hold the other house's port.
            shutil.copytree(prepared, folder, ignore=shutil.ignore_patterns("output", "http"))
            self.owner_token, self.token, self.user_id = json.loads(users_file.read_text())
        else:
            folder.mkdir(parents=True)
            (folder / "automations.yaml").write_text("[]\n")
        self.configure(extra)
        self.process: subprocess.Popen[bytes] | None = None
        try:
            self.start(wait=False)
            if not prepared:
                self._onboard()
                users_file.write_text(json.dumps([self.owner_token, self.token, self.user_id]))
            self.wait_running()
        except BaseException:
            self.kill()
            raise

    def configure(self, extra: str) -> None:
        """Replaces the extra YAML. It takes effect at the next start."""
        (self.folder / "configuration.yaml").write_text(f"{CONFIGURATION}{extra}\n")

    def start(self, wait: bool = True) -> None:
        """Returns once it is running; without `wait`, as soon as it listens."""
        require_isolation()
        program = Path(os.environ["LCDMUX_HOMEASSISTANT"]) / "venv/bin/hass"
        with self.log_file.open("ab") as log:
            process = self.process = subprocess.Popen(
                [program, "--config", self.folder, "--skip-pip", "--log-no-color"],
                env={"PATH": os.defpath, "SETUP_PORT": str(self.port)},
                stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        # Its very first start also compiles it.
        wait_for(lambda: is_listening(self.port) or process.poll() is not None, lambda: self.log,
                 3 * PATIENCE)
        assert process.poll() is None, self.log
        if wait:
            self.wait_running()

    def wait_running(self) -> None:
        def is_running() -> bool:
            status, answer = self._request("GET", "/api/core/state")
            return status == 200 and answer["state"] == "RUNNING"

        wait_for(is_running, lambda: self.log, 3 * PATIENCE)

    def stop(self) -> None:
        """Lets it save its registries."""
        assert self.process
        self.process.terminate()
        assert self.process.wait(PATIENCE) == 0, self.log

    def kill(self) -> None:
        if self.process:
            self.process.kill()
            self.process.wait()

    def restart(self) -> None:
        self.stop()
        self.start()

    @property
    def section(self) -> str:
        """A [homeassistant] section for a daemon; more keys may follow it."""
        return section(self.folder, self.url, self.token)

    @property
    def log(self) -> str:
        """All that it has logged, through restarts too."""
        return self.log_file.read_text(encoding="utf-8", errors="replace")

    def warnings(self) -> list[str]:
        """The warnings and errors in its log, but for those that the test's surroundings cause."""
        entries = re.findall(r"(?m)^\S+ \S+ (?:WARNING|ERROR|CRITICAL) \(.*?\) \[(.*?)\] (.*)",
                             self.log)
        return [f"{logger}: {text}" for logger, text in entries
                if not logger.startswith(NOISY_LOGGERS)]

    def repairs(self) -> list[str]:
        """What its Repairs page lists, but for the demo's made-up issues."""
        return [f"{issue['domain']}: {issue['issue_id']}"
                for issue in self.command("repairs/list_issues")["issues"]
                if issue["domain"] != "demo"]

    def _request(self, method: str, path: str, body: Json | str | None = None) -> tuple[int, Any]:
        """A body that is text is a form."""
        headers = {"Content-Type": "application/x-www-form-urlencoded" if isinstance(body, str)
                   else "application/json"}
        if self.owner_token:
            headers["Authorization"] = f"Bearer {self.owner_token}"
        server = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            server.request(method, path, json.dumps(body) if isinstance(body, dict) else body,
                           headers)
            reply = server.getresponse()
            text = reply.read().decode()
        finally:
            server.close()
        is_json = reply.headers.get_content_type() == "application/json"
        return reply.status, json.loads(text) if is_json else text

    def rest(self, method: str, path: str, body: Json | str | None = None) -> Any:
        """The answer to a request, which must succeed."""
        status, answer = self._request(method, path, body)
        assert status in (200, 201), (path, status, answer)
        return answer

    def command(self, kind: str, /, **fields: Any) -> Any:
        """The result of a WebSocket command, which must succeed."""
        with Connection(self.url, self.owner_token) as connection:
            return connection.command(kind, **fields)

    def call(self, service: str, /, **data: Any) -> None:
        """Calls a service, such as "light.turn_on", and returns once that is done."""
        self._call(self.owner_token, service, data)

    def call_as_user(self, service: str, /, **data: Any) -> None:
        """The same as call(), but as the user who is no administrator."""
        self._call(self.token, service, data)

    def _call(self, token: str, service: str, data: Json) -> None:
        domain, name = service.split(".")
        with Connection(self.url, token) as connection:
            connection.command("call_service", domain=domain, service=name, service_data=data)

    def render(self, template: str) -> str:
        return str(self.rest("POST", "/api/template", {"template": template}))

    def get(self, entity: str) -> Json:
        """The state object, which is empty if there is no such entity."""
        status, answer = self._request("GET", f"/api/states/{entity}")
        return dict(answer) if status == 200 else {}

    def state(self, entity: str) -> str | None:
        return self.get(entity).get("state")

    def wait_state(self, entity: str, wanted: str | None | Callable[[str | None], bool]) -> None:
        """None waits until there is no such entity."""
        wait_for(lambda: wanted(self.state(entity)) if callable(wanted)
                 else self.state(entity) == wanted, lambda: (entity, wanted, self.get(entity)))

    def set(self, entity: str, state: object, attributes: Json | None = None) -> None:
        """Without attributes, it keeps those that it has."""
        if attributes is None:
            attributes = self.get(entity).get("attributes", {})
        status, answer = self._request("POST", f"/api/states/{entity}",
                                       {"state": str(state), "attributes": attributes})
        # It sets even a state that it then cannot write into its answer.
        assert status in (200, 201, 500), answer

    def remove(self, entity: str) -> None:
        self._request("DELETE", f"/api/states/{entity}")

    def add_automation(self, automation: Json) -> None:
        """Saves it as the automation editor does, and returns once it is active."""
        name = re.sub(r"\W", "_", automation["alias"]).lower()
        self.rest("POST", f"/api/config/automation/config/{name}", automation)
        self.wait_state(f"automation.{name}", "on")

    def add_integration(self, name: str, answers: Json) -> str:
        """Returns the id of its entry."""
        flows = "/api/config/config_entries/flow"
        flow = self.rest("POST", flows, {"handler": name})
        done = self.rest("POST", f"{flows}/{flow['flow_id']}", answers)
        assert done["type"] == "create_entry", done
        return str(done["result"]["entry_id"])

    def add_mqtt(self, broker: Broker) -> None:
        self.add_integration("mqtt", {
            "broker": "127.0.0.1", "port": broker.port,
            "other_settings": {"set_client_cert": False, "set_ca_cert": "off"}})

    def add_lists(self) -> list[str]:
        """Adds calendar.family and todo.shop, and returns the ids of their entries."""
        entries = [self.add_integration("local_calendar", {"calendar_name": "Family"}),
                   self.add_integration("local_todo", {"todo_list_name": "Shop"})]
        self.wait_state("calendar.family", "off")
        self.wait_state("todo.shop", "0")
        return entries

    def _onboard(self) -> None:
        client = {"client_id": f"{self.url}/"}

        def lasting_token(code: str) -> str:
            form = urllib.parse.urlencode({**client, "grant_type": "authorization_code",
                                           "code": code})
            brief_token = self.rest("POST", "/auth/token", form)["access_token"]
            with Connection(self.url, brief_token) as connection:
                return str(connection.command("auth/long_lived_access_token", client_name="test",
                                              lifespan=365))

        wait_for(lambda: self._request("GET", "/api/onboarding")[0] == 200, lambda: self.log)
        owner = self.rest("POST", "/api/onboarding/users", {
            **client, "name": "Owner", "username": "owner", "password": PASSWORD, "language": "en"})
        self.owner_token = lasting_token(owner["auth_code"])
        self.wait_running()

        self.user_id = self.command("config/auth/create", name="Display",
                                    group_ids=["system-users"])["user"]["id"]
        login = {"username": "display", "password": PASSWORD}
        self.command("config/auth_provider/homeassistant/create", user_id=self.user_id, **login)
        flow = self.rest("POST", "/auth/login_flow", {**client, "handler": ["homeassistant", None],
                                                      "redirect_uri": f"{self.url}/"})
        self.token = lasting_token(
            self.rest("POST", f"/auth/login_flow/{flow['flow_id']}", {**client, **login})["result"])
        self._skip_rest_of_onboarding()

    def _skip_rest_of_onboarding(self) -> None:
        """Until that is done, every page redirects to it. Its steps would add online services."""
        self.stop()
        stored = self.folder / ".storage/onboarding"
        content = json.loads(stored.read_text())
        content["data"]["done"] = ["user", "core_config", "analytics", "integration"]
        stored.write_text(json.dumps(content))
        self.start()
