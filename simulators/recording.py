"""What goes wrong between the amplifiers and the record: cables, converters, controllers and stamps."""

import numpy as np
from numpy.typing import NDArray

from daq.blocks import Array
from daq.config.channel import Channel
from simulators.carriage import Path
from simulators.run import Run

MOTIONS = ("carriage_speed", "carriage_position", "sway", "yaw", "rudder", "propeller_rate")


def spoiled(
    run: Run, path: Path, channel: Channel, at: Array, value: Array, random: np.random.Generator
) -> Array:
    """The samples of a channel that the fault strikes, in its own unit."""
    start, end = path.at_speed[-1]
    middle = int(np.searchsorted(at, (start + end) / 2))
    steady = value[np.abs(at - at[middle]) < 0.4 * (end - start)]
    first = min(int(np.searchsorted(at, path.moment(run.at))), len(at) - 1)
    if run.fault == "dead":
        value[first : np.searchsorted(at, at[first] + run.amount("dead"))] = value[first]
    elif run.fault == "spike":
        second = max(round(1 / (at[1] - at[0])), 3)
        quick = (steady - np.convolve(steady, np.ones(second) / second, "same"))[second:-second]
        value[first] += run.amount("spike") * quick.std()
    elif run.fault == "clipping" and channel.limits:  # the amplifier's zero lies near its rail
        peak = steady[np.argmax(np.abs(steady - value[0]))]
        rail = channel.limits[1] if peak > value[0] else channel.limits[0]
        value += rail - peak + run.amount("clipping") * (peak - value[0])
    elif run.fault == "drop_outs":  # the converter sees no voltage, and only its own noise
        for begins in _three_moments(path, random):
            lost = (at >= begins) & (at < begins + run.amount("drop_outs"))
            value[lost] = channel.offset + 0.7 * (channel.lsb or 0.0) * random.normal(size=lost.sum())
    return value


def commanded_speed(run: Run, path: Path, at: Array) -> Array:
    """Each leg's speed, from the moment that the carriage is told to reach it."""
    changes = [run.rest, *(end for _, end in path.at_speed)]
    return np.array([0.0, *(leg.speed for leg in run.legs), 0.0])[np.searchsorted(changes, at)]


def held_between_updates(at: Array, raw: Array, rate: float) -> Array:
    update = np.floor(at * rate + 1e-6)
    return raw[np.searchsorted(update, update)]


def recorded(run: Run, path: Path, at: Array) -> NDArray[np.bool_]:
    """Which samples reach the record."""
    begins = path.moment(run.at)
    kept = (at < begins) | (at >= begins + run.amount("gap"))
    if run.fault == "no_zero":
        kept &= (at >= path.at_speed[0][0]) & (at < path.at_speed[-1][1])
    return kept


def stamp_delays(run: Run, path: Path, at: Array, random: np.random.Generator) -> Array:
    """A busy computer stamps its backlog all but at once, and loses none of it."""
    delays = np.zeros_like(at)
    for begins in _three_moments(path, random) if run.stalls else ():
        waiting = (at >= begins) & (at < begins + run.stalls)
        delays[waiting] = 0.98 * (begins + run.stalls - at[waiting])
    return delays


def _three_moments(path: Path, random: np.random.Generator) -> list[float]:
    return [path.moment(share + random.uniform(0, 0.15)) for share in (0.15, 0.4, 0.65)]
