"""The result of one simulated run on a balance."""

from simulators.rigs import rig
from tests.support.helpers import judged, planned, simulate

SETUP = rig("balance")


def result_of(run, setup=SETUP):
    [result] = judged(setup, simulate(setup, run)[0], [planned("run", run)])
    return result
