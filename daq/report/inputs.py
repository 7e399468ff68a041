"""All that a report is written from."""

from dataclasses import dataclass
from pathlib import Path

from daq.config.condition import Plan
from daq.config.setup import Setup, load_setup
from daq.errors import InputError
from daq.results.findings import CampaignFinding
from daq.results.log import Amendment
from daq.results.result import StandingResult
from daq.storage.campaign import Campaign, numbered
from daq.storage.recording import read_head
from daq.storage.standing import StandingRuns

_NOT_OF_THE_RIG = {"documentation", "file", "storage", "devices", "derivatives", "free_running"}
_OTHER_RIG = (
    "The given setup differs from those of the runs. The figures here are those that were recorded; "
    "`pmm budget --setup` works them out again."
)


@dataclass(frozen=True)
class Rig:
    setup: Setup
    runs: list[int]  # that were made with it


@dataclass(frozen=True)
class ReportInputs:
    name: str
    rigs: list[Rig]
    results: list[StandingResult]
    findings: list[CampaignFinding]
    history: list[Amendment]
    setup: Setup  # the latest, for its words
    plan: Plan
    pictures: Path | None  # the folder that the documentation's pictures are named from
    scale: float | None
    target: float
    problems: list[str]
    remarks: list[str]

    @classmethod
    def of(cls, folder: Path, later: Path | None, target: float) -> "ReportInputs":
        """The setup that is given `later` adds words and the scale. The figures stay those of the runs."""
        given = load_setup(later) if later else None
        standing = StandingRuns.of(folder)
        problems = standing.problems + [
            f"{path} has no result, and is left out." for path in standing.unjudged
        ]
        rigs: dict[str, Rig] = {}
        for path in numbered(Campaign(folder).runs, ".tdms"):
            try:
                setup = (context := read_head(path).context).setup
            except InputError as error:
                problems.append(str(error))
                continue
            key = setup.model_dump_json(exclude=_NOT_OF_THE_RIG)
            earlier = rigs[key].runs if key in rigs else []
            rigs[key] = Rig(setup, [*earlier, int(path.stem)])
        if not (rigs and standing.results):
            raise InputError("\n".join([*problems, f"{folder}: the campaign has no judged run to report."]))
        words = given or max(rigs.values(), key=lambda each: each.runs[-1]).setup
        differs = given is not None and given.model_dump_json(exclude=_NOT_OF_THE_RIG) not in rigs
        return cls(
            folder.resolve().name,
            list(rigs.values()),
            standing.results,
            standing.findings,
            standing.history,
            words,
            context.intent.plan,
            later.parent if later else None,
            words.model.scale or setup.model.scale,
            target,
            problems,
            [_OTHER_RIG] if differs else [],
        )

    @property
    def kept(self) -> list[StandingResult]:
        return [each for each in self.results if each.counts]

    def label(self, result: StandingResult) -> str:
        """Its run's number, with its part where the run has several."""
        several = any(e.run == result.run and e.part > 1 for e in self.results)
        return f"{result.run}.{result.part}" if several else str(result.run)
