"""Fixtures that run the real Home Assistant. Each test gets a house of its own."""

import fcntl
import shutil

import pytest

from house import House


@pytest.fixture(scope="session")
def prepared_house(tmp_path_factory, worker_id):
    """The folder of a house that has its users. The first worker of a run makes it for all."""
    own = tmp_path_factory.getbasetemp()
    shared = own if worker_id == "master" else own.parent
    with (shared / "prepared.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (shared / "prepared").exists():
            House(own / "onboarding").stop()
            shutil.move(own / "onboarding", shared / "prepared")
    return shared / "prepared"


@pytest.fixture
def start_house(tmp_path, prepared_house, broker):
    """Starts one whose MQTT integration is on `broker`, with more YAML in its configuration."""
    started = []

    def start(extra=""):
        started.append(House(tmp_path / f"house{len(started)}", extra, prepared_house))
        started[-1].add_mqtt(broker)
        return started[-1]

    yield start
    for house in started:
        house.kill()


@pytest.fixture
def house(start_house):
    return start_house()


@pytest.fixture(scope="module")
def shared_house(request, tmp_path_factory, prepared_house):
    """One house without MQTT for a module's short tests, which must not depend on each other. The
    module may have more YAML for it in SHARED_YAML, and should be one `xdist_group`."""
    house = House(tmp_path_factory.mktemp("shared") / "house",
                  getattr(request.module, "SHARED_YAML", ""), prepared_house)
    yield house
    house.kill()
