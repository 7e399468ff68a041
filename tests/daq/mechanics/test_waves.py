"""The wave procedure's formulas."""

import math

import numpy as np
import pytest
from scipy import signal

from daq.mechanics import waves
from daq.signals.spectra import Segments


@pytest.mark.parametrize("kind", ["ittc", "jonswap"])
def test_the_spectra_return_their_height_and_period(kind):
    omega = np.linspace(0.01, 200, 400_000)
    density = waves.spectrum(kind, omega, 3.0, 8.0)
    m0, m1 = (np.trapezoid(density * omega**n, omega) for n in (0, 1))
    assert (4 * m0**0.5, 2 * math.pi * m0 / m1) == pytest.approx((3.0, 8.0), rel=1e-3)
    assert omega[np.argmax(density)] == pytest.approx(2 * math.pi / 8 * waves.MEAN_PERIOD[kind], rel=2e-3)


def test_the_walls_geometry_gives_the_procedures_table_1():
    """Its lost column comes out as widths from 0.5 to 4 lengths, in steps of a quarter."""
    limits = [
        0.635,
        0.458,
        0.378,
        0.335,
        0.309,
        0.292,
        0.280,
        0.271,
        0.265,
        0.260,
        0.255,
        0.252,
        0.249,
        0.247,
        0.245,
    ]
    for width, limit in zip(np.arange(0.5, 4.1, 0.25), limits, strict=True):
        lower, higher = (
            waves.width_to_clear(9.81 * (tau + tau**2), 1.0) for tau in (limit - 0.002, limit + 0.002)
        )
        assert higher < width < lower


def test_wave_numbers_and_welchs_method():
    k = waves.wave_number(omega := np.array([0.3, 1.0, 8.0]), 2.0)
    assert 9.81 * k * np.tanh(2 * k) == pytest.approx(omega**2, rel=1e-9)
    noise = np.random.default_rng(1).normal(size=4000)
    assert Segments.of(noise, 0.02, 7).density[:-1] == pytest.approx(
        signal.welch(noise, 50, nperseg=1000)[1][1:-1] / 2 / math.pi
    )
