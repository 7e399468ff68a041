"""Shapes in time, of unit size: seeded noise, edges and knocks."""

import numpy as np

from daq.blocks import Array


def band(random: np.random.Generator, time: Array, hertz: float, width: float) -> Array:
    """Noise of unit RMS around a frequency. At 0 Hz it is noise below about `width`."""
    frequencies = np.fft.rfftfreq(size := 1 << len(time).bit_length(), float(time[1] - time[0]))
    shape = 1 / (1 + ((frequencies - hertz) / width) ** 4)
    if hertz:  # a resonance has no slow part
        shape *= np.minimum(frequencies / hertz, 1)
    spectrum = shape * (random.normal(size=len(shape)) + 1j * random.normal(size=len(shape)))
    return np.asarray(np.fft.irfft(spectrum, size)[: len(time)] * size / (2 * np.sqrt(np.sum(shape**2))))


def rise(time: Array, start: float, seconds: float) -> Array:
    """From 0 to 1."""
    return np.clip((time - start) / seconds, 0, 1)


def pulse(time: Array, start: float, end: float, edge: float) -> Array:
    return rise(time, start, edge) - rise(time, end, edge)


def knocks(time: Array, moments: Array, hertz: float, strengths: Array | None = None) -> Array:
    """A damped ringing from each moment. It starts at its strength, and has no net impulse."""
    total, damping = np.zeros_like(time), 0.08
    for moment, strength in zip(
        moments, np.ones(len(moments)) if strengths is None else strengths, strict=True
    ):
        part = slice(*np.searchsorted(time, (moment, moment + 12 / hertz)))
        phase = 2 * np.pi * hertz * (time[part] - moment)
        total[part] += strength * np.exp(-damping * phase) * (np.cos(phase) - damping * np.sin(phase))
    return total
