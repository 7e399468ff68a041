"""Time stamps that stall and catch up, as those of a busy computer do, while no sample is lost."""

import numpy as np

from daq.blocks import Array

EARLY, LATE = 0.75, 1.5  # of the sample interval
CAUGHT_UP = 0.5  # of the interval; a lost sample leaves the stamps a whole one behind
LONGEST_STALL = 2.0  # s


def even_out(time: Array, before: float, rate: float) -> int:
    """Spread the stamps of each stall evenly, in place. `before` is the stamp before these, or NaN.

    Returns how many are final. The others may belong to a stall that is not over yet.
    """
    steps = np.empty(len(time))
    steps[0], steps[1:] = time[0] - before, time[1:] - time[:-1]
    steps *= rate
    uneven = np.flatnonzero((steps < EARLY) | (steps > LATE))
    first, following, behind, stalled = 0, -1, 0.0, False
    for index, step in zip(uneven.tolist(), steps[uneven].tolist(), strict=True):
        if index != following:
            first, behind, stalled = index, 0.0, False
        following, behind, stalled = index + 1, behind + step - 1, stalled or step > LATE
        if stalled and abs(behind) < CAUGHT_UP:
            start = time[first - 1] if first else before
            time[first:following] = np.linspace(start, time[index], following - first + 1)[1:]
            following = -1
        elif max(behind, following - first) > LONGEST_STALL * rate:
            following = -1
    return first if following == len(time) else len(time)
