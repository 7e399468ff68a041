"""What the criteria say, and the verdict that follows."""

from collections.abc import Iterable
from typing import Literal

from daq.strict_json import Document

Status = Literal["pass", "warn", "fail", "not_checked", "pending"]
Verdict = Literal["accepted", "flagged", "rejected"]
Remedy = Literal["repeat", "correct"]
Label = int | str | None  # a run's number in a campaign, and else its file

OUTLIER = "campaign.outlier"
CHANGE = "campaign.change"
ALIGNMENT = "campaign.alignment"
SETUP = "campaign.setup"
UNCOMPARED = "campaign.uncompared"


class Finding(Document):
    """One criterion's word on a run or a planned condition: its worst reading."""

    id: str
    """The criterion, such as `signal.clipping`."""
    status: Status
    """`pending` appears only while a run is under way, for what cannot be judged yet."""
    message: str
    """The finding in a sentence, with the advice where a limit is broken."""
    origin: str
    """Whether the limit is ITTC's or ours."""
    channel: str | None = None
    """The channel or the load that gave the reading."""
    value: int | float | None = None
    """The reading. With the unit `%` it is a fraction."""
    limit: int | float | None = None
    """The level that was broken, or in a pass the next one."""
    unit: str | None = None
    """Of the value and the limit."""
    at: float | None = None
    """The time at which the reading was worst."""
    advice: str | None = None
    """What to do about a broken limit."""
    remedy: Remedy | None = None
    """`repeat` where the run is spoilt; `correct` where its samples are good and the setup is in doubt."""

    @property
    def broken(self) -> bool:
        return self.status in ("warn", "fail")


class CampaignFinding(Document):
    """What concerns several runs together."""

    id: str
    """`campaign.change`, `campaign.alignment`, `campaign.setup`, or after a fault `campaign.uncompared`."""
    status: Status
    """It is always `warn`."""
    value: int | float | None
    """The size of the change, the angle, or the setup's reading. With the unit `%` it is a fraction."""
    unit: str | None
    """Of the value."""
    runs: list[int | str | None]
    """The numbers or files of the runs that show it. For a change, the last before it and the first after."""
    message: str
    """The finding in sentences, with the advice."""
    advice: str
    """What to do about it."""
    channel: str | None = None
    """The channel that it concerns, or several with commas between them."""
    criterion: str | None = None
    """In `campaign.setup`, the criterion that flags the runs."""


class LeftOut(Document):
    """A run that is not rejected, and yet does not count with the others until it is overridden."""

    run: int | str | None
    """Its number, or its file."""
    criterion: str
    """The criterion that puts it in doubt."""


class Reason(Document):
    """The finding that decided a verdict."""

    id: str
    """Its criterion."""
    message: str
    """Its message."""


def verdict_of(findings: Iterable[Finding]) -> Verdict:
    statuses = {finding.status for finding in findings}
    if "fail" in statuses:
        return "rejected"
    return "flagged" if "warn" in statuses else "accepted"


def main_reason(findings: list[Finding]) -> Reason | None:
    """The first failure, or else the first warning: the registry lists causes before their effects."""
    for status in ("fail", "warn"):
        for finding in findings:
            if finding.status == status:
                return Reason(id=finding.id, message=finding.message)
    return None
