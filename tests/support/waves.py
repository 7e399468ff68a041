"""Simulated runs in waves, with one channel spoilt."""

from simulators.rigs import rig
from tests.support.helpers import REGULAR, changed, judged, simulate

SETUP = rig("seakeeping")
STANDING = REGULAR | {"speed": 0, "hold": 60}


def spoilt(run, name, change, plan=()):
    [result] = judged(SETUP, changed(simulate(SETUP, run)[0], name, change), plan)
    return result
