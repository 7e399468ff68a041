"""Telling a gauge without noise, as in a computed record, from one that is frozen."""

import numpy as np

from daq.blocks import Array
from daq.measure.measurement import Measurement
from daq.signals import health
from daq.signals.series import median

QUIET = 1e-4  # of a load; no rig that moves has less noise
LAG = 0.5  # s by which a filtered load may follow the speed
FULL_SPEED = 0.9  # of the run's


def follows_ramps(run: Measurement, name: str) -> bool:
    """Whether a gauge has no noise, at rest or at speed, and is constant only while the speed is."""
    whole, speed, rest = run.record.series[name], run.record.speed, run.rests.before
    towed = whole.between(*run.segment.at_speed)
    constant = health.longest_constant(towed)
    if not (speed and rest and constant and run.condition.speed):
        return False
    level = float(np.interp(constant[0], whole.time, whole.value))
    at_rest = whole.between(*rest).value
    if len(at_rest) < 2 or not _is_smooth(at_rest, QUIET * abs(level - median(at_rest)) / 100):
        return False
    # A coarse converter is silent at rest too, but the load that it shows at speed is not.
    steady = whole.between(*run.window.span) if run.window else towed
    if not _is_smooth(steady.value[steady.value != level], QUIET * abs(level - median(at_rest))):
        return False
    moved = whole.time[whole.value != level]
    since = moved[moved < constant[0]].max(initial=whole.time[0])
    until = moved[moved > constant[1]].min(initial=whole.time[-1])
    meanwhile = np.abs(speed.between(since + LAG, until - LAG).value)
    return len(meanwhile) > 0 and meanwhile.min() > FULL_SPEED * abs(run.condition.speed)


def _is_smooth(value: Array, within: float) -> bool:
    return len(value) < 10 or median(np.abs(np.diff(value, 2))) <= within
