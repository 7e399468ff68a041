"""A campaign's runs as they stand: the stored results, with the log and the runs' comparison laid over them.

The daemon, the commands, the report, the dashboard and the API all read them from here.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from daq.comparison.assessment import assess, laid_over
from daq.results.findings import CampaignFinding, Finding
from daq.results.log import (
    Amendment,
    FullRejudgeEntry,
    NoteEntry,
    OverrideEntry,
    RejudgeEntry,
    StoredAmendment,
)
from daq.results.result import Override, RecordedResult, Rejudged, Remark, Result, StandingResult
from daq.storage.campaign import Campaign

R = TypeVar("R", bound=Result)


@dataclass(frozen=True)
class _Compared:
    revision: int = 0  # of the runs that it was made from
    outliers: dict[tuple[int, int], Finding] = field(default_factory=dict)  # by run and part
    findings: list[CampaignFinding] = field(default_factory=list)


class StandingRuns:
    def __init__(self) -> None:
        # The daemon cannot wait for a comparison: it reads the last one, and calls `compare` in a thread.
        self.compares_on_reading = True
        self._revision = 0
        self._compared = _Compared()
        self._runs: dict[int, list[StandingResult]] = {}
        self._completed: list[StandingResult] | None = None
        self.history: list[Amendment] = []
        self.problems: list[str] = []  # what kept any result or entry from being read
        self.unjudged: list[Path] = []  # the recordings that had no result when the folder was read

    @classmethod
    def of(cls, folder: Path) -> "StandingRuns":
        campaign, runs = Campaign(folder), cls()
        results, damaged_results = campaign.results()
        amendments, damaged_entries = campaign.amendments()
        runs.add(results)
        for entry in amendments:
            runs.amend(entry)
        runs.problems, runs.unjudged = damaged_results + damaged_entries, campaign.unjudged()
        return runs

    @property
    def results(self) -> list[StandingResult]:
        """In order, each with what the other runs add to its budgets and its added resistance."""
        if self._completed is None:
            self._completed = self.completed(self.uncompleted)
        return self._completed

    @property
    def uncompleted(self) -> list[StandingResult]:
        """The same verdicts and measured figures, without the time that completing takes."""
        return self._with_outliers(self.as_judged)

    @property
    def as_judged(self) -> list[StandingResult]:
        """With the log laid over them, but not what the runs say of each other."""
        return [each for parts in list(self._runs.values()) for each in parts]

    @property
    def findings(self) -> list[CampaignFinding]:
        return self._comparison().findings

    def compare(self) -> bool:
        """Hold the runs against each other, in any one thread. True if that changes what is found."""
        old, revision = self._compared, self._revision
        if old.revision == revision:
            return False
        results = self.as_judged
        found = assess(results)
        outliers = {(results[at].run, results[at].part): each for at, each in found.outliers.items()}
        self._compared, self._completed = _Compared(revision, outliers, found.findings), None
        return (outliers, found.findings) != (old.outliers, old.findings)

    def outlier(self, run: int, part: int) -> Finding | None:
        return self._comparison().outliers.get((run, part))

    def _comparison(self) -> _Compared:
        if self.compares_on_reading:
            self.compare()
        return self._compared

    def _with_outliers(self, results: list[StandingResult]) -> list[StandingResult]:
        outliers = self._comparison().outliers
        return [laid_over(each, outliers.get((each.run, each.part))) for each in results]

    def parts(self, run: int) -> list[StandingResult]:
        """One run's conditions, uncompleted."""
        return self._with_outliers(self._runs.get(run, []))

    def completed(self, results: list[R]) -> list[R]:
        """With what the campaign's runs add to them."""
        from daq.uncertainty.campaign import completed  # it brings numpy and the reduction with it

        return completed(results, self.uncompleted)

    def add(self, results: Iterable[RecordedResult]) -> None:
        notes = [entry for entry in self.history if isinstance(entry, NoteEntry)]
        for result in results:
            parts = self._runs.setdefault(result.run, [])
            parts.append(
                StandingResult(
                    **result.fields(),
                    part=len(parts) + 1,
                    automatic_verdict=result.verdict,
                    remarks=[_remark(note) for note in notes if note.run == result.run],
                    override=None,
                    rejudged=None,
                )
            )
        self._revision += 1
        self._completed = None

    def amend(self, entry: StoredAmendment) -> None:
        if entry.run in self._runs:
            self._runs[entry.run] = [_amended(part, entry) for part in self._runs[entry.run]]
        self.history.append(RejudgeEntry.like(entry) if isinstance(entry, FullRejudgeEntry) else entry)
        self._revision += 1
        self._completed = None


def _amended(result: StandingResult, entry: StoredAmendment) -> StandingResult:
    """The latest decision stands. The automatic verdict is always the one given at the run."""
    if isinstance(entry, NoteEntry):
        return result.replace(remarks=[*result.remarks, _remark(entry)])
    if entry.part not in (None, result.part):
        return result
    if isinstance(entry, OverrideEntry):
        override = Override(at=entry.at, name=entry.name, verdict=entry.verdict, reason=entry.reason)
        return result.replace(verdict=entry.verdict, override=override)
    rejudged = Rejudged(at=entry.at, name=entry.name, window=entry.window, verdict=entry.result.verdict)
    return result.replace(**entry.result.fields()).replace(file=result.file, override=None, rejudged=rejudged)


def _remark(note: NoteEntry) -> Remark:
    return Remark(at=note.at, name=note.name, text=note.text)
