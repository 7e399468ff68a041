"""What controllers, links and rails do to a simulated run's samples."""

from dataclasses import replace

import numpy as np

from tests.support.helpers import changed


def held(blocks, name, hertz, noise=0.0, phase=0.37, jitter=0.0):
    """The channel as a controller hands it on, with the converter's `noise` in raw units on top."""

    def hold(time, raw):
        random = np.random.default_rng(1)
        updates = (np.arange(np.floor(time[0] * hertz) - 1, time[-1] * hertz) + phase) / hertz
        updates += random.uniform(0, jitter, len(updates))
        levels = np.interp(updates, time, raw)[updates.searchsorted(time, side="right") - 1]
        return levels + noise * random.normal(size=len(time))

    return changed(blocks, name, hold)


def stalled(block, at, seconds, early=False):
    """The samples of this time get nearly the same stamp: at its end, or if `early` at its start."""
    time = block.time.copy()
    inside = np.flatnonzero((time >= at) & (time < at + seconds))
    crowded = np.arange(len(inside)) / block.rate / 100
    time[inside] = time[inside[0]] + crowded if early else time[inside[-1]] - crowded[::-1]
    return replace(block, time=time)


def only_noise(blocks, name, size=0.002):
    return changed(blocks, name, lambda time, _: size * np.random.default_rng(2).normal(size=len(time)))


def knocked(blocks, name, times, sizes):
    """Each knock rings out within a tenth of a second, and leaves no impulse."""

    def knock(time, raw):
        for at, size in zip(times, np.broadcast_to(sizes, len(times)), strict=True):
            raw += size * np.exp(-np.abs(time - at) / 0.04) * np.sin(2 * np.pi * 15 * (time - at))
        return raw

    return changed(blocks, name, knock)
