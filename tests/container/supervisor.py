"""A stand-in for Home Assistant's Supervisor, written from its documentation for developers: the
pages "App configuration", "App communication" and "Presenting your app", and the API's endpoints.

Like the real one, it grants an app only what the app's config.yaml asks for.
"""

from __future__ import annotations

import asyncio
import json
import re
from pathlib import Path
from typing import Any

from aiohttp import ClientSession, web

from stand_in import TOKEN, VERSION, StandIn

ADDRESS, APP_ADDRESS = "172.30.32.2", "172.30.33.1"
APP_TOKEN = "5f1c0de" * 16
INGRESS_PATH = "/api/hassio_ingress/Zm9yIHRoaXMgYXBw"
INGRESS_COOKIE = "ingress_session=logged-in"


def fits(value: Any, schema: Any) -> bool:
    if isinstance(schema, list):
        return isinstance(value, list) and all(fits(item, schema[0]) for item in value)
    kind = schema.removesuffix("?")
    if value is None:
        return bool(kind != schema)
    if pattern := re.fullmatch(r"match\((.*)\)", kind):
        return bool(re.match(pattern[1], value))
    return isinstance(value, {"bool": bool, "device": str}[kind])


def refusal(status: int, message: str) -> web.Response:
    return web.json_response({"result": "error", "message": message}, status=status)


async def relay(source: Any, target: Any) -> None:
    async for message in source:
        await target.send_str(message.data)
    await target.close()


class Supervisor:
    """Serves on the loop of `home`. `mqtt` is what a broker's app has told it, or None."""

    def __init__(self, manifest: Any, home: StandIn, folder: Path) -> None:
        self.manifest = manifest
        self.home = home
        self.mqtt: dict[str, Any] | None = None
        self.data, self.config = folder / "data", folder / "app_config"
        self.data.mkdir()
        self.config.mkdir()
        server = web.Application()
        server.router.add_get("/services/mqtt", self._serve_mqtt)
        server.router.add_get("/core/websocket", self._serve_websocket)
        self.runner = web.AppRunner(server, access_log=None)
        home.wait(self.runner.setup())
        home.wait(web.TCPSite(self.runner, ADDRESS, 80, shutdown_timeout=0.1).start())

    def stop(self) -> None:
        self.home.wait(self.runner.cleanup())

    def prepare(self, **chosen: Any) -> list[str]:
        """Saves the user's options, and returns those for running the app's image."""
        options, schema = self.manifest["options"] | chosen, self.manifest["schema"]
        assert options.keys() <= schema.keys()
        assert all(fits(options.get(name), kind) for name, kind in schema.items())
        (self.data / "options.json").write_text(json.dumps(options))
        return [f"--env=SUPERVISOR_TOKEN={APP_TOKEN}", f"--volume={self.data}:/data",
                f"--hostname=local-{self.manifest['slug']}",
                *(f"--volume={self.config}:{entry['path']}:ro" for entry in self.manifest["map"]
                  if entry["type"] == "app_config")]

    def ingress(self, source: str = ADDRESS) -> str:
        """Lines for nginx: a page that frames the app, as the side bar does, and the way to it."""
        assert self.manifest["ingress"]
        frame = f"<iframe width=1100 height=800 src={INGRESS_PATH}/></iframe>"
        return f"""
            location = / {{
                default_type text/html;
                add_header Set-Cookie "{INGRESS_COOKIE}; Path={INGRESS_PATH}/; SameSite=Strict";
                return 200 "{frame}";
            }}
            location {INGRESS_PATH}/ {{
                if ($http_cookie != "{INGRESS_COOKIE}") {{ return 401; }}
                proxy_pass http://{APP_ADDRESS}:{self.manifest['ingress_port']}/;
                proxy_bind {source};
                proxy_http_version 1.1;
                proxy_set_header Host $http_host;
                proxy_set_header X-Forwarded-For $remote_addr;
                proxy_set_header X-Forwarded-Host $http_host;
                proxy_set_header X-Ingress-Path {INGRESS_PATH};
            }}"""

    async def _serve_mqtt(self, request: web.Request) -> web.Response:
        if request.headers.get("Authorization") != f"Bearer {APP_TOKEN}":
            return web.Response(status=401, text="401: Unauthorized")
        if not {"mqtt:want", "mqtt:need"} & set(self.manifest.get("services", [])):
            return refusal(403, "No access to mqtt service!")
        if not self.mqtt:
            return refusal(400, "Service not enabled")
        return web.json_response({"result": "ok", "data": self.mqtt})

    async def _serve_websocket(self, request: web.Request) -> web.WebSocketResponse:
        """The app logs in with its own token, and never learns Home Assistant's."""
        app = web.WebSocketResponse()
        await app.prepare(request)
        await app.send_json({"type": "auth_required", "ha_version": VERSION})
        token = (await app.receive_json()).get("access_token")
        if token != APP_TOKEN or not self.manifest.get("homeassistant_api"):
            await app.send_json({"type": "auth_invalid", "message": "Invalid access"})
            return app
        url = f"http://127.0.0.1:{self.home.port}/api/websocket"
        async with ClientSession() as session, session.ws_connect(url) as core:
            await core.receive_json()
            await core.send_json({"type": "auth", "access_token": TOKEN})
            await app.send_json(await core.receive_json())
            await asyncio.gather(relay(app, core), relay(core, app), return_exceptions=True)
        return app
