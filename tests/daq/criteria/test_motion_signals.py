"""Dead motion sensors, wrong gains, and settings that do not stay."""

from functools import cache

import numpy as np
import pytest

from simulators.rigs import rig
from tests.support.helpers import STATIC, SWAY, YAW, broken, changed, criterion, judged, planned, simulate
from tests.support.motion_signals import only_noise

SETUP = rig("balance")
RUNS = {
    "drift": STATIC,
    "straight": STATIC | {"drift": 0},
    "rudder": STATIC | {"drift": 0, "rudder": 10, "propeller_rate": 8, "hold": 40},
    "sway": SWAY,
    "yaw": YAW,
}
UNSET = {"rudder": 0, "propeller_rate": 0}
PLAN = [planned(name, UNSET | run) for name, run in (RUNS | {"slow": STATIC | {"speed": 1.0}}).items()]


@cache
def blocks_of(name):
    return simulate(SETUP, RUNS[name])[0]


def added(name, channel, motion):
    gain = SETUP.channels[channel].gain
    return changed(blocks_of(name), channel, lambda time, raw: raw + motion(time) / gain)


@pytest.mark.parametrize("plan", [[], PLAN])
@pytest.mark.parametrize(
    ("name", "channel"),
    [("sway", "sway"), ("yaw", "sway"), ("yaw", "yaw"), ("sway", "speed"), ("drift", "speed")],
)
def test_a_dead_sensor_is_named_and_nothing_else_is(name, channel, plan):
    [result] = judged(SETUP, only_noise(blocks_of(name), channel), plan)
    assert broken(result) == {"motion.dead": "fail"}
    assert criterion(result, "motion.dead")["channel"] == channel


@pytest.mark.parametrize("name", ["sway", "yaw"])
def test_a_missing_channel_is_a_mistake_in_the_setup(name):
    [result] = judged(rig("balance", channels={name: None}), blocks_of(name))
    found = criterion(result, "motion.dead")
    assert (broken(result), found["channel"], found["remedy"]) == ({"motion.dead": "warn"}, name, "correct")


def test_sloshing_in_a_straight_tow_is_no_motion():
    [result] = judged(SETUP, added("straight", "fy", lambda time: 3 * np.sin(1.5 * time)))
    assert criterion(result, "motion.dead")["status"] == "pass"


def test_a_record_at_rest_holds_no_run():
    assert judged(SETUP, [block.between(0, 11) for block in blocks_of("drift")]) == []


@pytest.mark.parametrize(
    ("name", "channels", "factor"),
    [
        ("drift", ["speed"], 3.6),
        ("drift", ["speed"], 0.1),
        ("sway", ["speed"], 1000),
        ("yaw", ["speed"], 1 / 3.6),
        ("sway", ["sway"], 10),
        ("yaw", ["sway"], 1000),
        ("yaw", ["sway", "yaw"], 0.5),
        ("yaw", ["yaw"], np.radians(1)),
        ("rudder", ["propeller"], 60),
        ("rudder", ["rudder"], 10),
    ],
)
def test_a_wrong_unit_or_gain_is_flagged_for_correction(name, channels, factor):
    wrong = {
        each: SETUP.channels[each].model_copy(update={"gain": factor * SETUP.channels[each].gain})
        for each in channels
    }
    [result] = judged(SETUP.model_copy(update={"channels": SETUP.channels | wrong}), blocks_of(name), PLAN)
    found = criterion(result, "motion.gain")
    assert (broken(result), found["remedy"]) == ({"motion.gain": "warn"}, "correct")
    assert (found["channel"], found["value"]) == (channels[0], pytest.approx(max(factor, 1 / factor)))


def test_a_sway_in_the_wrong_unit_that_seems_to_stand_is_no_dead_one():
    [result] = judged(SETUP, changed(blocks_of("sway"), "sway", lambda _, raw: raw / 1000), PLAN)
    assert (broken(result), criterion(result, "motion.dead")["remedy"]) == (
        {"motion.dead": "warn"},
        "correct",
    )


@pytest.mark.parametrize(
    ("name", "channel", "motion", "size", "at"),
    [
        ("rudder", "rudder", lambda time: 3 * np.sin(25 * time) * (time > 30), 3, 30),
        ("rudder", "rudder", lambda time: np.sin(12 * time) * (abs(time - 42) < 2), 1, 40),
        ("rudder", "rudder", lambda time: -3.0 * (abs(time - 38) < 3), 3, 35),
        ("rudder", "rudder", lambda time: np.interp(time, [18, 56], [0, -3]), 3, 37),
        ("rudder", "propeller", lambda time: 1.2 * np.sin(9 * time) * (abs(time - 40) < 10), 0.15, 30),
        ("drift", "yaw", lambda time: np.interp(time, [18, 46], [0, 1]), 1, 32),
        ("sway", "rudder", lambda time: 3 * np.sin(25 * time) * (time > 30), 3, 30),
    ],
)
def test_a_setting_that_moves_has_its_size_and_time(name, channel, motion, size, at):
    [result] = judged(SETUP, added(name, channel, motion))
    found = criterion(result, "motion.steady")
    assert (result["reason"]["id"], found["channel"]) == ("motion.steady", channel)
    assert (found["value"], found["at"]) == (pytest.approx(size, rel=0.15), pytest.approx(at, abs=2))


@pytest.mark.parametrize("at", [23, 37, 51])
@pytest.mark.parametrize("slip", [-1.2, -4])
def test_a_rudder_that_slips_off_the_plan_leaves_no_part_accepted(at, slip):
    for result in judged(SETUP, added("rudder", "rudder", lambda time: slip * (time > at)), PLAN):
        assert result["reason"]["id"].startswith("motion.")
        assert criterion(result, "motion.steady")["at"] == pytest.approx(at, abs=1.5)


def test_planned_rudder_angles_in_one_run_are_no_slip():
    legs = [RUNS["rudder"] | {"rudder": angle, "hold": 20} for angle in (10, 5, -5)]
    plan = [planned(f"D{index}", leg) for index, leg in enumerate(legs)]
    results = judged(SETUP, simulate(SETUP, legs[0] | {"then": legs[1:]})[0], plan)
    assert [broken(each) for each in results] == [{}, {}, {}]


def test_a_noisy_sensor_or_a_stray_sample_is_no_flutter():
    def noise(time):
        return 0.5 * np.random.default_rng(0).normal(size=len(time)) + 20 * np.isclose(time, 40)

    [result] = judged(SETUP, added("rudder", "rudder", noise))
    assert broken(result) == {}
