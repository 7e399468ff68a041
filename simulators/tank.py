"""The simulated tank: runs in, raw samples and the true answers out. A seed fixes everything."""

import math
import zlib
from dataclasses import dataclass

import numpy as np

from daq.blocks import Array, Block
from daq.config.channel import FORCE_ROLES, Channel
from daq.config.setup import Setup
from simulators import noise, sensors
from simulators.carriage import Path, travel
from simulators.dynamics import Loads, loads_on
from simulators.hull import Hull
from simulators.run import Leg, Run
from simulators.sea import Sea

AFLOAT = ("wave", "heave", "pitch", "roll", "acceleration")
FINE_RATE = 400.0  # Hz at which the physics is worked out, at the least


@dataclass(frozen=True)
class Roughness:
    """A sound rig's disturbances. Those of the loads are RMS fractions of the loads' size."""

    ringing: float = 0.2
    ringing_hertz: float = 3.5
    slow_noise: float = 0.008
    transient: float = 0.15  # at the moment the speed is reached
    ripple: float = 0.001  # of the carriage's speed


@dataclass(frozen=True)
class Truth:
    """Of one leg, from the same run without noise or fault. Keys are X, Y and N."""

    at_speed: tuple[float, float]
    loads: dict[str, float]  # mean, as the gauges feel it
    coefficients: dict[str, float]  # mean, or in a harmonic test at the greatest positive r or v


class Tank:
    def __init__(
        self, setup: Setup, seed: int = 0, roughness: Roughness | None = None, fitted: bool = False
    ) -> None:
        """A `fitted` hull has the setup's derivatives."""
        self._derivatives = setup.derivatives if fitted else {}
        self._setup, self._seed, self._rough = setup, seed, roughness or Roughness()
        self._hull = Hull.of(setup)
        self._rates = {name: table.rate or 100.0 for name, table in setup.devices.items()} or {"daq": 100.0}
        self._fine = max(self._rates.values()) * math.ceil(FINE_RATE / max(self._rates.values()))
        self._count, self._position = 0, 0.0
        self.time = 0.0

    def truth(self, run: Run) -> list[Truth]:
        """Of the run that `play` makes next."""
        sound = run.model_copy(update={"fault": None, "return_speed": 0.0})
        path = travel(self._setup, sound, FINE_RATE, self._random("path"), 0.0)
        loads = loads_on(self._hull, path, self._derivatives)
        return [
            self._truth(path, loads, leg, span) for leg, span in zip(run.legs, path.at_speed, strict=True)
        ]

    def play(self, run: Run) -> list[Block]:
        """The samples of a run, one block for each device. The clock then passes over the wait."""
        path = travel(self._setup, run, self._fine, self._random("path"), self._rough.ripple)
        loads = loads_on(self._hull, path, self._derivatives)
        sea = self.sea(run) if run.wave_period else None
        felt = loads.hydrodynamic - loads.inertial + (sea.loads(path) if sea else 0.0)
        sizes = self._sizes(path, felt)
        values = sensors.gauge_values(self._setup, felt + self._disturbance(run, path, sizes))
        path.readings["carriage_position"] += self._position
        scales = dict(zip(("force_x", "force_y", "moment_z"), sizes.max(axis=1).tolist(), strict=True))
        victim = max(values, key=lambda name: np.abs(values[name]).max(), default=None)
        blocks = []
        for device, rate in self._rates.items():
            ticks = np.arange(
                math.ceil(self.time * rate - 1e-6), math.ceil((self.time + path.time[-1]) * rate - 1e-6)
            )
            at, raw = ticks / rate - self.time, {}
            for name, channel in self._setup.channels.items():
                if (self._setup.device_of(name) or "daq") != device and self._setup.devices:
                    continue
                level = 20.0 if channel.role == "temperature" else 0.0
                value = values.get(name, path.readings.get(channel.role, np.full(len(path.time), level)))
                value = sea.reading(path, channel) if sea and channel.role in AFLOAT else value
                value = np.interp(at, path.time, sensors.filtered(channel, value, self._fine))
                value += sensors.noise_floor(channel, scales) * self._random(name).normal(size=len(at))
                value += self._zero(name, channel)
                raw[name] = sensors.converted(
                    channel, _spoiled(run, path, channel, at, value) if name == victim else value
                )
            middle = sum(path.at_speed[-1]) / 2
            kept = (at < middle) | (at >= middle + run.amount("gap"))
            blocks.append(
                Block(device, rate, (ticks / rate)[kept], {name: each[kept] for name, each in raw.items()})
            )
        # In a wait the carriage goes home unseen.
        self._position = 0.0 if run.wait else path.readings["carriage_position"][-1]
        self._count += 1
        self.time += float(path.time[-1]) + run.wait
        return [block for block in blocks if block.values]

    def sea(self, run: Run) -> Sea:
        """Of the run that `play` makes next."""
        return Sea.of(self._setup, self._hull, run, self._random("waves"))

    def _random(self, purpose: str) -> np.random.Generator:
        return np.random.default_rng([self._seed, self._count, zlib.crc32(purpose.encode())])

    def _zero(self, name: str, channel: Channel) -> float:
        """An amplifier's offset, the same all day."""
        size = 0.1 * abs(channel.gain) if channel.role in FORCE_ROLES else 0.0
        if channel.role == "carriage_speed":
            size = 0.003
        return size * float(np.random.default_rng([self._seed, zlib.crc32(name.encode())]).uniform(-1, 1))

    def _sizes(self, path: Path, felt: Array) -> Array:
        """Of X, Y and N through the legs. A load near zero still feels some of the others' disturbance."""
        lever, sizes = np.array([1, 1, self._hull.length]), []
        for start, end in path.at_speed:
            margin = min(0.1, (end - start) / 4)
            steady = felt[:, (path.time > start + margin) & (path.time < end - margin)]
            forces = np.percentile(np.abs(steady), 95, axis=1) / lever
            sizes += [np.maximum(forces, forces.max() / 4) * lever] * 2
        return np.array([np.interp(path.time, np.ravel(path.at_speed), row) for row in np.transpose(sizes)])

    def _disturbance(self, run: Run, path: Path, sizes: Array) -> Array:
        time, rough, random = path.time, self._rough, self._random("loads")
        moving = np.maximum(path.effort, np.where(np.abs(path.readings["carriage_speed"]) > 0.01, 0.3, 0))
        fading = np.where(time > path.stop, 0.2 * np.exp(-np.abs(time - path.stop) / 1.5), 0)
        shaken = np.maximum(moving, fading) + 0.02
        rows = []
        for hertz in rough.ringing_hertz * np.array([1.4, 1.0, 1.2]):
            slow = rough.slow_noise * (moving + 0.1) + run.amount("noise") * path.effort
            ringing = rough.ringing * shaken * noise.band(random, time, hertz, 0.08 * hertz)
            rows.append(ringing + slow * noise.band(random, time, 0.0, 0.3))
        shares = np.array(rows)
        for leg, (start, _) in zip(run.legs, path.at_speed, strict=True):
            # The wake takes about a third of a length to catch up with a change.
            lag = min(0.3 * self._hull.length / abs(leg.speed), 5.0) if leg.speed else 0.5
            since = time - start
            shares += rough.transient * np.exp(-np.where(since > 0, since / lag, since**2)) * path.effort
        start, end = path.at_speed[-1]
        shares += (
            run.amount("unsettled") * np.clip(2 * (time - start) / (end - start) - 1, -1, 1) * path.effort
        )
        shares += run.amount("zero_shift") * np.clip(time - end, 0, 1)
        return np.asarray(shares * sizes)

    def _truth(self, path: Path, loads: Loads, leg: Leg, span: tuple[float, float]) -> Truth:
        margin = min(0.1, leg.hold / 4)
        part = np.flatnonzero(
            (path.time >= span[1] - margin - (leg.period or margin)) & (path.time < span[1] - margin)
        )
        speed = np.hypot(*loads.velocity[:2, part])
        primes = loads.hydrodynamic[:, part] / self._hull.reference(np.maximum(speed, 1e-9))
        peak = int(np.argmax(loads.velocity[1 if leg.test == "pure_sway" else 2, part]))
        means = (loads.hydrodynamic - loads.inertial)[:, part].mean(axis=1)
        return Truth(
            (self.time + span[0], self.time + span[1]),
            dict(zip("XYN", means.tolist(), strict=True)),
            dict(zip("XYN", primes[:, peak].tolist(), strict=True)),
        )


def _spoiled(run: Run, path: Path, channel: Channel, at: Array, value: Array) -> Array:
    """The faults of the most loaded gauge."""
    start, end = path.at_speed[-1]
    middle = int(np.searchsorted(at, (start + end) / 2))
    steady = value[np.abs(at - at[middle]) < 0.4 * (end - start)]
    if run.fault == "dead":
        value[middle : np.searchsorted(at, at[middle] + run.amount("dead"))] = value[middle]
    elif run.fault == "spike":
        second = max(round(1 / (at[1] - at[0])), 3)
        quick = (steady - np.convolve(steady, np.ones(second) / second, "same"))[second:-second]
        value[middle] += run.amount("spike") * quick.std()
    elif run.fault == "clipping" and channel.limits:  # the amplifier's zero lies near its rail
        peak = steady[np.argmax(np.abs(steady - value[0]))]
        rail = channel.limits[1] if peak > value[0] else channel.limits[0]
        value += rail - peak + run.amount("clipping") * (peak - value[0])
    return value
