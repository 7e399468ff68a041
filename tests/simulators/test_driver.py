"""The simulated device checks its programme against the setup."""

import pytest

from daq.config.setup import parse_setup
from daq.driver import Device
from daq.errors import InputError
from simulators.driver import SimulatorDriver
from simulators.rigs import RIGS


def driver(name, **run):
    table = RIGS[name]()
    table["devices"]["daq"]["runs"] = [{"speed": 1.0, **run}]
    return SimulatorDriver(Device("daq", {}, lambda: 0.0, parse_setup(table, "the setup")))


def test_it_takes_a_hull_a_fault_and_a_nuisance():
    driver("full", fault="hard_stop", channels=["fy"], clamp={"release": 3})


@pytest.mark.parametrize(
    ("channels", "words"), [(["x_aft", "fy"], "no channel 'fy'"), (["x_aft", "speed"], "one device")]
)
def test_it_refuses_channels_that_cannot_be_swapped(channels, words):
    with pytest.raises(InputError, match=words):
        driver("gauges", fault="swapped", channels=channels)
