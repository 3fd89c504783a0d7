"""Fixtures that start the real parts, and leave nothing running."""

import pytest

from harness import Broker, Daemon


@pytest.fixture
def start_broker(tmp_path):
    started = []

    def start(extra=""):
        started.append(Broker(tmp_path / f"broker{len(started)}", extra))
        return started[-1]

    yield start
    for broker in started:
        broker.stop()


@pytest.fixture
def broker(start_broker):
    return start_broker()


@pytest.fixture
def start_daemon(tmp_path):
    """Each daemon must still run, and then stop cleanly, unless the test itself ended it."""
    started = []

    def start(config="", **options):
        started.append(Daemon(tmp_path / f"daemon{len(started)}", config, **options))
        return started[-1]

    yield start
    running = [daemon for daemon in started if daemon.process.returncode is None]
    for daemon in running:
        daemon.process.terminate()
    for daemon in running:
        assert daemon.process.wait(30) == 0, daemon.log


@pytest.fixture
def daemon(start_daemon):
    return start_daemon()
