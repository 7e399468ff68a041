"""One finding for each mistake in the setup, however many runs it flags."""

from collections.abc import Sequence

from daq import wording
from daq.results.findings import SETUP, CampaignFinding, Finding
from daq.results.result import Result

_KEEP = "The samples are good, so these runs need no repeat once the setup is corrected."


def setup_findings(results: Sequence[Result]) -> list[CampaignFinding]:
    """A run's first doubt about the setup stands for the others, since causes come before their effects."""
    found: dict[tuple[str, str | None], tuple[Finding, list[Result]]] = {}
    for result in results:
        if result.verdict != "rejected" and not result.overridden and (mistake := result.setup_doubt):
            found.setdefault((mistake.id, mistake.channel), (mistake, []))[1].append(result)
    return [
        CampaignFinding(
            id=SETUP,
            status="warn",
            value=mistake.value,
            unit=mistake.unit,
            runs=(runs := list(dict.fromkeys(each.label for each in flagged))),
            channel=mistake.channel,
            criterion=mistake.id,
            message=f"The setup is in doubt for {wording.runs(runs)} ({mistake.id}). {mistake.message}",
            advice=mistake.advice or _KEEP,
        )
        for mistake, flagged in found.values()
    ]
