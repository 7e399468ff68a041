"""Seeded random runs of every test type on every rig, judged by the engine."""

import math
from dataclasses import dataclass

import numpy as np

from daq.config.condition import Condition
from daq.config.setup import Setup
from daq.engine.engine import Context
from daq.engine.offline import Stream, judge
from daq.measure.measurement import Intent
from daq.strict_json import Json
from simulators.rigs import rig
from simulators.run import Fault, Run
from simulators.tank import Roughness, Tank, Truth

SPEEDS = {"balance": (1.0, 1.7), "gauges": (1.2, 1.9), "computerised": (0.5, 1.1), "arm": (1.0, 1.7)}
STRAIGHT = ("a1", "a2", "a3", "a4", "b1", "b2", "b3", "b4")
CIRCULAR = ("c1", "c2", "c3", "c4")
CASES = [(name, kind) for kind in STRAIGHT for name in ("balance", "gauges", "computerised")]
CASES += [("arm", kind) for kind in CIRCULAR]

# The criterion that should name each fault, and the test types in which it can occur.
NAMED_BY: dict[Fault | str, tuple[str, str]] = {
    "clipping": ("signal.clipping", "abc"),
    "dead": ("signal.dead", "abc"),
    "gap": ("signal.gap", "abc"),
    "spike": ("signal.spike", "abc"),
    "speed_error": ("speed.mean", "abc"),
    "speed_ripple": ("speed.fluctuation", "abc"),
    "amplitude_error": ("motion.plan", "b"),
    "drift_error": ("motion.plan", "abc"),
    "rudder_error": ("motion.plan", "abc"),
    "propeller_error": ("motion.plan", "a2 a4 b3 c3 c4"),
    "yaw_phase": ("motion.purity", "b2 b3 b4"),
    "rough_motion": ("motion.purity", "b"),
    "unsettled": ("settling", "abc"),
    "noise": ("noise", "abc"),
    "zero_shift": ("zero.drift", "abc"),
    "short": ("steady.", "abc"),
}


def cases_for(fault: str) -> list[tuple[str, str]]:
    kinds = NAMED_BY[fault][1]
    return [case for case in CASES if (case[1] in kinds.split() if " " in kinds else case[1][0] in kinds)]


@dataclass(frozen=True)
class Trial:
    setup: Setup
    run: Run
    planned: Condition
    truth: Truth
    stream: Stream

    def results(self) -> list[Json]:
        return [each.to_json() for each in judge(self.stream)]


def trial(name: str, kind: str, seed: int, fault: str | None = None, size: float | None = None) -> Trial:
    random, setup = np.random.default_rng(seed), rig(name)
    planned = _condition(setup, kind, random.uniform(*SPEEDS[name]), random)
    assert planned.speed and setup.model.length
    passing = setup.model.length.value / planned.speed
    hold = planned.period * random.uniform(4.2, 6.5) if planned.period else passing * random.uniform(6, 20)
    if fault == "short":
        hold = (
            planned.period * random.uniform(0.7, 2.6) if planned.period else passing * random.uniform(0.5, 4)
        )
    keys = (
        "test",
        "speed",
        "drift",
        "period",
        "sway_amplitude",
        "yaw_amplitude",
        "rudder",
        "propeller_rate",
        "radius",
    )
    run = Run.model_validate(
        {key: getattr(planned, key) for key in keys if getattr(planned, key) is not None}
        | {
            "hold": hold,
            "rest": random.uniform(6, 22),
            "ramp": random.uniform(4, 9),
            "linear_ramp": seed % 3 == 0,
        }
        | {"fault": None if fault == "short" else fault, "size": size}
    )
    rough = Roughness(
        ringing=random.uniform(0.05, 0.5),
        ringing_hertz=random.uniform(2.0, 6.0),
        slow_noise=random.uniform(0.002, 0.015),
        transient=random.uniform(-0.25, 0.25),
        ripple=random.uniform(0.0003, 0.002),
    )
    tank = Tank(setup, seed, rough)
    [truth] = tank.truth(run)
    return Trial(
        setup, run, planned, truth, Stream("trial", Context(setup, Intent((planned,))), tank.play(run))
    )


def _condition(setup: Setup, kind: str, speed: float, random: np.random.Generator) -> Condition:
    assert setup.model.length
    length, side = setup.model.length.value, float(random.choice((-1, 1)))
    drift = side * random.uniform(2, 16 if kind[0] == "a" else 10) * (kind in ("a3", "a4", "b4", "c2", "c4"))
    rudder = random.uniform(5, 30) * float(random.choice((-1, 1))) * (kind in ("a2", "a4", "b3", "c3", "c4"))
    propeller = random.uniform(4, 8) * speed if rudder else 0.0
    if kind[0] == "a":
        return Condition(kind, "static", speed, drift, rudder=rudder, propeller_rate=propeller)
    if kind[0] == "c":
        radius = float(random.choice((-1, 1))) * length / random.uniform(0.15, 0.6)
        return Condition(
            kind, "circular", speed, drift, rudder=rudder, propeller_rate=propeller, radius=radius
        )
    omega = random.uniform(1.2, 1.9) * speed / length
    if kind == "b1":
        sway = random.uniform(0.04, 0.17) * speed / omega
        return Condition(kind, "pure_sway", speed, 0.0, 2 * math.pi / omega, sway, None, rudder, propeller)
    yaw = math.radians(random.uniform(4, 14))
    # Each mechanism's own pure-yaw setting, to the third order in the angle.
    cubic = {"scotch-yoke": 1 / 3, "computerised": -1 / 9}.get(setup.mechanism.type or "", 1 / 4)
    sway = (yaw + cubic * yaw**3) * speed / omega
    test = "yaw_drift" if drift else "pure_yaw"
    return Condition(
        kind, test, speed, drift, 2 * math.pi / omega, sway, math.degrees(yaw), rudder, propeller
    )
