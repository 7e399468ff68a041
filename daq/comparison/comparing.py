"""One model's runs against each other: first the changes, and without them the outliers and the alignment."""

from collections.abc import Sequence
from dataclasses import replace

from daq.comparison import words
from daq.comparison.alignment import alignment
from daq.comparison.changes import without_changes
from daq.comparison.families import Point, families
from daq.comparison.steps import Change
from daq.comparison.zeros import ZeroStep, zero_steps
from daq.results.findings import CampaignFinding, Finding
from daq.results.result import Result


def compare(results: Sequence[Result]) -> tuple[dict[int, Finding], list[CampaignFinding]]:
    """The outliers by their index, and the findings. Every result must have its `budget_inputs`."""
    points = _points(results)
    changes, settled = without_changes(families(points), points)
    findings = [words.of_change(each, points) for each in changes]
    steps = [step for step in zero_steps(points) if not any(_is_echo(step, each) for each in changes)]
    findings += [words.of_zero_step(each, points) for each in steps]
    if off := alignment(settled.curves):
        findings.append(words.of_alignment(off, points))
    return {each.place: words.of_outlier(each, points) for each in settled.outliers}, findings


def change_at(results: Sequence[Result], first: int) -> list[CampaignFinding]:
    """A change of gain just before the result with this index, if the runs show one."""
    points = _points(results)
    changes, _ = without_changes(families(points), points)
    here = (
        each for each in changes if each.between[0] < first <= each.between[1] and each.cause.kind == "gain"
    )
    return [words.of_change(replace(each, first=first, between=(first - 1, first)), points) for each in here]


def _points(results: Sequence[Result]) -> list[Point]:
    return [Point(at, each, each.budget_inputs) for at, each in enumerate(results) if each.budget_inputs]


def _is_echo(step: ZeroStep, change: Change) -> bool:
    """A new gain scales the gauge's zero too."""
    return step.gauge in change.cause.gauges and change.between[0] < step.between[1] <= change.between[1]
