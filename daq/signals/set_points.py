"""Telling a commanded speed from a measured one."""

import numpy as np

from daq.signals.health import sample_interval
from daq.signals.series import Series, median, quantile

AT_ONCE = 0.1  # s; no carriage reaches its speed as quickly
SLOWEST_UPDATE = 1.1  # s; between samples that are further apart, a true ramp may lie unseen
UNCHANGED = 0.98  # the share of the readings at speed that repeat the one before, in a commanded speed
FEWEST = 10  # readings at speed


def is_set_point(speed: Series) -> bool:
    """Whether the speed jumps between rest and full speed, or never changes by a digit once it is there."""
    size = np.abs(speed.value)
    top = quantile(size, 0.9) if len(speed) else 0.0
    full = size > 0.9 * top
    if full.sum() < FEWEST:
        return False
    # Without a start or a stop, a constant speed may as well be a good carriage read to few digits.
    return bool(size.min() < 0.1 * top) and (_jumps(speed, top) or _is_exact(speed, top))


def _jumps(speed: Series, top: float) -> bool:
    size = np.abs(speed.value)
    outside = np.flatnonzero((size < 0.1 * top) | (size > 0.9 * top))
    crossings = np.flatnonzero(np.diff(size[outside] > 0.5 * top))
    durations = np.diff(speed.time[outside])[crossings]
    longest = min(max(AT_ONCE, 1.5 * (sample_interval(speed) or 0.0)), SLOWEST_UPDATE)
    # Once up and once down. More often, it is noise or a sensor that drops out.
    return 0 < len(durations) <= 2 and bool(durations.max() <= longest)


def _is_exact(speed: Series, top: float) -> bool:
    level = median(speed.value[np.abs(speed.value) >= top])
    tolerance = 1e-9 * top  # means of equal numbers differ in their last bits
    there = np.flatnonzero(np.abs(speed.value - level) <= tolerance)
    if len(there) < FEWEST:
        return False
    part = slice(there[0], there[-1] + 1)
    change = np.maximum(np.abs(np.diff(speed.value[part])), (speed.high - speed.low)[part][1:])
    return bool(np.mean(change <= tolerance) > UNCHANGED)
