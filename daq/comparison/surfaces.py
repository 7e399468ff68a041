"""What a sound hull's figures may do from one run of a family to another, as a covariance.

It is the prior of a Gaussian process: the terms of a manoeuvring model, and what no such model holds.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from daq.blocks import Array
from daq.comparison.families import DRIFT, RUDDER, TURN, Family, Figure, median

Mask = NDArray[np.bool_]

# Standard deviations, as shares of a figure's usual size.
LEADING = 5.0  # of the leading term, which the runs alone should decide
CUSP = 0.1  # of a corner at zero, in a figure that the mirror leaves alone
ADDED_MASS = 0.3  # of the nonlinear terms of a part in phase with the acceleration
PROPELLED = 0.3  # of the terms that a propeller or a heel adds against the symmetry
MEMORY = 0.15  # of the change from one frequency to a quite different one
# The same as shares of a run's own scale, for what the polynomial does not hold.
ROUGH = 0.025  # anywhere, as where a vortex moves
END = 0.06  # at the end of a series, where nothing lies beyond
SMOOTH = 0.008  # in place of ROUGH, where the runs show that the curve is smooth
SMOOTH_END = 0.03  # in place of END there, if the end has a repeat or a mirror image
STALL = 0.3  # at rudder angles at which the rudder may stall
CROSS_FLOW = 0.4  # at drift angles at which the flow goes across the hull
LOPSIDED = 0.2  # the share of these by which the two sides of a symmetric hull may differ
MASS_ROUGH = 0.03  # of the felt mass, between speeds, angles and kinds of test

STALL_ANGLES = (12.0, 22.0)  # °, over which a stall becomes possible
CROSS_ANGLES = (25.0, 60.0)  # °, over which that flow takes over
CROSS_REACH = 3.0  # in the settings' sizes, over which its effect is alike
REACH = 0.3  # in the settings' sizes and in ln ω, over which the roughness is alike
SAME = 0.03  # in the same sizes, within which two runs are of one condition
VARIED = 0.2  # the spread of a setting that gives its slope
OFF_ZERO = (1.0, 2.0)  # °, by which the model and its rudder may stand off their zeros
SET_TO = (0.06, 0.15)  # °, to which each is set from run to run
# Of a slender hull in deep water, for each radian of drift. Others have more.
LEAST_SLOPES = {"Y": 0.3, "N": 0.1}
COUPLED = 1.5  # the share of these that a turn or an oscillation of the usual size may add
SURGE_COUPLED = 0.2  # X′_vr, which is about the added mass in sway
OFFSET = 0.1  # ° of drift, whose side force a sound hull may have in a straight tow


@dataclass(frozen=True)
class Surface:
    covariance: Array  # a matrix for each figure
    wrinkles: Array  # the part of it that a smooth hull does not have
    misaligned: Array  # the same, which a model adds that may stand one degree off its zero
    jitter: Array  # the variance that each run has from the setting of its angles
    slopes: Array  # against the drift and the rudder angle, for each degree; zero where they are not known


def surface(family: Family, trusted: Mask) -> Surface:
    """Only the `trusted` runs give the sizes and the slopes."""
    if family.weighs:
        return _of_mass(family, trusted)
    here = np.vstack([family.settings, family.amplitude, np.log(family.frequency)])
    same, mirrored = _distances(here, here), _distances(here, np.vstack([-here[:3], here[3:]]))
    # A condition's least scale, so that a run that reads too much does not widen its own tolerance.
    scales = np.where(np.minimum(same, mirrored) < SAME, family.scales[:, None, :], np.inf).min(axis=2)
    alike = (np.minimum(same, mirrored) if family.symmetric else same) < SAME
    rough, terms = _roughness(family, alike.sum(axis=1) > 1), _Terms(family)
    shapes = _shapes(family, same / REACH, mirrored / REACH)
    across = np.interp(DRIFT * np.abs(family.settings[0]), CROSS_ANGLES, (0.0, CROSS_FLOW))
    broad = _shapes(family, same / CROSS_REACH, mirrored / CROSS_REACH) if across.any() else None
    tuned = MEMORY**2 * _matern(_distances(here[4:], here[4:]) / REACH)
    found = []
    for figure, values, scale in zip(family.figures, family.values, scales, strict=True):
        least = LEAST_SLOPES.get(figure.load, 0.0) * math.radians(1)
        lever = _lever(family, figure)
        size = median((scale / terms.growth(figure.odd) / lever)[trusted])
        own = size * lever * terms.of_parity[figure.odd]
        if figure.part == "sin":
            own[1:] *= ADDED_MASS
        # Each slope is a row, and under it the rows whose products are the covariance of its error.
        by_drift, by_rudder = terms.slopes(figure.odd, values / lever, scale / lever, size, trusted) * lever
        slopes = np.array([by_drift[0], by_rudder[0]])
        jitter = np.square(SET_TO) @ slopes**2
        rows, misaligned = [own, OFF_ZERO[1] * by_rudder], [by_drift]
        if not terms.varied[0]:
            misaligned.append(_unseen_slopes(family, figure))
        local, faired = np.hypot(rough * scale, LEAST_SLOPES.get(figure.load, 0.0) * family.impurity)
        wrinkles = (np.outer(local, local) - np.outer(faired, faired)) * shapes[figure.odd]
        if not family.symmetric:
            rows.append(PROPELLED * size * lever * terms.of_parity[not figure.odd])
        covariance = _products(rows) + np.outer(local, local) * shapes[figure.odd]
        if broad:
            covariance += np.outer(across * scale, across * scale) * broad[figure.odd]
        if figure.odd:
            covariance += (least * OFFSET) ** 2
            jitter = np.maximum(jitter, (least * SET_TO[0]) ** 2)
        else:
            covariance += size**2 * np.outer(lever, lever) * tuned
        found.append((covariance, wrinkles, _products(misaligned), jitter, slopes))
    covariances, all_wrinkles, off_zero, jitters, all_slopes = map(np.array, zip(*found, strict=True))
    return Surface(covariances, all_wrinkles, off_zero, jitters, all_slopes.swapaxes(0, 1))


def _shapes(family: Family, same: Array, mirrored: Array) -> tuple[Array, Array]:
    """The correlations at these distances, in an even figure and in an odd one."""
    near = _matern(same)
    if not family.symmetric:
        return near, near
    mirror, lopsided = _matern(mirrored), LOPSIDED**2 * near
    return (near + mirror) / 2 + lopsided, near - mirror + lopsided


def _products(rows: list[Array]) -> Array:
    """The covariance of a sum of these patterns, each with a standard normal factor."""
    patterns = np.vstack(rows)
    return np.asarray(patterns.T @ patterns)


class _Terms:
    """The polynomial's terms at each run, for figures that are even and odd in the settings."""

    STEP = 0.01  # °
    OFF = 0.3  # the share of a term that a model off its zero may turn into one of the other parity
    MISFIT = 0.03  # of a run's scale, in the fit that gives the slopes

    def __init__(self, family: Family) -> None:
        self._settings = settings = family.settings
        used = np.abs(settings).max(axis=1) > SAME
        self.varied = np.ptp(settings[[0, 2]], axis=1) > VARIED
        self.of_parity = _terms(settings[used], family.amplitude)
        self._rates = []
        for step in ([self.STEP / DRIFT, 0, 0], [0, 0, self.STEP / RUDDER]):
            moved = _terms((settings + np.array(step)[:, None])[used], family.amplitude)
            self._rates.append([(a - b) / self.STEP for a, b in zip(moved, self.of_parity, strict=True)])

    def growth(self, odd: bool) -> Array:
        """How a figure's size grows with the settings, roughly."""
        far = np.linalg.norm(self._settings, axis=0)
        return np.asarray(np.maximum(far, REACH) if odd else np.ones_like(far))

    def slopes(self, odd: bool, values: Array, scale: Array, size: float, trusted: Mask) -> Array:
        """Against the drift and the rudder: the slope, and under it the patterns of its error."""
        if not self.varied.any():
            return np.zeros((2, 1, len(values)))
        # The first terms of the other parity take up a zero that is off.
        terms = size * np.vstack([self.of_parity[odd], self.OFF * self.of_parity[not odd][:2]])
        weighted = terms * trusted / (self.MISFIT * scale) ** 2
        errors = np.linalg.inv(np.linalg.cholesky(weighted @ terms.T + np.eye(len(terms))))
        factors = (
            size * np.vstack([errors.T @ errors @ weighted @ values, errors])[:, : len(self.of_parity[odd])]
        )
        return np.array(
            [factors @ rate[odd] * known for rate, known in zip(self._rates, self.varied, strict=True)]
        )


def _terms(settings: Array, amplitude: Array) -> tuple[Array, Array]:
    """The even ones and the odd ones, each scaled by how large it may be."""
    first, second = np.triu_indices(len(settings))
    count, ones = len(amplitude), np.ones(len(amplitude))
    bends = np.vstack([settings[first] * settings[second], amplitude, amplitude**2])
    even = np.vstack([LEADING * ones, bends, CUSP * np.abs(settings), CUSP * settings**4])
    odd = settings[:, None, :] * np.vstack([LEADING * ones, bends, np.abs(settings)])
    return even, np.vstack([odd.reshape(-1, count), 0 * ones])


def _lever(family: Family, figure: Figure) -> Array:
    """What a first harmonic is nearly proportional to: the velocity, or the acceleration."""
    if figure.part == "mean":
        return np.ones(len(family.places))
    return family.amplitude if figure.part == "cos" else family.amplitude * family.frequency


def _unseen_slopes(family: Family, figure: Figure) -> Array:
    """What a degree of drift may do in a family that does not vary it: Y_v, Y_vrr, X_vr and their like."""
    degree, turn = math.radians(1), family.settings[1]
    if not figure.odd:
        return np.asarray(SURGE_COUPLED * degree * TURN * turn[None])
    patterns = LEADING * np.ones_like(turn), COUPLED * (turn**2 + family.amplitude**2)
    return np.asarray(LEAST_SLOPES.get(figure.load, 0.0) * degree * np.array(patterns))


def _roughness(family: Family, repeated: Mask) -> Array:
    """A row for any hull, and one for a hull whose curves are smooth."""
    sizes = np.abs(np.vstack([family.settings, family.amplitude]))
    further = sizes[:, None, :] - sizes[:, :, None]
    inside = np.any((further.min(axis=0) > -SAME) & (further.max(axis=0) > SAME), axis=1)
    stall = np.interp(RUDDER * sizes[2], STALL_ANGLES, (0.0, STALL))
    smooth = np.where(inside, SMOOTH, np.where(repeated, SMOOTH_END, END))
    return np.asarray(np.hypot([np.where(inside, ROUGH, END), smooth], stall))


def _of_mass(family: Family, trusted: Mask) -> Surface:
    """The felt mass is nearly the same in every run."""
    count, size = len(family.places), median(family.values[0, trusted])
    others = [
        (math.log(abs(each.inputs.motion.speed)), each.inputs.motion.speed > 0, math.asinh(each.propeller))
        for each in family.points
    ]
    here = np.vstack([np.abs(family.settings), family.amplitude, np.transpose(others)])
    drift = family.settings[0] ** 2
    shape = (
        1 + CUSP**2 * np.outer(drift, drift) + MASS_ROUGH**2 * _matern(_distances(here, here) / (3 * REACH))
    )
    none = np.zeros((1, 1, 1))
    return Surface(size**2 * shape[None], none, none, np.zeros((1, count)), np.zeros((2, 1, count)))


def _distances(first: Array, second: Array) -> Array:
    squares = (first**2).sum(axis=0)[:, None] + (second**2).sum(axis=0) - 2 * first.T @ second
    return np.asarray(np.sqrt(np.maximum(squares, 0.0)))


def _matern(distance: Array) -> Array:
    """The correlation of a curve that has a slope everywhere, but may bend sharply."""
    reach = math.sqrt(3) * distance
    return np.asarray((1 + reach) * np.exp(-reach))
