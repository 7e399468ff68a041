"""Cutting one run into its conditions, and leaving a faulty condition whole."""

import pytest

from benchmarks.cases import sound_case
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


@pytest.mark.parametrize("name", ["balance", "computerised"])
@pytest.mark.parametrize(
    ("setting", "values"),
    [("speed", [0.8, 1.1, 1.5]), ("speed", [1.5, 1.38]), ("drift", [-6, 0, 6, 12]), ("drift", [4, 8, 4]),
     ("rudder", [-20, -10, 10]), ("propeller_rate", [4, 6])],
)  # fmt: skip
def test_several_conditions_in_one_run_each_get_a_result(name, setting, values):
    setup, legs = rig(name), [STATIC | {setting: value, "hold": 26} for value in values]
    blocks, truths = simulate(setup, legs[0] | {"then": legs[1:]})
    plan = [planned(f"{setting} {leg[setting]}", leg) for leg in legs]
    results = judged(setup, blocks, dict.fromkeys(plan))
    assert [result["condition"] for result in results] == [each.id for each in plan]
    for result, truth in zip(results, truths, strict=True):
        assert result["verdict"] == "accepted", broken(result)
        assert truth.at_speed[0] < result["window"][0] < result["window"][1] < truth.at_speed[1]
        assert_true_coefficients(result, truth)


def test_rudder_steps_in_a_yaw_test():
    blocks, truths = simulate(SETUP, YAW | {"rudder": -10, "then": [YAW | {"rudder": 10}]})
    results = judged(SETUP, blocks)
    assert [(round(each["rudder"]), each["verdict"]) for each in results] == [
        (-10, "accepted"),
        (10, "accepted"),
    ]
    assert_true_coefficients(results[1], truths[1])


def test_a_dip_in_speed_is_a_fault_and_not_a_new_condition():
    blocks = changed(
        simulate(SETUP, STATIC)[0], "speed", lambda time, raw: raw * (1 - 0.08 * (abs(time - 33) < 2))
    )
    [result] = judged(SETUP, blocks)
    assert broken(result) == {"speed.fluctuation": "fail"}


@pytest.mark.parametrize(
    ("run", "changes"),
    [
        (SWAY, [{"sway_amplitude": 0.3}, {"sway_amplitude": 0.15}]),
        (SWAY, [{"sway_amplitude": 0.1}, {"sway_amplitude": 0.2}, {"sway_amplitude": 0.3}]),
        (SWAY, [{"period": 7.0}, {"period": 8.5}]),
        (YAW | {"test": "yaw_drift"}, [{"drift": 4}, {"drift": 8}]),
        (STATIC, [{"speed": 1.5}, {"speed": 1.54}]),
    ],
)
def test_each_step_of_an_oscillation_and_each_planned_speed_gets_a_result(run, changes):
    legs = [run | each | {"hold": 45} for each in changes]
    blocks, truths = simulate(SETUP, legs[0] | {"then": legs[1:]})
    results = judged(SETUP, blocks, [planned(str(at), leg) for at, leg in enumerate(legs)])
    assert [(each["condition"], broken(each)) for each in results] == [
        (str(at), {}) for at in range(len(legs))
    ]
    for result, truth in zip(results, truths, strict=True):
        assert_true_coefficients(result, truth)


@pytest.mark.parametrize("job", [("gauges", "b1", 100003), ("balance", "b2", 100013)])
def test_a_rough_motion_is_not_cut_into_stages(job):
    case = sound_case(*job).with_run(fault="rough_motion")
    blocks, _ = simulate(case.setup, case.run, seed=case.seed, roughness=case.roughness)
    [result] = judged(case.setup, blocks, case.plan)
    assert criterion(result, "motion.purity")["status"] == "fail"


@pytest.mark.parametrize("run", [STATIC, SWAY])
def test_a_creeping_speed_is_one_condition_with_a_fault(run):
    blocks = changed(
        simulate(SETUP, run | {"hold": 50})[0], "speed", lambda time, raw: raw * (0.92 + 0.002 * time)
    )
    [result] = judged(SETUP, blocks)
    assert result["reason"]["id"] == "speed.fluctuation"
