"""The scatter without the outliers, and the outliers by the scatter, in turn until they agree."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from daq.blocks import Array
from daq.comparison.alignment import room
from daq.comparison.curves import QUARTILE, Allowance, Curve, Outlier
from daq.comparison.families import Family, median
from daq.comparison.surfaces import Surface, surface

PASSES = 3  # at most
LEAST_RUNS = 4  # fewer say too little of their scatter
FEW_OUTLIERS = 0.04  # of a family's runs
SETTLED = 0.15  # the relative change of the scatter that is not worth another pass
FAVOUR = 5.0  # in χ², by which the runs must favour smooth curves
LEAST = 0.6  # of the scatter that is assumed at first; a quiet hour says little of the next one


@dataclass(frozen=True)
class Settled:
    curves: list[Curve]  # with their outliers left out
    allowance: Allowance

    @property
    def outliers(self) -> list[Outlier]:
        """A felt mass that is off is no fault of the run's numbers."""
        return [each for curve in self.curves if not curve.family.weighs for each in curve.outliers]


def settle(
    families: Sequence[Family], runs: int, smooth: bool, priors: Sequence[Surface] | None = None
) -> Settled:
    """The `priors` of nearly the same families save working them out."""
    allowance, fresh = Allowance(runs), priors is None
    priors = priors or [surface(each, np.ones(len(each.places), bool)) for each in families]
    curves = _peeled(Curve(*each, allowance) for each in zip(families, priors, strict=True))
    allowance = Allowance(runs, {}, room(curves))
    curves = _peeled(each.anew(allowance, _without_outliers(each) if fresh else None) for each in curves)
    for _ in range(PASSES):
        old = allowance.scatter
        scatter = {
            source: max(LEAST, old.get(source, 1.0) * each) for source, each in _growth(curves).items()
        }
        if all(abs(math.log(each / old.get(source, 1.0))) < SETTLED for source, each in scatter.items()):
            break
        allowance = replace(allowance, scatter=scatter)
        curves = _peeled(each.anew(allowance) for each in curves)
    settled = Settled(curves, allowance)
    return _smoother(settled) if smooth else settled


def _smoother(rough: Settled) -> Settled:
    """Smooth curves predict more closely. They are taken if the runs favour them, but for one at most."""
    allowance = replace(rough.allowance, smooth=True)
    curves = _peeled(each.anew(allowance) for each in rough.curves)
    pairs = list(zip(rough.curves, curves, strict=True))
    lost = sum(np.count_nonzero(old.kept & ~new.kept) for old, new in pairs)
    favour = sum(old.surprise(new.kept) - new.surprise(new.kept) for old, new in pairs)
    return Settled(curves, allowance) if lost <= 1 and favour > FAVOUR else rough


def _peeled(whole: Iterable[Curve]) -> list[Curve]:
    curves = list(whole)
    for curve in curves:
        curve.peel()
    return curves


def _without_outliers(curve: Curve) -> Surface:
    """In a large family a few outliers do not move the sizes and the slopes."""
    if curve.kept.any() and 1 - curve.kept.mean() > FEW_OUTLIERS:
        return surface(curve.family, curve.kept)
    return curve.prior


def _growth(curves: list[Curve]) -> dict[str, float]:
    """The runs' scatter over what was thought. Only runs that the others predict closely can say."""
    found: dict[str, list[Array]] = defaultdict(list)
    for curve in curves:
        differences, deviations = curve.differences(curve.family.values)
        close = curve.kept & (deviations**2 < 4 * curve.noise)
        for figure, sizes, chosen in zip(curve.family.figures, differences / deviations, close, strict=True):
            found[figure.source].append(np.abs(sizes[chosen]))
    growth = {}
    for source, parts in found.items():
        sizes, growth[source] = np.concatenate(parts), 1.0
        if len(sizes) >= LEAST_RUNS:
            # The median is safe from an outlier that is left, and the mean square is the surer in a few runs.
            middle = median(sizes) / QUARTILE
            scatter = math.sqrt(np.mean(np.minimum(sizes, 3 * middle) ** 2))
            growth[source] = scatter * (1 + math.sqrt(2 / len(sizes)))  # its upper 95 % limit
    return growth
