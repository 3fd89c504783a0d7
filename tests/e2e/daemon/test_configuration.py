"""--check, --preview, conf.d and reloading."""

import re
from pathlib import Path

import pytest

from harness import LCDMUXD, ROOT, Link, free_port, is_listening, run

EXAMPLES = sorted((ROOT / "etc/examples").glob("*.conf"))


def preview(config, messages):
    result = run(LCDMUXD, "-c", config, "--preview", "--messages", messages,
                 "--at", "2026-12-24T18:30")
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_the_docs_show_each_example_as_it_previews(example):
    picture = preview(example, example.with_suffix(".messages"))
    assert any(f"```text\n{picture}```" in text and f"/examples/{example.name})" in text
               for text in map(Path.read_text, (ROOT / "docs").glob("*.md")))


@pytest.mark.parametrize("config", [ROOT / "etc/lcdmux.conf", *EXAMPLES],
                         ids=lambda path: path.stem)
def test_no_example_has_a_key_without_effect_or_a_hidden_row(config):
    checked = run(LCDMUXD, "--check", "-c", config)
    assert checked.returncode == 0 and f"note: {config}" not in checked.stdout


def shout(text):
    text = re.sub(r"(?m)^\[\w+", lambda header: header[0].upper(), text)
    return re.sub(r"(?m)^\w+ =", lambda key: key[0].title(), text)


def spread(text):
    text = re.sub(r"(?m)^\[(\w+) ?(.*)\]", "\t[ \\1\t \\2 ]  ", text)
    return re.sub(r"(?m)^(\w+) = (.*)", "\xa0  \\1\t=\\2 \t", text)


SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "letter-case": lambda text: shout(text).encode(),
    "no-break-spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "spacing": lambda text: spread(text).rstrip().encode(),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_examples_preview_the_same_however_they_were_saved(tmp_path, way):
    for example in EXAMPLES:
        messages = example.with_suffix(".messages")
        (tmp_path / "saved.conf").write_bytes(SAVED_AS[way](example.read_text()))
        assert preview(tmp_path / "saved.conf", messages) == preview(example, messages)


def test_the_default_file_and_the_list_of_keys_are_valid(tmp_path):
    assert run(LCDMUXD, "--check", "-c", ROOT / "etc/lcdmux.conf").returncode == 0
    keys = re.sub(r"(?m)^(\w+_file|pins|gpio_chip) =.*", "", run(LCDMUXD, "--help-config").stdout)
    (tmp_path / "token").write_text("secret\n")
    (tmp_path / "all.conf").write_text(keys + "[homeassistant]\ntoken_file = token\n")
    result = run(LCDMUXD, "--check", "-c", tmp_path / "all.conf")
    assert result.returncode == 0, result.stderr


def test_easy_slips_are_pointed_out(tmp_path):
    config, messages = tmp_path / "c", tmp_path / "m"
    config.write_text("[source t]\ntopic = 'a/B' # as in YAML\n")
    assert "c:2: topic: single quotes" in run(LCDMUXD, "--check", "-c", config).stderr

    config.write_text("[display]\nmodel = mc20805a\ndevice = /dev/i2c-1\naddress = 27\n"
                      "[source t]\ntopic = a/B\n[screen s]\nwhen = 'a' == 'a'\nrow1 = '{{ t }}'\n")
    notes = run(LCDMUXD, "--check", "-c", config).stdout
    assert "note: a PCF8574 answers at" in notes and "note: there are sources, but no" in notes

    messages.write_text("a/b\t1\n")
    result = run(LCDMUXD, "--preview", "-c", config, "--messages", messages)
    assert result.returncode == 0 and "nothing for source t; compare its topic" in result.stderr


def test_conf_d_is_read_in_order_and_mistakes_name_their_file(tmp_path):
    (tmp_path / "conf.d").mkdir()
    (tmp_path / "lcdmux.conf").write_text("[display]\nsize = 8x1\n[screen m]\nrow1 = {{ late }}\n")
    (tmp_path / "conf.d/2.conf").write_text("[screen b]\nrow1 = B\n[source late]\ntopic = t\n")
    (tmp_path / "conf.d/1.conf").write_text("[screen a]\nrow1 = A\nrow2 = part 2\n")
    (tmp_path / "conf.d/1.conf.dpkg-old").write_text("nonsense")
    (tmp_path / "messages").write_bytes("# sample\r\nt\t7\r\n".encode("utf-16"))
    assert preview(tmp_path / "lcdmux.conf", tmp_path / "messages") == (
        "[m]\n|7       |\n[a]\n|A       |\n|part 2  |\n[b]\n|B       |\n")

    (tmp_path / "conf.d/3.conf").write_text("[display]\nsize = 8x2\n\nrmo = a02\n")
    result = run(LCDMUXD, "--check", "-c", tmp_path / "lcdmux.conf")
    assert result.returncode == 1
    assert [line.split(": ")[0] for line in result.stderr.splitlines()] == [
        f"{tmp_path}/conf.d/3.conf:2", f"{tmp_path}/conf.d/3.conf:4"]


def test_a_missing_file_or_a_message_without_a_tab_is_explained(tmp_path):
    assert "create it" in run(LCDMUXD, "-c", tmp_path / "absent").stderr
    assert "/no-such-panel/lcdmux.conf" in run(LCDMUXD, "--instance", "no-such-panel").stderr
    (tmp_path / "messages").write_text("topic payload\n")
    result = run(LCDMUXD, "-c", EXAMPLES[0], "--preview", "--messages", tmp_path / "messages")
    assert result.returncode == 1 and "messages:1: there is no tab" in result.stderr


def test_a_reload_keeps_values_screens_and_connections(start_daemon, broker):
    common = broker.section() + "[source t]\ntopic = t\n"
    broker.publish("t", "retained", retain=True)
    daemon = start_daemon(common + "[screen a]\nrow1 = Old {{ t }}\n")
    daemon.wait_rows("Old retained")
    broker.publish("t", "live")
    daemon.wait_rows("Old live")
    broker.publish("u", "new", retain=True)
    with daemon.connect() as link:
        link.ask("screen pushed priority=low")
        assert daemon.reload(common + "[source u]\ntopic = u\n"
                             "[screen a]\nrow1 = New {{ t }}\nrow2 = {{ u }}\n")
        assert link.ask("ping") == ["ok"]
    daemon.wait_rows("New live", "new")
    assert list(daemon.screens()) == ["a", "pushed"]
    assert daemon.status()["mqtt_connects"] == 1


def test_a_new_source_on_an_old_topic_gets_the_retained_value(start_daemon, broker):
    common = broker.section() + "[source a]\ntopic = t\n"
    broker.publish("t", "7", retain=True)
    daemon = start_daemon(common)
    broker.sync()
    assert daemon.reload(common + "[source b]\ntopic = t\n[screen s]\nrow1 = {{ a }} {{ b }}\n")
    daemon.wait_rows("7 7")


def test_a_faulty_reload_changes_nothing(start_daemon):
    daemon, other = start_daemon("[screen a]\nrow1 = Good\n"), start_daemon()
    assert not daemon.reload("[screen a]\nrow1 = Bad\nrow2 = {{\n")
    assert "lcdmux.conf:3: row2: " in daemon.log

    own_port, daemon.port = daemon.port, other.port
    assert not daemon.reload("[display]\nsize = 8x2\n[screen a]\nrow1 = Bad\n")
    daemon.port = own_port
    assert daemon.rows() == ["Good", "", "", ""]


def test_a_password_in_place_of_its_file_is_shown_nowhere(daemon):
    assert not daemon.reload("[mqtt]\nusername = lcd\npassword_file = Tr0ub4dor-3\n")
    checked = run(LCDMUXD, "--check", "-c", daemon.config_file)
    for told in (daemon.log, daemon.status()["reload_problem"], checked.stdout + checked.stderr):
        assert "lcdmux.conf:3: password_file: " in told and "Tr0ub4dor" not in told


def test_notes_are_logged_once_at_the_start_and_at_each_reload(start_daemon):
    config = "[display]\nbrightness = 0\n[source t]\ntopic = t\n"
    notes = ["lcdmux.conf:2: brightness has no effect", "but no broker"]
    daemon = start_daemon(config)
    assert [daemon.log.count(note) for note in notes] == [1, 1]
    assert daemon.reload(config)
    assert [daemon.log.count(note) for note in notes] == [2, 2]


def test_a_reload_can_move_the_port_and_resize_the_panel(daemon):
    old_port, daemon.port = daemon.port, free_port()
    with Link(old_port) as link:
        link.ask("set a 1 Kept")
        assert daemon.reload("[display]\nsize = 8x2\n")
        assert link.ask("get") == ["= |Kept    |", "= |        |", "ok"]
    assert is_listening(daemon.port) and not is_listening(old_port)
