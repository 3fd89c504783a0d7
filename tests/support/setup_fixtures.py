"""A machine to set up. Ask for it first, so that the other parts start on its network."""

import subprocess

import pytest

from harness import LCDMUXD, is_listening, wait_for
from setup_harness import Machine, own_network


@pytest.fixture
def machine(tmp_path):
    with own_network() as isolated:
        if not isolated:
            pytest.skip("making a network namespace is not allowed here")
        made = Machine(tmp_path)
        yield made
        for session in made.sessions:
            session.close()


@pytest.fixture
def restart(machine):
    """Stops the daemon if it runs, and starts it on the files that the set-up wrote."""
    running = []

    def stop():
        while running:
            running[0].terminate()
            assert running.pop().wait(30) == 0

    def start(env=None):
        stop()
        running.append(subprocess.Popen([LCDMUXD, "-c", machine.config_file], env=env))
        wait_for(lambda: is_listening(4478) or running[0].poll() is not None)
        assert running[0].poll() is None

    yield start
    stop()
