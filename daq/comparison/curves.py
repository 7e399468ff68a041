"""Each run against what the others of its family predict for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from daq.blocks import Array
from daq.comparison.families import Family, Figure
from daq.comparison.surfaces import OFF_ZERO, Mask, Surface
from daq.loads import LOADS

FAR = 4.0  # standard deviations; chance gives one such figure in 16,000
TOGETHER = 4.5  # standard deviations of one factor on several figures
PART = 2.0  # standard deviations, by which the figure that is named for such a factor is off by itself
UNKNOWN = 0.5  # of a run's scale; a prediction with a greater standard deviation judges nothing
LEAST = 0.03  # of a run's scale; a smaller difference is within what captive tests repeat to
SCATTER = 0.006  # of a run's scale, which sound runs are taken to have until they show more
FEW = 8  # runs; with this many, not knowing the scatter doubles its variance
AS_LIKELY = 5.0  # in χ², within which two explanations cannot be told apart (odds of 12 to 1)
PAIRED = 0.2  # ° off its zero; two drift angles cannot show more to be a misalignment, so they disagree
WITNESSES = 3  # runs that are named for a prediction
QUARTILE = 0.6745  # the median size of a normal deviate


@dataclass(frozen=True)
class Allowance:
    """What the whole campaign shows of how its runs may differ."""

    runs: int
    scatter: Mapping[str, float] = field(default_factory=dict)  # a factor on the noise, by `Figure.source`
    off_zero: float | None = None  # the standard deviation of the model's alignment in degrees, if it shows
    smooth: bool = False  # whether the curves keep close to the terms of a manoeuvring model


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

    def __init__(
        self, family: Family, prior: Surface, allowance: Allowance, earlier: "Curve | None" = None
    ) -> None:
        self.family, self.prior = family, prior
        factors = np.array([[allowance.scatter.get(each.source, 1.0)] for each in family.figures])
        between = (1 + FEW / allowance.runs) * (SCATTER * family.scales) ** 2 + prior.jitter
        self.noise = factors**2 * between + (np.maximum(factors, 1.0) * family.u95 / 2) ** 2
        if not family.weighs:
            self.noise += (family.stray * family.scales) ** 2
        self.kept = np.ones(len(family.places), bool)
        off_zero = allowance.off_zero or (PAIRED if family.is_pair else OFF_ZERO[0])
        covariance = prior.covariance + off_zero**2 * prior.misaligned
        if allowance.smooth:
            covariance -= prior.wrinkles
        self._covariance = covariance + self.noise[:, :, None] * np.eye(len(self.kept))
        same = earlier and earlier.kept.all() and np.array_equal(earlier._covariance, self._covariance)
        self.precision: Array = (
            earlier.precision.copy() if earlier and same else np.linalg.inv(self._covariance)
        )
        self.outliers: list[Outlier] = []
        # The figures that one wrong factor may be on: all of them, or those of the side gauges.
        self._groups = np.array([(1.0, LOADS[each.load].lateral) for each in family.figures]).T

    def anew(self, allowance: Allowance, prior: Surface | None = None) -> "Curve":
        """With every run in it again. The inverse is kept if nothing has changed for this family."""
        return Curve(self.family, prior or self.prior, allowance, self)

    def weighed(self, values: Array) -> Array:
        return np.asarray((self.precision @ values[..., None])[..., 0])

    def differences(self, values: Array) -> tuple[Array, Array]:
        """Of each run from its prediction, and their standard deviations. A run left out has none."""
        diagonal = np.where(self.kept, np.diagonal(self.precision, axis1=1, axis2=2), 1.0)
        return self.weighed(values) / diagonal, diagonal**-0.5

    def misfits(self, values: Array) -> Array:
        """The χ² that leaving out each run would save."""
        return _misfits(*self.differences(values))

    def surprise(self, among: Mask) -> float:
        """Minus twice the log likelihood of these runs, apart from a constant."""
        covariance, values = self._covariance[:, among][:, :, among], self.family.values[:, among, None]
        misfit = np.sum(values * np.linalg.solve(covariance, values))
        return float(misfit + np.linalg.slogdet(covariance)[1].sum())

    def peel(self, among: Mask | bool = True) -> bool:
        """Leave out the runs that are off, the worst first. True if there were any."""
        before = len(self.outliers)
        after = self.differences(self.family.values)
        while np.count_nonzero(self.kept) > max(1, len(self.kept) / 2):
            differences, deviations = after
            tolerances, misfits = self._tolerances(*after), _misfits(*after)
            excess = np.abs(differences) / tolerances
            off = misfits * (among & (excess.max(axis=0) > 1))
            worst = int(off.argmax())
            if not off[worst]:
                break
            row = int(np.argmax(np.abs(differences / deviations)[:, worst] * (excess[:, worst] > 1)))
            weights = np.abs(self.precision[row, worst])
            self._leave_out(worst)
            after = self.differences(self.family.values)
            # A rival is as far off as the worst, and is off no longer once that one is gone.
            rival = self.kept & (_misfits(*after) < misfits / 2) & (misfits > misfits[worst] - AS_LIKELY)
            if np.count_nonzero(self.kept) == 1:  # of two runs, neither is the likelier to be right
                rival = self.kept
            suspects = [worst, *np.flatnonzero(rival).tolist()]
            self.outliers += [
                self._outlier(row, at, differences[row, at], tolerances[row, at], suspects, weights)
                for at in suspects
            ]
            for at in suspects[1:]:
                self._leave_out(at)
                after = self.differences(self.family.values)
        return len(self.outliers) > before

    def _tolerances(self, differences: Array, deviations: Array) -> Array:
        """They are narrower where a run's loads are off in proportion, and endless where nothing is known."""
        predicted, off = (self.family.values - differences) / deviations, differences / deviations
        sizes = np.sqrt(self._groups @ predicted**2)
        together = np.abs(self._groups @ (predicted * off)) / np.maximum(sizes, 1.0)
        excess = np.max(self._groups[:, :, None] * together[:, None, :], axis=0) / TOGETHER
        shared = np.where(np.abs(off) > PART, np.abs(differences) / np.maximum(excess, 1e-9), np.inf)
        scales = _scales(self.family.scales, self.family.values - differences)
        tolerances = np.maximum(np.minimum(FAR * deviations, shared), LEAST * scales)
        return np.where(deviations < UNKNOWN * scales, tolerances, np.inf)

    def _outlier(
        self, row: int, at: int, difference: float, tolerance: float, suspects: list[int], weights: Array
    ) -> Outlier:
        places, value = self.family.places, self.family.values[row, at]
        nearest = [each for each in np.argsort(-weights)[: WITNESSES + 1] if weights[each] and each != at]
        return Outlier(
            place=int(places[at]),
            figure=self.family.figures[row],
            value=float(value),
            difference=float(difference),
            tolerance=float(min(tolerance, abs(difference))),
            scale=float(_scales(self.family.scales[row, at], value - difference)),
            rivals=tuple(int(places[each]) for each in suspects if each != at),
            witnesses=tuple(sorted(places[nearest[:WITNESSES]].tolist())),
        )

    def _leave_out(self, at: int) -> None:
        column = self.precision[:, :, at].copy()
        self.precision -= column[:, :, None] * column[:, None, :] / column[:, at, None, None]
        self.precision[:, at, :] = self.precision[:, :, at] = 0.0
        self.kept[at] = False


def _scales(own: Array, predicted: Array) -> Array:
    """A run that reads next to nothing is measured against its prediction."""
    return np.asarray(np.maximum(own, np.abs(predicted) / 2))


def _misfits(differences: Array, deviations: Array) -> Array:
    return np.asarray(np.square(differences / deviations).sum(axis=0))
