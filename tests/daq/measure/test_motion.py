"""Radii and headings from the motion channels."""

import pytest

from simulators.rigs import rig
from tests.support.helpers import (
    STATIC,
    YAW,
    assert_true_coefficients,
    broken,
    changed,
    judged,
    planned,
    simulate,
)

SETUP = rig("balance")


def test_the_arms_usual_radius_does_not_pick_between_planned_ones():
    setup, run = rig("arm", mechanism={"radius": 20.0}), {"test": "circular", "speed": 1.5, "radius": 10.0}
    blocks = simulate(setup, run)[0]
    [result] = judged(setup, blocks, [planned("wide", run, radius=20.0), planned("tight", run)])
    assert (result["condition"], result["coefficients"]["Y"]) == (None, None)
    assert judged(setup, blocks)[0]["radius"] == 20


@pytest.mark.parametrize("run", [STATIC, YAW])
def test_a_heading_that_is_logged_from_0_to_360(run):
    blocks, [truth] = simulate(SETUP, run)
    setup = rig("balance", channels={"yaw": {"role": "yaw", "gain": 4.0, "range": [0.0, 90.0]}})
    [result] = judged(setup, changed(blocks, "yaw", lambda _, raw: raw % 90), [planned("run", run)])
    assert broken(result) == {}
    assert_true_coefficients(result, truth)
