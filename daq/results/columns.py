"""A data file's columns, before any setup is applied."""

from daq.strict_json import Document


class ColumnFigures(Document):
    """One column, as the file has it."""

    name: str
    """Its heading, without the unit."""
    unit: str | None
    """As the file declares it."""
    samples: int
    """How many of its cells hold a number."""
    rate: float | None
    """In hertz. It is null where the file has no time."""
    mean: float | None
    """Of all its samples."""
