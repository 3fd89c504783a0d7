"""`lcdmux snapshot`, whose picture is read back dot by dot."""

import pytest

from harness import LCDMUX, free_port, run
from pixels import dots_in, dots_on


@pytest.mark.parametrize("size", ["8x2", "16x1", "20x4", "40x2"])
def test_the_picture_has_the_dots_of_the_panel(start_daemon, tmp_path, size):
    daemon = start_daemon(f"[display]\nsize = {size}\n", token="secret")
    daemon.do("layout a 1 <ż&>{{ icon('bell') }}{{ fill }}█")
    taken = daemon.client("snapshot", tmp_path / "panel.svg", env={"LCDMUX_TOKEN": "secret"})
    assert (taken.returncode, taken.stdout, taken.stderr) == (0, "", "")
    dots = dots_in((tmp_path / "panel.svg").read_text())
    assert dots == dots_on(daemon)
    assert (int(size.partition("x")[0]) * 6 - 2, 7) in dots


def test_the_backlight_changes_only_the_colours(daemon):
    daemon.do("set a 1 Night")
    lit = daemon.client("snapshot", "-").stdout
    daemon.do("backlight off")
    dark = daemon.client("snapshot", "-").stdout
    assert lit != dark and dots_in(lit) == dots_in(dark) != set()


def test_a_failure_leaves_the_old_picture(tmp_path):
    (tmp_path / "panel.svg").write_text("old")
    taken = run(LCDMUX, "-H", f"127.0.0.1:{free_port()}", "snapshot", tmp_path / "panel.svg")
    assert taken.returncode == 3
    assert (tmp_path / "panel.svg").read_text() == "old"


@pytest.mark.parametrize("path", ["absent/panel.svg", "/dev/full"])
def test_a_file_that_cannot_be_written_is_named(daemon, tmp_path, path):
    taken = daemon.client("snapshot", path, cwd=tmp_path)
    assert taken.returncode == 1 and f"cannot write {path}" in taken.stderr


@pytest.mark.parametrize("name", ["x.png", "x.svg.JPG", "x.pdf", "x.svgz"])
def test_a_name_that_promises_another_format_is_refused(tmp_path, name):
    taken = run(LCDMUX, "-H", f"127.0.0.1:{free_port()}", "snapshot", name, cwd=tmp_path)
    assert taken.returncode == 2 and "end its name with .svg" in taken.stderr
    assert not (tmp_path / name).exists()


def test_any_other_name_gets_svg(daemon, tmp_path):
    for name in ["panel", "png", "x.png.svg", "hall.2026-03-13", "x.svg.tmp"]:
        assert daemon.client("snapshot", name, cwd=tmp_path).returncode == 0
        assert "<svg" in (tmp_path / name).read_text()


@pytest.mark.parametrize("words", [[], ["a.svg", "b.svg"], ["--wide"]])
def test_it_needs_one_file_name(daemon, tmp_path, words):
    taken = daemon.client("snapshot", *words, cwd=tmp_path)
    assert taken.returncode == 2 and "snapshot FILE.svg" in taken.stderr


@pytest.mark.parametrize("words", [["--help"], ["help"], ["help", "snapshot"]])
def test_help_names_it(words):
    assert "snapshot FILE.svg" in run(LCDMUX, *words).stdout
