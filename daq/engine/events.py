"""What the engine reports. Times are on the sample clock."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from daq.measure.measurement import Intent
from daq.measure.record import Extent
from daq.results.live import Phase
from daq.results.result import Result
from daq.signals.series import Series


class Standing(NamedTuple):
    """The carriage stands while its speed reads within `band` of `offset`."""

    offset: float
    band: float


@dataclass(frozen=True)
class Mark:
    """A run was started or stopped by hand."""

    time: float
    action: Literal["start", "stop"]


@dataclass(frozen=True)
class Sampled:
    """New points of some channels, in their own units."""

    series: Mapping[str, Series]


@dataclass(frozen=True)
class PhaseChanged:
    time: float
    phase: Phase


@dataclass(frozen=True)
class RunStarted:
    lead_in: float  # its record begins here
    start: float
    last_stop: float | None
    standing: Standing
    intent: Intent = field(default_factory=Intent)  # the engine fills it in


@dataclass(frozen=True)
class RunOver:
    """From the tracker to the engine: at the stop, and once more when the closing rest is in."""

    extent: Extent
    final: bool
    abandoned: bool = False  # it was no run after all
    undriven: bool = False  # nothing but the water moved, so without a wave train it was none


@dataclass(frozen=True)
class Judged:
    extent: Extent
    final: bool
    results: list[Result]  # one for each steady condition
    problem: str | None = None  # why there are none


@dataclass(frozen=True)
class Returned:
    start: float
    stop: float
    speed: float


Tracked = PhaseChanged | RunStarted | RunOver | Returned | Mark
Event = Sampled | PhaseChanged | RunStarted | Judged | Returned | Mark
