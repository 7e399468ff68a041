"""A plan's conditions: their verdicts and settings, and how far the campaign has come with them."""

from collections.abc import Sequence

from rich.text import Text

from daq import wording
from daq.results.planned import CheckedCondition, PlannedCondition
from daq.results.queue import Queue
from daq.review.words import tally
from daq.terminal.layout import console, indented, table
from daq.terminal.results import criteria, headline
from daq.wording import number, printable


def show_conditions(conditions: Sequence[CheckedCondition]) -> None:
    out = console()
    for each in conditions:
        out.print(headline(each.id, each), soft_wrap=True)
        if figures := _figures(each):
            indented(out, Text(figures))
        indented(out, criteria(each.criteria))
    unchecked = {c.message for each in conditions for c in each.criteria if c.status == "not_checked"}
    for message in sorted(message for message in unchecked if "setup" in message):
        out.print(f"Not checked: {printable(message)}")


def _figures(condition: PlannedCondition) -> str:
    figures = [("sway", condition.sway_amplitude, 4, "m"), ("yaw", condition.yaw_amplitude, 4, "°")]
    if dials := condition.settings:
        figures.insert(0, ("rpm", dials.rpm, 4, ""))
        figures += [("sway crank", dials.sway_crank, 4, "m"), ("yaw crank", dials.yaw_crank, 4, "m")]
    if motion := condition.motion:
        figures += [("v′", motion.v_prime, 3, ""), ("r′", motion.r_prime, 3, "")]
    if omega := condition.frequencies:
        figures += [("ω′₁", omega.memory, 3, ""), ("ω′₂", omega.froude, 3, ""), ("ω′₃", omega.brard, 3, "")]
    return ", ".join(
        f"{name} {number(value, digits, unit)}" for name, value, digits, unit in figures if value
    )


def show_queue(queue: Queue, plan: Sequence[PlannedCondition]) -> None:
    out = console()
    if not plan:
        out.print("The campaign has no plan.")
        return
    rows = [
        [each.id, wording.condition(planned), tally(each)]
        for each, planned in zip(queue.conditions, plan, strict=True)
    ]
    out.print(table(["Condition", "Planned", "Done"], rows))
    out.print(printable(f"Next: {', '.join(queue.order[:10])}" if queue.order else "All are done."))
