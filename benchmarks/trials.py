"""One seeded trial: a run with a fault or a nuisance, its samples and its true answers."""

import tempfile
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.cases import Case, sound_case
from benchmarks.faults import FAULTS
from benchmarks.files import write_run
from benchmarks.nuisances import NUISANCES
from benchmarks.scenario import Scenario
from daq import api
from daq.blocks import Array, Block
from daq.engine.engine import Context
from daq.engine.offline import Stream, judge
from daq.measure.measurement import Intent
from daq.results.result import Result
from simulators.tank import Truth

SCENARIOS = NUISANCES | FAULTS


@dataclass(frozen=True)
class Trial:
    scenario: Scenario
    case: Case
    truths: list[Truth]  # one for each condition of the run
    blocks: list[Block]  # one for each device

    def results(self) -> list[Result]:
        setup, plan = self.case.setup, self.case.plan
        if not self.scenario.as_file:
            return judge(Stream("trial", Context(setup, Intent(plan)), self.blocks))
        with tempfile.TemporaryDirectory() as folder:
            return api.check(write_run(Path(folder) / "trial.csv", self.blocks[0]), setup, plan)

    def signals(self) -> dict[str, tuple[Array, Array]]:
        """Each channel's times and values, by the stated gains."""
        channels = self.case.setup.channels
        return {
            name: (block.time, channels[name].gain * raw + channels[name].offset)
            for block in self.blocks
            for name, raw in block.values.items()
        }


def trial(name: str, seed: int, held_out: bool = False) -> Trial:
    """Consecutive seeds take the rigs in turn. All else is drawn from the name and the seed."""
    scenario = SCENARIOS[name]
    cases, salt = scenario.cases(held_out), zlib.crc32(name.encode())
    rig = list(cases)[(seed + salt) % len(cases)]
    random = np.random.default_rng([seed, salt])
    kind = cases[rig][int(random.integers(len(cases[rig])))]
    case = scenario.draw(sound_case(rig, kind, int(random.integers(2**31))))
    tank = case.tank()
    return Trial(scenario, case, tank.truth(case.run), tank.play(case.run))
