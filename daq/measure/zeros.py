"""What the rests of a run say about its zeros."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

ROOM = 1.1  # a shift is an error in full, so the window's scatter needs some room beside it

# Why the zero may be another level than the one that was taken.
Doubt = Literal["levels", "clamp", "not_zeroed"]


@dataclass(frozen=True)
class RestZero:
    """Of one gauge or load."""

    value: float
    scatter: float  # U95, from the rest alone
    shift: float | None = None  # the closing zero less this one
    shift_u95: float = 0.0  # what the closing zero cannot resolve
    rival: float = 0.0  # how far off another level lies that may be the free one
    clamped: bool = False  # the closing zero may hold a clamp's preload
    fading: float = 0.0  # of the shift's size, what was still dying away

    @property
    def drift(self) -> float:
        """The part of the shift that the two zeros resolve, and that is there to stay."""
        return max(abs(self.shift or 0.0) - math.hypot(self.scatter, max(self.shift_u95, self.fading)), 0.0)

    @property
    def u95(self) -> float:
        """Nothing says when a zero shifted, so the window may hold all of the shift."""
        shifted = math.sqrt(max((self.shift or 0.0) ** 2 - self.shift_u95**2, 0.0))
        return self.scatter + ROOM * max(shifted, self.rival)


@dataclass(frozen=True)
class Zeros:
    gauges: Mapping[str, RestZero]
    loads: Mapping[str, RestZero]
    doubt: Doubt | None = None
    preloaded: bool = False  # a level at rest was passed over as a clamp's
    stepped: bool = False  # the rest holds other levels than the zero's
