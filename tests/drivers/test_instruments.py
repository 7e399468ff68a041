"""The real nidaqmx and pyserial libraries against stand-in instruments, with no daemon."""

import asyncio
import sys

import numpy as np
import pytest
import serial

from daq.blocks import join
from daq.daemon.devices import SampleClock, make_drivers
from daq.driver import DeviceError, InputError
from simulators.stand_ins.bench import Bench
from simulators.stand_ins.signals import Signals
from tests.support.benches import clock_bench, listen, setup_of
from tests.support.helpers import (
    simulate,
)

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it needs pseudo-terminals and SIGTERM")


def failure_of(setup):
    with pytest.raises(DeviceError) as caught:
        asyncio.run(listen(make_drivers(setup, SampleClock())[0], 5))
    return str(caught.value)


def with_keys(setup, table="channels", **keys):
    data = setup.model_dump(mode="json", exclude_defaults=True)
    data[table]["a"] |= keys
    return setup_of(**data)


@pytest.mark.parametrize(
    ("kind", "keys", "words"),
    [
        ("ni", {"input": "Dev7/ai0"}, "Device Specified: Dev7/ai0 The devices are: cDAQ1, cDAQ1Mod1"),
        ("ni", {"range": [-50.0, 50.0]}, "Property: DAQmx_AI_Max (NI-DAQmx -200077)"),
        ("gsv8", {"input": 9}, "the amplifier sends 8 channels, and a reads number 9"),
        ("text", {"input": 5}, "that each input is a field of the line"),
    ],
)
def test_a_channel_that_the_instrument_does_not_have(tmp_path, kind, keys, words):
    with clock_bench(tmp_path, {"a": kind}) as bench:
        assert words in failure_of(with_keys(bench.setup, **keys))


def test_a_port_that_is_in_use_and_one_that_stays_silent(tmp_path):
    with clock_bench(tmp_path, {"a": "text-pty"}) as bench:
        with serial.Serial(bench.devices["a"].wire.port, exclusive=True):
            assert "another program is using it" in failure_of(bench.setup)
        assert "is silent" in failure_of(with_keys(bench.setup, "devices", start="WRONG", timeout=0.3))


@pytest.mark.parametrize(("form", "bits"), [(1, 16), (2, 24)])
def test_a_gsv8_gives_its_resolution_and_its_overloads(tmp_path, form, bits):
    with clock_bench(tmp_path, {"a": "gsv8"}) as bench:
        bench.signals.begin(at_once=True)
        bench.devices["a"].form, bench.devices["a"].overload = form, 0.0
        block = join(asyncio.run(listen(make_drivers(bench.setup, SampleClock())[0], 0.2)))
    assert block.converters["a"].bits == bits
    assert np.polyfit(block.time, block.values["a"], 1)[0] == pytest.approx(0.1, rel=0.01)
    assert block.overloads["a"].tolist() == block.time.tolist()


def test_an_ni_counter_shares_the_clock_and_counts_below_zero(tmp_path):
    channels = {
        "volts": {"role": "other", "input": "Dev1/ai0", "range": [-5.0, 5.0]},
        "counts": {"role": "other", "input": "Dev1/ctr1", "options": {"decoding": 2, "a": "/Dev1/PFI0"}},
    }
    [block] = simulate(setup_of({}, {"volts": {"role": "other"}}), {"speed": 1})[0]
    wave = np.sin(20 * block.time)
    signals = Signals(
        [type(block)("", 100, block.time, {"volts": wave, "counts": 2e4 * (wave - block.time)})]
    )
    with Bench(setup_of({"a": {"driver": "nidaqmx", "rate": 500.0}}, channels), signals, tmp_path) as bench:
        signals.begin(at_once=True)
        read = join(asyncio.run(listen(make_drivers(bench.setup, SampleClock())[0], 2.5))).values
    assert read["counts"][-1] < 0
    assert np.diff(read["counts"]) == pytest.approx(1e4 * (np.diff(read["volts"]) - 0.002), abs=4)


@pytest.mark.parametrize(
    ("table", "channel", "words"),
    [
        ({"driver": "nidaqmx"}, {"input": "Dev1/ai0:3"}, "channels.a.input: should be one physical channel"),
        ({"driver": "nidaqmx"}, {"input": "Dev1/ai0"}, "channels.a.range: is required"),
        ({"driver": "nidaqmx"}, {"input": "Dev1/ctr0"}, "take their clock from an analogue input"),
        ({"driver": "nidaqmx"}, {"input": "D/ai0", "options": {"terminl": 1}}, "options: .*mean 'terminal'"),
        ({"driver": "serial-text"}, {"input": 0}, "devices.a.port: is required"),
        ({"driver": "serial-text", "port": "COM3"}, {}, "channels.a.input: is required"),
        ({"driver": "serial-text", "port": "sockt://127.0.0.1:1"}, {"input": 0}, "port: should be a name"),
        (
            {"driver": "serial-text", "port": "COM3", "separator": ",", "decimal": ","},
            {},
            "cannot be the same",
        ),
        ({"driver": "gsv8", "port": "COM3"}, {"input": 0}, "input: is 0, and should be the amplifier's"),
        ({"driver": "qsb", "port": "COM3", "rate": 2000}, {}, "at most 512 Hz"),
    ],
)
def test_a_mistake_in_a_drivers_keys(table, channel, words):
    with pytest.raises(InputError, match=words):
        make_drivers(setup_of({"a": {"rate": 10} | table}, {"a": {"role": "other"} | channel}), SampleClock())
