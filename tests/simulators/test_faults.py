"""Each fault does to the samples what its name and size say."""

import numpy as np
import pytest
from pydantic import ValidationError

from simulators.run import Run
from simulators.tank import Roughness
from tests.simulators.samples import DRIFT, SWAY, YAW, played

RINGING = Roughness(ringing=0.05, slow_noise=0.0, transient=0.0, ripple=0.0)
SOUND = played(DRIFT)
FORE = SOUND.mean("y_fore")
SIDE = FORE + SOUND.mean("y_aft")


def struck(fault, size=None, run=DRIFT, **keys):
    return played(run, **{"fault": fault, "size": size, "channels": ["y_fore"]} | keys)


@pytest.mark.parametrize(
    ("fault", "size", "factor"),
    [
        ("reversed", None, -1),
        ("disconnected", None, 0),
        ("gain", 4.0, 4),
        ("hard_stop", 0.2, 0.8),
        ("soft_stop", 0.3, 0.73),
        ("play", 0.15, 0.85),
        ("clamp_on", 0.02, 0.02),
    ],
)
def test_a_fault_scales_its_own_gauge_and_no_other(fault, size, factor):
    found = struck(fault, size)
    assert (found.mean("y_fore") - found.mean("y_fore", 0, 10)) / FORE == pytest.approx(factor, abs=0.005)
    assert np.array_equal(found["y_aft"], SOUND["y_aft"])


def test_swapped_cables_carry_each_others_volts():
    found = struck("swapped", channels=["x", "y_fore"])
    for name, other, gains in (("x", "y_fore", 0.5), ("y_fore", "x", 2)):
        assert found.mean(name) - found.mean(name, 0, 10) == pytest.approx(
            gains * SOUND.mean(other), rel=0.01
        )


def test_a_reversed_sensor_leaves_the_motion_as_it_is():
    found, sound = struck("reversed", run=SWAY, channels=["sway"]), played(SWAY)
    assert found["sway"] == pytest.approx(-sound["sway"], abs=0.002)
    assert np.array_equal(found["y_fore"], sound["y_fore"])


def test_the_ramp_feels_the_true_mass():
    on_the_ramp = (struck("mass", 2.0, linear_ramp=True)["x"] - played(DRIFT, linear_ramp=True)["x"])[
        2600:3200
    ]
    assert on_the_ramp.mean() == pytest.approx(147 / 2 * 0.3 * np.cos(np.radians(8)), rel=0.01)


def test_the_moment_feels_the_true_inertia():
    found, sound = struck("inertia", 2.0, YAW), played(YAW)
    moment = 1.2 * np.abs(found.between("y_fore") - sound.between("y_fore"))
    assert np.percentile(moment, 98) == pytest.approx(
        58 / 2 * np.radians(8) * (2 * np.pi / 7.5) ** 2, rel=0.05
    )


@pytest.mark.parametrize(("fault", "size", "lag"), [("delay", 0.2, 0.2), ("filter", 1.0, 0.416)])
def test_a_gauge_lags(fault, size, lag):
    def phasor(samples):
        return np.fft.rfft(samples.between("y_fore", 20, 42.5))[3]

    turned = np.angle(phasor(played(SWAY)) / phasor(struck(fault, size, SWAY)))
    assert turned * 7.5 / (2 * np.pi) == pytest.approx(lag, rel=0.02)


@pytest.mark.parametrize("fault", ["hard_stop", "sticking", "clamp_on"])
def test_a_gauge_that_is_held_stops_ringing_and_its_amplifier_does_not(fault):
    found = struck(fault, roughness=RINGING)
    assert 0.5 < found.between("y_fore", 40).std() / SOUND.between("y_fore", 40).std() < 1.5
    assert (
        played(DRIFT, roughness=RINGING).between("y_fore", 40).std() > 10 * SOUND.between("y_fore", 40).std()
    )


def test_a_sticking_gauge_does_not_come_back_to_zero():
    assert abs(struck("sticking").mean("y_fore", 55, 60)) > 0.1 * FORE


def test_a_gauge_with_play_dwells_at_zero():
    found, sound = (np.abs(each.between("y_fore")) for each in (struck("play", 0.3, SWAY), played(SWAY)))
    assert np.mean(found < 0.01 * sound.max()) > 0.15 > 5 * np.mean(sound < 0.01 * sound.max())


def test_a_cable_opens_three_times():
    lost = struck("drop_outs", 0.5)["y_fore"] != SOUND["y_fore"]
    assert (np.diff(lost.astype(int)) == 1).sum() == 3
    assert lost.sum() == 3 * 0.5 * 200


def test_a_run_with_no_zero_is_all_at_speed():
    found = struck("no_zero", 0.3)
    assert (found.time[0], found.time[-1]) == pytest.approx((17, 47), abs=0.01)
    assert found.mean("y_fore") == pytest.approx(FORE + 0.3 * SIDE, rel=0.01)


@pytest.mark.parametrize(
    ("fault", "shares"),
    [
        ("zero_step", {3: 0, 7: 1, 40: 1, 58: 1}),
        ("zero_drift", {0: 0, 30.5: 0.5, 61: 1}),
        ("load_step", {30: 0, 33: 1, 45: 1, 58: 0}),
        ("load_stretch", {30: 0, 33: 1, 38: 0}),
    ],
)
def test_when_a_load_is_added(fault, shares):
    found = struck(fault, 0.2)
    for start, share in shares.items():
        added = found.mean("y_fore", start, start + 1) - SOUND.mean("y_fore", start, start + 1)
        assert added / (0.2 * SIDE) == pytest.approx(share, abs=0.02)


def test_a_gain_changes_at_its_moment():
    found = struck("gain_step", -0.2, at=0.2)
    assert [found.mean("y_fore", 18, 22), found.mean("y_fore", 24)] == pytest.approx(
        [FORE, 0.8 * FORE], rel=0.01
    )


def test_a_held_model_is_let_go():
    found = struck("held", 0.3)
    assert abs(found.mean("x", 0, 5) / SOUND.mean("x")) == pytest.approx(0.3, rel=0.2)
    assert abs(found.mean("x", 10, 12) / SOUND.mean("x")) < 0.01


def test_a_swing_dies_away():
    found = struck("swinging", 0.3)
    assert found.between("x", 0, 5).std() > 0.1 * abs(SOUND.mean("x")) > 10 * found.between("x", 56, 62).std()


@pytest.mark.parametrize(("fault", "later"), [("bottom_touch", 1.0), ("weed", 1.5)])
def test_a_drag_at_the_stern(fault, later):
    found = struck(fault, 0.5)
    drags = [found.mean("x", *span) / SOUND.mean("x") for span in ((20, 31), (33, 37), (40, 46))]
    assert drags == pytest.approx([1, 1.5, later], abs=0.04)


def test_the_sensor_misses_a_slipping_rudder_and_sees_a_fluttering_one():
    run = {"speed": 1.5, "rudder": 20}
    slipping, fluttering = struck("rudder_slip", 0.6, run), struck("rudder_flutter", 4.0, run)
    assert slipping.mean("y_aft", 34) / slipping.mean("y_aft", 18, 31) == pytest.approx(0.4, abs=0.01)
    assert slipping.mean("rudder", 34) == pytest.approx(20, abs=0.01)
    assert fluttering.between("rudder", 34).std() == pytest.approx(4 / 2**0.5, rel=0.02)
    assert fluttering.between("y_aft", 34).std() > 10 * fluttering.between("y_aft", 18, 31).std()


def test_a_current_scales_the_loads():
    assert struck("current", 0.1).mean("y_fore") == pytest.approx(1.1 * FORE, rel=0.002)


def test_a_misaligned_model_has_the_loads_of_another_angle():
    found = struck("misaligned", 2.0, DRIFT | {"drift": 6})
    assert (found.mean("yaw"), found.mean("y_fore")) == pytest.approx((6, FORE), rel=0.002)


@pytest.mark.parametrize(
    "keys", [{"fault": "swapped"}, {"fault": "gain", "size": 0}, {"at": 1.5}, {"creep": 0.1, "rest": 5}]
)
def test_what_cannot_be_played_is_refused(keys):
    with pytest.raises(ValidationError):
        Run.model_validate(DRIFT | keys)
