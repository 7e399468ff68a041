"""Rests whose ends the speed alone cannot give: a moment at an end of the record, or after a set-point."""

import math

import numpy as np
from numpy.typing import NDArray

from daq.blocks import Array
from daq.measure.gauging import SMALL, Gauging
from daq.measure.record import Record, slow
from daq.signals.series import Span, block_means, median, moving_mean, robust_sigma

FINE = 0.1  # s
SEED = 4  # means at the record's edge that give the level and the noise of a rest
STAYS = 8  # means for which a load must stay away from that level
REACH = 3.0  # s from the edge; a longer rest has room for the usual margins
OFFSET = 0.05  # of the speed, which a sensor may read at rest
FLAT = 0.25  # of the ramp's mean acceleration
UNSEEN_RAMP = 0.1  # of the time to full speed, for which a smooth ramp may hide in the noise of the speed
ABRUPT = 0.7  # s; no carriage stops as fast, so the speed is a set-point
SETTLED = 0.05  # of the braking's pulse in X


def brief_rest(record: Record, at_speed: Span, closing: bool) -> Span | None:
    """From an end of the record until the speed or a load first stirs."""
    if record.speed is None or not record.extent.travels:
        return None
    edge, reached, way = (record.span[1], at_speed[1], -1) if closing else (record.span[0], at_speed[0], 1)
    ramp = way * (reached - edge)

    def span(seconds: float) -> Span:
        return (edge - seconds, edge) if closing else (edge, edge + seconds)

    def inwards(time: Array, value: Array) -> tuple[Array, Array]:
        return block_means(way * (time[::way] - edge), value[::way], FINE, 0.0)

    near, towed = record.speed.between(*span(min(REACH, ramp))), record.speed.between(*at_speed)
    if ramp <= SEED * FINE or len(near) < 3 or not len(towed):
        return None
    (since, speed), top = inwards(near.time, near.value), abs(float(towed.value.mean()))
    seed = speed[: max(int(np.searchsorted(since, SEED * FINE)), 1)]
    band = max(5 * robust_sigma(np.diff(speed, 2)) / 6**0.5, 0.002 * top)
    if abs(median(seed)) > OFFSET * top:
        return None
    lasts, jolted = _until(since, np.abs(speed - median(seed)) > band), False
    # Loads that stir long before the speed does are in waves, and a moment on a crest is no better zero.
    surely = min(lasts, REACH) - UNSEEN_RAMP * ramp - 2 * FINE
    gauging = Gauging(record, at_speed, span(SEED * FINE))
    for load, scale in gauging.scales.items():
        since, means = inwards(*gauging.means(load, span(min(REACH, ramp)), FINE / 4))
        if len(means) > SEED:
            off, noise = np.abs(means - means[:SEED].mean()), max(5 * means[:SEED].std(), SMALL * scale)
            # Ringing comes back to the level, and the load of a ramp does not.
            gone = np.lib.stride_tricks.sliding_window_view(
                np.pad(off > noise, (0, STAYS - 1), "edge"), STAYS
            )
            lasts = min(lasts, _until(since, np.asarray(gone.all(axis=1))))
            jolted |= load == "X" and off[since < lasts + 1.0].max() > 10 * noise
    lasts = min(max(lasts, surely), REACH, ramp) - FINE
    # A straight ramp has steady loads too. So the speed must rule one out, or X must show its start.
    if lasts < SEED * FINE or not (jolted or 2 * band < FLAT * top / ramp * lasts or 2 * band < 0.005 * top):
        return None
    return span(lasts)


def _until(since: Array, stirs: NDArray[np.bool_]) -> float:
    return float(since[stirs][0]) - FINE / 2 if stirs.any() else math.inf


def stops_at_once(record: Record, at_speed: Span) -> bool:
    """Whether the speed drops to zero as only a set-point can."""
    if record.speed is None or not record.extent.travels:
        return False
    time, speed = slow(record.speed, (at_speed[1] - 2.0, record.extent.stop + 1.0))
    size = np.abs(speed)
    fast, stands = time[size > 0.9 * size[:1].sum()], time[size < 0.1 * size[:1].sum()]
    return bool(len(fast) and len(stands) and stands[0] - fast[-1] < ABRUPT)


def after_braking(record: Record, at_speed: Span, rest: Span) -> Span | None:
    """The rest without the braking, where the speed drops at once and the model does not."""
    if record.speed is None or not stops_at_once(record, at_speed):
        return rest
    gauging = Gauging(record, at_speed, (rest[1] - 1.0, rest[1]))
    late = max(rest[0], rest[1] - REACH), rest[1]
    if gauging.spread(gauging.part(late)) < SMALL / 2:
        return late
    if "X" not in gauging.scales:
        return None
    time, ahead = gauging.means("X", (at_speed[1] - 2.0, rest[1]))
    ahead = moving_mean(ahead, 3) * math.copysign(1, record.speed.between(*at_speed).value.sum())
    pulse = float(ahead.max() - median(ahead[:8]))
    if ahead.max() - ahead[-1] < 0.4 * pulse:  # the record ends with the brakes on
        return None
    braking = time[np.abs(ahead - ahead[-1]) > SETTLED * pulse]
    start = max(rest[0], float(braking.max(initial=-math.inf)) + 3 * FINE)
    return (start, rest[1]) if rest[1] - start >= 2 * SEED * FINE else None
