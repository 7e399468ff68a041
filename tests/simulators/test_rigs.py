"""The hulls have their figures, and a seed keeps its samples."""

import math

import pytest

from simulators.rigs import rig
from simulators.run import Run
from simulators.tank import Tank


@pytest.mark.parametrize(
    ("name", "resistance", "y_v", "n_v"),
    [
        ("full", -0.022, -0.315, -0.137),
        ("shallow", -0.031, -1.4, -0.46),
        ("submerged", -0.015, -0.24, -0.118),
    ],
)
def test_a_rig_has_its_own_hull(name, resistance, y_v, n_v):
    [truth] = Tank(rig(name)).truth(Run(speed=0.5, drift=0.5, hold=5))
    v = -math.sin(math.radians(0.5))
    assert truth.coefficients == pytest.approx({"X": resistance, "Y": y_v * v, "N": n_v * v}, rel=0.002)


def test_a_seed_keeps_its_samples():
    [block] = Tank(rig("balance"), 3).play(Run(speed=1.4, drift=5, hold=8, fault="spike"))
    assert [block.values[name][2100] for name in ("fx", "fy", "mz")] == pytest.approx(
        [1.70135498, 0.1726532, 0.50804138]
    )
