"""The manual pages have an entry for everything in the programs' tables."""

import re

from harness import LCDMUX, LCDMUXD, ROOT, run


def source(page):
    return (ROOT / "docs/man" / f"{page}.scd").read_text()


def entries(text):
    """The bold words of every line that heads an indented paragraph."""
    return {word for line in re.findall(r"^(\*.*)\n\t", text, re.M)
            for word in re.findall(r"\*(.+?)\*", line)}


def listed(pattern, *command):
    found = set(re.findall(pattern, run(*command).stdout, re.M))
    assert found, command
    return found


def sections(text, header):
    parts = re.split(header, text, flags=re.M)
    return dict(zip(parts[1::2], parts[2::2]))


def test_every_flag():
    documented = {word for word in entries(source("lcdmuxd.8")) if word.startswith("--")}
    assert documented == listed(r"^ +(?:-., )?(--[a-z-]+)", LCDMUXD, "--help")


def test_every_command_and_its_keys():
    wanted = listed(r"^  ([a-z]+)", LCDMUX, "--help")
    for command in ("say", "screen"):
        wanted |= listed(r"^  ([a-z]+=)", LCDMUX, "help", command)
    assert wanted - entries(source("lcdmux.1")) == set()


def test_every_key_in_its_section_with_its_default():
    documented = sections(source("lcdmux.conf.5"), r"^## (\[.*\])$")
    known = sections(run(LCDMUXD, "--help-config").stdout, r"^(\[.*\])$")
    assert list(documented) == list(known)
    del known["[words]"]  # its keys are too many to list twice
    for header, text in known.items():
        keys = set(re.findall(r"^;?(\w+) =", text, re.M))
        assert entries(documented[header]) - {"row32"} == keys, header
        assert (re.findall(r"^\*(\w+)\* = (.*)", documented[header], re.M) ==
                re.findall(r"\(default shown\)\n;?(\w+) = (.*)", text))


def test_the_example_is_a_good_configuration(tmp_path):
    example = source("lcdmux.conf.5").split("```")[1]
    (tmp_path / "mqtt-password").write_text("secret\n")
    (tmp_path / "lcdmux.conf").write_text(example.replace("@LCDMUX_CONFIG_DIR@", str(tmp_path)))
    result = run(LCDMUXD, "--check", "-c", tmp_path / "lcdmux.conf")
    assert result.returncode == 0, result.stderr
