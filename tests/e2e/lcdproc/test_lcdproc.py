"""Real LCDproc clients on the rig's glass, and what the listener shares with the other inputs."""

import re
import socket
import subprocess

import pytest

from bus import Bus
from buttons import Buttons
from harness import LCDMUXD, Link, free_port, is_listening, run, wait_for
from lcdproc_harness import greeted, lcdproc_section
from daemon_on_bus import display_section, wait_glass

# Its letter, its section, and a pattern that needs the data where there is any. Disks and
# batteries differ too much between machines for that.
MONITOR_SCREENS = [
    ("C", "CPU", r"Usr +\d.*%"), ("P", "SMP-CPU", r"CPU0\["), ("G", "CPUGraph", "CPU: "),
    ("L", "Load", r"LOAD \d+\.\d\d"), ("M", "Memory", r"\d[kMG] +Totl"),
    ("S", "ProcSize", r"\n1 +[\d.]+[kMG] \w"), ("D", "Disk", "DISKS"),
    ("I", "Iface", r"DL: +\d"), ("B", "Battery", "AC: "), ("T", "TimeDate", r"Up .*\d\d.\d\d.\d\d"),
    ("O", "OldTime", r"\d\d.\d\d.\d\d"), ("U", "Uptime", r"\d+ days? \d\d.\d\d"),
    ("K", "BigClock", r"(?m)(^.*[^ -~\n].*\n?){4}"), ("N", "MiniClock", r"\d\d.\d\d"),
    ("A", "About", "LCDPROC"),
]

PERL = """
use IO::LCDproc;
my $client = IO::LCDproc::Client->new(name => 'test', host => '127.0.0.1', port => shift);
my $screen = IO::LCDproc::Screen->new(name => 'perl');
my $left = IO::LCDproc::Widget->new(name => 'left', xPos => 1, yPos => 1);
my $middle = IO::LCDproc::Widget->new(name => 'middle', align => 'center', xPos => 1, yPos => 2);
$client->add($screen);
$screen->add($left, $middle);
$client->connect();
$client->initialize();
$left->set(data => 'Written in Perl');
$middle->set(data => 'centre');
<STDIN>;
"""
PAGE = "[screen page]\ndwell = 200ms\nrow1 = My own page\n"


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def bus():
    return Bus("amc2004a")


@pytest.fixture
def daemon(start_daemon, bus, port):
    return start_daemon(display_section(bus) + lcdproc_section(port) + PAGE, env=bus.env)


@pytest.mark.parametrize("letter, section, pattern", MONITOR_SCREENS)
def test_each_screen_of_the_system_monitor(start_daemon, bus, port, tmp_path, letter, section,
                                           pattern):
    daemon = start_daemon(display_section(bus) + lcdproc_section(port), env=bus.env)
    config = tmp_path / "lcdproc.conf"
    config.write_text("".join(f"[{name}]\nActive={name == section}\nInterface0=lo\n"
                              for _, name, _ in MONITOR_SCREENS))
    with subprocess.Popen(["lcdproc", "-f", "-c", config, "-s", "127.0.0.1", "-p", str(port),
                           letter]) as client:
        try:
            wait_for(lambda: daemon.status()["screen"].startswith("lcdproc-"))
            bus.wait(lambda glass: re.search(pattern, "\n".join(glass)), 20)
        finally:
            client.terminate()
    wait_for(lambda: daemon.screens() == {}, daemon.screens)
    assert bus.lcd.faults == []


def test_perls_module_takes_turns_with_a_page(daemon, bus, port):
    with subprocess.Popen(["perl", "-e", PERL, str(port)], stdin=subprocess.PIPE):
        wait_glass(bus, "Written in Perl", "       centre")
        wait_glass(bus, "My own page")
    wait_for(lambda: list(daemon.screens()) == ["page"], daemon.screens)


def test_a_client_that_never_reads_works_and_holds_up_nobody(daemon, bus, port):
    with Link(port) as deaf:
        deaf.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        deaf.send("hello\nscreen_add s\nscreen_set s priority alert\nwidget_add s w string\n")
        deaf.send("hello\n" * 200_000)  # 14 MB of replies, more than the kernel holds
        deaf.send("widget_set s w 1 1 {Still here}\n")
        wait_glass(bus, "Still here")
        with greeted(port) as other:
            assert other.tell("noop") == [["noop complete"]]
        assert daemon.ask("ping") == ["ok"]


def test_a_line_may_come_in_pieces_and_end_in_any_way(daemon, bus, port):
    with greeted(port) as client:
        client.send("screen_add s\rscreen_set s priority alert\0widget_add s w string\r\nwidget_s")
        wait_glass(bus)
        client.send("et s w 1 1 Tür\n")
        wait_glass(bus, "Tür")
        client.send("x" * 100_000 + "\nbye\n")
        assert client.input.read().decode().splitlines()[-1].startswith("huh? ")
    wait_glass(bus, "My own page")


def test_a_button_goes_to_the_client_that_reserved_its_name(start_daemon, port):
    buttons = Buttons({})
    daemon = start_daemon(lcdproc_section(port) + "[button Up]\ngpio = /dev/gpiochip0:5\n"
                          "press = say for=forever Unclaimed\n", env=buttons.env)
    with greeted(port) as client:
        client.do("client_add_key -exclusively Up")
        buttons.press(5)
        client.wait_event("key Up")
        assert not daemon.status()["message_showing"]
        client.do("client_del_key Up")
        buttons.press(5)
        daemon.wait_rows("Unclaimed")


def test_a_reload_keeps_clients_unless_it_ends_the_listener(start_daemon, port):
    daemon = start_daemon(lcdproc_section(port))
    with greeted(port) as client:
        client.show("s", "Guest")
        assert daemon.reload(lcdproc_section(port, "foreground = normal"))
        client.do("widget_set s text 1 1 Stayed")
        daemon.wait_rows("Stayed")
        assert daemon.reload("")
        wait_for(lambda: client.line() is None)
    assert daemon.screens() == {} and not is_listening(port)


def test_a_web_page_cannot_post_commands(daemon, port):
    with Link(port) as link:
        link.send("POST / HTTP/1.1\r\n\r\nhello\n")
        assert link.line() is None


def test_a_token_is_not_enough_beyond_loopback(tmp_path):
    (tmp_path / "token").write_text("secret")
    (tmp_path / "c").write_text("[server]\ntoken_file = token\n[lcdproc]\nlisten = 0.0.0.0:13666\n")
    checked = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert checked.returncode == 1 and "allow" in checked.stderr
