"""The comparison on runs that the simulator makes and the engine judges."""

import pytest

from daq.comparison.assessment import assess
from daq.results.result import RecordedResult
from simulators.rigs import rig
from tests.support.helpers import SWAY, judged, simulate, typed


def assessment(name, *runs):
    results = typed(judged(rig(name), simulate(rig(name), *runs)[0]))
    assert len(results) == len(runs)
    return assess([RecordedResult.like(each, run=at) for at, each in enumerate(results, 1)])


@pytest.mark.parametrize("gauge", ["x_fore", "x_aft", "y_fore"])
def test_the_gauge_that_changed_is_told_from_its_neighbour(gauge):
    runs = [{"speed": 1.5, "drift": each, "hold": 22} for each in (6, -10, 10, -6, 10, -10)]
    fault = {"fault": "gain", "size": 1.12, "channels": [gauge]}
    found = assessment("gauges", *runs[:3], *(each | fault for each in runs[3:]))
    [change] = found.findings
    assert (change.channel, change.runs, found.outliers) == (gauge, [3, 4], {})
    assert change.value == pytest.approx(0.12, abs=0.02)


def test_the_sign_of_a_misalignment_is_that_of_the_drift_angle():
    off = {"speed": 1.5, "hold": 20, "fault": "misaligned", "size": 0.8}
    found = assessment(
        "balance", *(off | {"drift": each} for each in (-8, 0, 4, 8)), SWAY | off | {"hold": 36}
    )
    [finding] = found.findings
    assert (finding.value, found.outliers) == (pytest.approx(0.8, abs=0.1), {})


def test_a_run_off_a_series_of_amplitudes():
    runs = [SWAY | {"sway_amplitude": each} for each in (0.1, 0.15, 0.2, 0.25, 0.3)]
    runs[2] |= {"fault": "gain", "size": 1.25, "channels": ["mz"]}
    found = assessment("balance", *runs)
    assert ([(at, each.channel) for at, each in found.outliers.items()], found.findings) == ([(2, "N")], [])
