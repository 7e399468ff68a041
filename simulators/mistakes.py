"""Where the rig is not what its setup says."""

from dataclasses import replace

import numpy as np

from daq.blocks import Array
from daq.config.channel import Channel, Filter
from simulators import sensors
from simulators.hull import Hull
from simulators.run import Run


def true_hull(run: Run, stated: Hull) -> Hull:
    return replace(
        stated,
        mass=stated.mass / (run.amount("mass") or 1),
        yaw_inertia=stated.yaw_inertia / (run.amount("inertia") or 1),
        asymmetry=run.asymmetry,
    )


def true_channel(run: Run, stated: Channel) -> Channel:
    """Of a channel that the fault strikes."""
    if run.fault == "reversed":
        return stated.model_copy(update={"gain": -stated.gain})
    return stated.model_copy(update={"gain": stated.gain / (run.amount("gain") or 1)})


def delivered(run: Run, time: Array, value: Array) -> Array:
    """What reaches the amplifier of a channel that the fault strikes."""
    if run.fault == "disconnected":
        return np.zeros_like(value)
    if cutoff := run.amount("filter"):
        return sensors.filtered(Filter(order=4, cutoff=cutoff), value, 1 / float(time[1]))
    if delay := run.amount("delay"):
        return np.asarray(np.interp(time - delay, time, value))
    return value


def plugged(run: Run, raw: dict[str, Array]) -> dict[str, Array]:
    """One device's readings, by the socket that each cable is in."""
    if run.fault != "swapped" or run.channels[0] not in raw:
        return raw
    first, second = run.channels
    return raw | {first: raw[second], second: raw[first]}
