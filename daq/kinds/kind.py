"""What a kind of test must tell the rest of the product."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from daq.config.condition import Condition
from daq.config.setup import Setup
from daq.measure.measurement import Measurement
from daq.measure.stretches import Stretch
from daq.results.figures import MeasuredLoad
from daq.results.result import Result, RunFigures
from daq.results.waves import WavesInBrief

R = TypeVar("R", bound=Result)


@dataclass(frozen=True)
class PlanRow:
    """The cells of a plan's row that are filled in, with the numbers in SI."""

    numbers: Mapping[str, float]
    words: Mapping[str, str]


class Kind(ABC):
    """The defaults are those of a captive test in calm water."""

    tests: tuple[str, ...]  # its names in plans and results
    steady = False  # its loads are constant, so its window is trimmed and counted in model lengths
    settles = True  # its loads come to a steady state
    reduced = True  # it gives X′, Y′ and N′
    at_standstill = False  # it needs no speed
    driven = True  # it needs the carriage or the mechanism; if not, its loads come and go around the window
    adds_up = False  # the encounters of a condition's runs count together
    orders: tuple[int, ...] = (1, 3)  # the harmonics that its results rest on

    # In a plan

    @abstractmethod
    def planned(self, common: Condition, row: PlanRow, setup: Setup) -> Condition:
        """The row's condition. `common` has the settings that every test has. Raises ValueError."""

    def frequency(self, setup: Setup, condition: Condition, run: Measurement | None) -> float | None:
        """The ω of its loads, where they oscillate."""
        return condition.omega

    # From the samples

    @abstractmethod
    def recognises(self, stretch: Stretch) -> bool: ...

    @abstractmethod
    def measure(self, stretch: Stretch) -> Measurement:
        """Its window, and the figures over it."""

    @abstractmethod
    def notes(self, run: Measurement, provisional: bool) -> list[str]: ...

    def is_certain(self, run: Measurement, swinging: bool) -> bool:
        """Whether a run under way is long enough to be surely of this kind."""
        return run.window is not None

    # In a campaign

    def completed(self, result: R, campaign: Sequence[Result]) -> R:
        """With what only the other runs can give."""
        return result

    def encounters(self, result: Result) -> int | None:
        """What the run adds to its condition's count, if it counts."""
        return None

    def is_short(self, result: Result) -> bool:
        """Whether its condition wants more runs, although this one is neither spoilt nor enough."""
        return False

    # In words, tables and plots

    def progress(self, run: RunFigures) -> str:
        """How much of it a run has."""
        if run.cycles is not None:
            return "1 steady cycle" if run.cycles == 1 else f"{run.cycles} steady cycles"
        return "" if run.lengths is None else f"{run.lengths:.1f} steady lengths"

    def summary(self, run: RunFigures) -> str:
        return self.progress(run)

    def details(self, result: Result) -> list[str]:
        """A line for each figure that is its own."""
        return []

    def columns(self, result: Result) -> dict[str, float | None]:
        """The same as cells of the results table."""
        return {}

    def brief(self, result: Result) -> WavesInBrief | None:
        """What a list of runs keeps of them."""
        return None

    def phase_origin(self, load: MeasuredLoad) -> float:
        """The phase, in degrees, from which repeats are laid over each other."""
        return 0.0


def agreed(name: str, stated: float | None, source: str, derived: float) -> float:
    """A setting that a plan's row may give in two ways."""
    if stated is not None and not math.isclose(stated, derived, rel_tol=0.01, abs_tol=1e-6):
        raise ValueError(f"{name} is {stated:g}, but {source} makes it {derived:.4g}. Give one of them.")
    return derived if stated is None else stated


def steady_drift(common: Condition, row: PlanRow) -> float | None:
    """The drift angle of a test in which it is held, from its own column or from v′."""
    if "v_prime" not in row.numbers:
        return common.drift
    if abs(row.numbers["v_prime"]) > 1:
        raise ValueError("v_prime should be between −1 and 1")
    return agreed("drift", common.drift, "v_prime", -math.degrees(math.asin(row.numbers["v_prime"])))
