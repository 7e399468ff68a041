"""Mistakes in the wiring and the setup are flagged once, by name, and never reject a run."""

import pytest

from simulators.rigs import rig
from tests.support.helpers import STATIC, SWAY, YAW, broken, criterion, judged, planned, simulate


def result_of(run, name="gauges", **stated):
    """The tank has the rig's true model, and the setup states another where `stated` says so."""
    blocks, _ = simulate(rig(name), run)
    [result] = judged(rig(name, model=stated), blocks, [planned("run", run)])
    return result


@pytest.mark.parametrize("run", [STATIC, SWAY, YAW, STATIC | {"linear_ramp": True}])
def test_the_ramps_weigh_the_model_and_find_no_lag(run):
    # The simulated hull's added mass in surge is 0.007·½ρL²T.
    felt = 190 + 0.007 * 0.5 * 999.1 * 4.0**2 * 0.174
    result = result_of(run)
    assert result["ramps"]["felt_mass"] == pytest.approx(felt, rel=0.03)
    assert abs(result["ramps"]["lag"]) < 0.04
    assert not [name for name in broken(result) if name.startswith("physics.")]


@pytest.mark.parametrize(
    ("run", "fault", "channels", "words"),
    [
        (STATIC, "reversed", ["x_fore"], "x_fore is reversed"),
        (STATIC, "reversed", ["x_aft", "x_fore"], "x_aft and x_fore are reversed"),
        (STATIC, "reversed", ["y_aft"], "y_aft is reversed"),
        (STATIC, "swapped", ["y_aft", "y_fore"], "y_aft and y_fore are swapped"),
        (STATIC, "swapped", ["x_aft", "y_fore"], "x_aft and y_fore are swapped"),
        (STATIC, "reversed", ["yaw"], "yaw is reversed"),
        (SWAY, "reversed", ["sway"], "sway is reversed"),
        (YAW, "reversed", ["yaw"], "yaw is reversed"),
        (YAW, "reversed", ["y_fore"], "y_fore is reversed"),
    ],
)
def test_a_wrong_wire_is_named_and_the_run_is_kept(run, fault, channels, words):
    result = result_of(run | {"fault": fault, "channels": channels})
    found = criterion(result, "physics.sign")
    assert (result["verdict"], result["reason"]["id"], found["remedy"]) == (
        "flagged",
        "physics.sign",
        "correct",
    )
    assert words in found["advice"]
    assert "can be kept" in found["advice"]
    assert [name for name in broken(result) if name.startswith("physics.")] == ["physics.sign"]


def test_two_causes_that_look_alike_are_both_named():
    advice = criterion(result_of(SWAY | {"fault": "reversed", "channels": ["sway"]}), "physics.sign")[
        "advice"
    ]
    assert "sway is reversed" in advice
    assert "y_aft and y_fore are reversed" in advice


def test_a_mass_in_pounds():
    found = criterion(result_of(STATIC, mass=190 * 2.205), "physics.mass")
    assert (found["status"], found["value"]) == ("warn", pytest.approx(1.05 / 2.205, rel=0.05))
    assert "pounds" in found["advice"]


@pytest.mark.parametrize("size", [0.1, 0.5, 2, 4])
@pytest.mark.parametrize("channels", [["x_aft", "x_fore"], ["y_aft", "y_fore"]])
def test_a_wrong_gain(channels, size):
    result = result_of(SWAY | {"fault": "gain", "size": size, "channels": channels})
    assert (result["verdict"], result["reason"]["id"]) == ("flagged", "physics.mass")


def test_the_side_gauges_are_weighed_while_x_is_clamped():
    run = STATIC | {"clamp": {}, "fault": "reversed", "channels": ["y_aft"]}
    result = result_of(run)
    assert (result["ramps"], result["reason"]["id"]) == (None, "physics.sign")


@pytest.mark.parametrize("delay", [0.1, 0.4, 1.0])
def test_a_delay_is_measured_and_flags_only_a_harmonic_run(delay):
    late = {"fault": "delay", "size": delay, "channels": ["x_aft", "x_fore", "y_aft", "y_fore"]}
    swaying, towed = result_of(SWAY | late), result_of(STATIC | late)
    assert swaying["ramps"]["lag"] == pytest.approx(delay, abs=0.04)
    assert (swaying["verdict"], swaying["reason"]["id"]) == ("flagged", "physics.lag")
    assert "physics.lag" not in broken(towed)


def test_a_straight_tow_whose_sensor_hides_a_drift():
    blocks, _ = simulate(rig("gauges"), STATIC | {"drift": 0, "fault": "misaligned", "size": 5})
    [result] = judged(rig("gauges"), blocks)
    assert criterion(result, "physics.size")["value"] == pytest.approx(5, rel=0.15)


def test_an_unusual_body_can_have_other_limits():
    run = STATIC | {"fault": "swapped", "channels": ["y_aft", "y_fore"]}
    finned = rig("gauges", criteria={"physics.sign": {"centre": {"warn": False}}})
    assert judged(finned, simulate(finned, run)[0])[0]["verdict"] == "accepted"
