"""Simulated runs whose rests are spoilt afterwards, so that the true zero is known."""

from dataclasses import dataclass, replace

import numpy as np

from daq.blocks import Block
from simulators.rigs import rig
from tests.support.helpers import STATIC, changed, judged, part, simulate

SETUP = rig("balance")
GAUGES = {"X": "fx", "Y": "fy", "N": "mz"}


@dataclass(frozen=True)
class Tow:
    blocks: list
    true: dict  # the mean loads
    start: float
    reached: float
    left: float
    stop: float

    @classmethod
    def of(cls, seed=1, **changes):
        run = STATIC | {"rest": 22, "ramp": 5, "hold": 25} | changes
        blocks, [truth] = simulate(SETUP, run, seed=seed)
        reached, left = truth.at_speed
        return cls(blocks, truth.loads, reached - run["ramp"], reached, left, left + run["ramp"])

    def changed(self, load, change):
        """With `change(time, value)` in place of a gauge's reading, in the load's unit."""
        name = GAUGES[load]
        gain = SETUP.channels[name].gain
        return replace(self, blocks=changed(self.blocks, name, lambda t, raw: change(t, raw * gain) / gain))

    def plus(self, share, loads="XYN"):
        """With `share(time)` of each load's size added."""
        tow = self
        for load in loads:
            tow = tow.changed(load, lambda t, value, load=load: value + abs(self.true[load]) * share(t))
        return tow

    def clamped(self, preload, closes, opens=np.inf):
        """X is clamped from `closes` to the speed, and from the braking until `opens`. 1 % gets through."""

        def change(time, value):
            zero = value[time < self.start].mean()
            on = ((time > closes) & (time < self.reached + 1)) | ((time > self.left - 0.5) & (time < opens))
            noise = np.random.default_rng(0).normal(0, 0.02, len(time))
            return np.where(on, zero + 0.01 * (value - zero) + preload * abs(self.true["X"]) + noise, value)

        return self.changed("X", change)

    def set_point(self):
        """The speed on record is the commanded one."""
        level = STATIC["speed"] / SETUP.channels["speed"].gain
        commanded = changed(self.blocks, "speed", lambda t, _: level * ((t > self.start) & (t < self.left)))
        return replace(self, blocks=commanded)

    def between(self, start, end=np.inf):
        return replace(self, blocks=part(self.blocks, start, end))

    def judged(self, setup=SETUP):
        return judged(setup, self.blocks)[-1]

    def errors(self, result):
        """Each load's error and its interval, as shares of the load."""
        found = result["loads"]
        return {
            load: (abs(found[load]["mean"] - true) / abs(true), found[load]["u95"] / abs(true))
            for load, true in self.true.items()
        }


def waves(size, period, since=0.0, until=np.inf, dying=np.inf, phase=0.0):
    """A share for `Tow.plus`."""

    def share(time):
        age = np.maximum(time - since, 0)
        wave = size * np.exp(-age / dying) * np.cos(2 * np.pi * age / period + phase)
        return wave * ((time >= since) & (time < until))

    return share


def held(size, since, until=np.inf):
    """Likewise. A hand takes 0.3 s to come or go."""
    return lambda time: size * (np.clip((time - since) / 0.3, 0, 1) - np.clip((time - until) / 0.3, 0, 1))


def never_standing(before, after, seed=1, slip=0.0, period=8.0, drag=0.5):
    """A yoke that swings all the time, with these seconds of rest on record. Y has a zero of 5 N."""
    random = np.random.default_rng(seed)
    time = np.arange(30 - before, 90 + after, 0.02)
    angle, noise = 2 * np.pi * time / period + random.uniform(0, 7), random.normal(size=(4, len(time)))
    speed = np.interp(time, [30, 35, 85, 90], [0, 1.5, 1.5, 0])
    across = np.cos(angle)
    side = 40 * np.sin(angle) - 30 * speed * across - 40 * drag * across * np.abs(across)
    values = {
        "fx": -3 - 5 * speed**2 - 100 * np.gradient(speed, time) + 0.05 * noise[0],
        "fy": 5 + side + 0.1 * noise[1] + slip * (time > 87),
        "sway": 0.2 * np.sin(angle) + 1e-4 * noise[2],
        "speed": speed + 1e-3 * noise[3],
    }
    roles = {"fx": "force_x", "fy": "force_y", "sway": "sway", "speed": "carriage_speed"}
    channels = {name: type(SETUP.channels["fy"])(role=role) for name, role in roles.items()}
    setup = rig("arm", mechanism={"type": "scotch-yoke"})
    setup = setup.model_copy(update={"balance": None, "channels": channels})
    return judged(setup, [Block("daq", 50.0, time, values)])[-1]
