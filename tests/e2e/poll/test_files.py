"""Sources that read a file: when, what a failure leaves, and reads that block."""

import os
from contextlib import ExitStack

import pytest

from harness import LCDMUXD, run, wait_for
from skipping_clock import SkippingClock
from web_harness import EDIT, Web


def source(path, more=""):
    return f"[source s]\nfile = {path}\n{more}[screen a]\nrow1 = {{{{ s | default('none') }}}}\n"


def put(path, text):
    path.with_suffix(".new").write_text(text)
    path.with_suffix(".new").rename(path)


def threads(daemon):
    return len(os.listdir(f"/proc/{daemon.process.pid}/task"))


def wait_why(daemon, words, name="s"):
    wait_for(lambda: words in "".join(daemon.do(f"why {name}")), lambda: daemon.do(f"why {name}"))


@pytest.fixture
def clock(tmp_path):
    return SkippingClock(tmp_path)


@pytest.fixture
def blocking(tmp_path):
    """Makes a file whose reads block: a pipe with a writer that says nothing."""
    with ExitStack() as stack:
        def make(name):
            os.mkfifo(tmp_path / name)
            return stack.enter_context(open(tmp_path / name, "r+b", buffering=0))

        yield make


def test_a_failure_keeps_the_value_until_it_is_stale(start_daemon, tmp_path, clock):
    put(path := tmp_path / "t", "21500\n")
    daemon = start_daemon(source(path, "every = 1h\nvalue_template = {{ value | int / 1000 }}\n"),
                          env=clock.env)
    daemon.wait_rows("21.5")
    path.unlink()
    clock.skip(3500)
    assert daemon.status()["sources"][0]["problem"] is None
    clock.skip(7000)
    wait_why(daemon, "No such file")
    assert daemon.rows()[0] == "21.5"
    clock.skip(300)
    daemon.wait_rows("none")
    assert "No such file" in daemon.status()["sources"][0]["problem"]

    put(path, "22000\n")
    clock.skip(60)  # a failure is tried again long before `every`
    daemon.wait_rows("22")
    daemon.wait_log("can be read again")
    assert daemon.log.count("No such file") == 1


def test_an_endless_file_meets_the_limit(start_daemon):
    wait_why(start_daemon(source("/dev/zero")), "limit of 2 MiB")


def test_nothing_is_claimed_before_the_first_read_has_ended(start_daemon, blocking, clock):
    pipe = blocking("pipe")
    daemon = start_daemon(source(pipe.name), env=clock.env)
    daemon.wait_rows("--")
    wait_for(lambda: clock.skip(10) or daemon.rows()[0] == "none")
    wait_why(daemon, "no answer in 10 s")


def test_many_sources_share_few_threads_and_blocked_ones_hold_up_none(
        start_daemon, tmp_path, blocking, clock):
    put(path := tmp_path / "t", "1")
    blocked = "".join(f"[source b{n}]\nfile = {blocking(f'b{n}').name}\n" for n in range(8))
    quick = "".join(f"[source q{n}]\nfile = {path}\nevery = 1s\n" for n in range(100))
    daemon = start_daemon(blocked + quick + source(path, "every = 1s\n"), env=clock.env)
    most = 0

    def all_have_read(count):
        nonlocal most
        most = max(most, threads(daemon))
        return sum(each["count"] >= count for each in daemon.status()["sources"]) == 101

    wait_for(lambda: all_have_read(1))
    put(path, "2")
    clock.skip(1)
    wait_for(lambda: all_have_read(2))
    daemon.wait_rows("2")
    assert most <= 30
    daemon.stop()


def test_a_dead_disk_keeps_one_thread_over_reloads_and_lets_it_exit(start_daemon, tmp_path, clock):
    """A FUSE mount whose server never answers cannot be interrupted, as a dead network disk."""
    if not os.access("/dev/fuse", os.W_OK) or run("unshare", "--mount", "true").returncode:
        pytest.skip("it needs FUSE, in a mount namespace")
    (dead := tmp_path / "dead").mkdir()
    config = source(dead / "t", "every = 1s\n")
    daemon = start_daemon(config, env=clock.env, wrapper=(
        "unshare", "--mount", "sh", "-ec", "exec 7<>/dev/fuse; mount -i -t fuse -o "
        f'fd=7,rootmode=40000,user_id=0,group_id=0 none {dead}; exec "$@"', "sh"))
    wait_for(lambda: clock.skip(10) or daemon.rows()[0] == "none")
    before = threads(daemon)
    for _ in range(5):
        clock.skip(60)
        assert daemon.reload(config)
    assert threads(daemon) <= before
    wait_why(daemon, "no answer in 10 s")
    assert daemon.reload("")
    daemon.stop()


def test_a_value_outlives_a_reload_and_a_restart_but_not_a_new_path(start_daemon, tmp_path):
    put(path := tmp_path / "t", "1")
    state = "[server]\nstate_file = state\n"
    daemon = start_daemon(state + source(path, "every = 1h\n"))
    daemon.wait_rows("1")
    put(path, "2")
    assert daemon.reload(state + source(path, "every = 2h\n"))
    daemon.wait_rows("2")
    path.unlink()
    daemon.stop()
    daemon.start()
    wait_why(daemon, "No such file")
    daemon.wait_rows("2")
    assert daemon.reload(state + source(tmp_path / "other"))
    daemon.wait_rows("none")


def test_a_saved_page_may_use_such_a_source_but_not_define_one(start_daemon, tmp_path):
    put(path := tmp_path / "t", "1")
    web = Web(start_daemon, EDIT + f"[source s]\nfile = {path}\nevery = 1s\n")
    for keys in (f"file = {path}", "url = http://127.0.0.1:1/", "topic = t\nevery = 1s",
                 f"topic = t\nheaders_file = {path}", f"topic = t\nca_file = {path}"):
        assert web.save(f"[source mine]\n{keys}\n").status == 400
    assert web.save("[source mine]\ntopic = t\n[screen a]\nrow1 = {{ s }}\n").status == 200
    put(path, "2")
    web.daemon.wait_rows("2")


@pytest.mark.parametrize("keys, words", [
    ("file = t\nevery = 500ms", "use 1s or more"),
    ("file = t\nurl = http://localhost/", "a file or a url, not both"),
    ("file = t\neach = yes", "each needs a topic"),
    ("url = localhost/?hush", "does not start with http"),
    ("url = http://me:hush@localhost/", "cannot hold a login"),
    ("url = http://localhost/?hush hush", "%20"),
    ("url = http://localhost/\nheaders_file = Authorization: hush", "not its content"),
    ("url = http://localhost/\nheaders_file = bare", "line 2 of the file is no header"),
    ("topic = t\nevery = 1m", "every has no effect"),
    ("file = t\nca_file = bare", "ca_file has no effect"),
    ("url = http://localhost/\nstale = 1m", "goes stale before it is read again"),
])
def test_check_explains_and_quotes_no_secret(tmp_path, keys, words):
    (tmp_path / "bare").write_text("# A comment\nBearer hush\n")
    (tmp_path / "c").write_text(f"[source s]\n{keys}\n")
    result = run(LCDMUXD, "--check", "-c", tmp_path / "c")
    assert words in result.stdout + result.stderr and "hush" not in result.stdout + result.stderr


def test_a_reading_waits_for_a_figure_of_the_machine_only_until_it_is_measured(start_daemon,
                                                                               tmp_path):
    put(path := tmp_path / "t", "21\n")
    start_daemon(source(path, "every = 1h\nvalue_template = {{ value }} {{ sys.cpu <= 100 }}\n")
                 ).wait_rows("21 True")


def test_only_an_empty_file_of_the_kernels_is_a_failure(start_daemon, tmp_path):
    if not os.path.exists(kernels := "/sys/class/net/lo/ifalias"):
        pytest.skip("this machine has no /sys")
    put(own := tmp_path / "t", "")
    daemon = start_daemon(source(kernels) + f"[source own]\nfile = {own}\n")
    wait_why(daemon, "0 messages; the driver gave no reading")
    wait_why(daemon, "1 message", "own")
