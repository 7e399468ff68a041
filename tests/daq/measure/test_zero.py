"""The zero of the loads, where a record or a gauge starts late or the speed is read seldom."""

import numpy as np
import pytest

from tests.support.helpers import (
    STATIC,
    assert_true_coefficients,
    changed,
    criterion,
    judged,
    simulate,
)
from tests.support.static_tow import BLOCKS, SETUP, START, STOP, TRUTH


def test_a_record_that_starts_at_speed_takes_its_zero_after_the_run():
    [result] = judged(SETUP, [each.between(START + 8, np.inf) for each in BLOCKS])
    assert_true_coefficients(result, TRUTH, 0.01)
    assert (result["zero_window"][0] > STOP, criterion(result, "zero.drift")["status"]) == (
        True,
        "not_checked",
    )
    assert "rest after it" in result["notes"][0]


@pytest.mark.parametrize("seed", [11, 45])  # the few speeds at rest happen to look quieter than they are
def test_a_speed_read_once_a_second_still_shows_the_rest_after_the_run(seed):
    [block], [truth] = simulate(SETUP, STATIC | {"hold": 40}, seed=seed)
    blocks = changed(
        [block.between(25, np.inf)], "speed", lambda _, raw: np.where(np.arange(len(raw)) % 100, np.nan, raw)
    )
    [result] = judged(SETUP, blocks)
    assert result["zero_window"][0] > STOP
    assert_true_coefficients(result, truth, 0.02)


def test_a_gauge_that_came_late_has_no_zero():
    [result] = judged(SETUP, changed(BLOCKS, "fy", lambda time, raw: np.where(time < START - 4, np.nan, raw)))
    assert (result["verdict"], result["reason"]["id"]) == ("rejected", "zero.missing")


@pytest.mark.parametrize("before", [5.8, 5.5, 5.2, 4.9])
def test_a_record_that_starts_at_the_foot_of_the_ramp_has_a_zero(before):
    [result] = judged(SETUP, [each.between(START - before, np.inf) for each in BLOCKS])
    assert_true_coefficients(result, TRUTH, 0.02)
