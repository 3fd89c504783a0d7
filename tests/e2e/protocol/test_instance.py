"""`lcdmux --instance` reaches the daemon that `lcdmuxd --instance` starts from the same files."""

import os
import subprocess

import pytest

from harness import LCDMUX, LCDMUXD, free_port, is_listening, run, wait_for


@pytest.fixture
def hall(tmp_path):
    """The folder of the panel, and a wrapper under which it is /etc/lcdmux/hall."""
    if run("unshare", "--mount", "true").returncode:
        pytest.skip("it needs a mount namespace, for an /etc of its own")
    (tmp_path / "lcdmux/hall/conf.d").mkdir(parents=True)
    return tmp_path / "lcdmux/hall", (
        "unshare", "--mount", "sh", "-c", f'mount --bind {tmp_path} /etc && exec "$@"', "sh")


@pytest.mark.parametrize("file, text, encoding", [
    ("lcdmux.conf", "[server]\nlisten = 127.0.0.1:PORT\n", "utf-8"),
    ("lcdmux.conf", '[ Server ] # hall\r\n;listen = 1\r\nLISTEN\xa0= "PORT" ; why\r\n', "utf-16"),
    ("lcdmux.conf", "[server]\nallow = 127.0.0.1\nlisten=*:PORT, 127.0.0.2:OTHER", "utf-8-sig"),
    ("lcdmux.conf", "[server]\nallow = 127.0.0.1\nlisten = 0.0.0.0:PORT\n", "utf-8"),
    ("conf.d/a.CONF", '[screen a]\nrows = """\n[server]\nlisten = 1\n"""\n[lcdproc]\n'
                      "listen = off\n[server]\nlisten = PORT\n", "utf-8"),
])
def test_it_reaches_that_panel(hall, file, text, encoding):
    (folder, wrapper), port = hall, free_port()
    (folder / "lcdmux.conf").write_text("")
    (folder / "conf.d/old.conf.bak").write_text("[server]\nlisten = 1\n")
    (folder / file).write_bytes(
        text.replace("PORT", str(port)).replace("OTHER", str(free_port())).encode(encoding))
    with subprocess.Popen([*wrapper, LCDMUXD, "--instance", "hall"]) as daemon:
        try:
            wait_for(lambda: is_listening(port) or daemon.poll() is not None)
            asked = run(*wrapper, LCDMUX, "--instance", "hall", "ping",
                        env=os.environ | {"LCDMUX_HOST": f"127.0.0.1:{free_port()}"})
        finally:
            daemon.terminate()
    assert (asked.returncode, asked.stderr) == (0, "")


@pytest.mark.parametrize("words, advice", [
    (["--instance", "hall"], "panel hall has listen = off"),
    (["--instance", "porch"], "cannot read /etc/lcdmux/porch/lcdmux.conf"),
    (["--instance", "../hall"], "name"),
    (["--instance", "hall", "-H", "127.0.0.1"], "give one of the two"),
])
def test_a_panel_that_cannot_be_found_is_explained(hall, words, advice):
    folder, wrapper = hall
    (folder / "lcdmux.conf").write_text("[server]\nlisten = off\n")
    asked = run(*wrapper, LCDMUX, *words, "ping")
    assert asked.returncode == 2 and advice in asked.stderr
