"""A creep to the start is no run, and a slow run is one."""

import numpy as np
import pytest

from daq.engine.engine import Context, Engine
from daq.engine.events import Judged, RunStarted
from daq.measure.measurement import Intent
from simulators.rigs import rig
from tests.support.helpers import STATIC, assert_true_coefficients, broken, changed, judged, planned, simulate

SETUP = rig("balance")
PLAN = (planned("run", STATIC),)


def live(blocks, plan):
    engine = Engine(Context(SETUP, Intent(plan)), [blocks[0].device])
    return [event for block in blocks[0].cut(5) for event in engine.feed(block)] + engine.finish()


def live_results(_, blocks, plan):
    finals = [event for event in live(blocks, plan) if isinstance(event, Judged) and event.final]
    return [result.to_json() for event in finals for result in event.results]


def creep(speed, hold):
    return {"speed": speed, "drift": -10, "hold": hold, "ramp": 1, "rest": 5, "closing": 0, "wait": 0}


@pytest.mark.parametrize("judge", [judged, live_results])
@pytest.mark.parametrize("plan", [(), PLAN])
@pytest.mark.parametrize(("speed", "hold"), [(0.05, 40), (0.15, 10), (-0.25, 20)])
def test_a_creep_gives_no_result_and_starts_no_wait(judge, plan, speed, hold):
    blocks, [_, truth] = simulate(SETUP, creep(speed, hold), STATIC | {"rest": 6})
    [result] = judge(SETUP, blocks, plan)
    assert broken(result) == {}
    assert result["zero_window"][0] > hold + 8  # it stops at hold + 7, and shakes the model
    assert_true_coefficients(result, truth)


def test_a_creep_that_goes_straight_into_the_run_is_no_condition():
    blocks, [_, truth] = simulate(SETUP, creep(0.2, 12) | {"then": [STATIC], "ramp": 3, "closing": 10})
    [result] = judged(SETUP, blocks, PLAN)
    assert result["zero_window"][1] < 5
    assert_true_coefficients(result, truth)


@pytest.mark.parametrize("judge", [judged, live_results])
def test_a_slow_run_that_is_planned_is_a_run_even_if_aborted(judge):
    blocks = simulate(SETUP, STATIC, creep(0.1, 10))[0]
    results = judge(SETUP, blocks, (*PLAN, planned("slow", STATIC, speed=0.1)))
    assert [(each["condition"], each["verdict"]) for each in results] == [
        ("run", "accepted"),
        ("slow", "rejected"),
    ]


def test_a_slow_run_that_nobody_announced_keeps_all_its_samples():
    blocks, [truth] = simulate(SETUP, STATIC | {"speed": 0.2, "hold": 90})
    events = live(blocks, ())
    [started] = [event for event in events if isinstance(event, RunStarted)]
    [result] = [event for event in events if isinstance(event, Judged)][-1].results
    assert (started.lead_in, started.start) == pytest.approx((0, 13), abs=1)
    assert result.zero_window[1] < 12
    assert_true_coefficients(result.to_json(), truth)


def test_a_speed_that_reads_a_tenth_is_a_run_live_too():
    blocks = changed(simulate(SETUP, STATIC)[0], "speed", lambda _, raw: np.divide(raw, 10))
    [result] = live_results(SETUP, blocks, PLAN)
    assert broken(result) == {"motion.gain": "warn"}
