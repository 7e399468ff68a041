"""Short, disturbed, clamped and swinging rests give the true zero, or an interval that holds it."""

import numpy as np
import pytest

from simulators.rigs import rig
from tests.support.helpers import STATIC, SWAY, YAW, broken, changed, criterion, judged, simulate
from tests.support.rests import SETUP, Tow, held, never_standing, waves

TOW, STRAIGHT_RAMPS, SLOW_RAMPS = Tow.of(), Tow.of(linear_ramp=True), Tow.of(ramp=12)
START, STOP = TOW.start, TOW.stop


def of_zero(result):
    """The broken criteria of the zero, and `noise`, which must not take the blame for it."""
    return {name: status for name, status in broken(result).items() if name.startswith(("zero.", "noise"))}


def assert_right(tow):
    result = tow.judged()
    assert of_zero(result) == {}
    assert np.max(list(tow.errors(result).values())) < 0.02
    return result


def assert_covered(tow, result):
    assert all(error < max(u95, 0.01) for error, u95 in tow.errors(result).values())


@pytest.mark.parametrize("tow", [TOW, STRAIGHT_RAMPS, SLOW_RAMPS])
@pytest.mark.parametrize("seconds", [1.0, 2.0])
def test_a_short_rest_is_used(tow, seconds):
    result = assert_right(tow.between(tow.start - seconds, tow.stop + seconds))
    assert result["zero_window"][1] < tow.start + 0.2


@pytest.mark.parametrize("tow", [TOW, STRAIGHT_RAMPS])
def test_a_record_that_starts_and_ends_on_the_ramps_has_no_zero(tow):
    assert of_zero(tow.between(tow.start + 0.3, tow.stop - 0.3).judged()) == {"zero.absent": "warn"}


@pytest.mark.parametrize("period", [1.2, 3.3, 7.0])
def test_waves_in_the_rest_leave_the_zero_right(period):
    assert_right(TOW.plus(waves(0.3, period, until=START + 2)).between(0, TOW.left))


def test_a_model_that_was_let_go_still_swings():
    assert_right(TOW.plus(held(0.3, -1, START - 7)).plus(waves(0.3, 3, START - 7, dying=3)))


@pytest.mark.parametrize(("since", "until"), [(-1, START - 4), (START - 9, START - 3), (START - 6, START)])
def test_the_closing_zero_tells_at_which_level_a_held_model_was_free(since, until):
    assert_right(TOW.plus(held(0.2, since, until)))


def test_a_gauge_that_slips_in_the_rest_has_its_later_zero():
    assert_right(TOW.plus(held(0.2, START - 5), "Y"))


@pytest.mark.parametrize(("since", "until"), [(-1, START - 5), (-1, START - 2), (START - 6, START)])
def test_without_a_closing_zero_a_held_model_is_flagged(since, until):
    tow = TOW.plus(held(0.2, since, until)).between(0, TOW.left)
    result = tow.judged()
    assert of_zero(result) == {"zero.level": "warn"}
    assert_covered(tow, result)


def test_a_model_that_is_let_go_just_before_a_long_ramp():
    tow = SLOW_RAMPS.plus(held(0.2, -1, SLOW_RAMPS.start - 1.8))
    assert of_zero(tow.between(0, tow.left).judged()) == {"zero.level": "warn"}
    assert_covered(tow, tow.judged())


def test_a_push_long_before_the_start_is_forgotten():
    assert_right(TOW.plus(held(0.2, 7, 10)).between(0, TOW.left))


@pytest.mark.parametrize("preload", [-0.15, 0.06])
@pytest.mark.parametrize(
    ("closes", "opens"), [(START - 12, np.inf), (START - 0.3, np.inf), (START - 4, STOP + 3), (-1, STOP + 2)]
)
def test_a_clamp_s_preload_is_no_zero_and_no_drift(preload, closes, opens):
    assert "clamp" in assert_right(TOW.clamped(preload, closes, opens))["notes"][0]


def test_a_hand_on_a_clamped_model_is_no_open_clamp():
    assert_right(TOW.clamped(0.0, START - 1).plus(held(0.2, -1, START - 8)))


@pytest.mark.parametrize(("load", "status"), [("X", "warn"), ("Y", "fail")])
def test_a_slip_shows_although_x_is_clamped(load, status):
    tow = TOW.clamped(0.15, START - 8).plus(held(0.1, TOW.left), load)
    assert of_zero(tow.judged()) == {"zero.drift": status}


@pytest.mark.parametrize("creeps", [(3, 17), (-9, START + 1)])
def test_a_creep_is_not_the_speed_sensor_s_offset(creeps):
    step = 0.018 / SETUP.channels["speed"].gain
    blocks = changed(TOW.blocks, "speed", lambda t, raw: raw + step * ((t > creeps[0]) & (t < creeps[1])))
    result = judged(SETUP, blocks)[-1]
    assert result["zero_window"][0] > creeps[1]
    assert result["speed"] == pytest.approx(STATIC["speed"], rel=0.003)


@pytest.mark.parametrize("period", [1.5, 4.0, 9.0])
@pytest.mark.parametrize("recorded", [1.5, 10.0])
def test_the_model_s_own_waves_are_no_drift(period, recorded):
    assert_right(TOW.plus(waves(0.3, period, STOP, dying=15)).between(0, STOP + recorded))


@pytest.mark.parametrize("tow", [TOW, STRAIGHT_RAMPS, SLOW_RAMPS, Tow.of(ramp=12, linear_ramp=True)])
def test_the_braking_after_a_set_point_is_no_drift(tow):
    assert of_zero(tow.set_point().judged()) == {}


@pytest.mark.parametrize(("slip", "status"), [(0.035, "warn"), (0.1, "fail")])
@pytest.mark.parametrize("wake", [0.0, 0.3])
def test_a_slip_shows_through_the_waves_and_enters_the_interval(slip, status, wake):
    tow = TOW.plus(held(slip, START + 1)).plus(waves(wake, 3.0, STOP, dying=15))
    result = tow.judged()
    assert of_zero(result) == {"zero.drift": status}
    assert result["loads"]["Y"]["u95"] == pytest.approx(slip * abs(TOW.true["Y"]), rel=0.2)


def test_a_slip_shows_after_a_set_point():
    tow = Tow.of(ramp=3)
    assert of_zero(tow.plus(held(0.1, tow.left)).set_point().judged())["zero.drift"] == "fail"


def test_an_unsure_zero_is_not_blamed_on_the_run():
    tow = TOW.plus(waves(0.08, 9.0, until=START + 1, phase=1)).between(START - 5, TOW.left)
    result = tow.judged()
    assert list(of_zero(result)) == ["zero.uncertain"]
    assert_covered(tow, result)


@pytest.mark.parametrize(("degrees", "wanted"), [(0.5, {}), (4.0, {"zero.drift": "fail"})])
def test_in_a_straight_tow_a_shift_of_y_counts_as_an_angle(degrees, wanted):
    tow, size = Tow.of(drift=0), degrees * abs(Tow.of(drift=1).true["Y"])
    assert of_zero(tow.changed("Y", lambda t, value: value + size * (t > tow.stop)).judged()) == wanted


@pytest.mark.parametrize("seed", [1, 3, 4])
@pytest.mark.parametrize(("before", "after"), [(20, 8), (6, 0), (4, 4), (0, 8)])
def test_a_mechanism_that_never_stands_needs_no_whole_cycle(before, after, seed):
    result = never_standing(before, after, seed)
    assert of_zero(result) == {}
    assert abs(result["loads"]["Y"]["mean"]) < result["loads"]["Y"]["u95"] < 1.0


def test_too_little_of_a_cycle_gives_a_wide_interval():
    result = never_standing(2.5, 2.5)
    assert of_zero(result)["zero.uncertain"] == "warn"
    assert abs(result["loads"]["Y"]["mean"]) < result["loads"]["Y"]["u95"]


def test_a_slip_shows_in_parts_of_a_cycle():
    assert of_zero(never_standing(6, 6, slip=8.0))["zero.drift"] == "fail"


@pytest.mark.parametrize("run", [SWAY, YAW])
def test_the_mean_drag_of_a_swing_on_the_standing_carriage_is_allowed_for(run):
    blocks, [truth] = simulate(SETUP, run | {"mechanism_stands": False, "rest": 16})
    found = judged(SETUP, blocks)[-1]["loads"]["X"]
    assert abs(found["mean"] - truth.loads["X"]) < found["u95"]


ZEROED = rig("balance", file={"zeroed": True})


def nulled(tow):
    for load in "XYN":
        tow = tow.changed(load, lambda t, value: value - value[t < START - 1].mean())
    return tow


def test_the_setup_may_vouch_for_a_file_with_no_rest():
    tow = nulled(TOW).between(TOW.reached + 3, TOW.left)
    result = tow.judged()
    assert of_zero(result) == {"zero.absent": "warn"}
    assert of_zero(tow.judged(ZEROED)) == {}


def test_in_a_zeroed_file_the_free_level_is_the_one_at_zero():
    tow = nulled(TOW).plus(held(0.2, START - 6, START)).between(0, TOW.left)
    result = tow.judged(ZEROED)
    assert of_zero(result) == {}
    assert_covered(tow, result)


def test_a_rest_that_belies_the_setup_wins_and_warns():
    result = TOW.judged(ZEROED)
    assert (of_zero(result), criterion(result, "zero.level")["remedy"]) == ({"zero.level": "warn"}, "correct")
    assert max(error for error, _ in TOW.errors(result).values()) < 0.01


def test_the_key_is_stored_only_where_it_is_given():
    assert "zeroed" not in SETUP.model_dump(exclude_none=True)["file"]
    assert ZEROED.model_dump(exclude_none=True)["file"]["zeroed"] is True
