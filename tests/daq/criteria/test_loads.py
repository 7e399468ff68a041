"""Gaps, dead gauges and steps in loads that look quiet and settled."""

import numpy as np
import pytest

from daq.blocks import join
from simulators.rigs import rig
from tests.support.helpers import (
    STATIC,
    YAW,
    broken,
    changed,
    criterion,
    judged,
    simulate,
)
from tests.support.static_tow import BLOCKS, GOOD, SETUP, START, STOP


@pytest.mark.parametrize("lost", [(START - 7, START + 6), (STOP - 6, STOP + 6)], ids=["start", "stop"])
def test_a_gap_that_hides_a_ramp_is_a_gap_at_speed(lost):
    blocks = [join([each.between(0, lost[0]), each.between(lost[1], np.inf)]) for each in BLOCKS]
    assert [broken(each).get("signal.gap") for each in judged(SETUP, blocks)] == ["fail"]


@pytest.mark.parametrize(("run", "name"), [(STATIC, "fx"), (STATIC, "fy"), (YAW, "mz")])
def test_an_unplugged_gauge_still_shows_its_converters_noise(run, name):
    random = np.random.default_rng(1)
    blocks = changed(simulate(SETUP, run)[0], name, lambda _, raw: 1e-3 * random.normal(size=len(raw)))
    [result] = judged(SETUP, blocks)
    assert broken(result) == {"gauge.clamp": "fail", "load.absent": "warn"}
    assert criterion(result, "gauge.clamp")["channel"] == name


def test_a_step_in_a_load_is_not_passed_over_as_a_transient():
    def stepped(time, raw):
        level = raw[(time > START + 5) & (time < STOP - 2)].mean() - raw[:300].mean()
        return raw + 0.3 * level * ((time > START + 15) & (time < STOP + 2))

    [result] = judged(SETUP, changed(BLOCKS, "fy", stepped))
    assert (broken(GOOD), broken(result)) == ({}, {"load.step": "fail"})


def test_one_unplugged_gauge_of_a_pair_that_drifts_a_little():
    setup, random = rig("gauges"), np.random.default_rng(1)
    name = setup.named("force_y")[0]
    blocks = changed(
        simulate(setup, STATIC)[0], name, lambda t, _: 1e-3 * (random.normal(size=len(t)) + t / 15)
    )
    found = criterion(judged(setup, blocks)[0], "load.absent")
    assert (found["status"], found["channel"]) == ("warn", name)


def test_a_gap_within_a_ramp_does_no_harm():
    blocks = [join([each.between(0, STOP + 1.2), each.between(STOP + 3.8, np.inf)]) for each in BLOCKS]
    assert broken(judged(SETUP, blocks)[0]) == {}


def test_a_propeller_that_starts_early_and_cancels_the_resistance():
    """The thrust follows the propeller's channel, and at speed it leaves no load at all."""
    blocks = simulate(SETUP, {"speed": 1.5, "hold": 40})[0]
    [towed] = judged(SETUP, blocks)
    start, stop = towed["at_speed"]
    for name, size in ((SETUP.one("propeller_rate"), 8.0), ("fx", -towed["loads"]["X"]["mean"])):
        step = size / SETUP.channels[name].gain
        blocks = changed(
            blocks, name, lambda t, raw, step=step: raw + step * ((t > start - 14) & (t < stop + 4))
        )
    [result] = judged(SETUP, blocks)
    assert (broken(result), result["zero_window"][1] < start - 14) == ({}, True)
    assert result["coefficients"]["X"]["mean"] == pytest.approx(0, abs=2e-4)
