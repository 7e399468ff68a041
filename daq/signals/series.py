"""One channel's samples over time, and the means taken from them."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from daq.blocks import Array

Span = tuple[float, float]

TIME, VALUE, LOW, HIGH, VARIANCE, INTERVAL = range(6)


@dataclass(slots=True)  # not frozen, which would double the cost of making one
class Series:
    """Points of a channel, in its own unit. A point is a sample, or the summary of several.

    A summary keeps the extremes, the variance and the longest interval of its samples, so that
    clipping, spikes and gaps show at any sample rate. `aperture` is the time that a point averages.
    """

    rows: Array
    aperture: float = 0.0

    @classmethod
    def of(cls, time: Array, value: Array, aperture: float = 0.0) -> "Series":
        interval = np.diff(time, prepend=time[:1])
        return cls(np.array([time, value, value, value, np.zeros(len(time)), interval]), aperture)

    def __len__(self) -> int:
        return int(self.rows.shape[1])

    @property
    def time(self) -> Array:
        return self.rows[TIME, :]

    @property
    def value(self) -> Array:
        return self.rows[VALUE, :]

    @property
    def low(self) -> Array:
        return self.rows[LOW, :]

    @property
    def high(self) -> Array:
        return self.rows[HIGH, :]

    @property
    def variance(self) -> Array:
        return self.rows[VARIANCE, :]

    @property
    def interval(self) -> Array:
        """The longest time between two samples, up to and within each point."""
        return self.rows[INTERVAL, :]

    def between(self, start: float, end: float) -> "Series":
        """The points with start ≤ time < end."""
        first, last = self.rows[TIME].searchsorted((start, end)).tolist()
        return Series(self.rows[:, first:last], self.aperture)

    def merged(self, group: Array, aperture: float) -> "Series":
        """One summary point for each run of equal numbers in `group`."""
        return Series(_merged(self.rows, group) if len(self) else self.rows, aperture)

    def scatter(self) -> float:
        """The standard deviation of the samples behind the points."""
        centred = self.value - self.value.sum() / len(self)
        return math.sqrt((centred @ centred + self.variance.sum()) / len(self))


def runs_of(group: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each run of equal numbers starts, and its length."""
    edges = np.concatenate(([0], np.flatnonzero(group[1:] != group[:-1]) + 1, [len(group)]))
    return edges[:-1], edges[1:] - edges[:-1]


def _merged(rows: Array, group: Array) -> Array:
    """Of one series' rows, or of several with the channels along the second axis."""
    starts, counts = runs_of(group)
    time, mean = np.add.reduceat(rows[: VALUE + 1], starts, axis=-1) / counts
    spread = rows[VARIANCE] + (rows[VALUE] - np.repeat(mean, counts, axis=-1)) ** 2
    low, high = np.minimum.reduceat(rows[LOW], starts, -1), np.maximum.reduceat(rows[HIGH], starts, -1)
    variance = np.add.reduceat(spread, starts, -1) / counts
    return np.array([time, mean, low, high, variance, np.maximum.reduceat(rows[INTERVAL], starts, -1)])


def summaries(series: Mapping[str, Series], width: float) -> dict[str, Series]:
    """Each as one point for each `width` of time. Those that share their times are merged together."""
    found, alike = {name: Series(each.rows, width) for name, each in series.items()}, defaultdict(list)
    for name, each in series.items():
        alike[each.time.tobytes()].append(name)
    for names in (names for times, names in alike.items() if times):
        rows = np.stack([series[name].rows for name in names], axis=1)
        merged = _merged(rows, np.floor(rows[TIME, 0] / width + 1e-4))
        found |= {name: Series(merged[:, at], width) for at, name in enumerate(names)}
    return found


def block_means(
    time: Array, value: Array, seconds: float, origin: float | None = None
) -> tuple[Array, Array]:
    """Mean time and mean value of each block of `seconds` that holds a sample."""
    if not len(time):
        return time, value
    origin = float(time[0]) if origin is None else origin
    # The nudge keeps a sample that lies on a boundary on one side of it, whatever the rounding.
    starts, counts = runs_of(np.floor((time - origin) / seconds + 1e-4))
    return np.add.reduceat(time - origin, starts) / counts + origin, np.add.reduceat(value, starts) / counts


def moving_mean(value: Array, points: int) -> Array:
    """Centred mean over about `points` values, and over fewer at the ends."""
    half, index = points // 2, np.arange(len(value))
    first, last = np.maximum(index - half, 0), np.minimum(index + half + 1, len(value))
    total = np.concatenate(([0.0], np.cumsum(value)))
    mean: Array = (total[last] - total[first]) / (last - first)
    return mean


def quantile(value: Array, share: float) -> float:
    """As numpy's, whose checks take ten times as long as sorting a short array does."""
    ordered, place = np.sort(value), share * (len(value) - 1)
    below, above = ordered[math.floor(place)], ordered[math.ceil(place)]
    return float(below + place % 1 * (above - below))


def median(value: Array) -> float:
    return quantile(value, 0.5) if len(value) else math.nan


def robust_sigma(value: Array) -> float:
    """Standard deviation from the median absolute deviation."""
    return 1.4826 * median(np.abs(value - median(value))) if len(value) else 0.0


def slope(time: Array, value: Array) -> float:
    centred = time - time.mean()
    return float(centred @ (value - value.mean()) / (centred @ centred)) if len(time) > 1 else 0.0


def stretches(mask: "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]") -> list[tuple[int, int]]:
    """First and last index of each unbroken stretch of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))
