"""The loads that are measured, reduced and judged. This is the only list of them."""

from daq.loads import hull
from daq.loads.load import Load

LOADS: dict[str, Load] = {load.name: load for load in (hull.X, hull.Y, hull.N)}

__all__ = ["LOADS", "Load"]
