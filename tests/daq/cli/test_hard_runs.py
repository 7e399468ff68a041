"""Runs from a second independent simulator, and the real tows of the DTC."""

import json

import pytest

from tests.support.helpers import broken
from tests.support.reference_data import check


def cases(shared, good):
    for name, wanted in json.loads((shared / "hard/expected.json").read_text()).items():
        if wanted["good"] == good:
            folder = shared / "hard" / name
            [run] = check(folder / "run.csv", folder / "setup.toml", "--plan", folder / "plan.csv")
            yield name, run, wanted


def test_good_runs_are_accepted_with_right_numbers(shared):
    for name, run, wanted in cases(shared, good=True):
        assert (run["verdict"], run["condition"]) == ("accepted", wanted["condition"]), (name, broken(run))
        key, limit = ("at_peak", "at_peak_u95") if run["period"] else ("mean", "u95")
        for load, true in wanted["coefficients"].items():
            found = run["coefficients"][load]
            assert abs(found[key] - true) <= max(0.03 * abs(true), found[limit]), (name, load)


def test_bad_runs_are_named_and_only_spoilt_ones_rejected(shared):
    for name, run, wanted in cases(shared, good=False):
        assert run["reason"]["id"].startswith(tuple(wanted["reason"])), name
        if run["reason"]["id"].startswith("physics."):
            assert run["verdict"] == "flagged", name


def test_the_calm_tow_of_the_dtc(shared):
    [run] = check(shared / "fhr-dtc/C1.dat", shared / "fhr-dtc/setup.toml")
    assert run["loads"]["X"]["mean"] == pytest.approx(-0.77, abs=0.04)
    assert 290 < run["ramps"]["felt_mass"] < 305
    assert run["verdict"] != "rejected"
    assert not [each for each in run["criteria"] if each["remedy"] and each["channel"] in ("Y", "N")]


@pytest.mark.parametrize(
    ("files", "setup"),
    [
        ("fhr-dtc/C*[13].dat", "fhr-dtc/setup.toml"),
        ("ntnu-tows/cse1*", "ntnu-tows/surge.toml"),
        ("ntnu-tows/drag*", "ntnu-tows/sway.toml"),
        ("ntnu-flume/2*", "ntnu-flume/placed.toml"),
    ],
)
def test_no_real_file_has_a_false_alarm_of_physics_or_a_gauge(shared, files, setup):
    runs = [run for path in shared.glob(files) for run in check(path, shared / setup)]
    assert len(runs) >= 3
    assert not [name for run in runs for name in broken(run) if name.startswith(("physics.", "gauge."))]
