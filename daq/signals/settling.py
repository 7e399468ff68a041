"""Has a signal settled? Trimming finds a start-up transient, and the trend test finds a drift."""

from dataclasses import dataclass

import numpy as np

from daq.blocks import Array
from daq.signals.memo import remember_last
from daq.signals.series import block_means
from daq.signals.type_a import cosines, ittc, of_mean

BLOCK = 0.5  # s
GATE = 1.10  # trim only where it shrinks the standard error by this factor
FEWEST_MEANS = 8000  # that stand for a long window in the trend test
# Student's t₈ at 1 − 0.001/n for n signals. Importing scipy for it takes as long as judging ten runs.
CRITICAL_T = {
    1: 4.50079,
    2: 5.04131,
    3: 5.37367,
    4: 5.61741,
    5: 5.81126,
    6: 5.97288,
    7: 6.11186,
    8: 6.23404,
    9: 6.34321,
}


def transient(time: Array, value: Array) -> float:
    """Seconds to drop from the start, by the marginal standard error rule (MSER) with a gate."""
    blocks = block_means(time, value - value.mean(), BLOCK)[1]
    count = len(blocks)
    if count < 8:
        return 0.0
    left = np.arange(count, 0, -1)
    mean = np.cumsum(blocks[::-1])[::-1] / left
    variance = np.maximum(np.cumsum(blocks[::-1] ** 2)[::-1] / left - mean**2, 0)
    error = np.sqrt(variance / left)[: count // 2 + 1]
    best = int(np.argmin(error))
    if error[0] <= GATE * error[best]:
        return 0.0
    return min(2 * best, count // 2) / count * float(time[-1] - time[0])


def _lengths(count: int) -> list[int]:
    return sorted({round(each) for each in np.linspace(max(count / 8, 8), count, 50)})


def running_mean(time: Array, value: Array) -> tuple[Array, Array, Array]:
    """The mean from the start to each of some times, and its U95."""
    counts = _lengths(len(value))
    means, u95 = [value[:n].mean() for n in counts], [of_mean(value[:n]) or 0.0 for n in counts]
    return time[np.minimum(counts, len(time)) - 1], np.array(means), np.array(u95)


def transient_scan(time: Array, value: Array) -> tuple[Array, Array]:
    """The ITTC U95 against the length that is kept up to the end. It rises where a transient comes in."""
    counts = _lengths(len(value))
    return time[-1] - time[-np.minimum(counts, len(time))], np.array([ittc(value[-n:]) for n in counts])


@dataclass(frozen=True)
class Trend:
    half_change: float  # half the linear change across the window
    significant: bool


@remember_last
def _shapes(count: int, fitted: Array | None) -> tuple[Array, Array]:
    """[1, harmonics, time, cosines 2…9], and the triangle that makes them orthonormal in that order."""
    known = np.ones((1, count)) if fitted is None else np.vstack([np.ones(count), fitted])
    basis, triangle = np.linalg.qr(
        np.vstack([known, np.linspace(-1, 1, count), cosines(count, range(2, 10))]).T
    )
    return basis[:, len(known) :], triangle[len(known) :, len(known) :]


def _means(rows: Array, size: int) -> Array:
    whole = rows[..., : rows.shape[-1] // size * size]
    return np.asarray(whole.reshape(*rows.shape[:-1], -1, size).mean(axis=-1))


def trend(value: Array, signals: int, fitted: Array | None = None) -> Trend | None:
    """The linear trend, held against the next eight slow cosines. `signals` are tested in the run.

    `fitted` holds the harmonics, one a row, that were taken out of `value`. They took part of any
    trend with them, so the trend is sought in what they leave.
    """
    if len(value) < 20:
        return None
    if (size := len(value) // FEWEST_MEANS) > 1:  # the slow shapes show as well in block means
        value, fitted = _means(value, size), None if fitted is None else _means(fitted, size)
    basis, triangle = _shapes(len(value), fitted)
    linear, *slow = (value - value.mean()) @ basis
    noise = float(np.sqrt(np.mean(np.square(slow))))
    return Trend(float(linear / triangle[0, 0]), bool(abs(linear) > CRITICAL_T[signals] * noise))
