"""The samples that the dashboard keeps for a plot."""

import numpy as np

from monitor.trace import MOST, Trace


def test_a_trace_keeps_its_spikes_and_its_gaps_and_is_bounded():
    time, trace = np.delete(np.arange(400_000) / 1000, slice(330_000, 331_000)), Trace()
    for part in np.array_split(time, 300):
        trace.extend(part, np.where(part == time[350_001], 1.0, 0.0))
    at, value = trace.outline(320, 400, 0.1)
    assert (len(at) < 1700, len(trace.time)) == (True, MOST)
    assert (np.nanmax(value), at[np.isnan(value)].tolist()) == (1, [331.0])
