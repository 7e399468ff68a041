"""The ringing, noise and transients in the loads of every run."""

from dataclasses import dataclass

import numpy as np

from daq.blocks import Array
from simulators import noise
from simulators.carriage import Path
from simulators.run import Run


@dataclass(frozen=True)
class Roughness:
    """A sound rig's disturbances. Those of the loads are RMS fractions of the loads' size."""

    ringing: float = 0.2
    ringing_hertz: float = 3.5
    slow_noise: float = 0.008
    transient: float = 0.15  # at the moment the speed is reached
    later_transient: float = 1.0  # of that, as each later condition is reached
    ripple: float = 0.001  # of the carriage's speed
    amplifier: float = 0.0  # the least RMS noise of a gauge, of half its range

    @property
    def hertz(self) -> Array:
        """At which X, Y and N ring."""
        return np.asarray(self.ringing_hertz * np.array([1.4, 1.0, 1.2]))


def load_sizes(path: Path, felt: Array, length: float) -> Array:
    """Of X, Y and N through the legs. A load near zero still feels some of the others' disturbance."""
    lever, sizes = np.array([1, 1, length]), []
    for start, end in path.at_speed:
        margin = min(0.1, (end - start) / 4)
        steady = felt[:, (path.time > start + margin) & (path.time < end - margin)]
        forces = np.percentile(np.abs(steady), 95, axis=1) / lever
        sizes += [np.maximum(forces, forces.max() / 4) * lever] * 2
    return np.array([np.interp(path.time, np.ravel(path.at_speed), row) for row in np.transpose(sizes)])


def disturbance(rough: Roughness, run: Run, path: Path, length: float, random: np.random.Generator) -> Array:
    """Rows for X, Y and N, as shares of their sizes."""
    time = path.time
    moving = np.maximum(path.effort, np.where(np.abs(path.readings["carriage_speed"]) > 0.01, 0.3, 0))
    fading = np.where(time > path.stop, 0.2 * np.exp(-np.abs(time - path.stop) / 1.5), 0)
    shaken = np.maximum(moving, fading) + 0.02
    rows = []
    for hertz in rough.hertz:
        slow = rough.slow_noise * (moving + 0.1) + run.amount("noise") * path.effort
        ringing = rough.ringing * shaken * noise.band(random, time, hertz, 0.08 * hertz)
        rows.append(ringing + slow * noise.band(random, time, 0.0, 0.3))
    shares = np.array(rows)
    transient = rough.transient
    for leg, (start, _) in zip(run.legs, path.at_speed, strict=True):
        # The wake takes about a third of a length to catch up with a change.
        lag = min(0.3 * length / abs(leg.speed), 5.0) if leg.speed else 0.5
        since = time - start
        shares += transient * np.exp(-np.where(since > 0, since / lag, since**2)) * path.effort
        transient = rough.transient * rough.later_transient
    start, end = path.at_speed[-1]
    shares += run.amount("unsettled") * np.clip(2 * (time - start) / (end - start) - 1, -1, 1) * path.effort
    shares += run.amount("zero_shift") * np.clip(time - end, 0, 1)
    return shares
