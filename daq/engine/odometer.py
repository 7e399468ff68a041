"""The carriage's speed from its position, as far as it is known at each tick."""

from daq.engine.tracker import SILENCE
from daq.signals.holds import find_hold
from daq.signals.series import Series

LOOK_BACK = 4.0  # s, which hold three updates of the slowest controller
BASE = 0.6  # s at the least between two updates, since each is timed only to a sample


class Odometer:
    def __init__(self) -> None:
        self._before: tuple[float, float] | None = None

    def speed(self, time: float, position: float, track: Series) -> float | None:
        """`position` is the mean over a tick whose mean time is `time`. Later points have no say."""
        before, self._before = self._before, (time, position)
        if before is None or time - before[0] >= SILENCE:
            return None
        # A position that is held between updates would seem to stop and start.
        if hold := find_hold(track.between(time - LOOK_BACK, time), fewest=3):
            # An update that is due may still be on its way.
            last = int(hold.time.searchsorted(time - hold.period / 2)) - 1
            first = max(int(hold.time.searchsorted(hold.time[last] - BASE)) - 1, 0)
            if first < last:
                return float((hold.value[last] - hold.value[first]) / (hold.time[last] - hold.time[first]))
        return (position - before[1]) / (time - before[0])
