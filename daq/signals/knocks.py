"""Knocks that recur at even intervals all through a run, as the joints of the rails give."""

import math

import numpy as np
from numpy.typing import NDArray

from daq.blocks import Array
from daq.signals.series import Span, median

PLAIN = 7.0  # σ; smaller knocks trouble nobody, and are not looked into
FAINT = 4.0  # σ, which noise alone seldom reaches
ALIKE = 3.0  # the most by which a knock is larger than the others of its row
FEWEST = 3
PRESENT = 0.75  # the share of a row's places that must have their knock; ringing hides some
SLACK = 0.15, 0.03  # s, and a share of the interval, by which a knock may be early or late
LULL = 0.4  # s of quiet that end a knock
LONGEST = 3.0  # s for which a heavy model rings
MARGIN = 0.1  # s around a knock that belong to it
MOST_ROWS = 6  # of two rails and several wheels
NEAREST = 8  # knocks that are tried as the next of a row


def recurring(time: Array, size: Array, period: float | None) -> NDArray[np.bool_]:
    """The points that belong to such knocks. `size` is in standard deviations.

    Knocks that keep step with the mechanism's `period` come from play in it, and are left out.
    """
    found = np.zeros(len(time), dtype=bool)
    for _ in range(MOST_ROWS):
        worst = int(np.argmax(np.where(found, 0.0, size)))
        if found[worst] or size[worst] < PLAIN:
            break
        row = _row(time, size, worst, period)
        if not row:
            break
        for at in row:
            start, end = _ringing(time, size, at)
            found |= (time >= start - MARGIN) & (time <= end + MARGIN)
    return found


def _bursts(time: Array, size: Array, level: float) -> list[NDArray[np.intp]]:
    """The points above a level, in groups that follow each other closely."""
    high = np.flatnonzero(size > level)
    return np.split(high, np.flatnonzero(np.diff(time[high]) > LULL) + 1)


def _ringing(time: Array, size: Array, peak: float) -> Span:
    near = slice(*time.searchsorted((peak - LONGEST / 3, peak + LONGEST)))
    spans = [time[near][burst[[0, -1]]] for burst in _bursts(time[near], size[near], FAINT)]
    return next((float(start), float(end)) for start, end in spans if end >= peak)


def _row(time: Array, size: Array, worst: int, period: float | None) -> list[float]:
    """The times of the longest even row of like knocks that this one is part of."""
    groups = _bursts(time, size, max(FAINT, size[worst] / ALIKE))
    peaks = np.array([time[group[np.argmax(size[group])]] for group in groups])
    at, step = float(time[worst]), median(np.diff(time))
    apart = np.sort(np.abs(peaks - at))
    rows = []
    for interval in apart[apart > 2 * LULL][:NEAREST].tolist():
        slack = max(SLACK[0], step) + SLACK[1] * interval
        if interval < 3 * slack:  # the points are too far apart to show such a row
            continue
        if period and abs(math.remainder(interval, period / 2)) < max(SLACK[0], step):
            continue
        ends = float(time[0]) + slack, float(time[-1]) - slack
        places = [each for sense in (-1, 1) for each in _follow(peaks, at, sense * interval, slack, ends)]
        row = [at, *(each for each in places if each is not None)]
        if len(row) >= max(FEWEST, PRESENT * (len(places) + 1)):
            rows.append(row)
    return max(rows, key=len, default=[])


def _follow(peaks: Array, start: float, interval: float, slack: float, ends: Span) -> list[float | None]:
    """The knock at each place from `start` to an end, or None where there is none."""
    places: list[float | None] = []
    due = start + interval
    while ends[0] - 2 * slack < due < ends[1] + 2 * slack:
        nearest = float(peaks[np.argmin(np.abs(peaks - due))])
        if abs(nearest - due) <= min(slack, abs(interval) / 3):  # so that it always moves on
            places.append(nearest)
            interval, due = (nearest - start) / len(places), nearest
        elif ends[0] < due < ends[1]:
            places.append(None)
        due += interval
    return places
