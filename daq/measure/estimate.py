"""A signal over the window: its Fourier series, what that leaves, and their type A uncertainty."""

from dataclasses import dataclass

import numpy as np

from daq.blocks import Array
from daq.signals import settling, type_a
from daq.signals.fourier import Fourier, basis


@dataclass(frozen=True)
class Estimate:
    series: Fourier  # zeroed, and as it was before the filter; only a mean in a steady test
    time: Array
    residual: Array
    cycles: int | None
    zero_u95: float | None  # with its drift, and any doubt about its level

    @property
    def mean(self) -> float:
        return self.series.mean

    def u95(self, k: int = 0) -> float | None:
        """Of harmonic k, or of the mean with its zero."""
        own = self.scatter(k)
        return own if k else type_a.combine(own, self.zero_u95)

    def scatter(self, k: int = 0) -> float | None:
        """The same from the window alone."""
        if self.cycles:
            return type_a.of_harmonic(self.residual, self.cycles, k, self.series.order)
        return type_a.of_mean(self.residual)

    def largest(self) -> float:
        """The largest faired magnitude."""
        return float(np.abs(self.series(self.series.cycle())).max())

    def trend(self, signals: int) -> settling.Trend | None:
        series = self.series
        fitted = basis(self.time, series.omega, series.origin, series.order)[1:] if self.cycles else None
        if fitted is not None and len(self.time) < 2 * len(fitted) + 20:
            return None
        return settling.trend(self.residual, signals, fitted)
