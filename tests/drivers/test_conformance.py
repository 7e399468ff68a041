"""What every driver must do. A new driver gets a line in `DRIVERS`."""

import asyncio
import sys
import threading

import numpy as np
import pytest

from daq.blocks import join
from daq.daemon.devices import SampleClock, installed_drivers, make_drivers
from daq.driver import InputError
from simulators.stand_ins.signals import Signals
from tests.support.benches import KINDS, clock_bench, install_documented_driver, listen, setup_of, udp_box
from tests.support.processes import free_port

DRIVERS = [*KINDS, "simulator", "udp-box"]


@pytest.fixture(params=DRIVERS)
def rig(request, tmp_path, monkeypatch):
    """A setup with the device 'a' and its channel 'a', and the rate at which that channel's value rises."""
    kind = request.param
    if kind == "simulator":
        table = {"driver": kind, "rate": 100.0, "pace": 4, "runs": [{"speed": 1.0}]}
        yield setup_of({"a": table}, {"a": {"role": "carriage_position"}}), 0.0
    elif kind == "udp-box":
        assert install_documented_driver(tmp_path) <= 40
        monkeypatch.syspath_prepend(tmp_path)
        table = {"driver": kind, "rate": 100.0, "port": free_port()}
        with udp_box(table["port"], Signals([])):
            yield setup_of({"a": table}, {"a": {"role": "other", "input": 2, "gain": 0.005}}), 1.0
    elif KINDS[kind][0].get("port") == "pty" and sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    else:
        with clock_bench(tmp_path, {"a": kind}) as bench:
            bench.signals.begin(at_once=True)
            yield bench.setup, 1.0


def test_every_installed_driver_is_here():
    assert {KINDS[kind][0]["driver"] if kind in KINDS else kind for kind in DRIVERS} >= set(
        installed_drivers()
    )


def test_it_gives_even_unbroken_blocks_lets_go_and_connects_again(rig):
    setup, rise = rig
    [driver] = make_drivers(setup, SampleClock())
    assert "a" not in [each.name for each in threading.enumerate()]
    blocks = asyncio.run(listen(driver, 1.2))
    whole = join(blocks)
    assert {(each.device, *each.values) for each in blocks} == {("a", "a")}
    assert np.median([np.ptp(each.time) for each in blocks]) < 0.25
    assert whole.rate == setup.devices["a"].rate
    assert np.diff(whole.time) == pytest.approx(1 / whole.rate, rel=0.01)
    value = setup.channels["a"].gain * whole.values["a"]
    assert value - value[0] == pytest.approx(rise * np.arange(len(value)) / whole.rate, abs=0.004)

    assert "a" not in [each.name for each in threading.enumerate()]
    again = asyncio.run(listen(driver, 0.0))
    assert not driver.live or again[0].time[0] > whole.time[-1] + 1.5 / whole.rate


def test_it_refuses_an_unknown_key_and_a_missing_rate(rig):
    setup = rig[0]
    for change, words in (
        ({"prot": 1}, "devices.a: unknown key 'prot'"),
        ({"rate": None}, "a.rate: is required"),
    ):
        wrong = setup.model_copy(update={"devices": {"a": setup.devices["a"].model_copy(update=change)}})
        with pytest.raises(InputError, match=words):
            make_drivers(wrong, SampleClock())
