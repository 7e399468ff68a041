"""Sound runs of every test type on every rig, drawn by chance."""

import math
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any

import numpy as np

from daq.config.condition import Condition
from daq.config.setup import Setup
from simulators.hull import Hull
from simulators.rigs import rig
from simulators.run import Run
from simulators.tank import Roughness, Tank, Truth

Range = tuple[float, float]

STATIC = ("a1", "a2", "a3", "a4")
HARMONIC = ("b1", "b2", "b3", "b4")
CIRCULAR = ("c1", "c2", "c3", "c4")
STRAIGHT = (*STATIC, *HARMONIC)
EVERY_TEST = (*STRAIGHT, *CIRCULAR)
WITH_DRIFT = ("a3", "a4", "b4", "c2", "c4")
WITH_RUDDER = ("a2", "a4", "b3", "c3", "c4")


@dataclass(frozen=True)
class Habits:
    """How a rig is used, and how it rings."""

    speed: Range
    ramp: Range = (4, 9)
    ringing: Range = (0.05, 0.5)
    hertz: Range = (2.0, 6.0)
    ripple: Range = (0.0003, 0.002)  # a heavy, slow model needs a smoother carriage
    tests: tuple[str, ...] = STRAIGHT


HELD_OUT = "held_out"
HABITS = {
    "balance": Habits((1.0, 1.7)),
    "gauges": Habits((1.2, 1.9)),
    "computerised": Habits((0.5, 1.1)),
    "arm": Habits((1.0, 1.7), tests=CIRCULAR),
    "full": Habits((0.8, 1.25), ramp=(10, 20), ringing=(0.1, 0.5), hertz=(0.9, 1.8), ripple=(0.0002, 0.0008)),
    "shallow": Habits(
        (0.35, 0.62), ramp=(8, 16), ringing=(0.02, 0.1), hertz=(1.5, 3.0), ripple=(0.0001, 0.0006)
    ),
    "submerged": Habits((0.9, 1.55), ringing=(0.03, 0.3), hertz=(5.0, 10.0)),
    HELD_OUT: Habits((0.55, 1.15), ramp=(2.5, 6), ringing=(0.1, 0.6), hertz=(3.0, 8.0)),
}
CASES = [(name, kind) for kind in STRAIGHT for name in ("balance", "gauges", "computerised")]
CASES += [(name, kind) for name in ("arm", "full", "shallow", "submerged") for kind in HABITS[name].tests]

setup_of = cache(rig)


@dataclass(frozen=True)
class Case:
    """A run before it is played. `setup` is what the engineer states."""

    rig: str
    kind: str  # the test type, a1 to c4
    seed: int
    setup: Setup
    run: Run
    roughness: Roughness
    random: np.random.Generator  # for whatever else is drawn for it

    @property
    def hull(self) -> Hull:
        return Hull.of(self.setup)

    @property
    def passing(self) -> float:
        """Seconds in which the model travels its length."""
        return self.hull.length / self.run.speed

    @property
    def plan(self) -> tuple[Condition, ...]:
        keys = {each.name for each in fields(Condition)} & {*Run.model_fields} - {
            "heading",
            "spectrum",
            "wave_height",
        }
        plan = []
        for number, leg in enumerate(self.run.legs, 1):
            settings = leg.model_dump(include=keys)
            settings |= {key: settings[key] or None for key in ("sway_amplitude", "yaw_amplitude")}
            plan.append(Condition(f"{self.kind}-{number}", **settings))
        return tuple(plan)

    def tank(self) -> Tank:
        """It works no finer than its filters, its ringing and a propeller's four blades need."""
        cutoffs = [each.filter.cutoff for each in self.setup.channels.values() if each.filter]
        blades = 4 * self.run.propeller_rate if self.run.blade_rate else 0.0
        return Tank(self.setup, self.seed, self.roughness, fine_rate=max(13 * max(cutoffs), 60, 3 * blades))

    def truth(self) -> Truth:
        return self.tank().truth(self.run)[0]

    def with_run(self, **keys: Any) -> "Case":
        return replace(self, run=Run.model_validate(self.run.model_dump() | keys))

    def with_channel(self, name: str, **keys: Any) -> "Case":
        channels = self.setup.channels | {name: self.setup.channels[name].model_copy(update=keys)}
        return replace(self, setup=self.setup.model_copy(update={"channels": channels}))

    def between(self, low: float, high: float) -> float:
        return float(self.random.uniform(low, high))

    def sized(self, low: float, high: float) -> float:
        """Each doubling is as likely as the next."""
        return math.exp(self.between(math.log(low), math.log(high)))

    def sign(self) -> float:
        return float(self.random.choice((-1, 1)))

    def one_of(self, names: list[str]) -> str:
        return names[int(self.random.integers(len(names)))]


def sound_case(name: str, kind: str, seed: int) -> Case:
    random, setup, habits = np.random.default_rng(seed), setup_of(name), HABITS[name]
    speed = random.uniform(*habits.speed)
    keys = _settings(setup, kind, speed, random)
    if kind in HARMONIC:
        hold = keys["period"] * random.uniform(4.2, 6.5)
    else:
        hold = Hull.of(setup).length / speed * random.uniform(6, 20)
    rest, ramp = random.uniform(6, 22), random.uniform(*habits.ramp)
    keys["smooth_mechanism"] = True
    run = Run(speed=speed, hold=hold, rest=rest, ramp=ramp, linear_ramp=seed % 3 == 0, **keys)
    roughness = Roughness(
        ringing=random.uniform(*habits.ringing),
        ringing_hertz=random.uniform(*habits.hertz),
        slow_noise=random.uniform(0.002, 0.015),
        transient=random.uniform(-0.25, 0.25),
        later_transient=0.2,  # only the flow at the rudder changes
        ripple=random.uniform(*habits.ripple),
        amplifier=random.uniform(1e-5, 1e-4),
    )
    return Case(name, kind, seed, setup, run, roughness, random)


def self_propulsion(hull: Hull, speed: float) -> float:
    """The propeller's rate at which its thrust is the resistance."""
    resistance = hull.form.resistance * hull.reference(np.array([speed]))[0]
    return math.sqrt(float((resistance / hull.thrust(np.ones(1)))[0]))


def _settings(setup: Setup, kind: str, speed: float, random: np.random.Generator) -> dict[str, Any]:
    hull = Hull.of(setup)
    drift = random.choice((-1, 1)) * random.uniform(2, 16 if kind in STATIC else 10)
    rudder = random.uniform(5, 30) * random.choice((-1, 1))
    keys: dict[str, Any] = {"drift": float(drift)} if kind in WITH_DRIFT else {}
    if kind in WITH_RUDDER:
        propeller = random.uniform(0.45, 0.9) * self_propulsion(hull, speed)
        keys |= {"rudder": float(rudder), "propeller_rate": propeller}
    if kind in STATIC:
        return keys
    if kind in CIRCULAR:
        radius = float(random.choice((-1, 1))) * hull.length / random.uniform(0.15, 0.6)
        return keys | {"test": "circular", "radius": radius}
    omega = random.uniform(1.2, 1.9) * speed / hull.length
    keys["period"] = 2 * math.pi / omega
    if kind == "b1":
        return keys | {"test": "pure_sway", "sway_amplitude": random.uniform(0.04, 0.17) * speed / omega}
    yaw = math.radians(random.uniform(4, 14))
    # Each mechanism's own pure-yaw setting, to the third order in the angle.
    cubic = {"scotch-yoke": 1 / 3, "computerised": -1 / 9}.get(setup.mechanism.type or "", 1 / 4)
    return keys | {
        "test": "yaw_drift" if kind == "b4" else "pure_yaw",
        "sway_amplitude": (yaw + cubic * yaw**3) * speed / omega,
        "yaw_amplitude": math.degrees(yaw),
    }
