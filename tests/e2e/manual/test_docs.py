"""The manual's examples run, and it leaves out no command, option, key or flag."""

import json
import os
import re

import pytest
from PIL import Image

from harness import LCDMUX, LCDMUXD, ROOT, run, wait_for
from mqtt_discovery import BASE, HomeAssistant

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PANEL = "[display]\nsize = 16x2\n"


def page(name):
    return (ROOT / "docs" / name).read_text()


def blocks(text, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", text)


def numbered(examples):
    return [pytest.param(example, id=f"{name}-{n}") for name, found in examples
            for n, example in enumerate(found)]


@pytest.mark.parametrize("example", numbered(  # a guide's blocks build on each other
    (path.stem, blocks(path.read_text(), "ini")) for path in PAGES if path.parent.name != "guides"))
def test_configurations_are_accepted(tmp_path, example):
    if re.match(r"\[[A-Z]", example):
        pytest.skip("a systemd unit")
    reads_entities = re.search(r"states[(.]|\bsensor\.|area:", example)
    if reads_entities and "[homeassistant]" not in example:  # the set-up has written it
        example += "[homeassistant]\nurl = http://localhost\ntoken_file = /etc/lcdmux/token\n"
    for name in re.findall(r"_file = /etc/lcdmux/(\S+)", example):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("Key: secret\n" if "headers/" in name else "secret\n")
    for name in re.findall(r"(?m)^file = (\S+\.png)", example):
        Image.new("1", (8, 8)).save(tmp_path / name)
    (tmp_path / "c").write_text(example.replace("/etc/lcdmux/", ""))
    result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("example", numbered([("protocol", blocks(page("protocol.md"), "lcdmux"))]))
def test_transcripts_are_true(start_daemon, example):
    sent = "".join(re.findall(r"(?m)^> (.*\n)", example))
    assert start_daemon(PANEL).nc(sent) == re.sub(r"(?m)^> .*\n", "", example)


def test_the_first_commands_work(start_daemon):
    daemon = start_daemon(PANEL)
    script = blocks(page("protocol.md"), "sh")[0].replace("4478", str(daemon.port))
    result = run("sh", "-ec", script, env=os.environ | {
        "PATH": f"{LCDMUX.parent}:{os.environ['PATH']}", "LCDMUX_HOST": f"127.0.0.1:{daemon.port}"})
    assert (result.returncode, result.stdout, result.stderr) == (0, "ok\n", "")
    daemon.do("dismiss all")
    assert daemon.rows()[0].startswith("up ")


@pytest.mark.parametrize("example", numbered([("mqtt", zip(
    blocks(page("mqtt.md"), "sh"), blocks(page("mqtt.md"), "text"), strict=True))]))
def test_publishing_gives_the_pictures(start_daemon, broker, example):
    script, picture = example
    daemon = start_daemon(PANEL + broker.section(BASE) + "group = lcdmux/all\n")
    broker.sync(BASE)
    script = script.replace("-h broker.local", f"-h 127.0.0.1 -p {broker.port}")
    assert run("sh", "-ec", script).returncode == 0
    wait_for(lambda: daemon.do("get") == picture.splitlines(), lambda: daemon.do("get"))


def test_the_entity_names(start_daemon, broker):
    home = HomeAssistant(broker)
    start_daemon(broker.section(BASE) + "[button ok]\ngpio = /dev/no-such-chip:1\n")
    broker.sync(BASE)
    keys = {entity["default_entity_id"]: key for key, entity in home.entities().items()}
    listed = re.findall(r"(?m)^\| `(\w+\.\w+)`", page("home-assistant.md"))
    assert sorted(listed) == sorted(name for name in keys if not re.search("_row_[2-4]", name))


def test_every_command_and_option_is_described():
    text = page("protocol.md").replace("\\|", "|")
    usages = [re.split(r"  +|(?<=\S) (?=[a-z]+ [a-z])", line)[0]
              for line in run(LCDMUX, "help").stdout.splitlines()]
    assert "ping" in usages
    assert [usage for usage in usages if f"`{usage}`" not in text
            and f"`lcdmux {usage}`" not in text] == []
    options = re.findall(r"(?m)^  (\w+=)", "".join(
        run(LCDMUX, "help", usage.split()[0]).stdout for usage in usages))
    assert set(options) == set(re.findall(r"(?m)^\| `(\w+=)` \|", text))


def test_every_key_and_default_is_described():
    known = {}
    for section, body in re.findall(r"(?ms)^\[(\w+).*?\n(.*?)(?=^\[|\Z)",
                                    run(LCDMUXD, "--help-config").stdout):
        for comment, key, value in re.findall(r"(?m)^(#.*)\n;?(\w+) = (.*)", body):
            known[section, key] = f"`{value}`" if "(default shown)" in comment else None
    described = {(section, key): default for section, body in re.findall(
        r"(?ms)^## `\[(\w+)(.*?)(?=^##? |\Z)", "".join(path.read_text() for path in PAGES))
        for key, default in re.findall(r"(?m)^\| `(\w+)`[^|]*\| ?([^|]*?) ?\|", body)}
    assert ("display", "model") in known
    assert known.keys() - described.keys() == set(), "add these to their sections' tables in docs/"
    assert described.keys() - known.keys() == set(), "the manual has these, and the daemon does not"
    assert {key: value for key, value in known.items() if value not in (None, described[key])} == {}


def test_the_architecture_names_every_folder_and_test_command():
    text = page("architecture.md")
    assert [path.name for path in (ROOT / "daemon").iterdir()
            if path.is_dir() and f"`{path.name}/`" not in text] == []
    commands = r"(?:test|lint|fuzz)[a-z-]*"
    assert set(re.findall(rf"(?m)^cmd_({commands})\(", (ROOT / "dev").read_text())) == set(
        re.findall(rf"`./dev ({commands})", text))


def test_every_flag_and_member_of_state_is_described(start_daemon, broker):
    manual = "".join(path.read_text() for path in PAGES)
    flags = set(re.findall(r"--[a-z-]+", run(LCDMUXD, "--help").stdout))
    manual += (ROOT / "docs/man/lcdmuxd.8.scd").read_text()
    assert "--check" in flags and [flag for flag in flags if flag not in manual] == []
    spy = broker.spy("lcd/state")
    start_daemon(broker.section())
    assert [key for key in json.loads(spy.wait_last("lcd/state"))
            if f"`{key}`" not in page("mqtt.md")] == []


def test_the_index_lists_every_page():
    listed = page("README.md") + page("hardware.md")
    names = [str(path.relative_to(ROOT / "docs")) for path in PAGES if path.name != "README.md"]
    assert [name for name in names if f"]({name})" not in listed] == []


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, heading in re.findall(r'(?:\]\(|src="|href=")(?!https?:)([^)"#]*)#?([^)"]*)[)"]',
                                      path.read_text()):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        assert not heading or heading in [
            re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            for title in re.findall(r"(?m)^#+ (.*)", linked.read_text())], heading
