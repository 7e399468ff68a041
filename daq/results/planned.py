"""A planned condition, judged before it is run."""

from daq.results.figures import Frequencies, Primes
from daq.results.findings import Finding, Reason, Verdict
from daq.results.result import Settings
from daq.strict_json import Document


class MechanismSettings(Document):
    """What to dial in for a harmonic test."""

    rpm: float
    """The crank's revolutions a minute."""
    frequency: float
    """The same in hertz."""
    sway_crank: float | None
    """The radius of a scotch yoke's sway crank."""
    yaw_crank: float | None
    """The radius of its yaw crank."""


class PlannedCondition(Settings):
    """A row of the plan, with its verdict and the mechanism's settings."""

    id: str
    """As the plan gives it."""
    propeller_rate: float | None
    """In revolutions a second."""
    cycles: int | None
    """How many steady cycles are planned."""
    repeats: int
    """How many runs are wanted."""
    spectrum: str | None
    """Of irregular waves."""
    ittc_type: str | None
    """The captive procedure's name for the test, from a1 to c4."""
    verdict: Verdict
    """By the criteria that need no samples."""
    reason: Reason | None
    """The criterion that decided it."""
    frequencies: Frequencies | None
    """Of a harmonic test."""
    motion: Primes | None
    """On the carriage's speed."""
    settings: MechanismSettings | None
    """Of a harmonic test."""


class CheckedCondition(PlannedCondition):
    """The same with every finding, as `pmm plan check` gives it."""

    criteria: list[Finding]
    """What each criterion found."""
