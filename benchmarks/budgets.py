"""Do the total intervals cover the truth? `python -m benchmarks.budgets [CAMPAIGNS]`; all is simulated.

Each campaign draws its own systematic errors. The tank is given the true rig, and the engine the stated one.
"""

import sys
from collections import defaultdict
from multiprocessing import get_context
from typing import Any

import numpy as np

from daq.config.setup import Setup, parse_setup
from daq.engine.engine import Context
from daq.engine.offline import Stream, judge
from daq.uncertainty.campaign import completed
from simulators.rigs import RIGS
from simulators.run import Run
from simulators.tank import Roughness, Tank

SEED = 200_000
MODEL = {"length": 0.002, "draft": 0.001, "mass": 0.3, "yaw_inertia": 1.8, "x_g": 0.005, "y_g": 0.002}
GAINS = {"force_x": 0.005, "force_y": 0.005, "moment_z": 0.005, "carriage_speed": 0.006}
TEMPERATURE, DRIFT, SWAY, YAW = 0.5, 0.2, 0.002, 0.2
_YAWING = {"period": 8.0, "sway_amplitude": 0.336, "yaw_amplitude": 10.0, "hold": 35}
RUNS: tuple[dict[str, Any], ...] = (
    *({"drift": each, "hold": 20} for each in (-10.0, -4.0, 6.0)),
    {"test": "pure_sway", "period": 8.0, "sway_amplitude": 0.3, "hold": 35},
    {"test": "pure_yaw", **_YAWING},
    {"test": "yaw_drift", "drift": 8.0, **_YAWING},
)


def _rigs(name: str, error: Any) -> tuple[Setup, Setup, dict[str, float]]:
    """The stated rig, the true one, and each channel's true gain over its stated one."""
    stated, true, factors = RIGS[name](), RIGS[name](), {}
    for table, limits in (("model", MODEL), ("tank", {"temperature": TEMPERATURE})):
        for key, limit in limits.items():
            value = stated[table].get(key, 0.0)
            stated[table][key], true[table][key] = {"value": value, "u95": limit}, value + error(limit)
    stated["uncertainty"] = {"drift": DRIFT, "sway_amplitude": SWAY, "yaw_amplitude": YAW}
    shares = GAINS | {"sway": SWAY / 0.32, "yaw": 0.0}
    for key, channel in true["channels"].items():
        factors[key] = 1 + error(shares.get(channel["role"], 0.0))
        channel["gain"] *= factors[key]
        if channel["role"] in GAINS:
            stated["channels"][key]["u95"] = {"proportional": GAINS[channel["role"]]}
    return parse_setup(stated, "the stated rig"), parse_setup(true, "the true rig"), factors


def campaign(seed: int) -> list[tuple[str, bool, bool]]:
    """For each coefficient: its test, and whether the total and the type A interval hold the truth."""
    random = np.random.default_rng(seed)

    def error(limit: float) -> float:
        return float(random.normal(0, limit / 1.96))

    stated, true, factors = _rigs(("balance", "gauges")[seed % 2], error)
    turned, swing = error(DRIFT), 1 + error(YAW) / _YAWING["yaw_amplitude"]
    results, truths = [], []
    for number, given in enumerate(RUNS):
        planned = Run(speed=1.5, rest=8, **given)
        # The operator sets the rig by its own readings, so the true motion is off by their errors.
        drift, yaw = planned.drift + turned, true.channels["yaw"]
        sensor = yaw.model_copy(update={"gain": yaw.gain * swing, "offset": drift - swing * planned.drift})
        made = {
            "speed": planned.speed * factors["speed"],
            "drift": drift,
            "sway_amplitude": planned.sway_amplitude * factors["sway"],
            "yaw_amplitude": planned.yaw_amplitude * swing,
        }
        rig = true.model_copy(update={"channels": true.channels | {"yaw": sensor}})
        tank = Tank(rig, 10 * seed + number, Roughness(slow_noise=0.004))
        truths += tank.truth(planned)
        results += judge(Stream("trial", Context(stated), tank.play(planned.model_copy(update=made))))
    covered = []
    for result, truth in zip(completed(results), truths, strict=True):
        for load, found in result.known_coefficients().items():
            off = abs(found.value - truth.coefficients[load])
            covered.append((result.test, off <= (found.u95_total or 0.0), off <= (found.type_a or 0.0)))
    return covered


def main(count: int) -> None:
    hits = defaultdict(list)
    with get_context("spawn").Pool() as pool:
        for test, *covered in (
            each for found in pool.map(campaign, range(SEED, SEED + count)) for each in found
        ):
            hits[test].append(covered)
            hits["all"].append(covered)
    for test, found in sorted(hits.items()):
        total, alone = np.mean(found, axis=0)
        print(
            f"{test}: of {len(found)} coefficients the total covers {total:.1%}, and type A alone {alone:.1%}"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
