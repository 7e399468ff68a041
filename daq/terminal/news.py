"""What the live terminal says of the campaign: each thing in full once, and again when it is over."""

from collections import Counter
from collections.abc import Iterator

from rich.text import Text

from daq import wording
from daq.bus.messages import Runs
from daq.results.findings import OUTLIER, SETUP, CampaignFinding, Label
from daq.results.result import Result
from daq.review.words import still_in_doubt
from daq.terminal.layout import verdict
from daq.terminal.runs import finding
from daq.wording import printable

_Subject = tuple[str | None, str | None]  # an id and a channel


class CampaignNews:
    def __init__(self) -> None:
        self._mistakes: dict[_Subject, Label] = {}  # the run that each was told with
        self._findings: dict[tuple[_Subject, int], CampaignFinding] = {}
        self._outliers: set[tuple[int, int]] = set()

    def reason(self, result: Result) -> str:
        mistake = result.setup_doubt
        if mistake and result.reason and result.reason.id == mistake.id:
            first = self._mistakes.setdefault((mistake.id, mistake.channel), result.label)
            if first != result.label:
                return f"{mistake.id}: {still_in_doubt(first)}"
        return wording.reason(result)

    def of(self, runs: Runs) -> list[Text]:
        return [*self._of_outliers(runs), *self._of_findings(runs.findings)]

    def _of_outliers(self, runs: Runs) -> Iterator[Text]:
        for each in runs.runs:
            key, off = (each.run, each.part), each.reason is not None and each.reason.id == OUTLIER
            if off and key not in self._outliers:
                self._outliers.add(key)
                words = f"  Run {each.run}, against the others. {wording.reason(each)}"
                yield Text.assemble(verdict(each.verdict), printable(words))
            elif not off and key in self._outliers:
                self._outliers.remove(key)
                if not (each.override or each.rejudged):
                    yield Text.assemble(verdict(each.verdict), f"  Run {each.run} is no longer an outlier.")

    def _of_findings(self, findings: list[CampaignFinding]) -> Iterator[Text]:
        """A finding stays the same one while later runs refine its size and its place."""
        old, self._findings, seen = self._findings, {}, Counter[_Subject]()
        for each in findings:
            if each.id == SETUP:
                mistake, speaker = (each.criterion, each.channel), next(iter(each.runs), None)
                # Once more runs name another cause, a later run speaks for the mistake.
                if mistake not in self._mistakes or self._mistakes[mistake] in each.runs[1:]:
                    self._mistakes[mistake] = speaker
                    yield finding(each)
                continue
            subject = each.id, each.channel
            seen[subject] += 1
            self._findings[subject, seen[subject]] = each
            if old.pop((subject, seen[subject]), None) is None:
                yield finding(each)
        for each in old.values():
            yield Text(printable(f"{each.id} no longer holds: {wording.first_sentence(each.message)}"))
