"""Each run against what the others of its family predict for it, and how much the runs scatter."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from daq.blocks import Array
from daq.comparison.families import Family, Figure
from daq.comparison.surfaces import Surface, surface

FAR = 4.0  # standard deviations; chance gives one such figure in 16,000
LEAST = 0.03  # of a run's scale; a smaller difference is within what captive tests repeat to
SCATTER = 0.006  # of a run's scale, which sound runs are taken to have until they show more
FEW = 8  # runs; with this many, not knowing the scatter doubles its variance
AS_LIKELY = 5.0  # in χ², within which two explanations cannot be told apart (odds of 12 to 1)
PASSES = 4  # at most, of finding the scatter without the outliers and the outliers with the scatter
SETTLED = 1.15  # the growth of the scatter that is not worth another pass
QUARTILE = 0.6745  # the median size of a normal deviate

Scatter = Mapping[str, float]  # a factor on the noise, by `_source`


@dataclass(frozen=True)
class Outlier:
    place: int
    figure: Figure  # that is furthest off
    value: float
    difference: float  # from what the others predict
    tolerance: float
    scale: float
    rivals: tuple[int, ...]  # the places of runs that could as well be the wrong one
    witnesses: tuple[int, ...]  # of those that weigh most in the prediction


class Curve:
    """A family's Gaussian process. One inverse gives every run's prediction from all the others."""

    def __init__(self, family: Family, prior: Surface, scatter: Scatter, runs: int) -> None:
        self.family, self.prior = family, prior
        factors = np.array([[scatter.get(_source(each), 1.0)] for each in family.figures])
        own = (family.u95 / 2) ** 2 + (1 + FEW / runs) * (SCATTER * family.scales) ** 2
        self.noise = factors**2 * (own + prior.jitter)
        if not family.weighs:
            self.noise += (family.stray * family.scales) ** 2
        self.kept = np.ones(len(family.places), bool)
        self.precision = np.linalg.inv(prior.covariance + self.noise[:, :, None] * np.eye(len(self.kept)))
        self.outliers: list[Outlier] = []

    def weighed(self, values: Array) -> Array:
        return np.asarray((self.precision @ values[..., None])[..., 0])

    def differences(self, values: Array) -> tuple[Array, Array]:
        """Of each run from its prediction, and their standard deviations. A run left out has none."""
        diagonal = np.where(self.kept, np.diagonal(self.precision, axis1=1, axis2=2), 1.0)
        return self.weighed(values) / diagonal, diagonal**-0.5

    def misfits(self, values: Array) -> Array:
        """The χ² that leaving out each run would save."""
        differences, deviations = self.differences(values)
        return np.asarray(np.square(differences / deviations).sum(axis=0))

    def peel(self, above: float = 0.0) -> bool:
        """Leave out the runs that are off, the worst first, and those whose χ² is `above` only."""
        before, values = len(self.outliers), self.family.values
        while self.kept.sum() > max(1, len(self.kept) / 2):
            differences, deviations = self.differences(values)
            tolerances = np.maximum(FAR * deviations, LEAST * self.family.scales)
            excess, misfits = np.abs(differences) / tolerances, self.misfits(values)
            off = np.where(excess.max(axis=0) > 1, misfits, 0.0)
            worst = int(np.argmax(off))
            if off[worst] <= above:
                break
            row = int(np.argmax(excess[:, worst]))
            weights = np.abs(self.precision[row, worst]) * self.kept
            self._leave_out(worst)
            # A rival is as far off as the worst, and is off no longer once that one is gone.
            cleared = self.misfits(values) < misfits / 2
            rivals = np.flatnonzero(self.kept & cleared & (misfits > misfits[worst] - AS_LIKELY))
            suspects = [worst, *map(int, rivals)]
            for at in suspects:
                nearest = [each for each in np.argsort(-weights) if weights[each] and each != at]
                self.outliers.append(
                    Outlier(
                        place=int(self.family.places[at]),
                        figure=self.family.figures[row],
                        value=float(values[row, at]),
                        difference=float(differences[row, at]),
                        tolerance=float(min(tolerances[row, at], abs(differences[row, at]))),
                        scale=float(self.family.scales[row, at]),
                        rivals=tuple(int(self.family.places[each]) for each in suspects if each != at),
                        witnesses=tuple(sorted(int(self.family.places[each]) for each in nearest[:3])),
                    )
                )
            for at in suspects[1:]:
                self._leave_out(at)
        return len(self.outliers) > before

    def _leave_out(self, at: int) -> None:
        column = self.precision[:, :, at].copy()
        self.precision -= column[:, :, None] * column[:, None, :] / column[:, at, None, None]
        self.precision[:, at, :] = self.precision[:, :, at] = 0.0
        self.kept[at] = False


def _source(figure: Figure) -> str:
    """Figures that share their scatter."""
    return figure.part if figure.part == "mass" else figure.load


@dataclass(frozen=True)
class Settled:
    curves: list[Curve]  # with their outliers left out
    scatter: Scatter

    @property
    def outliers(self) -> list[Outlier]:
        """A felt mass that is off is no fault of the run's numbers."""
        return [each for curve in self.curves if not curve.family.weighs for each in curve.outliers]


def settle(families: Sequence[Family], runs: int) -> Settled:
    priors = [surface(each, np.ones(len(each.places), bool)) for each in families]
    scatter: Scatter = {}
    for turn in range(PASSES):
        curves = [Curve(*each, scatter, runs) for each in zip(families, priors, strict=True)]
        peeled = [curve.peel() for curve in curves]
        growth = _growth(curves)
        if turn == PASSES - 1 or (max(growth.values(), default=1) < SETTLED and (turn or not any(peeled))):
            break
        scatter = {source: scatter.get(source, 1.0) * each for source, each in growth.items()}
        if not turn:
            priors = [
                surface(each.family, each.kept) if each.outliers and each.kept.any() else each.prior
                for each in curves
            ]
    return Settled(curves, scatter)


def _growth(curves: list[Curve]) -> dict[str, float]:
    """How much more the runs scatter than was thought. Only runs that the others predict closely can say."""
    found: dict[str, list[Array]] = defaultdict(list)
    for curve in curves:
        differences, deviations = curve.differences(curve.family.values)
        close = curve.kept & (deviations**2 < 4 * curve.noise)
        for figure, sizes, chosen in zip(curve.family.figures, differences / deviations, close, strict=True):
            found[_source(figure)].append(np.abs(sizes[chosen]))
    growth = {}
    for source, parts in found.items():
        sizes = np.concatenate([*parts, [QUARTILE] * 2])  # so that two or three runs do not decide alone
        # The median is safe from an outlier that is left, and the mean square is the surer in a few runs.
        middle = float(np.median(sizes)) / QUARTILE
        growth[source] = max(1.0, math.sqrt(np.mean(np.minimum(sizes, 3 * middle) ** 2)))
    return growth
