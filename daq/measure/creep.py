"""What tells a creep to the start from a slow run."""

import math
from collections.abc import Iterable

from daq.mechanics.water import GRAVITY

FASTEST = 0.05  # Froude number; an aborted run is faster than this within a moment
FURTHEST = 3.0  # model lengths, in which no run has a window that is long enough
LONGEST = 120.0  # s; a slow run must show on the dashboard some time
SMALL_MODEL = 1.0  # m, where the setup gives no length
SHARE = 0.5  # of the speed of the runs, where that is known
MEANT = 0.1  # a speed this close to a planned one, or to that of the last run, is no creep


def is_slow_and_short(speed: float, distance: float, duration: float, length: float | None) -> bool:
    length = length or SMALL_MODEL
    slow = speed < FASTEST * math.sqrt(GRAVITY * length)
    return slow and distance < FURTHEST * length and duration < LONGEST


def is_meant(speed: float, speeds: Iterable[float]) -> bool:
    return any(abs(speed - abs(each)) <= MEANT * abs(each) for each in speeds)
