"""Tables of calibration points, and their calibrations."""

import numpy as np

from tests.support.helpers import pmm


def table(header, *columns, name="points.csv"):
    rows = np.column_stack(np.broadcast_arrays(*columns))
    np.savetxt(name, rows, delimiter=",", header=header, comments="", encoding="utf-8")
    return name


def calibrated(*arguments):
    answer = pmm("calibrate", *arguments, "--json")
    assert answer.status == 0, answer.err
    return answer.json
