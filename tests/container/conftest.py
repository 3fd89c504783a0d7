"""These tests use fixed ports and addresses, so they run only in the namespace of ./run."""

import os
import shutil

import pytest

from bus import Bus
from harness import BUILD
from image import Image


@pytest.fixture(scope="session", autouse=True)
def only_loopback():
    if "LCDMUX_OWN_NETWORK" not in os.environ:
        pytest.exit("run these with ./dev test-container")


@pytest.fixture(scope="module")
def load_image(tmp_path_factory):
    folder = tmp_path_factory.mktemp("image")
    yield lambda name, **hosts: Image(BUILD / name, folder, hosts)
    shutil.rmtree(folder)


@pytest.fixture
def bus(request):
    return Bus(getattr(request, "param", "amc2004a"))
