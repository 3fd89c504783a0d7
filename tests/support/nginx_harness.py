"""A real nginx on loopback."""

from __future__ import annotations

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import free_port, is_listening, wait_for


@contextmanager
def nginx(folder: Path, directives: str, port: int = 0) -> Iterator[str]:
    """Runs it with those lines in its `server`, and gives its address without a closing slash."""
    port = port or free_port()
    temporary = "".join(f"{kind}_temp_path {folder};"
                        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}\n"
        f"http {{ access_log off; {temporary}\n"
        f"server {{ listen 127.0.0.1:{port}; {directives} }} }}")
    with subprocess.Popen(["/usr/sbin/nginx", "-e", "stderr", "-c", folder / "nginx.conf"]) as run:
        try:
            wait_for(lambda: is_listening(port), "nginx to listen")
            yield f"http://127.0.0.1:{port}"
        finally:
            run.kill()
