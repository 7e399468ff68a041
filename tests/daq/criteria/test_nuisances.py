"""Stalled stamps, dithered converters and rail joints leave the numbers right."""

from dataclasses import replace

import numpy as np
import pytest

from daq.engine.engine import Context, Engine
from daq.engine.events import Judged
from simulators.rigs import rig
from tests.support.helpers import STATIC, SWAY, assert_same, broken, changed, criterion, judged, simulate
from tests.support.motion_signals import knocked, stalled
from tests.support.static_tow import BLOCKS, GOOD, SETUP, START, STOP


@pytest.mark.parametrize("rate", [45.0, 1000.0])
@pytest.mark.parametrize(("seconds", "early"), [(0.06, False), (0.8, False), (0.3, True)])
def test_stamps_that_stall_are_no_gap_however_the_blocks_are_cut(rate, seconds, early):
    setup = rig("balance", devices={"daq": {"driver": "simulator", "rate": rate}})
    [even] = simulate(setup, STATIC | {"hold": 16, "rest": 4})[0]
    whole = stalled(stalled(even, 15.01, seconds, early), 19.5, seconds, early)
    [wanted] = judged(setup, [even])
    assert_same(judged(setup, [whole]), [wanted], tolerance=1e-3)
    engine, events = Engine(Context(setup), [whole.device]), []
    for first in range(0, len(whole.time), 13):
        part = slice(first, first + 13)
        values = {name: each[part] for name, each in whole.values.items()}
        events += engine.feed(replace(whole, time=whole.time[part], values=values))
    [result] = [event for event in events if isinstance(event, Judged)][-1].results
    assert_same(result.to_json(), judged(setup, [whole])[0])


def test_a_sample_that_is_lost_in_a_stall_is_a_gap():
    whole = stalled(BLOCKS[0], 30, 0.1)
    kept = np.arange(len(whole.time)) != 3004
    values = {name: each[kept] for name, each in whole.values.items()}
    [result] = judged(SETUP, [replace(whole, time=whole.time[kept], values=values)])
    assert broken(result) == {"signal.gap": "fail"}


def test_noise_dithers_a_coarse_converter():
    step = 20 / 2**9
    coarse = SETUP.channels["fx"].model_copy(update={"bits": 9})
    setup = SETUP.model_copy(update={"channels": SETUP.channels | {"fx": coarse}})
    noise = 0.6 * np.random.default_rng(0).normal(size=len(BLOCKS[0].time))
    [result] = judged(setup, changed(BLOCKS, "fx", lambda _, raw: step * np.round(raw / step + noise)))
    assert broken(result) == {}
    assert result["loads"]["X"]["mean"] == pytest.approx(GOOD["loads"]["X"]["mean"], rel=0.01)


JOINTS = np.arange(START + 0.7, STOP, 4.0)


@pytest.mark.parametrize("times", [JOINTS, JOINTS[1::3], np.append(JOINTS, JOINTS + 1.3)])
def test_rail_joints_are_no_spikes(times):
    sizes = np.random.default_rng(0).uniform(2, 4, len(times))
    assert broken(judged(SETUP, knocked(BLOCKS, "fx", times, sizes))[0]) == {}


@pytest.mark.parametrize(
    ("times", "sizes", "at"),
    [
        ([30], 3, 30),
        ([25, 29, 47], [3, 4, 3], 29),
        ([*JOINTS, JOINTS[3] + 1.7], [3] * len(JOINTS) + [4], JOINTS[3] + 1.7),
        (JOINTS, np.where(np.arange(len(JOINTS)) == 4, 9, 1.5), JOINTS[4]),
    ],
)
def test_a_lone_knock_is_a_spike_even_among_rail_joints(times, sizes, at):
    found = criterion(judged(SETUP, knocked(BLOCKS, "fx", times, sizes))[0], "signal.spike")
    assert (found["status"], found["at"]) == ("warn", pytest.approx(at, abs=0.1))


def test_knocks_in_step_with_the_mechanism_are_no_rail_joints():
    blocks = knocked(simulate(SETUP, SWAY)[0], "fx", np.arange(18, 53, SWAY["period"] / 2), 8)
    assert judged(SETUP, blocks)[0]["verdict"] != "accepted"


def test_knocks_that_move_the_mean_are_no_nuisance():
    blocks = changed(
        BLOCKS, "fx", lambda time, raw: raw - 2 * (time % 4 < 0.1) * (time > START) * (time < STOP)
    )
    assert judged(SETUP, blocks)[0]["verdict"] != "accepted"
