"""Repeats: their intervals, their outliers and their alignment."""

import math

import numpy as np
import pytest

from daq.results.result import RecordedResult
from daq.uncertainty import repeats
from simulators.rigs import rig
from tests.support.budgets import QUIET
from tests.support.helpers import STATIC, SWAY, judged, pmm, simulate, typed, write_csv, write_setup


def summary(values, target):
    """Of Y′ in runs that have these values, and a type B of 0.001."""
    [run] = typed(judged(rig("balance"), simulate(rig("balance"), STATIC)[0]))
    figures = run.coefficients["Y"].replace(u95=1e-5, type_b=0.001)
    runs = [
        RecordedResult.like(run, run=at, coefficients={"Y": figures.replace(mean=each)})
        for at, each in enumerate(values, 1)
    ]
    return repeats.summary(runs, target).to_json()["coefficients"]["Y"]


def test_repeats_by_students_table():
    values = [0.060, 0.062, 0.061, 0.059, 0.063]  # s = 0.0015811
    found = summary(values, 0.0015 / 0.061)
    precision = 2.776 * 0.0015811 / math.sqrt(5)
    assert (found["mean"], found["precision_u95"], found["u95_total"]) == pytest.approx(
        (0.061, precision, math.hypot(precision, 0.001)), rel=1e-3
    )
    # The precision must fall to 0.001118: t·s/√n is 0.001131 for ten runs, and 0.001062 for eleven.
    assert (found["more_repeats"], found["outliers"]) == (6, [])
    assert summary(values, 0.0009 / 0.061)["more_repeats"] is None


def test_an_outlier_is_marked_and_kept():
    values = [0.0600, 0.0602, 0.0660, 0.0601, 0.0599]
    found = summary(values, 0.03)
    assert (found["outliers"], found["count"], found["mean"]) == ([3], 5, pytest.approx(np.mean(values)))


def test_harmonic_repeats_are_aligned_by_their_phase(tmp_path):
    setup = rig("balance")
    for seed in range(3):  # each starts at another crank angle
        [block], [truth] = simulate(setup, SWAY, seed=seed, roughness=QUIET)
        write_csv(tmp_path / f"{seed}.csv", block)
    [group] = pmm("budget", tmp_path, "--setup", write_setup(tmp_path / "s.toml", setup), "--json").json[
        "repeats"
    ]
    cycle = group["coefficients"]["N"]["cycle"]
    assert (len(group["runs"]), cycle["mean"][0]) == (3, pytest.approx(truth.coefficients["N"], rel=0.01))
    assert max(cycle["precision_u95"]) < 0.02 * abs(cycle["mean"][0])
