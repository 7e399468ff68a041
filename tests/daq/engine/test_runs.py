"""Finding the runs among a carriage's returns, aborts, nudges and standstills."""

import numpy as np
import pytest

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
    planned,
    simulate,
)

SETUP = rig("balance")


def test_several_runs_in_one_file_with_returns_between_them():
    back = {"return_speed": 0.6, "wait": 0}
    blocks, truths = simulate(SETUP, STATIC | back, SWAY | back | {"wait": 1000}, YAW | back)
    results = judged(SETUP, blocks)
    assert [each["test"] for each in results] == ["static", "pure_sway", "pure_yaw"]
    assert [broken(each) for each in results] == [{}, {"water.calm": "warn"}, {}]
    assert criterion(results[0], "water.calm")["status"] == "not_checked"
    for result, truth in zip(results, truths, strict=True):
        assert_true_coefficients(result, truth)


@pytest.mark.parametrize("run", [STATIC, SWAY, YAW])
def test_a_run_astern(run):
    run = run | {"speed": -1.5}
    blocks, [truth] = simulate(SETUP, run)
    [result] = judged(SETUP, blocks, [planned("ahead", run, speed=1.5), planned("astern", run)])
    assert (result["direction"], result["condition"], result["verdict"]) == ("astern", "astern", "accepted")
    assert result["speed"] == pytest.approx(1.5, rel=2e-3)
    assert_true_coefficients(result, truth)
    assert broken(judged(SETUP, blocks, [planned("ahead", run, speed=1.5)])[0]) == {"speed.mean": "warn"}


def test_a_slow_move_astern_is_a_return_unless_it_is_planned():
    astern = STATIC | {"speed": -0.9, "hold": 40}
    blocks = simulate(SETUP, STATIC, astern)[0]
    assert [each["direction"] for each in judged(SETUP, blocks)] == ["ahead"]
    results = judged(SETUP, blocks, [planned("A", STATIC), planned("B", astern)])
    assert [(each["condition"], each["verdict"]) for each in results] == [
        ("A", "accepted"),
        ("B", "accepted"),
    ]


def test_a_move_astern_as_fast_as_the_run_is_a_run_and_so_is_the_slower_one_after_it():
    blocks = simulate(SETUP, STATIC, STATIC | {"speed": -1.5}, STATIC | {"speed": 1.0})[0]
    assert [each["direction"] for each in judged(SETUP, blocks)] == ["ahead", "astern", "ahead"]


@pytest.mark.parametrize("name", ["balance", "gauges"])
@pytest.mark.parametrize("run", [SWAY | {"sway_amplitude": 0.1}, YAW | {"sway_amplitude": 0}])
def test_oscillation_at_zero_speed(name, run):
    setup, run = rig(name), run | {"speed": 0, "hold": 45}
    [result] = judged(
        setup, simulate(setup, run)[0], [planned("still", run, sway_amplitude=run["sway_amplitude"] or None)]
    )
    assert (result["test"], result["speed"], result["direction"]) == (run["test"], 0, None)
    assert result["verdict"] != "rejected", broken(result)
    assert result["period"] == pytest.approx(7.5, rel=1e-3)
    assert result["cycles"] >= 4
    assert result["coefficients"]["Y"] is None
    for name in ("frequency.memory", "tank.length", "speed.mean", "speed.fluctuation"):
        assert criterion(result, name)["status"] == "not_checked"


def test_added_mass_from_a_standing_oscillation():
    [result] = judged(SETUP, simulate(SETUP, SWAY | {"speed": 0, "sway_amplitude": 0.05, "hold": 60})[0])
    added_mass = 0.1111 * 0.5 * 998.21 * 3.048**2 * 0.132
    # At the greatest v the acceleration goes as −sin, so −m_a v̇ is the sine term.
    wanted = added_mass * 0.05 * (2 * np.pi / 7.5) ** 2
    assert result["hydrodynamic"]["Y"]["harmonics"][0]["sin"] == pytest.approx(wanted, rel=0.02)


@pytest.mark.parametrize(
    ("run", "reason"), [(STATIC, "steady.length"), (SWAY, "steady.cycles"), (YAW, "steady.cycles")]
)
@pytest.mark.parametrize("hold", [0.1, 2.0, 6.0])
def test_an_aborted_run_is_rejected_and_its_return_is_no_run(run, reason, hold):
    blocks = simulate(SETUP, run | {"hold": hold, "return_speed": 0.8})[0]
    [result] = judged(SETUP, blocks, [planned("run", run)])
    assert (result["verdict"], result["reason"]["id"]) == ("rejected", reason)


def test_the_return_after_a_run_aborted_at_low_speed_may_be_the_faster():
    blocks = simulate(SETUP, {"speed": 0.4, "hold": 0.1, "return_speed": 0.6})[0]
    assert [each["verdict"] for each in judged(SETUP, blocks)] == ["rejected"]


@pytest.mark.parametrize("offset", [-0.06, 0.04])
def test_an_offset_of_the_speed_sensor_is_neither_a_run_nor_an_error(offset):
    blocks = changed(
        simulate(SETUP, STATIC | {"return_speed": 0.5})[0], "speed", lambda _, raw: raw + offset / 0.4
    )
    [result] = judged(SETUP, blocks)
    assert (result["verdict"], result["speed"]) == ("accepted", pytest.approx(1.5, rel=2e-3))


def test_setting_the_drift_and_nudging_the_carriage_are_no_runs():
    blocks, [truth] = simulate(SETUP, STATIC | {"rest": 40})
    blocks = changed(blocks, "yaw", lambda time, raw: raw * np.clip((time - 31) / 3, 0, 1))
    blocks = changed(blocks, "fy", lambda time, raw: raw + 0.2 * (abs(time - 32.5) < 1.5))
    blocks = changed(blocks, "speed", lambda time, raw: raw + 0.25 * (abs(time - 10) < 1))
    [result] = judged(SETUP, blocks)
    assert result["zero_window"][0] > 34
    assert_true_coefficients(result, truth)
