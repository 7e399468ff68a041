"""The part of a run that is analysed, whether it is found or given."""

import pytest

from simulators.rigs import rig
from tests.support.helpers import (
    STATIC,
    SWAY,
    YAW,
    assert_true_coefficients,
    broken,
    judged,
    part,
    planned,
    simulate,
)

SETUP = rig("balance")


def test_a_mechanism_that_is_started_long_before_the_carriage():
    still = YAW | {"speed": 0, "hold": 25}
    blocks, truths = simulate(SETUP, YAW | {"speed": 1e-9, "hold": 25, "then": [YAW]})
    [result] = judged(SETUP, blocks, [planned("still", still), planned("moving", YAW)])
    assert (result["condition"], result["verdict"]) == ("moving", "accepted")
    assert result["zero_window"][1] < 12
    assert_true_coefficients(result, truths[1])


def test_a_mechanism_that_only_oscillates_for_part_of_the_time_at_speed():
    quiet = SWAY | {"sway_amplitude": 0, "hold": 8}
    blocks, truths = simulate(SETUP, quiet | {"then": [SWAY | {"hold": 42}, quiet]})
    [result] = judged(SETUP, blocks)
    assert result["verdict"] == "accepted", broken(result)
    assert_true_coefficients(result, truths[1])


def test_a_standing_carriage_gives_no_run_but_a_window_can_be_judged():
    blocks = part(simulate(SETUP, STATIC)[0], 0, 11)
    assert judged(SETUP, blocks) == []
    [result] = judged(SETUP, blocks, window=(2, 9))
    assert (result["window"], result["speed"]) == ([2, 9], 0)


def test_a_given_window_picks_its_run_and_keeps_whole_cycles():
    blocks, truths = simulate(SETUP, STATIC, SWAY)
    start = truths[1].at_speed[0] + 8
    [result] = judged(SETUP, blocks, window=(start, start + 25))
    assert (result["cycles"], result["window"]) == (3, pytest.approx([start, start + 22.5], abs=0.01))
    assert_true_coefficients(result, truths[1])


def test_trimming_that_changes_nothing_does_not_make_a_short_run_too_short():
    results = [
        judged(SETUP, simulate(SETUP, STATIC | {"hold": 13, "rest": 5}, seed=seed)[0])[0]
        for seed in range(30)
    ]
    assert [each["reason"] for each in results if each["verdict"] == "rejected"] == []
    assert min(each["lengths"] for each in results) == pytest.approx(3.03, abs=0.01)
