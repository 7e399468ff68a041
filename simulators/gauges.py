"""What comes between a load and its gauge: stops, play, friction and clamps.

All of it acts before the amplifier, whose filter rounds it and whose noise goes on.
"""

from dataclasses import dataclass

import numpy as np

from daq.blocks import Array
from simulators import noise
from simulators.carriage import Path
from simulators.nuisances import Clamp
from simulators.run import Run

PAST_A_CLAMP = 0.01  # of the load
PAST_A_SOFT_STOP = 0.1  # of the load beyond it
SLIDING = 0.6  # of the friction that holds a gauge at rest


@dataclass(frozen=True)
class Gauge:
    """One gauge in one run."""

    load: Array
    peak: float  # at speed, without noise
    scale: float  # the size of the load that it helps to measure
    hertz: float  # at which the model rings on it


def faulty(run: Run, path: Path, gauge: Gauge) -> Array:
    time, load, size = path.time, gauge.load, run.amount(run.fault)
    begins = path.moment(run.at)
    match run.fault:
        case "hard_stop":
            return np.clip(load, -(1 - size) * gauge.peak, (1 - size) * gauge.peak)
        case "soft_stop":
            free = np.clip(load, -(1 - size) * gauge.peak, (1 - size) * gauge.peak)
            return free + PAST_A_SOFT_STOP * (load - free)
        case "play":
            return _with_play(time, gauge, size * gauge.peak)
        case "sticking":
            shaken = np.percentile(np.abs(load[path.effort > 0.999]), 99)
            return _with_friction(load, size * float(shaken))
        case "clamp_on":
            return size * load
        case "gain_step":
            return load * np.where(time < begins, 1, 1 + size)
        case "load_step":
            return load + size * gauge.scale * noise.rise(time, begins, 0.2) * path.effort**2
        case "load_stretch":
            return load + size * gauge.scale * noise.pulse(time, begins, begins + run.lasts, 0.3)
        case "zero_step":
            return load + np.where(time < run.at * run.rest, 0, size * gauge.scale)
        case "zero_drift":
            return load + size * gauge.scale * time / float(time[-1])
        case "no_zero":
            return load + size * gauge.scale
    return load


def clamped(clamp: Clamp, start: float, path: Path, gauge: Gauge) -> Array:
    """`start` is when the carriage moves off. The model rings as it falls on the gauge."""
    time, freed = path.time, path.at_speed[0][0] + clamp.release
    closed = noise.pulse(time, start - clamp.lead, freed, 0.1)
    closed += noise.pulse(time, path.at_speed[-1][1] - clamp.close, path.stop + clamp.lag, 0.1)
    closed = np.minimum(closed, 1)
    held = PAST_A_CLAMP * gauge.load + clamp.preload * gauge.scale
    fall = float(np.interp(freed, time, held - gauge.load))
    free = gauge.load + fall * noise.knocks(time, np.array([freed]), gauge.hertz)
    return closed * held + (1 - closed) * free


def _with_play(time: Array, gauge: Gauge, slack: float) -> Array:
    """The gauge feels nothing while the model crosses the slack, and a knock at the far side."""
    load = gauge.load - np.clip(gauge.load, -slack, slack)
    touching = np.flatnonzero(load)
    arrivals = touching[1:][np.diff(np.sign(load[touching])) != 0]
    ringing = noise.knocks(time, time[arrivals], gauge.hertz, np.sign(load[arrivals]))
    return np.where(load == 0, 0.0, load + slack * ringing)


def _with_friction(load: Array, friction: float) -> Array:
    """The gauge stays where it is until the load breaks it loose, and then slips a little."""
    reading, readings = 0.0, []
    for each in load.tolist():
        if each - reading > friction:
            reading = each - SLIDING * friction
        elif reading - each > friction:
            reading = each + SLIDING * friction
        readings.append(reading)
    return np.array(readings)
