"""What one feature does in the middle of another."""

import pytest

from actions_harness import ACTIONS, REMOTE, keys, sent
from bus import Bus
from harness import PATIENCE, wait_for
from pixels import is_dark, wait_same
from web_harness import EDIT, Web
from daemon_on_bus import display_section


@pytest.mark.parametrize("cause", ["reload", "alert"])
def test_an_edit_that_is_cut_short_sends_nothing(start_daemon, broker, cause):
    config = EDIT + REMOTE + broker.section() + ACTIONS
    web, spy = Web(start_daemon, config), broker.spy("out/#")
    broker.sync()
    keys(web.daemon, "enter cw enter cw")
    assert "16.5" in "".join(web.daemon.rows())
    if cause == "reload":
        assert web.daemon.reload(web.section + config)
    else:
        web.daemon.do("say priority=alert for=1h Fire")
    assert not web.daemon.status()["menu_open"]
    keys(web.daemon, "enter")
    assert sent(broker, spy) == []


def test_an_edit_outlasts_a_flood_a_faulty_reload_and_an_outage(start_daemon, broker):
    daemon = start_daemon(REMOTE + broker.section() + ACTIONS + "timeout = never\n")
    broker.sync()
    keys(daemon, "enter cw enter cw")
    editing = daemon.rows()
    broker.publish("lcd/cmd", "".join(f"say {n}\nset s{n % 9} 1 {n}\nnext\n" for n in range(500)))
    broker.sync()
    assert not daemon.reload("[nonsense]\n")
    broker.stop()
    wait_for(lambda: daemon.status()["mqtt"] != "connected")
    broker.start()
    broker.sync()
    assert daemon.rows() == editing
    spy = broker.spy("out/#")
    keys(daemon, "enter")
    assert sent(broker, spy) == [("out/heat", "16.5")]


def test_an_oled_at_brightness_0_stays_dark_across_a_restart_until_an_alert(start_daemon):
    bus = Bus("ssd1306-128x64", 5000)
    daemon = start_daemon(display_section(bus, "saver = 100ms\ngoodbye = Bye") +
                          "[server]\nstate_file = state\n[screen a]\nrow1 = Label\n", env=bus.env)
    bus.wait(lambda glass: not is_dark(glass), PATIENCE)
    daemon.do("brightness 0")
    bus.wait(is_dark, PATIENCE)
    since = len(bus.history)
    daemon.stop()
    daemon.start()
    wait_for(lambda: daemon.status()["panel_bytes"])
    assert all(is_dark(glass) for _, glass in bus.history[since:])
    daemon.do("say priority=alert for=1h Fire")
    assert not is_dark(wait_same(bus, daemon))
    daemon.do("dismiss")
    bus.wait(is_dark, PATIENCE)
