"""Sound runs and mistakes in the setup that look like a spoilt run, beside the faults that they resemble."""

import numpy as np
import pytest

from simulators.rigs import rig
from tests.support.helpers import STATIC, SWAY, YAW, broken, changed, criterion, judged, planned, simulate
from tests.support.motion_signals import only_noise
from tests.support.rests import SETUP, Tow, held


@pytest.fixture(scope="module")
def tow():
    return Tow.of()


def wake(tow, size, dying=8.0):
    return lambda time: size * np.exp(-np.maximum(time - tow.stop, 0) / dying) * (time > tow.left + 2)


@pytest.mark.parametrize("dying", [5.0, 12.0])
def test_a_dying_wake_is_no_slip(tow, dying):
    result = tow.plus(wake(tow, 0.25, dying)).between(0, tow.stop + 8).judged()
    assert result["verdict"] == "accepted"
    assert all(error < u95 for error, u95 in tow.errors(result).values())


@pytest.mark.parametrize(("size", "slip"), [(0.0, 0.08), (0.15, 0.12), (0.15, -0.2), (-0.1, 0.2)])
def test_a_slip_is_found_under_a_wake(tow, size, slip):
    slipped = tow.plus(wake(tow, size)).plus(held(slip, tow.left + 2), "Y")
    assert broken(slipped.between(0, tow.stop + 8).judged())["zero.drift"] == "fail"


@pytest.mark.parametrize("gain", [0.01, 0.1])
def test_a_weak_leading_gauge_is_no_dead_yaw_sensor(gain):
    setup = rig("gauges")
    blocks = changed(
        simulate(setup, SWAY | {"period": 10, "hold": 50})[0], "y_fore", lambda _, raw: gain * raw
    )
    [result] = judged(setup, blocks)
    assert result["reason"]["id"].startswith(("gauge.", "physics."))


def test_a_dead_yaw_sensor_is_stated_plainly():
    [result] = judged(SETUP, only_noise(simulate(SETUP, YAW)[0], "yaw"))
    found = criterion(result, "motion.dead")
    assert (found["status"], found["value"], found["limit"]) == ("fail", 1, 0)
    assert "while yaw shows no motion. Check the sensor" in found["message"]


def test_a_setting_with_the_other_sign_is_a_mistake_in_the_setup():
    run = {"speed": 1.5, "drift": 0, "rudder": -20}
    blocks = simulate(SETUP, run)[0]
    plan = [planned(f"R{angle}", run, rudder=angle) for angle in (0, 10, 20)]
    [result] = judged(SETUP, blocks, plan)
    found = criterion(result, "motion.plan")
    assert (result["verdict"], found["remedy"], found["channel"]) == ("flagged", "correct", "rudder")
    assert "the other sign" in found["message"]
    both = [*plan, planned("port", run)]
    assert judged(SETUP, blocks, both)[0]["verdict"] == "accepted"
    assert broken(judged(SETUP, blocks, both, chosen=plan[2])[0]) == {"motion.plan": "fail"}


def test_angles_are_matched_round_the_circle(tow):
    plan = [planned("straight", STATIC, drift=0), planned("round", STATIC, drift=350)]
    assert judged(SETUP, tow.blocks, plan)[0]["verdict"] == "accepted"


def test_noise_about_zero_reads_as_zero(tow):
    blocks = changed(tow.blocks, "rudder", lambda _, raw: raw - raw.mean() - 2e-5)
    [result] = judged(SETUP, blocks, [planned("R", STATIC, rudder=10)])
    assert "(0° for 10°)" in criterion(result, "motion.plan")["message"]


def without_noise(tow, sideways=1.0):
    def share(time):
        return np.interp(time, [tow.start, tow.reached, tow.left, tow.stop], [0, 1, 1, 0]) ** 2

    for load, size in tow.true.items():
        tow = tow.changed(load, lambda t, _, size=size * (1 if load == "X" else sideways): size * share(t))
    return tow


def test_a_gauge_without_noise_is_not_frozen(tow):
    assert criterion(without_noise(tow).judged(), "signal.dead")["status"] == "pass"
    straight = without_noise(Tow.of(drift=0), sideways=0.0)
    assert criterion(straight.judged(), "signal.dead")["status"] == "pass"


@pytest.mark.parametrize("noisy", [True, False])
@pytest.mark.parametrize("since", [0.0, 25.0, 35.0])
def test_a_gauge_that_misses_a_ramp_is_frozen(tow, noisy, since):
    sound = tow if noisy else without_noise(tow)
    frozen = sound.changed("Y", lambda t, value: np.where(t < since, value, value[t.searchsorted(since)]))
    assert broken(frozen.judged())["signal.dead"] == "fail"
