"""Each nuisance shows in the samples, and leaves the mean loads at speed as they are."""

import numpy as np
import pytest

from tests.simulators.samples import DRIFT, SWAY, played

SOUND = played(DRIFT)
DRAG = abs(SOUND.mean("x"))


@pytest.mark.parametrize(
    ("key", "name", "shaken", "calm"),
    [
        ("closing_waves", "x", (53, 58), (0, 46)),
        ("hum", "x", (0, 10), None),
        ("rail_joints", "x", (18, 46), (0, 12)),
        ("side_noise", "y_fore", (18, 46), (0, 12)),
    ],
)
def test_where_a_nuisance_shakes_the_model(key, name, shaken, calm):
    found = played(DRIFT, **{key: 0.3})
    assert (found.between(name, *shaken) - SOUND.between(name, *shaken)).std() > 0.03 * DRAG
    assert found.mean("x") == pytest.approx(-DRAG, rel=0.005)
    if calm:
        assert np.array_equal(found.between(name, *calm), SOUND.between(name, *calm))


def test_a_clamp_takes_the_ramps_and_presses_on_the_gauge():
    found = played(DRIFT, clamp={"lead": 5, "release": 4, "close": 3, "preload": 0.2})
    spans = {(0, 6): 0, (8, 12): 0.2, (18, 20.5): 0.19, (24, 43): -1, (44.5, 47): 0.19, (57, 62): 0}
    assert [found.mean("x", *span) / DRAG for span in spans] == pytest.approx([*spans.values()], abs=0.005)
    assert np.array_equal(found["y_fore"], SOUND["y_fore"])
    assert abs(played(DRIFT, clamp={"sides": True}).mean("y_fore", 15, 18)) < 0.02 * SOUND.mean("y_fore")


def test_a_propeller_beats_at_its_blade_rate_and_pushes_the_stern_aside():
    run = {"speed": 1.5, "propeller_rate": 3}
    found = played(run, blade_rate=0.3, asymmetry=0.5)
    thrust = found.mean("x") - played({"speed": 1.5}).mean("x")
    spectrum = np.abs(np.fft.rfft(found.between("x", 20, 40)))
    assert (np.argmax(spectrum[1:]) + 1) / 20 == 12
    assert found.mean("y_fore") + found.mean("y_aft") == pytest.approx(0.5 * thrust, rel=0.05)


def test_a_mechanism_that_never_stands():
    found = played(SWAY, mechanism_stands=False)
    assert [np.ptp(found.between("sway", *span)) for span in ((0, 8), (54, 62))] == pytest.approx(
        [0.5] * 2, abs=0.003
    )


def test_a_smooth_mechanism_gives_no_jolt_on_a_linear_ramp():
    smooth, sudden = (
        played(SWAY, linear_ramp=True, smooth_mechanism=each)["y_fore"] for each in (True, False)
    )
    assert np.abs(np.diff(smooth)).max() < 0.1 * np.abs(np.diff(sudden)).max()


def test_a_creep_ends_before_the_run():
    found = played(DRIFT, creep=0.08, rest=25)
    assert [found.mean("speed", 5, 12), found.mean("speed", 15, 25)] == pytest.approx([0.08, 0], abs=0.001)


def test_stalled_stamps_lose_no_sample():
    found = played(DRIFT, stalls=0.06)
    assert np.array_equal(found["x"], SOUND["x"])
    assert np.diff(found.time).min() > 0
    assert (np.diff(found.time) > 0.05).sum() == 3


def test_a_plc_holds_the_motion_and_not_the_loads():
    found = played(SWAY, update_rate=2.0)
    assert np.count_nonzero(np.diff(found.between("sway", 20, 30))) == 19
    assert np.array_equal(found["y_fore"], played(SWAY)["y_fore"])


def test_a_set_point_has_no_ramp():
    found = played(DRIFT, set_point=True)
    assert np.diff(np.unique(found["speed"])) == pytest.approx([1.5], abs=0.001)
    assert np.array_equal(found["x"], SOUND["x"])
