"""What a trial may hold, and what the right answer to it is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from benchmarks.cases import EVERY_TEST, HABITS, HELD_OUT, Case, setup_of
from daq.config.setup import Setup
from daq.results.findings import Remedy

Draw = Callable[[Case], Case]

# good: to be accepted. marginal: a good run whose record may be too poor; it may be flagged.
# spoilt: not to be accepted. setup: to be flagged, and not rejected.
# recoverable: it may be accepted if its numbers are right. unseen: it leaves no trace in the run.
Group = Literal["good", "marginal", "spoilt", "setup", "recoverable", "unseen"]
FAULTY: tuple[Group, ...] = ("spoilt", "setup", "recoverable")
NO_RUN = "no run"  # stands for the reason where no run is found


@dataclass(frozen=True)
class Scenario:
    group: Group
    draw: Draw
    reasons: tuple[str, ...] = ()  # what a right main reason may start with
    remedy: Remedy | None = None  # None where either will do
    tests: tuple[str, ...] = EVERY_TEST
    needs: Callable[[Setup], bool] = lambda _: True
    as_file: bool = False  # it can only come in a file, and is judged from one

    def cases(self, held_out: bool) -> dict[str, list[str]]:
        """The test types in which it is tried, by rig."""
        rigs = [name for name in HABITS if (held_out or name != HELD_OUT) and self.needs(setup_of(name))]
        tests = {name: [kind for kind in HABITS[name].tests if kind in self.tests] for name in rigs}
        return {name: kinds for name, kinds in tests.items() if kinds}
