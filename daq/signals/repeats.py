"""A held signal whose updates come at over half the sample rate, so that only some samples repeat.

The repeats come at the beat of the two rates. That beat says how old each sample's value is.
"""

import numpy as np
from numpy.typing import NDArray

from daq.blocks import Array
from daq.signals.holds import FLAT, Hold
from daq.signals.series import Series, median

FEWEST = 12  # repeats
RAREST = 0.03  # repeats for each sample; with fewer, the rates are too close to show their beat
ALIKE = 0.25  # by which the changes on either side of a repeat may differ
UNSURE = 0.05  # of the period; a sample this close to an update may lie on either side of it


def find_quick_hold(series: Series) -> Hold | None:
    change = np.diff(series.value)
    before, after = change[:-2], change[2:]
    size = np.minimum(np.abs(before), np.abs(after))
    repeats = (np.abs(change[1:-1]) < ALIKE * size) & (np.abs(before - after) < ALIKE * size)
    at, weight = np.flatnonzero(repeats) + 1, size[repeats]
    if len(at) < FEWEST or weight.sum() < RAREST * np.abs(change).sum():
        return None
    steps = np.diff(series.time)
    step = float(steps[steps < 1.5 * median(steps)].mean())
    count = np.append(0, np.cumsum(np.round(steps / step))).astype(np.intp)
    if count[-1] > 2 * len(count):  # mostly gaps
        return None
    beat, phase = _beat(count[at], weight, int(count[-1]) + 1)
    updates, age = np.divmod(count * (1 - beat) + phase, 1)
    again = np.diff(updates) == 0
    if not again.any() or np.abs(change[again]).mean() > 2 * FLAT * np.abs(change).mean():
        return None
    sure = np.flatnonzero((age > UNSURE) & (age < 1 - UNSURE))
    kept = sure[np.unique(updates[sure], return_index=True)[1]]
    period = step / (1 - beat)
    doubt = max(1 - float(np.ptp(age)), 0.0) * period / 2
    return Hold(period, (series.time - age * period)[kept], series.value[kept], doubt)


def _beat(repeats: NDArray[np.intp], weight: Array, samples: int) -> tuple[float, float]:
    """Repeats for each sample, and the share of a period by which the first sample follows an update."""
    size = 1 << (16 * samples).bit_length()
    lines = np.fft.rfft(np.bincount(repeats, weight), size)
    strength = np.abs(lines)
    strength[: int(RAREST * size)] = 0.0
    # The harmonics of a slow beat are nearly as strong as it is.
    first = int(np.argmax(strength > 0.9 * strength.max()))
    peak = first + int(np.argmax(strength[first : first + size // samples]))
    beat = peak / size
    return beat, beat / 2 - float(np.angle(lines[peak])) / (2 * np.pi)
