"""The plan as a queue."""

from daq.strict_json import Document


class QueueRow(Document):
    """How far one planned condition has come."""

    id: str
    """As the plan gives it."""
    wanted: int
    """How many runs are planned."""
    done: int
    """How many runs count. A flagged one does."""
    flagged: int
    """How many of those are flagged."""
    rejected: int
    """How many runs were rejected."""


class Queue(Document):
    """What is done of a plan, and what comes next."""

    conditions: list[QueueRow]
    """In the plan's order."""
    order: list[str]
    """The ids of the conditions to run, the next one first."""
