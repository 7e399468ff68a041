"""The slopes of X′, Y′ and N′ against the motions, from a polynomial through the runs (UA table A11)."""

from collections.abc import Mapping

import numpy as np

from daq.blocks import Array
from daq.loads import LOADS
from daq.mechanics import reduction
from daq.signals.regression import independent
from daq.uncertainty.cycle import Cycle

Term = tuple[str, ...]  # the motions that it multiplies
USUAL = {"v": 0.1, "r": 0.2, "vdot": 0.2, "rdot": 0.3, "d": 10.0}  # sizes in a test; d is the rudder angle
LEVELS = 3  # of a motion, before its slope is known; of the rudder angle, one fewer
APART = 0.15  # of its usual size

_LINEAR: tuple[Term, ...] = ((), *((name,) for name in USUAL))
_ODD: tuple[Term, ...] = (("v", "v", "v"), ("r", "r", "r"), ("v", "r", "r"), ("v", "v", "r"))
_ODD += (("d", "d", "d"), ("v", "v", "d"), ("v", "d", "d"))
_EVEN: tuple[Term, ...] = (("v", "v"), ("r", "r"), ("v", "r"), ("d", "d"), ("v", "d"))
# X is even in the rudder angle, so with two angles it is a parabola.
_TERMS = {name: _LINEAR + _ODD if load.lateral else _LINEAR[:-1] + _EVEN for name, load in LOADS.items()}

Points = tuple[dict[str, Array], dict[str, Array]]  # a run's primes, and its coefficients


def points_of(cycle: Cycle) -> Points:
    return cycle.primes({}), reduction.coefficients(
        cycle.measured({}), cycle.motion({}), cycle.particulars({})
    )


def _product(term: Term, primes: Mapping[str, Array]) -> Array:
    """Of the motions, each in its usual size."""
    total = np.ones(len(primes["v"]))
    for name in term:
        total = total * primes[name] / USUAL[name]
    return total


class Slopes:
    """Every run counts alike. A term that the runs do not vary is left out."""

    def __init__(self, runs: list[Points]) -> None:
        self._fits: dict[str, dict[Term, float]] = {}
        self._known: dict[str, set[str]] = {}
        for load, terms in _TERMS.items():
            if not (own := [(primes, found[load]) for primes, found in runs if load in found]):
                continue
            primes = {name: np.concatenate([each[name] for each, _ in own]) for name in USUAL}
            known = {name for name in USUAL if _is_varied(name, primes[name])}
            tried = [term for term in terms if known.issuperset(term)]
            design = np.column_stack([_product(term, primes) for term in tried])
            kept = independent(design, APART / 2)
            weight = np.concatenate([np.full(len(values), len(values) ** -0.5) for _, values in own])
            values = weight * np.concatenate([values for _, values in own])
            solved = np.linalg.lstsq(design[:, kept] * weight[:, None], values)[0]
            self._fits[load] = {tried[at]: float(each) for at, each in zip(kept, solved, strict=True)}
            shown = {name for name in known if self._fits[load].keys() & {(name,), (name, name)}}
            # Where the rudder only ever moved with another motion, that one's slope holds both.
            self._known[load] = set() if "d" in known - shown and LOADS[load].lateral else shown

    def knows(self, load: str, motion: str) -> bool:
        return motion in self._known.get(load, ())

    def at(self, load: str, motion: str, primes: Mapping[str, Array]) -> Array:
        slope = np.zeros(len(primes["v"]))
        for term, factor in self._fits[load].items():
            if motion in term:
                rest = term[: term.index(motion)] + term[term.index(motion) + 1 :]
                slope += factor * term.count(motion) * _product(rest, primes) / USUAL[motion]
        return slope


def _is_varied(motion: str, values: Array) -> bool:
    needed = LEVELS - 1 if motion == "d" else LEVELS
    ordered, count, at = np.sort(values / USUAL[motion]), 0, 0
    while at < len(ordered) and count < needed:
        at, count = int(ordered.searchsorted(ordered[at] + APART)), count + 1
    return count == needed
