"""A step, or a stretch at another level, told from the noise, a trend and a fading transient."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from daq.blocks import Array
from daq.signals.fourier import basis
from daq.signals.series import block_means, moving_mean

BLOCK = 0.5  # s
MOST_BLOCKS = 120
HELD = 2.0  # s for which a level must be held on each side of a step
LONGEST = 0.6  # of the time, for a stretch
CLEAR = 4.5  # times the scatter that is left
WANDERING = 4.0  # changes of sign in that scatter, with which twice as much is needed
SUDDEN = 0.7  # of the scatter that a trend or a fading transient would leave
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Event:
    start: float
    end: float | None  # None for a step
    size: float  # the later level less the earlier; of a changed gain, at the greatest load


def find_event(time: Array, value: Array, omega: float, order: int, fading: float) -> Event | None:
    """The clearest one. `value` is less its zero, and a start-up transient fades in about `fading` seconds."""
    duration = float(time[-1] - time[0])
    if duration < 3 * HELD:
        return None
    width = max(BLOCK, duration / MOST_BLOCKS)
    shapes = basis(time, omega, float(time[0]), order if omega else 0)
    faired = np.linalg.lstsq(shapes.T, value)[0] @ shapes
    points = max(round(BLOCK * len(time) / duration), 1)
    at, rest = block_means(time, moving_mean(value - faired, points), width)  # twice, against the ringing
    known = [block_means(time, each, width)[1] for each in shapes]
    if len(at) < len(known) + 10:
        return None
    # In an oscillation a transient, like a gain that changes, may scale the load as well as shift it.
    changes = [np.ones(len(at))]
    if omega and (largest := np.abs(faired).max()):
        changes.append(block_means(time, faired / largest, width)[1])
    known += [change * np.exp((at[0] - at) / fading) for change in changes]
    found = [each for change in changes if (each := _clearest(at, rest, known, change, width, fading))]
    return min(found, key=lambda each: each[0])[1] if found else None


def _best_stretch(value: Array, known: list[Array], change: Array, held: int) -> tuple[int, int]:
    """The blocks from i up to j whose own level explains most. Running sums give every pair at once."""
    count, axes = len(value), np.linalg.qr(np.column_stack(known))[0]
    value = value - axes @ (axes.T @ value)
    sums = np.cumsum(np.column_stack([change * value, change**2, change[:, None] * axes]), axis=0)
    sums = np.vstack([np.zeros(sums.shape[1]), sums])
    spans = sums[None] - sums[:, None]
    own = spans[..., 1] - (spans[..., 2:] ** 2).sum(axis=-1)
    first, last = np.indices(own.shape)
    steps = (last == count) & (last - first >= held)
    stretches = (last <= count - 2) & (last - first >= 2) & (last - first <= LONGEST * count)
    explained = np.where(
        (first >= held) & (steps | stretches), spans[..., 0] ** 2 / np.maximum(own, 1e-9), -1
    )
    i, j = np.unravel_index(int(np.argmax(explained)), explained.shape)
    return int(i), int(j)


def _clearest(
    at: Array, value: Array, known: list[Array], change: Array, width: float, fading: float
) -> tuple[float, Event] | None:
    """With the scatter that it leaves."""
    count, since, index = len(at), at - at[0], np.arange(len(at))
    i, j = _best_stretch(value, known, change, max(round(max(HELD, fading) / width), 2))
    inside = (index >= i) & (index < j)
    # Its edges take a moment, so their own blocks are left out.
    edge = 2 if min(i, j - i) > 7 else 1
    kept = (np.abs(index - i + 0.5) > edge) & ((np.abs(index - j + 0.5) > edge) | (j == count))
    if j - i < 4:
        kept |= inside
    trend = since * change
    size, left = _fitted(value, [change * inside, trend, *known], kept)
    gradual = [np.exp(-since / time) for time in (fading / 3, 3 * fading)] + [since**2]
    scatter = _scatter(left, len(known) + 2)
    smooth = min(
        _scatter(_fitted(value, [each * change, trend, *known], kept)[1], len(known) + 2) for each in gradual
    )
    if scatter > SUDDEN * smooth:
        return None
    noise = scatter
    if j < count:  # the load is rough while a keel scrapes, so the noise is that of the other times
        noise = min(noise, _scatter(left[~inside[kept]], len(known) + 1))
    # Only what no harmonic and no transient can stand in for counts as its size.
    own = _fitted(change * inside, known, kept)[1]
    share = float(inside[kept].mean())
    shown = abs(size) * float(np.sqrt(np.mean(own**2) / (share * (1 - share) or 1.0)))
    # Noise makes a level more easily where that is held briefly, and where it wanders slowly.
    brief = max(1.0, 8 * BLOCK / (min(i, j - i) * width)) ** 0.25
    turns = max(np.count_nonzero(np.diff(np.sign(left))), 1)
    if shown < CLEAR * brief * (1 + WANDERING / turns) * noise:
        return None
    return scatter, Event(float(at[i] - width / 2), None if j == count else float(at[j] - width / 2), size)


def _fitted(value: Array, shapes: list[Array], kept: Mask) -> tuple[float, Array]:
    """The first shape's factor, and what all of them leave."""
    design = np.column_stack(shapes)[kept]
    factors = np.linalg.lstsq(design, value[kept])[0]
    return float(factors[0]), value[kept] - design @ factors


def _scatter(left: Array, shapes: int) -> float:
    freedom = len(left) - shapes
    return float(np.sqrt(left @ left / freedom)) if freedom > 3 else np.inf
