"""A signal that keeps its value between the updates of a controller, and the motion behind it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from daq.blocks import Array
from daq.signals.series import HIGH, VALUE, VARIANCE, Series, median, quantile, slope

LONGEST_HOLD = 1.3  # s; a controller updates at least once a second, and slower steps are settings
FEWEST_JUMPS = 6
CLEAR_JUMP = 7.5  # times the 40th percentile of the changes, which makes it 4 σ of their noise
WIDEST_JUMP = 0.4  # of the period; a filter or a summary of samples smears a jump
ONE_STEP = 1.03  # sample intervals, of a mean jump; wider ones are several updates in a row
OFF_BEAT = 0.25  # of the period, by which an update may be early or late
ON_BEAT = 0.85  # the share of the jumps that must keep the beat
MOST_REVERSALS = 0.85  # held noise reverses at two jumps in three, and a vibration at every one
SMOOTHER = 0.7  # the motion must be this much less rough at the jumps' own times, to prefer them
FLAT = 0.1  # of the jumps, by which the signal may move between them


@dataclass(frozen=True)
class Hold:
    period: float
    time: Array  # of each update
    value: Array
    doubt: float  # s by which all of these times may be early or late


class _Jumps(NamedTuple):
    first: NDArray[np.intp]  # the last point before each
    last: NDArray[np.intp]  # the first point after it
    time: Array
    size: Array


def find_hold(series: Series, fewest: int = FEWEST_JUMPS) -> Hold | None:
    """The updates, where the signal jumps on a steady beat and is flat in between."""
    jumps = _jumps(series, fewest) if len(series) > 2 * fewest else None
    if jumps is None:
        return None
    step, apart = median(np.diff(series.time)), np.diff(jumps.time)
    next_beat = apart < 1.6 * quantile(apart, 0.25)
    period = float(apart[next_beat].mean())
    beats = np.round(apart / period)
    on_beat = np.abs(apart - beats * period) <= max(OFF_BEAT * period, step)
    width = float(np.mean(series.time[jumps.last] - series.time[jumps.first]))
    if (
        period > LONGEST_HOLD
        or on_beat.mean() < ON_BEAT
        or width > max(WIDEST_JUMP * period, ONE_STEP * step)
    ):
        return None
    if not _is_staircase(series.value, jumps, next_beat):
        return None
    kept = np.append(True, beats > 0)
    numbers = np.cumsum(np.append(0, beats))[kept].astype(np.intp)
    return _hold(series, _Jumps._make(each[kept] for each in jumps), numbers, step)


def _jumps(series: Series, fewest: int) -> _Jumps | None:
    time, value = series.time, series.value
    change = np.abs(np.diff(value))
    noise, largest = CLEAR_JUMP * quantile(change, 0.4), float(change.max())
    if largest <= noise:
        return None
    last_bit = min(1.5 * float(change[change > 0].min()), 0.1 * largest)
    clear = change > max(noise, last_bit)
    edges = np.flatnonzero(np.diff(clear, prepend=False, append=False))
    first, last = edges[::2], edges[1::2]
    if len(first) < fewest:
        return None
    weight = change * clear
    travel, size = np.add.reduceat(weight, first), value[last] - value[first]
    middle = time[0] + np.add.reduceat(weight * ((time[1:] + time[:-1]) / 2 - time[0]), first) / travel
    one_way = np.abs(size) > 0.8 * travel  # a spike comes back
    # Noise reaches 4 σ now and then, so such jumps only count where there are no larger ones.
    kept = one_way & (travel > min(2 * noise, 0.1 * quantile(travel, 0.75)))
    return _Jumps(first[kept], last[kept], middle[kept], size[kept]) if kept.sum() >= fewest else None


def _is_staircase(value: Array, jumps: _Jumps, next_beat: NDArray[np.bool_]) -> bool:
    sense = np.sign(jumps.size)
    between = (value[jumps.first[1:]] - value[jumps.last[:-1]]) * (sense[1:] + sense[:-1]) / 2
    flat = abs(between[next_beat].sum()) < FLAT * np.abs(jumps.size[1:][next_beat]).sum()
    return bool(flat and np.mean(sense[1:] != sense[:-1]) < MOST_REVERSALS)


def _hold(series: Series, jumps: _Jumps, numbers: NDArray[np.intp], step: float) -> Hold | None:
    """`numbers` counts the updates up to each jump. The beat gives those that changed too little to show."""
    time, counted = series.time, numbers.astype(float)
    period = slope(counted, jumps.time)
    origin = float(np.mean(jumps.time - period * counted))
    before = int((jumps.time[0] - time[0]) / period) + 1
    every = np.arange(-before, numbers[-1] + int((time[-1] - jumps.time[-1]) / period) + 1, dtype=float)
    late = jumps.time - origin - period * counted
    even = origin + period * every
    seen = even + np.interp(every, counted, late)
    starts = time.searchsorted(seen)
    ends = np.append(starts[1:], len(time))
    starts[numbers + before], ends[numbers + before - 1] = jumps.last, jumps.first + 1
    filled = ends > starts
    if filled.sum() < 3:
        return None
    starts, ends = starts[filled], ends[filled]
    # About each level's first point, so that a level without noise keeps its exact value.
    base = series.value[starts]
    points = np.arange(len(time))
    level = np.maximum(starts.searchsorted(points, side="right") - 1, 0)
    inside = (points >= starts[level]) & (points < ends[level])
    value = base + np.bincount(level, (series.value - base[level]) * inside) / (ends - starts)
    # Either the controller keeps time and only its link jitters, or each value is read as it is seen.
    uneven = _roughness(seen[filled], value) < SMOOTHER * _roughness(even[filled], value)
    updates = seen[filled] if uneven else even[filled]
    # Jumps that always fall at the same place between two samples do not show where that is.
    return Hold(period, updates, value, 0.0 if series.aperture else max(step - float(np.ptp(late)), 0.0) / 2)


def _roughness(time: Array, value: Array) -> float:
    return float(np.square(np.diff(np.diff(value) / np.diff(time), 3)).sum())


def through_updates(series: Series, hold: Hold) -> Series:
    """The series at its own times, on a cubic spline through the updates."""
    widths, rises = np.diff(hold.time), np.diff(hold.value)
    slopes = _spline_slopes(widths, rises / widths)
    at = np.clip(hold.time.searchsorted(series.time, side="right") - 1, 0, len(widths) - 1)
    along = (series.time - hold.time[at]) / widths[at]
    share = np.clip(along, 0, 1)
    first, last = (slopes[at + end] * widths[at] - rises[at] for end in (0, 1))
    bend = share * (1 - share) * (first * (1 - share) - last * share)
    rows = series.rows.copy()
    # Between two equal updates it stays as it is, so that a stuck or clipped sensor still shows.
    rows[VALUE : HIGH + 1] = hold.value[at] + along * rises[at] + bend * (rises[at] != 0)
    rows[VARIANCE] = 0.0
    return Series(rows)


def _spline_slopes(widths: Array, chords: Array) -> Array:
    """Of a natural spline, by Jacobi's iteration, which halves the error each time."""
    left = widths[1:] / (widths[1:] + widths[:-1])
    mean = left * chords[:-1] + (1 - left) * chords[1:]
    slopes = np.concatenate((chords[:1], mean, chords[-1:]))
    for _ in range(16):
        slopes[1:-1] = (3 * mean - left * slopes[:-2] - (1 - left) * slopes[2:]) / 2
        slopes[[0, -1]] = (3 * chords[[0, -1]] - slopes[[1, -2]]) / 2
    return slopes
