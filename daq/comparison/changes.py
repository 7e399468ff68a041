"""A step between two runs in a gauge's gain or zero, or in the zero of an angle.

Each cause has its own pattern in the figures. It is tried after every run, by generalised least squares.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from daq.blocks import Array
from daq.comparison.curves import AS_LIKELY, Curve, Settled, settle
from daq.comparison.families import Family, Point

SURE = 25.0  # in χ²: five standard deviations, since every cause is tried at every run
LEAST_GAIN = 0.02  # a day's change of the water's temperature can do less than this to the resistance
LEAST_ANGLES = {"drift": 0.3, "rudder": 1.0}  # °
LEAST_OFFSET = 0.03  # of the scale of the figures that it shows in
LEAST_RUNS = 2  # on each side; one run that differs is an outlier
MOST = 4  # changes
TOGETHER = 3.0  # in χ², by which several gauges at once must explain more than one does


@dataclass(frozen=True)
class Cause:
    kind: Literal["gain", "zero", "drift", "rudder"]
    gauges: tuple[str, ...] = ()

    def pattern(self, curve: Curve) -> Array:
        """What a change of size 1 adds to the family's figures."""
        if self.kind == "gain":
            return np.asarray(sum(curve.family.shares[name] for name in self.gauges))
        if self.kind == "zero":
            return curve.family.offsets[self.gauges[0]]
        return np.asarray(curve.prior.slopes[0 if self.kind == "drift" else 1])


@dataclass(frozen=True)
class Change:
    cause: Cause
    first: int  # the likeliest place of the first run after it
    between: tuple[int, int]  # the places of the last run that is surely before it, and the first after
    size: float  # of the pattern; for a gain it is the share of the later readings that is too much
    evidence: float  # χ²
    rivals: tuple[Cause, ...] = ()  # that explain it as well

    @property
    def amount(self) -> float:
        """For a gain, the fraction by which it grew."""
        return self.size / (1 - self.size) if self.cause.kind == "gain" else self.size


def without_changes(families: list[Family], points: Sequence[Point]) -> tuple[list[Change], Settled]:
    """The changes, and the curves as they would be without them. A point's place is its index."""
    search, found = _Search(points), list[Change]()
    settled = settle(families, len(points))
    while len(found) < MOST:
        curves = [Curve(each.family, each.prior, {}, len(points)) for each in settled.curves]
        if not (guess := search.among_outliers(curves)):
            break
        # The step itself made the scatter look larger and sound runs look off, so it is weighed without it.
        trial = settle([_undone(guess, each) for each in curves], len(points))
        weighed = [_with_family(each, old.family) for each, old in zip(trial.curves, curves, strict=True)]
        change = search.best(weighed)
        if not change or not _beats_outliers(change, weighed):
            break
        if (change.cause, change.first) != (guess.cause, guess.first) or trial.outliers:
            trial = settle([_undone(change, each) for each in weighed], len(points))
        if len(trial.outliers) > len(settled.outliers) + 1:
            break
        found, settled = _merged(found, change), trial
    return sorted(found, key=lambda each: each.first), settled


def _merged(found: list[Change], change: Change) -> list[Change]:
    """A change that was sized while a later one was still unknown comes up again, with what was left."""
    for at, old in enumerate(found):
        if (old.cause, old.first) == (change.cause, change.first):
            overlap = old.size * change.size if old.cause.kind == "gain" else 0.0
            return [*found[:at], replace(old, size=old.size + change.size - overlap), *found[at + 1 :]]
    return [*found, change]


def _with_family(curve: Curve, family: Family) -> Curve:
    other = copy(curve)
    other.family = family
    return other


def _undone(change: Change, curve: Curve) -> Family:
    family = curve.family
    size = change.size * (family.places >= change.first)
    values, shares = family.values - size * change.cause.pattern(curve), dict(family.shares)
    if change.cause.kind == "gain":
        shares |= {name: shares[name] * (1 - size) for name in change.cause.gauges}
    return replace(family, values=values, shares=shares)


def _beats_outliers(change: Change, curves: list[Curve]) -> bool:
    worst = max(float(each.misfits(each.family.values).max()) for each in curves)
    return change.evidence > worst + AS_LIKELY


class _Search:
    def __init__(self, points: Sequence[Point]) -> None:
        labels = [each.result.label for each in points]
        starts = np.array(
            [at == 0 or label is None or label != labels[at - 1] for at, label in enumerate(labels)]
        )
        before = np.cumsum(starts) - 1
        self._allowed = starts & (before >= LEAST_RUNS) & (starts.sum() - before >= LEAST_RUNS)
        gauges, channels = tuple(points[0].inputs.gauges), points[0].result.channels
        roles = dict.fromkeys(channels[name].role for name in gauges)
        groups = [(name,) for name in gauges]
        groups += [tuple(name for name in gauges if channels[name].role == role) for role in roles]
        self._causes = [Cause("gain", each) for each in dict.fromkeys([*groups, gauges])]
        if any(each.result.zero_window is None for each in points):
            self._causes += [Cause("zero", (name,)) for name in gauges]
        self._causes += [Cause("drift"), Cause("rudder")]

    def among_outliers(self, curves: list[Curve]) -> Change | None:
        """A run that alone explains as much as the best change is left out first."""
        while change := self.best(curves):
            if not sum(each.peel(above=change.evidence - AS_LIKELY) for each in curves):
                break
        return change

    def best(self, curves: list[Curve]) -> Change | None:
        if not self._allowed.any():
            return None
        sums = np.zeros((3, len(self._causes), len(self._allowed)))
        for curve in curves:
            sums[:, :, curve.family.places] += self._terms(curve)
        shown, weight, response = np.cumsum(sums[:, :, ::-1], axis=2)[:, :, ::-1]
        known = self._allowed & (weight > 1e-9 * weight.max(axis=1, keepdims=True)) & (response > 0)
        evidence = np.where(known, shown**2 / np.where(known, weight, 1.0), 0.0)
        changes = []
        for at, cause in enumerate(self._causes):
            first = int(np.argmax(evidence[at]))
            if (most := float(evidence[at, first])) > SURE - AS_LIKELY:
                likely = np.flatnonzero(evidence[at] > most - AS_LIKELY)
                between = int(likely[0]) - 1, int(likely[-1])
                size = float(shown[at, first] / response[at, first])
                changes.append(Change(cause, first, between, size, most))
        if not changes:
            return None
        changes.sort(key=lambda each: -each.evidence + (TOGETHER if len(each.cause.gauges) > 1 else 0))
        best = next((each for each in changes if _matters(each, curves)), None)
        # A step that is too small to matter is not to be blamed on the next best cause.
        if not best or best.evidence < SURE or _explains(changes[0], best):
            return None
        rivals = [each for each in changes if each.evidence > best.evidence - AS_LIKELY and each is not best]
        return replace(best, rivals=tuple(each.cause for each in rivals if len(each.cause.gauges) < 2))

    def _terms(self, curve: Curve) -> Array:
        """What each run adds to the three sums of a step that comes before it, for each cause."""
        patterns = np.array([each.pattern(curve) for each in self._causes])
        # A gauge's share holds the run's own noise, which would vouch for itself. Its faired value does not.
        faired = patterns.copy()
        gains = np.array([each.kind == "gain" for each in self._causes])
        faired[gains] -= curve.noise * curve.weighed(patterns[gains])
        later = np.triu(curve.precision, 1)
        onwards = np.triu(curve.precision)
        ahead = (later @ faired[..., None])[..., 0]
        terms = np.array(
            [
                faired * curve.weighed(curve.family.values),
                faired * ((onwards @ faired[..., None])[..., 0] + ahead),
                faired * (onwards @ patterns[..., None])[..., 0] + patterns * ahead,
            ]
        ).sum(axis=2)
        terms[:, :, 0] -= terms.sum(axis=2)  # a family that lies wholly after a step knows nothing of it
        return np.asarray(terms)


def _explains(first: Change, second: Change) -> bool:
    """Whether the two are the same step, and the first is clearly its better explanation."""
    same_loads = first.cause.kind != "gain" or second.cause.kind != "gain" or first.first == second.first
    return same_loads and first.evidence > second.evidence + AS_LIKELY


def _matters(change: Change, curves: list[Curve]) -> bool:
    if change.cause.kind == "gain":
        return change.size != 1 and abs(change.amount) > LEAST_GAIN
    if change.cause.kind == "zero":
        shares = [np.abs(change.cause.pattern(each) / each.family.scales).max(axis=0) for each in curves]
        return abs(change.size) * float(np.median(np.concatenate(shares))) > LEAST_OFFSET
    return abs(change.size) > LEAST_ANGLES[change.cause.kind]
