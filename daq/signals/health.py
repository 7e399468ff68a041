"""Faults of a signal itself: gaps and a reading that has stopped changing."""

import math

import numpy as np

from daq.blocks import Array
from daq.signals.memo import remember_last
from daq.signals.series import Series, Span, block_means, quantile, robust_sigma, slope, stretches

MEANS = 0.5  # s


@remember_last
def _spacing(intervals: Array) -> tuple[float, float | None, float]:
    """The usual interval, the rate, and the longest interval that is no gap."""
    usual = quantile(intervals, 0.75)  # the upper quartile passes over rounded time stamps
    rate = 1 / float(intervals[intervals <= 1.5 * usual].mean()) if usual else None
    return usual, rate, 1.5 * usual + 6 * robust_sigma(intervals)  # jitter in time stamps is no gap


def sample_interval(series: Series) -> float | None:
    return _spacing(series.interval[1:])[0] if len(series) > 1 else None


def sample_rate(series: Series) -> float | None:
    return _spacing(series.interval[1:])[1] if len(series) > 1 else None


def gaps(series: Series, span: Span) -> list[Span]:
    """The stretches without samples that touch the span, its two ends included."""
    if len(series) < 2:
        return [span]
    time, interval = series.time, series.interval
    longest = _spacing(interval[1:])[2]
    late = np.flatnonzero(interval[1:] > longest) + 1
    found = [(float(time[i] - interval[i]), float(time[i])) for i in late]
    if time[0] - span[0] > longest + series.aperture:
        found.insert(0, (span[0], float(time[0])))
    if span[1] - time[-1] > longest + series.aperture:
        found.append((float(time[-1]), span[1]))
    return [gap for gap in found if gap[1] > span[0] and gap[0] < span[1]]


def longest_constant(series: Series) -> Span | None:
    """The longest stretch over which every sample is the same."""
    flat = series.low == series.high
    same = flat[1:] & flat[:-1] & (series.low[1:] == series.low[:-1])
    spans = [(float(series.time[first]), float(series.time[last + 1])) for first, last in stretches(same)]
    return max(spans, key=lambda span: span[1] - span[0], default=None)


def is_silent(series: Series, rest: Span, window: Span, ramp: bool) -> bool:
    """Whether the window, and perhaps the `ramp`, show only the noise at rest and an even drift."""
    quiet, loaded = series.between(*rest), series.between(*window)
    if min(len(quiet), len(loaded)) < 5:
        return False
    # From one sample to the next, so that neither a drift nor a spike counts.
    noise, scatter = (
        np.hypot(robust_sigma(np.diff(each.value)) / 2**0.5, np.median(each.variance) ** 0.5)
        for each in (quiet, loaded)
    )
    if not 0 < scatter < 1.5 * noise:
        return False
    whole = series.between(min(rest[0], window[0]), max(rest[1], window[1]))
    if not ramp:
        parts = sorted((quiet, loaded), key=lambda each: each.time[0])
        whole = Series(np.concatenate([each.rows for each in parts], axis=1), series.aperture)
    from_noise = noise * math.sqrt((sample_interval(quiet) or 0.0) / MEANS) / 2
    return _wander(whole) < 3 * max(_wander(quiet), from_noise)


def _wander(part: Series) -> float:
    time, means = block_means(part.time, part.value, MEANS)
    return float(np.std(means - slope(time, means) * time)) if len(time) > 2 else 0.0


def quantisation_step(series: Series) -> float:
    """The smallest difference between two readings: the resolution, where the setup gives none."""
    steps = np.diff(np.unique(series.low))
    return float(steps.min()) if len(steps) else 0.0
