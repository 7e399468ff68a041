"""Intervals, filters, trends and periods, on signals whose answers are known."""

import numpy as np
import pytest
from scipy import signal, stats

from daq.signals import filters, fourier, settling, type_a


def correlated(random, memory, count=2000):
    return signal.lfilter([1.0], [1.0, -memory], random.normal(size=count + 1000))[1000:]


@pytest.mark.parametrize("memory", [0.0, 0.9, 0.98])
def test_the_interval_of_a_mean_covers_correlated_noise(memory):
    random = np.random.default_rng(1)
    records = [correlated(random, memory) for _ in range(3000)]
    assert 0.92 <= np.mean([abs(each.mean()) <= type_a.of_mean(each) for each in records]) <= 0.98


def test_the_interval_of_a_harmonic_covers():
    random, time, hits = np.random.default_rng(2), np.arange(2000) / 100, []
    for _ in range(400):
        value = 3 * np.cos(np.pi / 2 * time) + correlated(random, 0.9)
        series = fourier.fit(time, value, np.pi / 2, 3, 0.0)
        hits.append(abs(series.amplitude() - 3) <= type_a.of_harmonic(value - series(time), 5, 1, 3))
    assert 0.92 <= np.mean(hits) <= 0.98


def test_equal_parts_pool_their_degrees_of_freedom():
    assert type_a.of_sum([2.306]) == pytest.approx(stats.t.ppf(0.975, 8), abs=2e-3)
    assert type_a.of_sum([2.306] * 4) == pytest.approx(2 * stats.t.ppf(0.975, 32), abs=4e-3)


def test_the_ittc_figure_is_the_windowed_autocovariance_sum():
    # Σ Sᵢ² = −½ Σ |i − j| xᵢ xⱼ for a record of zero mean.
    value = correlated(np.random.default_rng(3), 0.8, 300)
    centred, lags = value - value.mean(), np.abs(np.subtract.outer(*[np.arange(300)] * 2))
    assert type_a.ittc(value) == pytest.approx(1.96 * np.sqrt(-(centred @ lags @ centred) / 2 / 300**3))


@pytest.mark.parametrize(("family", "order"), [("butterworth", 4), ("butterworth", 7), ("bessel", 4)])
def test_filter_response_and_delay(family, order):
    design = signal.butter if family == "butterworth" else lambda *a, **k: signal.bessel(*a, norm="mag", **k)
    hertz = np.linspace(0.01, 12, 400)
    wanted = signal.freqs(*design(order, 2 * np.pi * 5, analog=True), 2 * np.pi * hertz)[1]
    assert [filters.response(family, order, 5, f) for f in hertz] == pytest.approx(list(wanted))
    delays = -np.unwrap(np.angle(wanted)) / (2 * np.pi * hertz)
    assert [filters.delay(family, order, 5, f) for f in hertz] == pytest.approx(list(delays))


def test_a_transient_is_trimmed_and_plain_noise_mostly_is_not():
    random, time = np.random.default_rng(4), np.arange(4000) / 100
    assert 8 <= settling.transient(time, 5 * np.exp(-time / 2) + random.normal(size=4000)) <= 20
    assert np.mean([settling.transient(time, random.normal(size=4000)) > 0 for _ in range(100)]) < 0.1


def test_the_trend_test_finds_a_drift_and_is_rarely_fooled():
    random = np.random.default_rng(5)
    found = settling.trend(np.linspace(-0.5, 0.5, 2000) + random.normal(size=2000), 3)
    assert found.significant
    assert found.half_change == pytest.approx(0.5, abs=0.1)
    assert sum(settling.trend(correlated(random, 0.9), 3).significant for _ in range(300)) <= 3
    assert not settling.trend(np.ones(100), 1).significant


def test_a_trend_is_found_under_the_harmonics_of_a_long_window():
    time = np.arange(75_003) / 100
    value = 0.2 * np.linspace(-1, 1, len(time)) + 5 * np.sin(0.8 * time)
    value += np.random.default_rng(1).normal(size=len(time))
    residual = value - fourier.fit(time, value, 0.8, 6, 0.0)(time)
    found = settling.trend(residual, 3, fourier.basis(time, 0.8, 0.0, 6)[1:])
    assert (found.significant, found.half_change) == (True, pytest.approx(0.2, abs=0.02))


def test_the_period_is_found_from_uneven_samples():
    random = np.random.default_rng(6)
    time = np.sort(random.uniform(0, 25, 300))
    value = 2 + np.sin(0.84 * time + 1) + 0.1 * np.cos(3 * 0.84 * time)
    assert fourier.refine_omega(time, value, fourier.strongest(time, value)[0]) == pytest.approx(
        0.84, rel=1e-6
    )


def test_the_short_cuts_agree_with_numpy_and_scipy():
    from scipy import stats

    from daq.signals import series, settling

    assert (
        pytest.approx({n: stats.t.ppf(1 - 0.001 / n, 8) for n in range(1, 10)}, 1e-5) == settling.CRITICAL_T
    )
    for count in range(1, 12):
        values = np.random.default_rng(count).normal(size=count)
        assert (series.median(values), series.quantile(values, 0.75)) == pytest.approx(
            np.percentile(values, (50, 75))
        )
