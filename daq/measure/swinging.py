"""The zero under a mechanism that never stands: the constant beneath the loads of its swing."""

import math
from dataclasses import dataclass

import numpy as np

from daq.blocks import Array
from daq.config.channel import Role
from daq.measure.gauging import Weights, combined
from daq.measure.motion import oscillation
from daq.measure.record import STEP, Record, slow
from daq.signals import fourier, type_a
from daq.signals.resting import Level
from daq.signals.series import Span, block_means

IN_STEP = 0.03  # of the motion's amplitude, by which a rest may depart from it
# The likely size of harmonics 1 to 7, as shares of a load's swing, by whether it is a side load and whether
# the model stands straight. A hull's symmetry then leaves a side load the odd ones alone, and X the even.
ORDER = 7
LIKELY = {
    (True, True): np.array([10, 0.004, 0.15, 0.002, 0.03, 0.001, 0.01]),
    (True, False): np.array([10, 0.05, 0.15, 0.01, 0.03, 0.003, 0.01]),
    (False, True): np.array([0.1, 10, 0.02, 0.15, 0.01, 0.03, 0.01]),
    (False, False): np.array([10, 1, 0.15, 0.1, 0.03, 0.02, 0.01]),
}
STRAIGHT = 1.0  # degrees of mean heading
MISFIT = 0.001  # of a load's swing, which no series of these harmonics explains
COVERAGE = 4.0  # standard errors; twice the usual, since neighbouring means share their noise
PEAKED = 1.3  # a drag's mean ÷ its second harmonic, at the most; a plain square has 1
USUAL_SHIFT = 0.01  # of a load's scale, between the two rests of a sound run


@dataclass(frozen=True)
class Swing:
    omega: float
    rests: tuple[tuple[Span, float], ...]  # each with the motion's phase at its start
    symmetric: bool
    yaws: bool


def find_swing(record: Record, rests: list[Span], steady: Span) -> Swing | None:
    """Of those rests in which the mechanism moves as it does over `steady`, if the first is one."""
    found = oscillation(record, steady)
    series = record.of(found.roles[0]) if found and found.clean else None
    if found is None or series is None:
        return None
    motion = fourier.fit(*slow(series, steady), found.omega, 3, steady[0])
    delay = _delay(record, record.setup.one(found.roles[0]), found.omega)
    phases = [_phase(record, found.roles[0], rest, motion) for rest in rests]
    if phases[0] is None:
        return None
    yaw = record.of("yaw")
    heading = fourier.fit(*slow(yaw, steady), found.omega, 1, steady[0]).mean if yaw else 0.0
    kept = tuple(
        (rest, phase + found.omega * delay)
        for rest, phase in zip(rests, phases, strict=True)
        if phase is not None
    )
    return Swing(found.omega, kept, abs((heading + 90) % 180 - 90) < STRAIGHT, found.roles != ("sway",))


def _delay(record: Record, name: str | None, omega: float) -> float:
    channel = record.setup.channels[name or ""]
    return channel.delay + (channel.filter.delay(omega / (2 * math.pi)) if channel.filter else 0.0)


def _phase(record: Record, role: Role, rest: Span, motion: fourier.Fourier) -> float | None:
    """Each rest has its own, since a period wanders a little over a run."""
    series = record.of(role)
    time, value = slow(series, rest) if series else (np.empty(0), np.empty(0))
    if len(time) < 3:
        return None
    shapes = fourier.basis(time, motion.omega, rest[0], 1)[1:]
    cos, sin = np.linalg.lstsq(shapes.T, value - motion.mean, rcond=None)[0]
    phase = math.atan2(-sin, cos)
    carried = motion.mean + motion.amplitude() * np.cos(motion.omega * (time - rest[0]) + phase)
    return phase if np.abs(value - carried).max() < IN_STEP * motion.amplitude() else None


def beneath(
    record: Record, swing: Swing, weights: Weights, scale: float, lateral: bool
) -> tuple[Level, Level | None] | None:
    """The zero in the first rest, and its shift in the second.

    The rests share one series in the motion's phase. Where they hold too little of a cycle to fix a
    harmonic, its likely size goes into the interval.
    """
    rows, values, delay = [], [], _delay(record, next(iter(weights)), swing.omega)
    for later, (rest, phase) in enumerate(swing.rests):
        # A filter may have started with the record, so the first samples are left out.
        if (samples := combined(record, weights, (rest[0] + STEP, rest[1]))) is None:
            break
        time, means = block_means(*samples, STEP)
        angle = swing.omega * (time - delay - rest[0]) + phase
        rows.append(np.vstack([np.full(len(time), later), fourier.basis(angle, 1.0, 0.0, ORDER)]))
        values.append(means)
    if not rows:
        return None
    design, value = np.hstack(rows).T, np.concatenate(values)
    origin, shares = float(value.mean()), LIKELY[lateral, swing.symmetric]
    # A short rest may lie on a crest, so a side load is taken to swing at least as it does at speed.
    size = max(float(np.ptp(value)) / 2, scale * (1.0 if lateral else 0.01))
    free = 100 * (size + scale)
    likely = np.concatenate(([free, free], size * np.repeat(shares, 2)))
    shift, zero, squared = _fitted(design, value - origin, likely, MISFIT * size)
    if len(rows) > 1 and shift.u95 > 2 * USUAL_SHIFT * scale:  # neither rest is enough alone
        likely[0] = max(USUAL_SHIFT * scale, abs(shift.value) - shift.u95)
        _, zero, squared = _fitted(design, value - origin, likely, MISFIT * size)
    # A load that goes with v² or r² has a mean as large as its cos 2θ. In pure sway it is gone where v is.
    if swing.yaws or lateral:
        zero = Level(zero.value, zero.u95 + PEAKED * abs(squared.value))
    else:
        zero = Level(zero.value + squared.value, math.hypot(zero.u95, squared.u95))
    return Level(origin + zero.value, zero.u95), shift if len(rows) > 1 else None


def _fitted(design: Array, value: Array, likely: Array, least: float) -> list[Level]:
    """Least squares with each term held to its likely size: the shift, the zero and cos 2θ."""
    scaled, noise = design * likely, least
    normal = scaled.T @ scaled
    for _ in range(3):  # the noise is what the fit leaves
        inverse = np.linalg.inv(normal / noise**2 + np.eye(len(likely)))
        terms = inverse @ (scaled.T @ value) / noise**2
        left = value - scaled @ terms
        freedom = max(len(value) - len(likely) + float(np.trace(inverse)), 1.0)
        noise = max(COVERAGE / 2 * math.sqrt(float(left @ left) / freedom), least)
    slow_noise = type_a.of_mean(left) or 0.0
    return [
        Level(float(terms[k] * likely[k]), math.hypot(2 * likely[k] * math.sqrt(inverse[k, k]), slow_noise))
        for k in (0, 1, 4)
    ]
