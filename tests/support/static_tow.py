"""One good static tow, for tests to spoil."""

from simulators.rigs import rig
from tests.support.helpers import (
    STATIC,
    judged,
    simulate,
)

SETUP = rig("balance").model_copy(update={"balance": None})
BLOCKS, [TRUTH] = simulate(SETUP, STATIC | {"hold": 40})
[GOOD] = judged(SETUP, BLOCKS)
START, STOP = GOOD["at_speed"]
