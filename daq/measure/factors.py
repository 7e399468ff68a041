"""The factors by which a wrong unit or gain puts a reading off its plan."""

import math
from collections.abc import Mapping

Factors = Mapping[float, str]

DECADES: Factors = {10.0: "a decimal place", 100.0: "two decimal places", 1000.0: "three decimal places"}
SPEED: Factors = {**DECADES, 3.6: "km/h and m/s", 60.0: "minutes and seconds", 3.281: "feet and metres"}
ANGLE: Factors = {10.0: "a decimal place", math.degrees(1): "degrees and radians"}
STROKE: Factors = {2.0: "a crank's radius and its stroke"}
SWAY: Factors = {**DECADES, **STROKE, 3.281: "feet and metres", 39.37: "inches and metres"}
YAW: Factors = {**ANGLE, **STROKE}
RATE: Factors = {10.0: "a decimal place", 60.0: "rpm and 1/s", 2 * math.pi: "rad/s and 1/s"}
TOLERANCE = 0.02  # within which a sound rig keeps to its plan


def telltale(seen: float, planned: float, factors: Factors, tolerance: float = TOLERANCE) -> float | None:
    """The factor, where one of the two is that many times the other."""
    if seen * planned <= 0:
        return None
    ratio = max(seen / planned, planned / seen)
    return next((factor for factor in factors if abs(ratio / factor - 1) <= tolerance), None)
