"""The angle by which the model stands off its zero: where the drift series have their centre of symmetry."""

import math
import statistics
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from daq.blocks import Array
from daq.comparison.curves import FAR, Curve
from daq.comparison.families import DRIFT, RUDDER, SAME_ANGLE, UPRIGHT
from daq.comparison.surfaces import SET_TO

LEAST = 0.2  # °; a model is hardly aligned better than to half of this
LEAST_PROPELLED = 0.4  # °, which each load must show where a propeller turns
STERN = 0.45  # of the length, aft of midships, where a propeller's side force acts
STERN_DOUBT = 0.2  # the share of the difference between the loads' angles that this place leaves open
AMIDSHIPS = 1.0  # ° of rudder
WIDEST = 32.0  # ° of drift, up to which three terms follow the curve
LEAST_ANGLES = 3  # of drift in a series; two that disagree may hold an outlier
MISFIT = 0.015  # of a run's scale, which the curve's three terms may miss it by
BEND = 1.0  # the standard deviation of each nonlinear term, as a share of the load at the usual drift
HALF_LINEAR = 40.0  # ° of drift at which, on a usual hull, half of the load is linear
AGREE = 0.3  # the share of the angle by which side force and moment may differ, on a hull that is not true
TRIED = np.linspace(-6.0, 6.0, 121)  # °


@dataclass(frozen=True)
class Alignment:
    angle: float  # ° of drift that the model has when the setting says none
    u95: float
    by_load: dict[str, float]
    places: list[int]


@dataclass(frozen=True)
class _Series:
    """One lateral load of a family's straight tows, with the rudder amidships."""

    load: str
    places: list[int]
    drift: Array
    values: Array
    variance: Array


def _series(curves: Iterable[Curve], propelled: bool = False) -> Iterator[_Series]:
    for curve in curves:
        family, first = curve.family, curve.family.points[0]
        astern = first.inputs.motion.speed < 0 or first.half_turns % 2
        wanted = abs(first.heel) <= UPRIGHT and bool(first.propeller) == propelled
        if not wanted or astern or first.inputs.motion.radius or family.amplitude.any():
            continue
        chosen = curve.kept & (RUDDER * np.abs(family.settings[2]) < AMIDSHIPS)
        chosen &= DRIFT * np.abs(family.settings[0]) < WIDEST
        drift, places = DRIFT * family.settings[0, chosen], family.places[chosen].tolist()
        variances = (curve.noise + (MISFIT * family.scales) ** 2)[:, chosen]
        for figure, values, variance in zip(family.figures, family.values[:, chosen], variances, strict=True):
            if figure.odd and _angles(drift) >= LEAST_ANGLES and np.ptp(values):
                yield _Series(figure.load, places, drift, values, variance)


def _by_load(series: list[_Series]) -> dict[str, tuple[float, float]]:
    """The angle that each lateral load gives, and its standard deviation. Empty if one gives none."""
    found = {}
    for load in dict.fromkeys(each.load for each in series):
        own = [each for each in series if each.load == load]
        misfits = np.sum([_misfits(each.drift, each.values, each.variance) for each in own], axis=0)
        if not (least := _least(misfits, sum(len(each.drift) - 1 for each in own))):
            return {}
        found[load] = least
    return found


def room(curves: Iterable[Curve]) -> float | None:
    """How far off its zero the model may yet be. One load, or its straight tows, may say that it is not."""
    series = list(_series(curves))
    bounds = [2 * math.hypot(*each) for each in _by_load(series).values()]
    for load in {each.load for each in series}:
        angles = [angle for each in series if each.load == load for angle in _straight_angles(each)]
        if angles:
            bounds.append(2 * math.hypot(statistics.median(angles), SET_TO[0]))
    return min(bounds, default=None)


def _straight_angles(series: _Series) -> list[float]:
    """What each straight tow gives by itself, which an outlier elsewhere does not upset."""
    straight = np.abs(series.drift) < SAME_ANGLE
    slope = _slope_at_zero(series.drift, series.values)[0] / DRIFT
    return list(series.values[straight] / slope - series.drift[straight]) if slope else []


def alignment(curves: Sequence[Curve]) -> Alignment | None:
    """None unless the model is surely off. A rudder or a lopsided hull gives each load another angle."""
    series = list(_series(curves))
    if not series:
        return _despite_propeller(list(_series(curves, propelled=True)))
    if not (found := _by_load(series)):
        return None
    places = {place for each in series for place in each.places}
    angles, deviations = np.array(list(found.values())).T
    angle = float(np.average(angles, weights=deviations**-2))
    deviation = float(deviations.min())  # an error in the setting of an angle is common to the loads
    agree = np.ptp(angles) < max(AGREE * abs(angle), 2 * math.hypot(*deviations))
    if not agree or abs(angle) < max(LEAST, FAR * deviation) or np.ptp(np.sign(angles)):
        return None
    return Alignment(angle, 2 * deviation, {load: each[0] for load, each in found.items()}, sorted(places))


def _despite_propeller(series: list[_Series]) -> Alignment | None:
    """Its side force moves the two loads' angles apart, and leaves the moment about the stern alone."""
    found = _by_load(series)
    if set(found) != {"Y", "N"}:
        return None
    angles, deviations = np.array(list(found.values())).T
    if np.ptp(np.sign(angles)) or np.any(np.abs(angles) < np.maximum(LEAST_PROPELLED, FAR * deviations)):
        return None
    about_stern = [
        replace(n, values=n.values + STERN * y.values, variance=n.variance + STERN**2 * y.variance)
        for y, n in permutations(series, 2)
        if (y.load, n.load) == ("Y", "N") and y.places == n.places
    ]
    if not (best := _by_load(about_stern).get("N")):
        return None
    u95 = math.hypot(2 * best[1], STERN_DOUBT * float(np.ptp(angles)))
    places = sorted({place for each in series for place in each.places})
    return Alignment(best[0], u95, {load: each[0] for load, each in found.items()}, places)


def _misfits(drift: Array, values: Array, variance: Array) -> Array:
    """χ² of an odd curve through the runs, for each angle that is tried."""
    x = (drift + TRIED[:, None]) / DRIFT
    terms = np.stack([x, x * np.abs(x), x * x * x], axis=1)
    size = float(np.ptp(values) / np.ptp(drift)) * DRIFT
    slope, deviation = _slope_at_zero(drift, values)
    weights = np.array([math.hypot(deviation, MISFIT * size), BEND * size, BEND * size]) ** -2
    normal = (terms / variance) @ terms.swapaxes(1, 2) + np.diag(weights)
    shown = terms @ (values / variance) + weights * (slope, 0.0, 0.0)
    explained = (shown * np.linalg.solve(normal, shown[..., None])[..., 0]).sum(axis=1)
    return np.asarray(np.sum(values**2 / variance) + weights[0] * slope**2 - explained)


def _slope_at_zero(drift: Array, values: Array) -> tuple[float, float]:
    """Roughly, from the innermost runs, and its standard deviation. Few runs leave the curve's shape open."""
    reach = next(
        each for each in np.sort(np.abs(drift)) if _angles(drift[np.abs(drift) <= each]) >= LEAST_ANGLES
    )
    inner = np.abs(drift) <= reach + SAME_ANGLE
    secant, bent = float(np.polyfit(drift[inner] / DRIFT, values[inner], 1)[0]), float(reach) / HALF_LINEAR
    return secant / (1 + bent), abs(secant) * (MISFIT + bent / 2)


def _angles(drift: Array) -> int:
    """How many clearly different ones there are, counted up to the number that is needed."""
    count = 0
    while len(drift) and count < LEAST_ANGLES:
        drift, count = drift[drift > drift.min() + SAME_ANGLE], count + 1
    return count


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
