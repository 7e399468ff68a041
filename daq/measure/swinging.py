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
# The likely size of harmonics 1 to 7, as shares of a load's swing. Drag that goes with v|v| gives the odd
# ones. A hull's symmetry leaves a side load no even ones, unless it stands at a drift angle.
SYMMETRIC = np.array([10, 0.004, 0.15, 0.002, 0.03, 0.001, 0.01])
ANY = np.array([10, 1, 0.15, 0.1, 0.03, 0.02, 0.01])
AT_DRIFT = np.array([10, 0.05, 0.15, 0.01, 0.03, 0.003, 0.01])
STRAIGHT = 1.0  # degrees of mean heading
MISFIT = 0.001  # of a load's swing, which no series of these harmonics explains
COVERAGE = 4.0  # standard errors; twice the usual, since neighbouring means share their noise
USUAL_SHIFT = 0.01  # of a load's scale, between the two rests of a sound run


@dataclass(frozen=True)
class Swing:
    omega: float
    rests: tuple[tuple[Span, float], ...]  # each with the motion's phase at its start
    symmetric: bool


def find_swing(record: Record, rests: list[Span], steady: Span) -> Swing | None:
    """Of those rests in which the mechanism moves as it does over `steady`, if the first is one."""
    found = oscillation(record, steady)
    series = record.of(found.roles[0]) if found and found.clean else None
    if found is None or series is None:
        return None
    motion = fourier.fit(*slow(series, steady), found.omega, 3, steady[0])
    phases = [_phase(record, found.roles[0], rest, motion) for rest in rests]
    if phases[0] is None:
        return None
    yaw = record.of("yaw")
    heading = fourier.fit(*slow(yaw, steady), found.omega, 1, steady[0]).mean if yaw else 0.0
    kept = tuple((rest, phase) for rest, phase in zip(rests, phases, strict=True) if phase is not None)
    return Swing(found.omega, kept, abs((heading + 90) % 180 - 90) < STRAIGHT)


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
    rows, values = [], []
    for later, (rest, phase) in enumerate(swing.rests):
        if (samples := combined(record, weights, rest)) is None:
            break
        time, means = block_means(*samples, STEP)
        angle = swing.omega * (time - rest[0]) + phase
        rows.append(np.vstack([np.full(len(time), later), fourier.basis(angle, 1.0, 0.0, len(ANY))]))
        values.append(means)
    if not rows:
        return None
    design, value = np.hstack(rows).T, np.concatenate(values)
    origin, shares = float(value.mean()), ANY
    if lateral:
        shares = SYMMETRIC if swing.symmetric else AT_DRIFT
    # A short rest may lie on a crest, so a side load is taken to swing at least as it does at speed.
    size = max(float(np.ptp(value)) / 2, scale * (1.0 if lateral else 0.01))
    free = 100 * (size + scale)
    likely = np.concatenate(([free, free], size * np.repeat(shares, 2)))
    zero, shift = _fitted(design, value - origin, likely, MISFIT * size)
    if len(rows) == 1:
        return Level(origin + zero.value, zero.u95), None
    if shift.u95 > 2 * USUAL_SHIFT * scale:  # neither rest is enough alone
        likely[0] = max(USUAL_SHIFT * scale, abs(shift.value) - shift.u95)
        zero = _fitted(design, value - origin, likely, MISFIT * size)[0]
    return Level(origin + zero.value, zero.u95), shift


def _fitted(design: Array, value: Array, likely: Array, least: float) -> tuple[Level, Level]:
    """Least squares with each term held to its likely size: the second term, and the first."""
    scaled, noise = design * likely, least
    normal = scaled.T @ scaled
    for _ in range(3):  # the noise is what the fit leaves
        inverse = np.linalg.inv(normal / noise**2 + np.eye(len(likely)))
        terms = inverse @ (scaled.T @ value) / noise**2
        left = value - scaled @ terms
        freedom = max(len(value) - len(likely) + float(np.trace(inverse)), 1.0)
        noise = max(COVERAGE / 2 * math.sqrt(float(left @ left) / freedom), least)
    slow_noise = type_a.of_mean(left) or 0.0
    shift, zero = (
        Level(float(terms[k] * likely[k]), math.hypot(2 * likely[k] * math.sqrt(inverse[k, k]), slow_noise))
        for k in (0, 1)
    )
    return zero, shift
