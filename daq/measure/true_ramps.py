"""Where the carriage really is at speed, when the speed channel only says what it was told to do."""

import numpy as np

from daq.blocks import Array
from daq.measure.record import STEP, Record, slow
from daq.signals.series import Span, median, moving_mean, robust_sigma, stretches

REACH = 5.0  # s on either side of a command, within which the inertia of its ramp shows
CLEAR = 4.0  # standard deviations of the 1 s mean of X at speed
FADED = 0.1  # of the ramp's greatest load
TAIL = 0.5  # s that a smooth ramp goes on after that


def between_ramps(record: Record, span: Span) -> Span:
    """The span without the ends in which X still carries the model's inertia."""
    weights = record.setup.load_weights().get("X", {})
    around = span[0] - REACH, span[1] + REACH
    parts = [(weight, *slow(record.series[name], around)) for name, weight in weights.items()]
    if not parts or min(len(time) for _, time, _ in parts) < 10:
        return span
    time = parts[0][1]
    load = np.sum([weight * np.interp(time, at, value) for weight, at, value in parts], axis=0)
    load = moving_mean(load, round(1 / STEP))
    third = (span[1] - span[0]) / 3
    steady = load[(time > span[0] + third) & (time < span[1] - third / 2)]
    if len(steady) < 5:
        return span
    excess, noise = np.abs(load - median(steady)), CLEAR * robust_sigma(steady)
    start, end = span
    if start > record.extent.lead_in:
        start += _lasts(time - span[0], excess, noise)
    if end < record.extent.end:
        end -= _lasts((span[1] - time)[::-1], excess[::-1], noise)
    return (start, end) if start < end else span


def _lasts(since: Array, excess: Array, noise: float) -> float:
    """For how long after a command the load is still off its level."""
    near = np.abs(since) < REACH
    if not near.any():
        return 0.0
    off = stretches(excess > max(noise, FADED * float(excess[near].max())))
    ends = [float(since[last]) + TAIL for first, last in off if since[first] < REACH]
    return max([0.0, *ends])
