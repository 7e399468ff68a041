"""Every captive test, mechanism and arrangement of sensors, against the simulator's inputs."""

import math

import pytest

from benchmarks.cases import CASES, sound_case
from simulators.rigs import rig
from simulators.tank import Roughness
from tests.support.helpers import (
    STATIC,
    SWAY,
    YAW,
    assert_true_coefficients,
    broken,
    criterion,
    judged,
    planned,
    simulate,
)

QUIET = Roughness(ringing=0.02, slow_noise=0.0005, ripple=0.0001)
FORKED = YAW | {"sway_amplitude": 0.358}  # tan 10° × 1.7 m/s ÷ ω
CRANK = {"sway": None, "yaw": None} | {
    name: {"role": f"crank_{name}", "device": "daq", "gain": gain, "offset": 0.05}
    for name, gain in (("sin", 0.2), ("cos", 0.3))
}


@pytest.mark.parametrize(("name", "kind"), CASES)
def test_each_type_on_each_rig(name, kind):
    made = sound_case(name, kind, seed=CASES.index((name, kind)))
    blocks, [truth] = simulate(made.setup, made.run, roughness=QUIET)
    [result] = judged(made.setup, blocks, made.plan)
    assert (result["ittc_type"], result["verdict"]) == (kind, "accepted"), broken(result)
    assert result["speed"] == pytest.approx(made.run.speed, rel=1e-3)
    assert truth.at_speed[0] < result["window"][0] < result["window"][1] < truth.at_speed[1]
    assert_true_coefficients(result, truth, tolerance=0.005)


def test_a_filter_that_is_left_out_of_the_setup_spoils_the_result():
    """So the tests above do show that the filter's delay is undone."""
    setup = rig("gauges")
    blocks, [truth] = simulate(setup, SWAY, roughness=QUIET)
    bare = {name: each.model_copy(update={"filter": None}) for name, each in setup.channels.items()}
    [result] = judged(setup.model_copy(update={"channels": bare}), blocks)
    assert result["coefficients"]["Y"]["at_peak"] != pytest.approx(truth.coefficients["Y"], rel=0.03)


@pytest.mark.parametrize("run", [SWAY, FORKED, FORKED | {"test": "yaw_drift", "drift": 8}])
def test_a_scotch_yoke_from_its_crank_alone(run):
    setup, run = rig("gauges", channels=CRANK), run | {"speed": 1.7}
    blocks, [truth] = simulate(setup, run, roughness=QUIET)
    [result] = judged(setup, blocks, chosen=planned("chosen", run))
    [with_potentiometers] = judged(rig("gauges"), simulate(rig("gauges"), run, roughness=QUIET)[0])
    assert (result["test"], result["verdict"], result["sway_amplitude"]) == (run["test"], "accepted", None)
    assert_true_coefficients(result, truth)
    for load, wanted in with_potentiometers["coefficients"].items():
        assert result["coefficients"][load]["at_peak"] == pytest.approx(wanted["at_peak"], rel=2e-3)


def test_a_crank_cannot_tell_two_conditions_of_one_period_apart():
    setup = rig("gauges", channels=CRANK)
    [result] = judged(setup, simulate(setup, YAW)[0], [planned("V", SWAY), planned("R", YAW)])
    assert (result["condition"], result["coefficients"]["Y"]) == (None, None)
    assert "V, R" in " ".join(result["notes"])


def test_a_circle_under_an_xy_carriage_gives_its_own_radius():
    setup, run = (
        rig("computerised"),
        {"test": "circular", "speed": 0.8, "radius": -14.0, "drift": 5, "hold": 18, "ramp": 3},
    )
    blocks, [truth] = simulate(setup, run, roughness=QUIET)
    [result] = judged(setup, blocks, [planned("c", run)])
    assert (result["ittc_type"], result["verdict"]) == ("c2", "accepted"), broken(result)
    assert (result["radius"], result["drift"], result["speed"]) == pytest.approx((-14, 5, 0.8), rel=5e-3)
    assert_true_coefficients(result, truth, tolerance=0.01)


def test_a_wide_yaw_on_a_computerised_carriage_is_at_the_path_speed():
    setup = rig("computerised")
    run = {"test": "pure_yaw", "speed": 0.6, "period": 18, "yaw_amplitude": 28, "hold": 80}
    blocks, [truth] = simulate(setup, run, roughness=QUIET)
    [result] = judged(setup, blocks, [planned("r", run)])
    assert (result["verdict"], result["cycles"]) == ("accepted", 3), broken(result)
    assert result["speed"] == pytest.approx(0.6, rel=1e-3)
    assert result["carriage"]["mean"] < 0.57
    assert_true_coefficients(result, truth, tolerance=0.01)


def test_channel_figures_follow_from_the_setup():
    setup = rig("balance")
    [result] = judged(setup, simulate(setup, SWAY)[0])
    fx, sway = result["channels"]["fx"], result["channels"]["sway"]
    assert (fx["lsb"], fx["cutoff_ratio"], fx["rate"]) == pytest.approx((400 / 65536, 10, 100))
    assert fx["filter_delay"] == pytest.approx(2.6131 / (2 * math.pi * 10), rel=1e-3)  # Butterworth's a₁/ω_c
    assert fx["u95_ittc_filtered"] == pytest.approx(10 * fx["u95_ittc"])
    assert sway["amplitude"] == pytest.approx(0.3, rel=1e-3)
    assert sway["headroom"] == pytest.approx(0.7, abs=0.002)
    assert sway["effective_bits"] == pytest.approx(math.log2(2 / (2e-4 * 12**0.5)), abs=0.1)


@pytest.mark.parametrize(("missing", "left"), [("mass", ""), ("yaw_inertia", "XY"), ("draft", "")])
def test_a_coefficient_without_its_constants_is_null_and_says_why(missing, left):
    blocks = simulate(rig("balance"), YAW)[0]
    [result] = judged(rig("balance", model={missing: None}), blocks)
    assert "".join(load for load in "XYN" if result["coefficients"][load]) == left
    assert f"model.{missing}" in " ".join(result["notes"])


def test_the_effect_of_a_speed_ripple_where_the_derivatives_are_known():
    setup = rig("balance", derivatives={"Y_uv": -60.0, "Y_vdot": -150.0})
    [result] = judged(
        setup, simulate(setup, STATIC | {"fault": "speed_ripple", "size": 0.01}, roughness=QUIET)[0]
    )
    [effect], duration = result["sensitivity"], result["window"][1] - result["window"][0]
    assert (effect["fluctuation"], effect["alpha"]) == pytest.approx((0.01, 0.15 * duration), rel=0.05)
    x, c1 = 2 * math.pi * effect["alpha"], 150 / (2 * 1.5 * duration * 60 * math.cos(math.radians(10)))
    f1 = math.sqrt(2 * (1 - math.cos(x))) / x * math.sqrt(1 + (x * c1) ** 2)  # G21 as printed
    assert effect["effect"] == pytest.approx(2 * effect["fluctuation"] * f1, rel=0.01)
    assert criterion(result, "speed.fluctuation")["status"] == "warn"


@pytest.mark.parametrize(
    ("run", "results"), [(SWAY, ["Y with v", "Y with v̇"]), (YAW, ["N with r", "N with ṙ"])]
)
def test_harmonic_tests_report_f2(run, results):
    known = {
        "Y_uv": -60.0,
        "Y_vdot": -150.0,
        "N_uv": -100.0,
        "N_ur": -90.0,
        "N_vdot": -24.0,
        "N_rdot": -105.0,
    }
    blocks = simulate(rig("balance"), run)[0]
    effects = judged(rig("balance", derivatives=known), blocks)[0]["sensitivity"]
    assert [(each["result"], each["function"]) for each in effects] == [(name, "f2") for name in results]
    assert all(0 <= each["effect"] < 0.01 for each in effects)
    assert judged(rig("balance"), blocks)[0]["sensitivity"] == []
