"""One finding for each mistake in the setup, however many runs it flags."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from daq import wording
from daq.results.findings import SETUP, CampaignFinding, Finding, Label
from daq.results.result import Result

_KEEP = "The samples are good, so these runs need no repeat once the setup is corrected."


def setup_findings(results: Sequence[Result]) -> list[CampaignFinding]:
    """A run's first doubt about the setup stands for the others, since causes come before their effects."""
    found: dict[tuple[str, str | None], list[tuple[Label, Finding]]] = defaultdict(list)
    for result in results:
        if result.verdict != "rejected" and not result.overridden and (mistake := result.setup_doubt):
            found[mistake.id, mistake.channel].append((result.label, mistake))
    return [_finding(each) for each in found.values()]


def _finding(flagged: list[tuple[Label, Finding]]) -> CampaignFinding:
    """A run with small loads may name a wrong cause. The first that names the commonest speaks for all."""
    [(advice, _)] = Counter(each.advice for _, each in flagged).most_common(1)
    speaker, mistake = next((label, each) for label, each in flagged if each.advice == advice)
    runs = list(dict.fromkeys(label for label, _ in flagged))
    return CampaignFinding(
        id=SETUP,
        status="warn",
        value=mistake.value,
        unit=mistake.unit,
        runs=list(dict.fromkeys([speaker, *runs])),
        channel=mistake.channel,
        criterion=mistake.id,
        message=f"The setup is in doubt for {wording.runs(runs)} ({mistake.id}). {mistake.message}",
        advice=mistake.advice or _KEEP,
    )
