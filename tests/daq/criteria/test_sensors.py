"""Telling a dead motion sensor from a coarse one."""

import numpy as np

from simulators.rigs import rig
from tests.support.helpers import (
    STATIC,
    SWAY,
    YAW,
    changed,
    criterion,
    judged,
    planned,
    simulate,
)

SETUP = rig("balance")


def test_a_coarse_encoder_may_dwell_at_a_slow_crest():
    run = YAW | {
        "speed": 0.3,
        "period": 60,
        "yaw_amplitude": 5.04,
        "sway_amplitude": 0.252,
        "hold": 260,
        "ramp": 20,
    }
    setup = rig("balance", channels={"yaw": {"role": "yaw", "gain": 4.0}})
    blocks = changed(
        simulate(setup, run)[0],
        "yaw",
        lambda _, raw: (np.convolve(raw, np.ones(99) / 99, "same") * 40).round() / 40,
    )
    assert criterion(judged(setup, blocks)[0], "signal.dead")["status"] == "pass"


def test_a_sway_sensor_that_freezes_early_is_dead_and_no_static_run():
    blocks = changed(simulate(SETUP, SWAY)[0], "sway", lambda time, raw: np.where(time < 18, raw, raw[1800]))
    assert (
        judged(SETUP, blocks, [planned("S", STATIC), planned("V", SWAY)])[0]["reason"]["id"] == "signal.dead"
    )
