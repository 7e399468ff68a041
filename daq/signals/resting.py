"""The level about which a signal rests, where waves, a swing or a step may disturb it."""

import math
from dataclasses import dataclass

import numpy as np

from daq.blocks import Array
from daq.signals import type_a
from daq.signals.series import block_means, moving_mean, robust_sigma, stretches

BLOCK = 0.2  # s; it averages a model's ringing away, and still shows the shortest waves
BRIEF = 3.0  # s; a rest under this may hold only a part of one wave
SLOW_WAVE = 1.2  # rad/s: a wave of 5 s, which is long for a tank
UNSEEN = 4.0  # times the range that was seen; a sharper bend is more likely a little ringing
LAGS = (2, 4, 8)  # two for each wave. More than are needed leave the level less sure
FEWEST_BLOCKS = 14
COVERAGE = 3.5  # standard errors; more than Student's t, since the lags hold noise as well
CLEAR_GAIN = 0.5  # noise alone seldom halves an interval
JUMP = 5.0  # standard deviations of a signal's usual change
LAST_WORD = 0.6  # s; a change this long before the end is more than a knock
SHORTEST_LEVEL = 1.5  # s; the crest of a swing is level for less
DECAYS = np.geomspace(1.0, 20.0, 60)  # s; the time constants that a wake may have
PLAIN_DECAY = 4.0  # times the scatter about it, by which a decay must be seen to fall


@dataclass(frozen=True)
class Level:
    value: float
    u95: float


def level(time: Array, value: Array, small: float, closing: bool = False) -> Level:
    """The mean, unless its interval is above `small` and the level that the signal swings about is surer.

    A `closing` level is tapered against the ringing after a stop. Waves are likely there, so a brief one
    allows for any wave that it cannot rule out.
    """
    mean = float(np.average(value, weights=np.hanning(len(value) + 2)[1:-1] if closing else None))
    u95 = type_a.of_mean(value)
    u95 = float(np.ptp(value)) if u95 is None else u95
    duration = float(time[-1] - time[0])
    if duration < BRIEF:
        return Level(mean, math.hypot(u95, _part_of_wave(*block_means(time, value, BLOCK / 2), closing)))
    if u95 <= small:
        return Level(mean, u95)
    time, means = block_means(time, value, BLOCK)
    u95 = math.hypot(u95, _part_of_wave(time, means, False))
    centres = [found for lags in LAGS if (found := _centre(means[:-1], lags))]  # the last block is not full
    centre = min(centres, key=lambda each: each.u95, default=None)
    if centre and centre.u95 < CLEAR_GAIN * max(u95, abs(centre.value - mean)):
        return centre
    return Level(mean, u95)


def _part_of_wave(time: Array, value: Array, at_most: bool) -> float:
    """The height of a wave, longer than the signal, that would give it its slope and its bend."""
    if len(time) < 4:
        return 0.0
    omega = min(SLOW_WAVE, math.pi / 2 / float(time[-1] - time[0]))  # a quarter of a cycle
    angle = omega * (time - time.mean())
    shapes = np.array([angle, (angle**2 - np.mean(angle**2)) / 2])
    squares, centred = (shapes**2).sum(axis=1), value - value.mean()
    sizes = shapes @ centred / squares
    left = centred - sizes @ shapes
    errors = np.sqrt(left @ left / (len(time) - 3) / squares)
    if at_most:  # twice the height, for a wave that is longer still
        return 2 * float(np.linalg.norm(np.abs(sizes) + errors))
    height = float(np.linalg.norm(np.maximum(np.abs(sizes) - 2 * errors, 0.0)))
    return min(height, UNSEEN * float(np.ptp(value)))


def _centre(value: Array, lags: int) -> Level | None:
    """The fixed point of an autoregression, which holds for any sum of steady or dying waves."""
    if len(value) < max(FEWEST_BLOCKS, 3.5 * lags):
        return None
    origin, size = float(value.mean()), float(value.std()) or 1.0
    rows = np.lib.stride_tricks.sliding_window_view((value - origin) / size, lags + 1)
    design, next_ = np.column_stack([np.ones(len(rows)), rows[:, :-1]]), rows[:, -1]
    inverse = np.linalg.pinv(design.T @ design, hermitian=True)
    terms = inverse @ (design.T @ next_)
    left = next_ - design @ terms
    variance = float(left @ left) / (len(rows) - lags - 1)
    pull = 1 - float(terms[1:].sum())
    if pull <= 3 * math.sqrt(variance * abs(inverse[1:, 1:].sum())):  # nothing draws it back to one level
        return None
    centre = float(terms[0]) / pull
    at_centre = np.append(1.0, np.full(lags, centre))
    error = math.sqrt(variance * abs(at_centre @ inverse @ at_centre)) / pull
    above = moving_mean((value - origin) / size, 3) > centre
    if np.count_nonzero(np.diff(above)) < 2:  # less than half a cycle, so the level is a guess from the curve
        error = max(error, abs(centre) / COVERAGE, 0.5 / COVERAGE)
    return Level(origin + size * centre, size * COVERAGE * error)


def destinations(time: Array, value: Array) -> Array:
    """The levels at which a signal that plainly dies away may end. There are none for any other signal."""
    time, means = block_means(time, value, BLOCK)
    if len(time) < 10:
        return np.empty(0)
    # Smoothing keeps a decay's shape and takes out the ringing. The last block is not full.
    time, means = time[1:-2], np.convolve(means[:-1], [0.25, 0.5, 0.25], "valid")
    shapes = np.exp(-(time - time[0]) / DECAYS[:, None])
    centred, swing = shapes - shapes.mean(axis=1, keepdims=True), means - means.mean()
    sizes = centred @ swing / (centred**2).sum(axis=1)
    squares = ((swing - sizes[:, None] * centred) ** 2).sum(axis=1)
    best = int(np.argmin(squares))
    variance = squares[best] / (len(time) - 3)
    if abs(sizes[best]) * np.ptp(shapes[best]) <= PLAIN_DECAY * math.sqrt(variance):
        return np.empty(0)
    ends = means.mean() - sizes * shapes.mean(axis=1)
    # Without noise only one decay fits, and the true one lies between its neighbours.
    near = np.abs(np.arange(len(DECAYS)) - best) <= 1
    return np.asarray(ends[near | (squares <= squares[best] + 2**2 * variance)])


def parts(time: Array, rows: Array, small: float) -> list[tuple[int, int]]:
    """First and last index of each part that no jump above `small` breaks, in any row of block means.

    A long stretch of jumps is a swing, and is a part too. So is a short one at the end.
    """
    if len(time) < 8:
        return [(0, len(time) - 1)]
    jumps = np.zeros(len(time), bool)
    for row in rows:
        # Among waves a step stands out more by its bend than by its slope.
        for change in (row[2:] - row[:-2], np.diff(row, 2)):
            if np.abs(change).max() > small:
                jumps[1:-1] |= np.abs(change) > max(small, JUMP * robust_sigma(change))
    jumps[0], jumps[-1] = jumps[1], jumps[-2]
    if not jumps.any():
        return [(0, len(time) - 1)]
    found = [(a, b) for a, b in stretches(~jumps) if time[b] - time[a] >= SHORTEST_LEVEL]
    between = np.ones(len(time), bool)
    for first, last in found:
        between[first : last + 1] = False
    for first, last in stretches(between):
        swings = int(np.searchsorted(time, time[first] + 1.0))  # after the jump that set it off
        if swings < last and time[last] - time[swings] >= BRIEF:
            found.append((swings, last))
        elif found and last == len(time) - 1 and time[last] - time[first] >= LAST_WORD:
            found.append((max(first + 2, (first + last) // 2), last))
    return sorted(found) or [(0, len(time) - 1)]
