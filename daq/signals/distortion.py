"""What a stop, play or friction does to a sinusoid, sought among the harmonics that no hull makes."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from daq.blocks import Array
from daq.signals import fourier

Shape = Literal["stop", "play", "friction"]
HIGHEST = 15  # harmonic
BELOW_RINGING = 1.7  # Hz
POINTS = 256
HULL = 0.004  # of the amplitude: the fifth harmonic that v|v| may give is 3 times this, and the seventh once
PILED = 1.9  # times as many readings at zero as beside it
SIGNIFICANT = 5.0  # standard deviations
EXPLAINED = 0.65  # of those harmonics' power


@dataclass(frozen=True)
class Distortion:
    shape: Shape
    size: float  # the most that it takes off the load, as a share of the amplitude
    significance: float


def find_distortion(time: Array, value: Array, omega: float, cycles: int) -> Distortion | None:
    """`time` spans whole cycles, and `value` is less its zero."""
    step = float(time[-1] - time[0]) / (len(time) - 1)
    order = int(min(HIGHEST, 2 * np.pi * min(BELOW_RINGING, 0.4 / step) / omega))
    if order < 7 or cycles < 2:
        return None
    series = fourier.fit(time, value, omega, order, float(time[0]))
    amplitude = series.amplitude()
    terms = series.about(series.origin - float(np.angle(series.terms[1])) / omega).terms / amplitude
    orders = np.arange(4, order + 1)
    # The lines between the harmonics show the noise. A hull's own small harmonics count as noise too.
    lines = np.abs(np.fft.rfft(value - series(time))) * 2 / len(time) / amplitude
    around = [lines[(k - 1) * cycles + 1 : (k + 1) * cycles] for k in orders]
    noise = np.array([np.sqrt((each**2).sum() / (2 * cycles - 2) / 2) for each in around])
    noise = np.hypot(noise, HULL * (7 / orders) ** 3 / 2)
    seen, best = terms[orders] / noise, None
    for shape, size, harmonics in _templates(round(series.mean / amplitude, 1)):
        template = harmonics[orders] / noise
        power = float(np.vdot(template, template).real)
        if power < 1e-9:
            continue
        share = float(np.vdot(template, seen).real) / power
        significance = share * power**0.5
        if 0.3 < share < 1.8 and (best is None or significance > best.significance):
            best = Distortion(shape, min(share, 1.0) * size, significance)
    if best is None or best.significance < SIGNIFICANT:
        return None
    beyond_noise = float(np.vdot(seen, seen).real) - 2 * len(orders)
    return best if best.significance**2 > EXPLAINED * beyond_noise else None


def find_slack(value: Array, amplitude: float, grain: float) -> Distortion | None:
    """Strong ringing smooths the kinks of play away, but every load within the slack still reads as none."""
    sizes = np.abs(value)
    for share in (0.04, 0.02, 0.01):
        near = share * amplitude
        within, beside = (
            int(np.count_nonzero(sizes < near)),
            np.count_nonzero((sizes >= near) & (sizes < 4 * near)) / 3,
        )
        # Samples come in runs, so their count scatters more than chance would have it.
        significance = (within - beside) / (2 * max(within, 1) ** 0.5)
        # A gauge that sticks piles its readings up at many levels.
        elsewhere = np.histogram(
            value[sizes >= near], np.arange(-0.7 * amplitude, 0.7 * amplitude, 2 * near)
        )[0]
        piled = within > max(PILED * beside, 1.3 * elsewhere.max())
        if near > 2 * grain and beside and piled and significance > 2.5:
            return Distortion("play", min(share * (within / beside - 1), 1.0), significance)
    return None


@cache
def _templates(mean: float) -> list[tuple[Shape, float, NDArray[np.complex128]]]:
    """The harmonics of a spoilt cosine, about the crest of its first harmonic and as shares of that."""
    angle = 2 * np.pi * np.arange(POINTS) / POINTS
    wave, spoilt = np.cos(angle), list[tuple[Shape, float, Array]]()
    for size in (0.04, 0.06, 0.08, 0.11, 0.15, 0.2, 0.25, 0.3, 0.37, 0.45, 0.55):
        top = 1 - size
        spoilt += [("stop", size, np.clip(wave, *ends)) for ends in ((-top, top), (-1, top), (-top, 1))]
        spoilt.append(("play", size, wave - np.clip(wave + mean * top, -size, size)))
        # The reading stays behind at each turn, until the load has fallen by twice the friction.
        behind = np.where(angle < np.pi, np.minimum(wave + size, top), np.maximum(wave - size, -top))
        spoilt.append(("friction", size, behind))
    found = []
    for shape, size, values in spoilt:
        terms = np.fft.rfft(values)[: HIGHEST + 1]
        found.append(
            (shape, size, terms * np.exp(-1j * np.angle(terms[1]) * np.arange(HIGHEST + 1)) / abs(terms[1]))
        )
    return found
