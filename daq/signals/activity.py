"""How much a signal stirs from moment to moment. A free gauge rings, and one that is held does not."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from daq.blocks import Array
from daq.signals.series import Series, median, moving_mean, robust_sigma

BLOCK = 0.1  # s
LOOK = 0.4  # s, about a period of a rig's slowest ringing


@dataclass(frozen=True)
class Activity:
    """Short overlapping looks at a signal."""

    time: Array  # of their middles
    level: Array
    swing: Array  # from the lowest sample to the highest
    width: float  # s that each look takes

    @classmethod
    def of(cls, series: Series) -> "Activity | None":
        if len(series) < 8:
            return None
        blocks = series.merged(np.floor(series.time / BLOCK + 1e-4), BLOCK)
        step = median(np.diff(blocks.time))
        # A slow channel needs several samples in a look. A summary has them in each point.
        count = max(round(LOOK / step), 1 if series.aperture >= BLOCK else 4) if len(blocks) > 1 else 1
        if len(blocks) < count + 2:
            return None
        time, level, low, high = sliding_window_view(blocks.rows[:4], count, axis=1)
        return cls(time.mean(axis=1), level.mean(axis=1), high.max(axis=1) - low.min(axis=1), count * step)


def ringing(series: Series) -> float:
    """The robust standard deviation of what is quicker than about 1.5 Hz."""
    if len(series) < 8:
        return 0.0
    quick, points = series.value, max(round(0.6 / median(np.diff(series.time))), 3)
    for _ in range(2):  # twice, so that a load that curves leaves nothing either
        quick = quick - moving_mean(quick, points)
    return float(np.hypot(robust_sigma(quick), median(series.variance) ** 0.5))
