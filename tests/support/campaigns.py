"""Steady runs with the coefficients that a test wants, made from one simulated run without judging again."""

import math
from functools import cache

import numpy as np

from daq.results.figures import Ramps
from daq.results.result import RecordedResult
from daq.strict_json import convert
from simulators.rigs import rig
from tests.support.helpers import judged, simulate

GAUGES = {"X": "fx", "Y": "fy", "N": "mz"}


@cache
def _pattern():
    setup = rig("balance")
    [result] = judged(setup, simulate(setup, {"speed": 1.5, "drift": 10})[0])
    return convert(result | {"run": 1, "verdict": "accepted", "reason": None, "criteria": []}, RecordedResult)


def hull(drift, rudder=0.0):
    """Near DTMB 5512."""
    v, d = -math.sin(math.radians(drift)), math.radians(rudder)
    return {
        "X": -0.017 - 0.153 * v**2 - 0.02 * d**2,
        "Y": -0.296 * v - 1.95 * v**3 + 0.06 * d,
        "N": -0.167 * v - 0.436 * v**3 - 0.03 * d,
    }


def tow(drift=0.0, rudder=0.0, *, speed=1.5, propeller=0.0, off=0.0, of=hull, mass=None, zeros=None, **gains):
    """The model stands `off` its zero, and a keyword such as fy=1.1 is a gauge's gain."""
    run, inputs = _pattern(), _pattern().budget_inputs
    model = inputs.particulars
    primes = {load: each * gains.get(GAUGES[load], 1.0) for load, each in of(drift + off, rudder).items()}
    force = 0.5 * model.density * speed**2 * model.length * model.draft
    sizes, largest = {"X": force, "Y": force, "N": force * model.length}, max(map(abs, primes.values()))
    scales = {load: max(abs(each), largest / 4) for load, each in primes.items()}
    settings = {"speed": speed, "drift": drift, "rudder": rudder, "propeller_rate": propeller}
    return run.replace(
        **settings,
        ramps=Ramps(felt_mass=mass * gains.get("fx", 1.0), felt_mass_u95=0.005 * mass, lag=None, lag_u95=None)
        if mass
        else None,
        channels={
            name: each.replace(zero=(zeros or {}).get(name, 0.0)) for name, each in run.channels.items()
        },
        coefficients={
            load: run.coefficients[load].replace(mean=each, u95=0.005 * scales[load])
            for load, each in primes.items()
        },
        loads={
            load: run.loads[load].replace(mean=each * sizes[load], scale=scales[load] * sizes[load])
            for load, each in primes.items()
        },
        budget_inputs=inputs.replace(
            motion=inputs.motion.replace(**settings),
            gauges={name: [primes[load] * sizes[load], 0.0] for load, name in GAUGES.items()},
            weights={load: {name: 1.0} for load, name in GAUGES.items()},
        ),
    )


def campaign_of(tows, scatter=0.004, seed=0):
    """Each of `tows` is a drift angle or the keywords of `tow`. Every gauge scatters from run to run."""
    random, results = np.random.default_rng(seed), []
    for number, each in enumerate(tows, 1):
        keys = each if isinstance(each, dict) else {"drift": each}
        gains = {name: keys.get(name, 1.0) * random.normal(1, scatter) for name in GAUGES.values()}
        results.append(tow(**keys | gains).replace(run=number))
    return results
