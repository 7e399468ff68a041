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
CLEAR = 6.5  # standard errors. Some thousand stretches are tried, and the noise is known only roughly
PLAIN = 2.5  # times the scatter, however long it lasts: real tanks wander more than their noise suggests
WANDERING = 4.0  # independent values, with which twice as much is needed
SUDDEN = 9.0  # twice the log of its likelihood against that of a trend or a fading transient
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Event:
    start: float
    end: float | None  # None for a step
    size: float  # the later level less the earlier; of a changed gain, at the greatest load


def find_event(
    time: Array,
    value: Array,
    omega: float,
    fading: float,
    shaking: tuple[Array, Array] | None = None,
) -> Event | None:
    """The clearest one. `value` is less its zero, and a start-up transient fades in about `fading` seconds.

    `shaking` is the times and values of something else that may drive the signal.
    """
    duration = float(time[-1] - time[0])
    if duration < 3 * HELD:
        return None
    finest, found = max(BLOCK, duration / MOST_BLOCKS), []
    # Every harmonic that the means can show is the hull's own, and no event.
    shapes = basis(time, omega, float(time[0]), int(np.clip(1.5 / (omega * finest), 3, 8)) if omega else 0)
    faired = np.linalg.lstsq(shapes.T, value)[0] @ shapes
    rows = [value - faired, faired / (np.abs(faired).max() or 1.0), *shapes]
    if shaking:
        rows.append(np.interp(time, *shaking))
    for width in (finest, 2.5 * finest):  # the wider means still a large model's slow ringing
        points = max(round(width * len(time) / duration), 1)
        # The outer blocks are smoothed less, so they are left out.
        at = block_means(time, time, width)[0][1:-1]
        rest, swing, *known = (block_means(time, moving_mean(each, points), width)[1][1:-1] for each in rows)
        if len(at) < 12:
            break
        # In an oscillation a transient, like a gain that changes, may scale the load as well as shift it.
        changes = [np.ones(len(at)), swing] if omega else [np.ones(len(at))]
        known += [change * np.exp((at[0] - at) / fading) for change in changes]
        if len(at) >= len(known) + 12:
            found += [
                each for change in changes if (each := _clearest(at, rest, known, change, width, fading))
            ]
    return max(found, key=lambda each: each[0])[1] if found else None


def _best_stretch(value: Array, known: list[Array], change: Array, held: int) -> tuple[int, int]:
    """The blocks from i up to j whose own level explains most. Running sums give every pair at once."""
    count, axes = len(value), np.linalg.qr(np.column_stack(known))[0]
    value = value - axes @ (axes.T @ value)
    sums = np.cumsum(np.column_stack([change * value, change**2, change[:, None] * axes]), axis=0)
    sums = np.vstack([np.zeros(sums.shape[1]), sums])
    product, weight, known_part = sums[:, 0], sums[:, 1], sums[:, 2:] @ sums[:, 2:].T
    ends = np.diag(known_part)
    own = weight - weight[:, None] - (ends + ends[:, None] - 2 * known_part)
    first, last = np.indices(own.shape)
    steps = (last == count) & (last - first >= held)
    stretches = (last <= count - 2) & (last - first >= 2) & (last - first <= LONGEST * count)
    explained = np.where(
        (first >= held) & (steps | stretches), (product - product[:, None]) ** 2 / np.maximum(own, 1e-9), -1
    )
    i, j = np.unravel_index(int(np.argmax(explained)), explained.shape)
    return int(i), int(j)


def _clearest(
    at: Array, value: Array, known: list[Array], change: Array, width: float, fading: float
) -> tuple[float, Event] | None:
    """With how much better it fits than anything gradual."""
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
    # Noise that wanders slowly changes its sign seldom, and has that many independent values.
    free = max(int(np.count_nonzero(np.diff(np.sign(left)))), 1)
    sudden = 2 * free * float(np.log(smooth / scatter)) if 0 < scatter < smooth < np.inf else 0.0
    if sudden < SUDDEN:
        return None
    noise = scatter
    if j < count:  # the load is rough while a keel scrapes, so the noise is that of the other times
        noise = min(noise, _scatter(left[~inside[kept]], len(known) + 1))
    # Only what no harmonic and no transient can stand in for counts as its size.
    own = _fitted(change * inside, known, kept)[1]
    share = float(inside[kept].mean())
    shown = abs(size) * float(np.sqrt(np.mean(own**2) / (share * (1 - share) or 1.0)))
    apart = 1 / np.sqrt(max(free * share * (1 - share), 1.0))
    if shown < max(PLAIN, CLEAR * apart) * (1 + WANDERING / free) * noise:
        return None
    return sudden, Event(float(at[i] - width / 2), None if j == count else float(at[j] - width / 2), size)


def _fitted(value: Array, shapes: list[Array], kept: Mask) -> tuple[float, Array]:
    """The first shape's factor, and what all of them leave."""
    design = np.column_stack(shapes)[kept]
    factors = np.linalg.lstsq(design, value[kept])[0]
    return float(factors[0]), value[kept] - design @ factors


def _scatter(left: Array, shapes: int) -> float:
    freedom = len(left) - shapes
    return float(np.sqrt(left @ left / freedom)) if freedom > 3 else np.inf
