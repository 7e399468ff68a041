"""Published figures. UA is ITTC 7.5-02-06-04; docs/sources.md lists its misprints."""

import math

import numpy as np
import pytest

from daq.config.condition import Condition
from daq.config.setup import parse_setup
from daq.engine.planning import judge_plan
from daq.mechanics import frequencies, mechanism, reduction, sensitivity, water
from tests.support.helpers import broken

IIHR = {"length": 3.048, "width": 3.048, "depth": 3.048}
FORCE = {"length": 4.0023, "width": 12.0, "depth": 5.5}


def plan_result(place, condition, **mechanism):
    tank = {"width": place["width"], "depth": place["depth"]}
    table = {"tank": tank, "model": {"length": place["length"]}, "mechanism": mechanism}
    [result] = judge_plan(parse_setup(table | {"channels": {"y": {"role": "force_y"}}}, "test"), (condition,))
    return result.to_json()


@pytest.mark.parametrize(
    ("place", "speed", "rpm", "primes", "to_mode", "findings"),
    [
        (IIHR, 1.531, 8.021, (1.672, 0.468, 0.131), 0.265, {}),
        (FORCE, 1.755, 7, (1.672, 0.468, 0.131), 0.484, {}),
        (
            FORCE,
            2.570,
            12.5,
            (2.039, 0.836, 0.343),
            0.864,
            {"frequency.brard": "fail", "frequency.resonance": "warn"},
        ),
    ],
)
def test_frequencies_of_published_runs(place, speed, rpm, primes, to_mode, findings):
    result = plan_result(place, Condition("run", "pure_yaw", speed, period=60 / rpm))
    found = result["frequencies"]
    assert (found["memory"], found["froude"], found["brard"]) == pytest.approx(primes, abs=6e-4)
    assert found["omega"] / frequencies.tank_mode(1, place["width"], place["depth"]) == pytest.approx(
        to_mode, abs=6e-4
    )
    assert broken(result) == findings


def test_the_nearest_tank_mode_is_the_nearest_of_all():
    for omega in np.geomspace(0.1, 20, 60):
        for width, depth in ((3.0, 3.0), (7.0, 0.2)):
            wanted = min((abs(omega / frequencies.tank_mode(n, width, depth) - 1), n) for n in range(1, 400))
            assert frequencies.nearest_tank_mode(omega, width, depth) == wanted[::-1]


def test_iihr_kinematics():
    period = 60 / 8.021
    sway = plan_result(IIHR, Condition("v", "pure_sway", 1.531, 0, period, 2 * 0.1584), type="scotch-yoke")
    assert (sway["motion"]["v_prime"], sway["motion"]["vdot_prime"]) == pytest.approx(
        (0.174, 0.291), abs=6e-4
    )
    assert sway["settings"]["sway_crank"] == pytest.approx(0.1584)
    yaw = plan_result(IIHR, Condition("r", "pure_yaw", 1.531, 0, period, None, 10.2), type="sinusoidal")
    assert (yaw["motion"]["r_prime"], yaw["motion"]["rdot_prime"]) == pytest.approx((0.298, 0.498), abs=6e-4)


def test_force_technology_yaw_crank():
    condition = Condition("r", "pure_yaw", 1.755, 0, 60 / 9, None, math.degrees(math.atan(0.1745 / 0.5)))
    result = plan_result(FORCE, condition, type="scotch-yoke", fork_length=0.5)
    assert result["settings"]["yaw_crank"] == pytest.approx(0.1745)
    assert (result["motion"]["r_prime"], result["motion"]["rdot_prime"]) == pytest.approx(
        (0.750, 1.437), abs=6e-4
    )


@pytest.mark.parametrize(("sign", "largest_v"), [(-1, 0.0008), (1, 0.54)])
def test_pure_yaw_needs_the_sign_that_ua_misprints(sign, largest_v):
    speed, omega, yaw = 1.531, 8.021 * math.pi / 30, math.radians(10.2)
    sway, phase = mechanism.pure_yaw_sway("sinusoidal", yaw, speed, omega), np.linspace(0, 2 * np.pi, 721)
    still = np.zeros(721)
    motion = reduction.ship_motion(
        sign * yaw * np.cos(phase),
        (still + speed, -sway * omega * np.cos(phase), still),
        (still, still, still),
    )
    assert np.abs(motion.v).max() == pytest.approx(largest_v, rel=0.15)


@pytest.mark.parametrize(
    ("motion", "measured", "primes"),
    [
        pytest.param((1.531, 0, 0, 0, 0, 0), (10.9, 28.5, 44.1), (0.02316, 0.06056, 0.03074), id="A15"),
        pytest.param(
            (1.527, 0.002, 0.150, 0, 0.003, 0),
            (-10.06, -27.27, -21.26),
            (-0.02148, -0.01733, -0.01511),
            id="A16",
        ),
        pytest.param(
            (1.518, 0.269, 0, 0, 0.001, -0.001),
            (-13.91, -29.55, -47.10),
            (-0.02915, -0.06175, -0.03242),
            id="A17",
        ),
        pytest.param(
            (1.503, -0.263, 0.151, 0.001, 0.004, 0),
            (-15.78, 2.94, 19.54),
            (-0.02650, 0.04707, 0.01350),
            id="A18",
        ),
    ],
)
def test_reduction_tables(motion, measured, primes):
    state = reduction.Motion(*np.array(motion, dtype=float)[:, None])
    inertia = reduction.inertial_loads(state, 82.55, 49.79, -0.016, 0.0)
    found = [
        (load + inertia[name][0]) / reduction.reference_load(name, 998.1, state.speed, 3.048, 0.132)[0]
        for name, load in zip("XYN", measured, strict=True)
    ]
    assert found == pytest.approx(primes, abs=6e-6)


def test_water_density():
    temperatures = (10, 15, 20, 25)
    fresh, sea = (999.7025, 999.1026, 998.2072, 997.0476), (1027.000, 1026.021, 1024.810, 1023.387)
    assert [water.density(t) for t in temperatures] == pytest.approx(fresh, abs=1e-3)
    assert [water.density(t, "sea") for t in temperatures] == pytest.approx(sea, abs=1e-3)


def test_appendix_g_functions():
    found = [sensitivity.f1(*given) for given in ((0.5, 0), (0.5, 0.5), (1.5, 0.5))]
    assert found == pytest.approx([0.6366, 1.1854, 1.0223], abs=1e-4)
    found = [sensitivity.f2(alpha, cycles, 0.552, 3.52) for alpha, cycles in ((0.5, 1), (1, 4), (2.5, 3))]
    assert found == pytest.approx([1.2837, 4.151, 0.9045], abs=6e-4)


@pytest.mark.parametrize("alpha", [0.3, 1.5, 2.2])
def test_f1_bounds_a_brute_force_tow(alpha):
    """G9 with table G1, towed with a small speed ripple at every phase."""
    speed, drift, duration, y_uv, y_vdot, y_vv, ripple = 0.62, 0.1, 20.0, -428.32, -1156.96, -3374.01, 1e-4
    omega, time = 2 * np.pi * alpha / duration, (np.arange(4000) + 0.5) * duration / 4000

    def force(carriage, acceleration):
        u, v = carriage * np.cos(drift), carriage * np.sin(drift)
        return np.mean(y_vdot * acceleration * np.sin(drift) + y_uv * u * v + y_vv * v * np.abs(v))

    angles = [omega * time + phase for phase in np.linspace(0, 2 * np.pi, 360)]
    worst = max(
        force(speed * (1 + ripple * np.cos(a)), -speed * ripple * omega * np.sin(a)) / force(speed, 0) - 1
        for a in angles
    )
    c1 = sensitivity.drift_c1(speed, drift, duration, y_uv, y_vdot, y_vv)
    assert worst == pytest.approx(2 * ripple * sensitivity.f1(alpha, c1), rel=2e-3)
