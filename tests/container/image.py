"""Runs an image with buildah's chroot isolation or with bubblewrap, which need no engine.

The image's own files, user, environment and command apply. The network is the test's.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from bus import Bus
from harness import PATIENCE, is_listening, run, wait_for

LINE_PORT = 4478


def descendants(ancestor: int) -> dict[int, str]:
    """The name of each, by its id; parents come before their children."""
    lines = run("ps", "-eo", "pid=,ppid=,comm=").stdout.splitlines()
    table, parents = [line.split(None, 2) for line in lines], [ancestor]
    found: dict[int, str] = {}
    for parent in parents:
        children = {int(pid): name for pid, ppid, name in table if int(ppid) == parent}
        found |= children
        parents += children
    return found


def rig_options(bus: Bus) -> list[str]:
    """What takes the place of a device: the rig's library and socket, open to every user."""
    options = []
    for name, mode in (("LD_PRELOAD", 0o755), ("RIG_SOCKET", 0o777)):
        path = Path(bus.env[name])
        path.parent.chmod(0o755)
        path.chmod(mode)
        options += [f"--env={name}={path}", f"--volume={path.parent}:{path.parent}"]
    return options


class Container:
    """The image's command while it runs."""

    def __init__(self, command: list[str], log_file: Path) -> None:
        self.log_file = log_file
        with log_file.open("wb") as log:
            self.process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log,
                                            stderr=log)

    @property
    def log(self) -> str:
        return self.log_file.read_text()

    @property
    def daemon(self) -> int:
        """The id of its process."""
        return next(pid for pid, name in descendants(self.process.pid).items() if name == "lcdmuxd")

    def wait_listening(self) -> None:
        wait_for(lambda: is_listening(LINE_PORT) or self.process.poll() is not None,
                 lambda: self.log)
        assert self.process.poll() is None, self.log

    def run_beside(self, *words: str) -> subprocess.CompletedProcess[str]:
        """As `docker exec`: among the daemon's files and processes, and as its user."""
        owner = os.stat(f"/proc/{self.daemon}")
        return run("nsenter", f"--target={self.daemon}", "--mount", "--pid", "--root",
                   f"--setuid={owner.st_uid}", f"--setgid={owner.st_gid}", *words)

    def stop(self) -> None:
        os.kill(self.daemon, signal.SIGTERM)
        assert self.process.wait(PATIENCE) == 0, self.log

    def kill(self) -> None:
        if self.process.poll() is None:
            for pid in reversed(descendants(self.process.pid)):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            self.process.wait(PATIENCE)
        wait_for(lambda: not is_listening(LINE_PORT), "the daemon to end")


class Image:
    def __init__(self, archive: Path, folder: Path, hosts: Mapping[str, str]) -> None:
        self.folder = folder
        self.buildah = ["buildah", f"--root={folder}/storage", f"--runroot={folder}/run",
                        "--storage-driver=vfs"]
        known = [f"--add-host={name}:{address}" for name, address in hosts.items()]
        self.name = self._ask("from", "--quiet", *known, f"docker-archive:{archive}")
        self.config: Any = json.loads(self._ask("inspect", self.name))["Docker"]["config"]
        self.root = Path(self._ask("mount", self.name))

    def _ask(self, *words: str) -> str:
        result = run(*self.buildah, *words)
        assert result.returncode == 0, result.stderr
        return result.stdout.strip()

    def _command(self, options: list[str], words: list[str]) -> list[str]:
        return [*self.buildah, "run", "--isolation=chroot", *options, self.name, "--", *words]

    def _confined_command(self, options: list[str], words: list[str]) -> list[str]:
        """What buildah cannot do here: a read-only root, and the command as process 1."""
        command = ["bwrap", "--ro-bind", str(self.root), "/", "--dev", "/dev", "--proc", "/proc",
                   "--tmpfs", "/tmp", "--unshare-pid", "--as-pid-1", "--clearenv"]
        for option in [f"--env={setting}" for setting in self.config["Env"]] + options:
            kind, _, value = option.partition("=")
            if kind == "--env":
                command += ["--setenv", *value.split("=", 1)]
            elif kind == "--volume":
                source, target, *mode = value.split(":")
                command += ["--ro-bind" if mode == ["ro"] else "--bind", source, target]
        user, group = self.config["User"].split(":")
        return [*command, "setpriv", f"--reuid={user}", f"--regid={group}", "--clear-groups",
                "--bounding-set=-all", "--inh-caps=-all", *words]

    def run(self, options: list[str], *words: str) -> subprocess.CompletedProcess[str]:
        """As `docker run`, but the words replace the entry point too."""
        return run(*self._command(options, list(words)), stdin=subprocess.DEVNULL)

    @contextmanager
    def started(self, options: list[str], is_confined: bool = False) -> Iterator[Container]:
        words = (self.config.get("Entrypoint") or []) + (self.config.get("Cmd") or [])
        command = self._confined_command if is_confined else self._command
        container = Container(command(options, words), self.folder / "log")
        try:
            yield container
        finally:
            container.kill()
