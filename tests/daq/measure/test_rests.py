"""Finding the rests before and after a run, whatever the carriage and the mechanism do."""

import numpy as np
import pytest

from daq.blocks import Block
from simulators.rigs import rig
from tests.support.helpers import (
    STATIC,
    SWAY,
    YAW,
    assert_true_coefficients,
    broken,
    changed,
    criterion,
    judged,
    part,
    planned,
    simulate,
)

SETUP = rig("balance")


@pytest.mark.parametrize("run", [STATIC, YAW])
@pytest.mark.parametrize(("start", "end"), [(22, 100), (0, 45), (20, 45), (14, 100)])
def test_a_record_may_start_or_end_at_speed(run, start, end):
    [result] = judged(SETUP, part(simulate(SETUP, run)[0], start, end))
    found = broken(result)
    assert found.pop("zero.absent", None) == ("warn" if start > 0 and end < 100 else None)
    assert found in ({}, {"steady.cycles": "warn"})
    assert ("no rest before" in " ".join(result["notes"])) == (start > 0)
    assert (result["zero_window"] is None) == (start > 0 and end < 100)
    assert criterion(result, "zero.drift")["status"] == "not_checked"
    assert result["provisional"] is False


@pytest.mark.parametrize("run", [STATIC, SWAY, YAW])
def test_without_a_speed_channel_the_loads_show_the_rest(run):
    setup = rig("balance", channels={"speed": None})
    blocks, [truth] = simulate(setup, run)
    [result] = judged(setup, blocks)
    assert (result["test"], result["speed"], result["verdict"]) == (
        run.get("test", "static"),
        None,
        "accepted",
    )
    assert truth.at_speed[0] < result["window"][0] < result["window"][1] < truth.at_speed[1]
    assert result["loads"]["X"]["mean"] == pytest.approx(truth.loads["X"], rel=0.03)
    assert_true_coefficients(judged(setup, blocks, chosen=planned("run", run))[0], truth)


@pytest.mark.parametrize("ramp", [6, 14, 30])
@pytest.mark.parametrize("coarse", [False, True])
def test_the_zero_keeps_clear_of_a_smooth_ramp_that_the_speed_signal_hides(ramp, coarse):
    blocks, [truth] = simulate(SETUP, {"speed": 0.6, "drift": 8, "ramp": ramp, "rest": 18, "hold": 70})
    noise = np.random.default_rng(1).normal(0, 0.01 / 0.4, len(blocks[0].time))
    [result] = judged(
        SETUP, changed(blocks, "speed", lambda _, raw: (raw * 20).round() / 20 if coarse else raw + noise)
    )
    assert result["zero_window"][1] < 18
    assert result["window"][1] < truth.at_speed[1]
    assert "zero.drift" not in broken(result)
    assert result["loads"]["X"]["mean"] == pytest.approx(truth.loads["X"], rel=0.02)


def by_hand(crank, shift=0.0):
    """A yoke's run at speed from 25 to 85 s. Its side force swings by 55 N there, about a zero of 5 N."""
    time = np.arange(0, 105, 0.02)
    angle, noise = crank(time), np.random.default_rng(1).normal(size=(3, len(time)))
    speed = np.interp(time, [20, 25, 85, 90], [0, 1.5, 1.5, 0])
    values = {
        "fy": 5
        + (20 * speed + 25) * np.sin(angle) * np.gradient(angle, time) / 0.8
        + 0.3 * noise[0]
        + shift * (time > 87),
        "sway": 0.2 * np.sin(angle) + 1e-4 * noise[1],
        "speed": speed + 1e-3 * noise[2],
    }
    roles = {"fy": "force_y", "sway": "sway", "speed": "carriage_speed"}
    no_hull = {f"physics.{name}": {"enabled": False} for name in ("sign", "mass", "size")}
    setup = rig("arm", mechanism={"type": "scotch-yoke"}, criteria=no_hull).model_copy(
        update={
            "balance": None,
            "channels": {n: type(SETUP.channels["fy"])(role=role) for n, role in roles.items()},
        }
    )
    [result] = judged(setup, [Block("daq", 50.0, time, values)])
    return result


@pytest.mark.parametrize(("shift", "wanted"), [(0, {}), (8, {"zero.drift": "fail"})])
def test_a_mechanism_that_never_stands_still_has_both_zeros(shift, wanted):
    result = by_hand(lambda time: 0.8 * time, shift)
    assert broken(result) == wanted
    assert (result["loads"]["Y"]["mean"], result["loads"]["Y"]["amplitude"]) == pytest.approx(
        (0, 55), abs=0.1
    )
    assert criterion(result, "zero.drift")["value"] == pytest.approx(shift / 55, abs=0.005)


@pytest.mark.parametrize("early", [2, 4, 7, 25])
def test_a_crank_that_stops_before_the_carriage(early):
    result = by_hand(
        lambda time: np.cumsum(np.interp(time, [20, 24, 85 - early, 88 - early], [0, 0.8, 0.8, 0])) * 0.02
    )
    assert (broken(result), result["window"][1] < 86 - early) == ({}, True)
    assert result["loads"]["Y"]["amplitude"] == pytest.approx(55, rel=2e-3)
    assert ("steady only from" in " ".join(result["notes"])) == (early == 25)
