"""A campaign's runs as they stand: the stored results, with the log laid over them.

The daemon, the commands, the report, the dashboard and the API all read them from here.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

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


class StandingRuns:
    def __init__(self) -> None:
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
        return [each for parts in list(self._runs.values()) for each in parts]

    def parts(self, run: int) -> list[StandingResult]:
        """One run's conditions, uncompleted."""
        return list(self._runs.get(run, ()))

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
        self._completed = None

    def amend(self, entry: StoredAmendment) -> None:
        if entry.run in self._runs:
            self._runs[entry.run] = [_amended(part, entry) for part in self._runs[entry.run]]
        self.history.append(RejudgeEntry.like(entry) if isinstance(entry, FullRejudgeEntry) else entry)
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
