"""A step, or a stretch at another level, told from the noise, a trend and a fading transient."""

from dataclasses import dataclass

import numpy as np

from daq.blocks import Array
from daq.signals.fourier import basis
from daq.signals.series import block_means, moving_mean

BLOCK = 0.5  # s
MOST_BLOCKS = 120
HELD = 2.0  # s for which a level must be held on each side of a step
CLEAR = 5.0  # times the scatter that is left: noise that wanders gives up to about 4
SUDDEN = 0.6  # of the misfit that a trend or a fading transient would leave


@dataclass(frozen=True)
class Event:
    start: float
    end: float | None  # None for a step
    size: float  # the later level less the earlier; of a changed gain, at the greatest load


def find_event(time: Array, value: Array, omega: float, order: int) -> Event | None:
    """The clearest one. `value` is less its zero, and has these harmonics of `omega`."""
    duration = float(time[-1] - time[0])
    if duration < 3 * HELD:
        return None
    width = max(BLOCK, duration / MOST_BLOCKS)
    shapes = basis(time, omega, float(time[0]), order if omega else 0)
    faired = np.linalg.lstsq(shapes.T, value)[0] @ shapes
    points = max(round(BLOCK * len(time) / duration), 1)
    at, rest = block_means(time, moving_mean(value - faired, points), width)  # twice, against the ringing
    known = np.array([block_means(time, each, width)[1] for each in shapes])
    changes = [np.ones(len(at))]
    if omega and (largest := np.abs(faired).max()):  # a gain that changes in an oscillation
        changes.append(block_means(time, faired / largest, width)[1])
    if len(at) < len(known) + 8:
        return None
    found = [each for change in changes if (each := _clearest(at, rest, known, change, width))]
    return min(found, key=lambda each: each[0])[1] if found else None


def _clearest(
    at: Array, value: Array, known: Array, change: Array, width: float
) -> tuple[float, Event] | None:
    """With the misfit that it leaves."""
    count, since = len(at), at - at[0]
    axes = np.linalg.qr(known.T)[0]
    value = value - axes @ (axes.T @ value)
    # What a level from block i to block j would explain, for every pair at once, from running sums.
    sums = np.cumsum(np.column_stack([change * value, change**2, change[:, None] * axes]), axis=0)
    sums = np.vstack([np.zeros(sums.shape[1]), sums])
    spans = sums[None] - sums[:, None]
    own = spans[..., 1] - (spans[..., 2:] ** 2).sum(axis=-1)
    first, last = np.indices(own.shape)
    held = max(round(HELD / width), 2)
    allowed = (first >= held) & (own > 1e-9) & (last - first >= 2) & ((last <= count - 2) | (last == count))
    allowed &= (last < count) | (last - first >= held)
    if not allowed.any():
        return None
    explained = np.where(allowed, spans[..., 0] ** 2 / np.maximum(own, 1e-9), 0.0)
    i, j = np.unravel_index(int(np.argmax(explained)), explained.shape)
    level = change * ((np.arange(count) >= i) & (np.arange(count) < j))
    # Its edges take a moment, so their own blocks are left out.
    kept = np.ones(count, bool)
    kept[[k for k in (i - 1, i, j - 1, j) if k < count and (j < count or k <= i)]] = False
    if j - i < 4:
        kept[i:j] = True
    fading = [np.exp(-since / time) * change for time in (1.0, 3.0)]
    size, misfit = _fitted(value, [level, *fading[:1], *known], kept)
    smooth = min(
        _fitted(value, [shape, since * change, fading[0], *known], kept)[1]
        for shape in (fading[1], np.exp(-4 * since / since[-1]) * change, since**2 * change)
    )
    outside = kept & (level == 0)
    # The load is rough while a keel scrapes, so the noise is that of the other times.
    scatter = misfit if j == count else min(misfit, _fitted(value, [fading[0], *known], outside)[1])
    typical = abs(size) * float(np.sqrt(np.mean(change[i:j] ** 2)))
    if (
        typical < CLEAR * scatter * max(1.0, (4 * BLOCK / ((j - i) * width)) ** 0.25)
        or misfit > SUDDEN**0.5 * smooth
    ):
        return None
    return misfit, Event(float(at[i] - width / 2), None if j == count else float(at[j] - width / 2), size)


def _fitted(
    value: Array, shapes: list[Array], kept: "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]"
) -> tuple[float, float]:
    """The first shape's factor, and the scatter that all of them leave."""
    design = np.column_stack(shapes)[kept]
    factors = np.linalg.lstsq(design, value[kept])[0]
    left = value[kept] - design @ factors
    return float(factors[0]), float(np.sqrt(left @ left / max(len(left) - len(shapes), 1)))
