"""The angle by which the model stands off its zero: where the drift series have their centre of symmetry."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from daq.blocks import Array
from daq.comparison.curves import FAR, Curve
from daq.comparison.families import DRIFT, RUDDER

LEAST = 0.2  # °; a model is hardly aligned better than to half of this
AMIDSHIPS = 1.0  # ° of rudder
LEAST_ANGLES = 3  # of drift in a series; two that disagree may hold an outlier
SAME_ANGLE = 0.5  # °
MISFIT = 0.015  # of a run's scale, which the curve's three terms may miss it by
BEND = 1.0  # the standard deviation of each nonlinear term, as a share of the load at the usual drift
AGREE = 0.3  # the share of the angle by which side force and moment may differ, on a hull that is not true
TRIED = np.linspace(-8.0, 8.0, 321)  # °


@dataclass(frozen=True)
class Alignment:
    angle: float  # ° of drift that the model has when the setting says none
    u95: float
    by_load: dict[str, float]
    places: list[int]


def alignment(curves: Iterable[Curve]) -> Alignment | None:
    """None unless the model is surely off. A rudder or a lopsided hull gives each load another angle."""
    misfits: dict[str, Array] = {}
    freedom: dict[str, int] = {}
    places: list[int] = []
    for curve in curves:
        family, motion = curve.family, curve.family.points[0].inputs.motion
        if not family.symmetric or motion.speed < 0 or motion.radius or family.amplitude.any():
            continue
        chosen = curve.kept & (RUDDER * np.abs(family.settings[2]) < AMIDSHIPS)
        drift = DRIFT * family.settings[0, chosen]
        if 1 + np.sum(np.diff(np.sort(drift)) > SAME_ANGLE) < LEAST_ANGLES or family.weighs:
            continue
        places += family.places[chosen].tolist()
        variances = (curve.noise + (MISFIT * family.scales) ** 2)[:, chosen]
        for figure, values, variance in zip(family.figures, family.values[:, chosen], variances, strict=True):
            if figure.odd:
                misfits[figure.load] = misfits.get(figure.load, 0.0) + _misfits(drift, values, variance)
                freedom[figure.load] = freedom.get(figure.load, 0) + len(drift) - 2
    found = {load: each for load in misfits if (each := _least(misfits[load], freedom[load]))}
    if not found or len(found) < len(misfits):
        return None
    angles, deviations = np.array(list(found.values())).T
    angle = float(np.average(angles, weights=deviations**-2))
    deviation = float(deviations.min())  # an error in the setting of an angle is common to the loads
    agree = np.ptp(angles) < max(AGREE * abs(angle), 2 * math.hypot(*deviations))
    if not agree or abs(angle) < max(LEAST, FAR * deviation) or np.ptp(np.sign(angles)):
        return None
    return Alignment(angle, 2 * deviation, {load: each[0] for load, each in found.items()}, sorted(places))


def _misfits(drift: Array, values: Array, variance: Array) -> Array:
    """χ² of an odd curve through the runs, for each angle that is tried."""
    x = (drift + TRIED[:, None]) / DRIFT
    terms = np.stack([x, x * np.abs(x), x * x * x], axis=1)
    size = float(np.ptp(values) / np.ptp(drift)) * DRIFT or 1.0
    normal = (terms / variance) @ terms.swapaxes(1, 2) + np.diag([0.0, 1.0, 1.0]) / (BEND * size) ** 2
    shown = terms @ (values / variance)
    explained = (shown * np.linalg.solve(normal, shown[..., None])[..., 0]).sum(axis=1)
    return np.asarray(np.sum(values**2 / variance) - explained)


def _least(misfits: Array, freedom: int) -> tuple[float, float] | None:
    """The best angle and its standard deviation, from the likelihood over all that were tried."""
    best = int(np.argmin(misfits))
    if best in (0, len(TRIED) - 1):
        return None
    scaled = (misfits - misfits[best]) / max(1.0, misfits[best] / freedom)
    before, _, after = scaled[best - 1 : best + 2]
    step = float(TRIED[1] - TRIED[0])
    # The angles within two standard deviations, in case there are several hollows; at least the parabola's.
    deviation = max(float(np.ptp(TRIED[scaled < 4])) / 4, step * math.sqrt(2 / max(before + after, 1e-12)))
    return float(TRIED[best] + step * (before - after) / (2 * max(before + after, 1e-12))), deviation
