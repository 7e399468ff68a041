"""Spectra by Welch's method: Hann windows that overlap by half. Densities are one-sided, per rad/s."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from daq.blocks import Array


@dataclass(frozen=True)
class Segments:
    """A signal's transform in each segment, scaled so that its mean square is the density."""

    omega: Array
    lines: NDArray[np.complex128]

    @classmethod
    def of(cls, value: Array, step: float, count: int) -> "Segments":
        size = 2 * (len(value) // (count + 1))
        taper = np.hanning(size + 1)[:-1]
        parts = np.lib.stride_tricks.sliding_window_view(value, size)[:: size // 2][:count]
        scale = np.sqrt(step / np.pi / (taper @ taper))
        lines = np.fft.rfft((parts - parts.mean(axis=1, keepdims=True)) * taper) * scale
        return cls(2 * np.pi * np.fft.rfftfreq(size, step).astype(float)[1:], lines[:, 1:])

    @property
    def density(self) -> Array:
        return np.asarray(np.mean(np.abs(self.lines) ** 2, axis=0))

    @property
    def averages(self) -> float:
        """The number of independent segments that these are worth."""
        return len(self.lines) / (1 + 2 / 36 * (1 - 1 / len(self.lines)))

    def transfer(self, cause: "Segments") -> tuple[NDArray[np.complex128], Array]:
        """The response to the cause, and their coherence γ²."""
        cross = np.mean(self.lines * cause.lines.conj(), axis=0)
        return cross / (cause.density + 1e-300), np.abs(cross) ** 2 / (cause.density * self.density + 1e-300)
