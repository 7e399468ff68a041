"""Seeded campaigns: a plan, an order and a day's scatter drawn by chance, with one fault or none."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from benchmarks.cases import HABITS, Case, self_propulsion, sound_case
from daq.config.channel import FORCE_ROLES
from daq.engine.engine import Context
from daq.engine.offline import Stream, judge
from daq.measure.measurement import Intent
from daq.results.result import RecordedResult
from simulators.run import Run

Keys = dict[str, Any]
MOST_SCATTER = 0.012  # of each gauge's gain from run to run
MOST_JITTER = 0.06  # °, of the model's true angle
DRIFTS = (
    (-10, 0, 10),
    (-12, -8, -4, 0, 4, 8, 12),
    (-2, 0, 2, 4, 6, 9, 12, 16, 20),
    (-20, -15, -10, -5, 0, 5, 10, 15, 20),
    (-6, -3, 0, 3, 6, 6, 6),
)


@dataclass(frozen=True)
class Day:
    case: Case  # gives the rig, and how rough it is
    runs: list[Keys]
    scatter: float
    jitter: float

    @property
    def gauges(self) -> list[str]:
        return self.case.setup.named(*FORCE_ROLES)

    def judged(
        self, at: int, gains: dict[str, float] | None = None, off: float = 0.0
    ) -> list[RecordedResult]:
        """The run with this index, with factors on its gauges, and the model `off` its zero in degrees."""
        random = np.random.default_rng([self.case.seed, at])
        fault = {"fault": "misaligned", "size": off + self.jitter * random.normal()}
        run = Run.model_validate({"ramp": self.case.run.ramp} | self.runs[at] | fault)
        case = replace(self.case, run=run, seed=1000 * self.case.seed + at)
        factors = {name: 1 + self.scatter * random.normal() for name in self.gauges}
        factors |= {name: factors[name] * each for name, each in (gains or {}).items()}
        blocks = [
            replace(each, values={name: raw * factors.get(name, 1.0) for name, raw in each.values.items()})
            for each in case.tank().play(run)
        ]
        results = judge(Stream("trial", Context(case.setup, Intent(case.plan)), blocks))
        return [RecordedResult(**each.fields(), run=at + 1) for each in results]


def day(rig: str, seed: int) -> Day:
    case = sound_case(rig, "a1", seed)
    random, speed = case.random, case.run.speed
    steady: Keys = {"speed": speed, "hold": 8 * case.passing}
    runs: list[Keys] = [steady | {"drift": each} for each in DRIFTS[int(random.integers(len(DRIFTS)))]]
    if "c1" in HABITS[rig].tests:
        steady |= {"test": "circular", "radius": case.hull.length / 0.3}
        runs = [steady | each for each in runs]
        turns = [side * each for each in (0.2, 0.4, 0.6) for side in (-1, 1)]
        runs += [steady | {"radius": case.hull.length / each} for each in turns]
    elif random.random() < 0.5:
        runs += [_harmonic(case, "pure_sway", each) for each in (0.05, 0.1, 0.15, 0.1)]
    elif random.random() < 0.7:
        runs += [_harmonic(case, "pure_yaw", each) for each in (0.08, 0.14, 0.2, 0.14)]
    if random.random() < 0.4:
        driven = {"propeller_rate": 0.7 * self_propulsion(case.hull, speed), "asymmetry": 0.08}
        runs += [steady | driven | {"rudder": each} for each in (-30, -15, 0, 15, 30)]
    if random.random() < 0.4:
        runs += [
            steady | {"speed": 0.75 * speed, "hold": 11 * case.passing, "drift": each} for each in (-8, 8)
        ]
    if random.random() < 0.5:
        runs = [runs[at] for at in random.permutation(len(runs))]
    return Day(case, runs, case.between(0, MOST_SCATTER), case.between(0, MOST_JITTER))


def _harmonic(case: Case, test: str, size: float) -> Keys:
    """`size` is v′, or the yaw amplitude in radians."""
    omega = 1.5 / case.passing
    period, speed = 2 * math.pi / omega, case.run.speed
    keys = {"test": test, "speed": speed, "period": period, "hold": 4.6 * period}
    yaw = math.degrees(size) if test == "pure_yaw" else 0.0
    return keys | {"sway_amplitude": size * speed / omega, "yaw_amplitude": yaw}
