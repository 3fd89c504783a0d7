"""A stand-in for Home Assistant with a few entities, and daemons that use it."""

import pytest

from harness import free_port
from stand_in import section, serving


@pytest.fixture
def home(tmp_path):
    with serving(free_port()) as stand_in:
        stand_in.url = f"http://127.0.0.1:{stand_in.port}"
        stand_in.section = section(tmp_path, stand_in.url)
        stand_in.set("sensor.outside", "4.4999", {"unit_of_measurement": "°C",
                                                  "friendly_name": "Garden"})
        stand_in.set("sensor.power", "230", {"unit_of_measurement": "W"})
        stand_in.set("light.hall", "on", {"brightness": 128})
        stand_in.set_sensor_options("sensor.outside", suggested_display_precision=1)
        yield stand_in


def page(*rows):
    return "[screen page]\n" + "".join(f"row{n} = {row}\n" for n, row in enumerate(rows, 1))


OUTSIDE = page("{{ states('sensor.outside', with_unit=true) }}", "{{ sys.homeassistant }}")
