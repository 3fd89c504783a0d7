"""`cmake --install`, always into a DESTDIR of the test's own."""

import os
import re
from pathlib import Path

import pytest

from harness import BUILD, ROOT, run

CONFIG = re.search(r"^LCDMUX_CONFIG_DIR:PATH=/(.*)", (BUILD / "CMakeCache.txt").read_text(),
                   re.M)[1]


def install(folder, prefix="/usr/local"):
    result = run("cmake", "--install", BUILD, "--prefix", prefix, umask=0o077,
                 env={**os.environ, "DESTDIR": str(folder)})
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("prefix", ["/usr", "/opt/lcdmux"])
def test_the_units_start_the_installed_program(tmp_path, prefix):
    install(tmp_path, prefix)
    for name, arguments in [("lcdmuxd", ""), ("lcdmuxd@", " --instance %i")]:
        unit = Path(f"{tmp_path}{prefix}/lib/systemd/system/{name}.service").read_text()
        assert f"\nExecStart={prefix}/bin/lcdmuxd{arguments}\n" in unit
        assert f" {prefix}/bin/lcdmuxd{arguments} --check\n" in unit
        assert "<" not in unit
    check = run(f"{tmp_path}{prefix}/bin/lcdmuxd", "--check", "-c",
                tmp_path / CONFIG / "lcdmux.conf")
    assert check.returncode == 0, check.stderr


def test_the_service_can_read_the_first_configuration(tmp_path):
    install(tmp_path)
    folder = tmp_path / CONFIG
    assert (folder / "lcdmux.conf").read_text() == (ROOT / "etc/lcdmux.conf").read_text()
    assert [path.stat().st_mode & 0o777 for path in (folder, *sorted(folder.iterdir()))] == [
        0o755, 0o755, 0o644]


def test_an_existing_configuration_is_kept(tmp_path):
    install(tmp_path)
    (tmp_path / CONFIG / "lcdmux.conf").write_text("# mine\n")
    install(tmp_path)
    assert (tmp_path / CONFIG / "lcdmux.conf").read_text() == "# mine\n"
