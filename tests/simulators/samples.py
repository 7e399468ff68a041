"""A simulated run's samples, in their channels' units and less the amplifiers' offsets."""

from dataclasses import dataclass

import numpy as np

from simulators.rigs import rig
from simulators.run import Run
from simulators.tank import Roughness, Tank

QUIET = Roughness(ringing=0.0, slow_noise=0.0, transient=0.0, ripple=0.0)
# They rest until 12 s, are at speed from 17 to 47 s, and stop at 52 s.
DRIFT = {"speed": 1.5, "drift": 8}
SWAY = {"test": "pure_sway", "speed": 1.5, "period": 7.5, "sway_amplitude": 0.25}
YAW = SWAY | {"test": "pure_yaw", "yaw_amplitude": 8}


@dataclass
class Samples:
    time: np.ndarray
    values: dict[str, np.ndarray]

    def __getitem__(self, name):
        return self.values[name]

    def between(self, name, start=18, end=46):
        return self.values[name][(self.time >= start) & (self.time < end)]

    def mean(self, name, start=18, end=46):
        return self.between(name, start, end).mean()


def played(run, name="submerged", roughness=QUIET, **keys):
    setup = rig(name)
    [block] = Tank(setup, 1, roughness).play(Run.model_validate(run | keys))
    [still] = Tank(setup, 1, QUIET).play(Run(speed=0.01, rest=5, hold=1, ramp=1, closing=0))
    values = {
        channel: setup.channels[channel].gain * (raw - still.values[channel][still.time < 4].mean())
        for channel, raw in block.values.items()
    }
    return Samples(block.time, values)
