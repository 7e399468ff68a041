"""Each run against what the others of its family predict for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from daq.blocks import Array
from daq.comparison.families import Family, Figure
from daq.comparison.surfaces import OFF_ZERO, Mask, Surface

FAR = 4.0  # standard deviations; chance gives one such figure in 16,000
LEAST = 0.03  # of a run's scale; a smaller difference is within what captive tests repeat to
SCATTER = 0.006  # of a run's scale, which sound runs are taken to have until they show more
FEW = 8  # runs; with this many, not knowing the scatter doubles its variance
AS_LIKELY = 5.0  # in χ², within which two explanations cannot be told apart (odds of 12 to 1)
PAIRED = 0.2  # ° off its zero; two drift angles cannot show more to be a misalignment, so they disagree
QUARTILE = 0.6745  # the median size of a normal deviate


@dataclass(frozen=True)
class Allowance:
    """What the whole campaign shows of how its runs may differ."""

    runs: int
    scatter: Mapping[str, float] = field(default_factory=dict)  # a factor on the noise, by `Figure.source`
    off_zero: float | None = None  # the standard deviation of the model's alignment in degrees, if it shows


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

    def __init__(self, family: Family, prior: Surface, allowance: Allowance) -> None:
        self.family, self.prior = family, prior
        factors = np.array([[allowance.scatter.get(each.source, 1.0)] for each in family.figures])
        between = (1 + FEW / allowance.runs) * (SCATTER * family.scales) ** 2 + prior.jitter
        self.noise = factors**2 * between + (np.maximum(factors, 1.0) * family.u95 / 2) ** 2
        if not family.weighs:
            self.noise += (family.stray * family.scales) ** 2
        self.kept = np.ones(len(family.places), bool)
        off_zero = allowance.off_zero or (PAIRED if family.is_pair else OFF_ZERO[0])
        covariance = prior.covariance + off_zero**2 * prior.misaligned
        self.precision = np.linalg.inv(covariance + self.noise[:, :, None] * np.eye(len(self.kept)))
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

    def peel(self, among: Mask | bool = True) -> bool:
        """Leave out the runs that are off, the worst first. True if there were any."""
        before, values = len(self.outliers), self.family.values
        while self.kept.sum() > max(1, len(self.kept) / 2):
            differences, deviations = self.differences(values)
            tolerances = np.maximum(FAR * deviations, LEAST * self.family.scales)
            excess, misfits = np.abs(differences) / tolerances, self.misfits(values)
            off = np.where(among & (excess.max(axis=0) > 1), misfits, 0.0)
            worst = int(np.argmax(off))
            if not off[worst]:
                break
            row = int(np.argmax(excess[:, worst]))
            weights = np.abs(self.precision[row, worst]) * self.kept
            self._leave_out(worst)
            # A rival is as far off as the worst, and is off no longer once that one is gone.
            cleared = self.misfits(values) < misfits / 2
            rivals = np.flatnonzero(self.kept & cleared & (misfits > misfits[worst] - AS_LIKELY))
            if self.kept.sum() == 1:  # of two runs, the one with the smaller loads is no likelier to be right
                rivals = np.flatnonzero(self.kept)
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
