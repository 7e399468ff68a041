"""Where an oscillation steps from one amplitude, period or mean to another within a run."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from daq.blocks import Array
from daq.config.channel import Role
from daq.measure.motion import SMALLEST, misfit, sinusoid
from daq.measure.record import Record, slow
from daq.signals.series import Span

ALIKE = 0.04  # of the amplitude and the period: cycles this close are of one stage
FEWEST = 3  # overlapping cycles, which span two whole ones


class _Cycle(NamedTuple):
    first: int  # index of a turn; the next cycle starts at the next turn
    last: int
    amplitude: float
    mean: float
    period: float


def stages(record: Record, role: Role, span: Span) -> list[Span]:
    """The span, cut between two or more plain sinusoids. Anything less tidy is one stage, with a fault."""
    series = record.of(role)
    time, value = slow(series, span) if series is not None else (np.empty(0), np.empty(0))
    if len(time) < 50 or np.ptp(value) < 2 * SMALLEST[role]:
        return [span]
    groups: list[list[_Cycle]] = []
    for cycle in _cycles(time, value, max(SMALLEST[role], 0.05 * float(np.ptp(value)))):
        if not (groups and _alike(groups[-1][0], cycle, ALIKE)):
            groups.append([])
        groups[-1].append(cycle)
    held = [group for group in groups if len(group) >= FEWEST]
    if len(held) < 2 or any(_alike(a[1], b[1], 1.5 * ALIKE) for a, b in pairwise(held)):
        return [span]
    spans = []
    for group in held:
        # Its outer half cycles may hold a little of the change.
        core = (
            slice(group[1].first, group[-2].last + 1)
            if len(group) > 4
            else slice(group[0].first, group[-1].last + 1)
        )
        found = sinusoid(time[core], value[core], SMALLEST[role])
        if found is None or found[0] < 0.95:
            return [span]
        off = np.flatnonzero(misfit(time, value, found[1], core))
        start, end = (
            off[off < core.start].max(initial=-1) + 1,
            off[off >= core.stop].min(initial=len(time)) - 1,
        )
        lead = 0.5 + 0.05 * group[1].period  # a change is under way before it shows
        spans.append(
            [
                span[0] if start == 0 else float(time[start]),
                span[1] if end == len(time) - 1 else float(time[end]) - lead,
            ]
        )
    for (before, after), (first, second) in zip(pairwise(spans), pairwise(held), strict=True):
        if before[1] > time[second[1].last] or after[0] < time[first[-2].first]:
            return [span]  # one series fits both, so the difference was only scatter
        if before[1] > after[0]:
            before[1], after[0] = after[0], before[1]
    return [(start, end) for start, end in spans]


def _alike(a: _Cycle, b: _Cycle, share: float) -> bool:
    differences = b.amplitude / a.amplitude - 1, b.period / a.period - 1, (b.mean - a.mean) / a.amplitude
    return max(map(abs, differences)) < share


def _cycles(time: Array, value: Array, reversal: float) -> list[_Cycle]:
    """A cycle from each turn to the next but one."""
    turns = _turns(value.tolist(), reversal)
    cycles = []
    for a, b, c in zip(turns, turns[1:], turns[2:], strict=False):
        ends = (value[a] + value[c]) / 2
        mean = (ends + value[b]) / 2
        # A crest is flat, so the period is timed by the crossings of the mean.
        there, back = (_crossing(time[i : j + 1], value[i : j + 1] - mean) for i, j in ((a, b), (b, c)))
        cycles.append(_Cycle(a, c, abs(ends - value[b]) / 2, mean, 2 * (back - there) or math.inf))
    return cycles


def _turns(values: list[float], reversal: float) -> list[int]:
    turns, extreme, direction = [], 0, 0.0
    for index, value in enumerate(values):
        change = value - values[extreme]
        if change * direction > 0:
            extreme = index
        elif abs(change) > reversal:
            if direction:
                turns.append(extreme)
            extreme, direction = index, math.copysign(1, change)
    return turns


def _crossing(time: Array, value: Array) -> float:
    rising = np.maximum.accumulate(value * math.copysign(1, value[-1] - value[0]))
    return float(np.interp(0.0, rising, time))
