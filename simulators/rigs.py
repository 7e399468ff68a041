"""Rigs that differ as real ones do, for the tests and the study of verdicts."""

from typing import Any

from daq.config.setup import Setup, parse_setup

Table = dict[str, Any]


def _analogue(role: str, gain: float, device: str = "daq", bits: int = 16, **more: Any) -> Table:
    return {"role": role, "gain": gain, "device": device, "range": [-10.0, 10.0], "bits": bits, **more}


def _devices(hull: str | None = None, **rates: float) -> Table:
    form = {"hull": hull} if hull else {}
    return {name: {"driver": "simulator", "rate": rate, **form} for name, rate in rates.items()}


def _motions(sway: float) -> Table:
    return {
        "sway": _analogue("sway", sway),
        "yaw": _analogue("yaw", 4.0),
        "speed": _analogue("carriage_speed", 0.4),
        "rudder": _analogue("rudder", 5.0),
        "propeller": _analogue("propeller_rate", 4.0),
    }


def _low_pass(kind: str, order: int, cutoff: float) -> Table:
    return {"type": kind, "order": order, "cutoff": cutoff}


def _balance() -> Table:
    """A 3 m model on a sinusoidal mechanism: one balance with cross-talk, and a speed signal."""
    low_pass = _low_pass("butterworth", 4, 10.0)
    return {
        "tank": {"length": 100.0, "width": 3.048, "depth": 3.048, "temperature": 20.0},
        "model": {"length": 3.048, "draft": 0.132, "mass": 82.55, "yaw_inertia": 49.79, "x_g": -0.016},
        "mechanism": {"type": "sinusoidal"},
        "balance": {
            "channels": ["fx", "fy", "mz"],
            "matrix": [[1, 0.04, -0.02], [0.01, 1, 0.03], [0, -0.05, 1]],
        },
        "devices": _devices(daq=100.0),
        "channels": {
            "fx": _analogue("force_x", 20.0, filter=low_pass),
            "fy": _analogue("force_y", 50.0, bits=18, filter=low_pass),
            "mz": _analogue("moment_z", 50.0, bits=18, filter=low_pass),
            "sway": _analogue("sway", 0.1),
            "yaw": _analogue("yaw", 4.0),
            "speed": _analogue("carriage_speed", 0.4),
            "rudder": _analogue("rudder", 5.0),
            "propeller": _analogue("propeller_rate", 4.0),
        },
    }


def _gauges() -> Table:
    """A 4 m model on a scotch yoke: four gauges at 45 Hz, one wired in reverse, and the speed at 5 Hz."""
    low_pass = _low_pass("butterworth", 4, 5.0)
    return {
        "tank": {"length": 240.0, "width": 12.0, "depth": 5.5, "temperature": 15.0},
        "model": {"length": 4.0, "draft": 0.174, "mass": 190.0, "yaw_inertia": 200.0, "x_g": 0.03},
        "mechanism": {"type": "scotch-yoke", "fork_length": 0.5},
        "devices": _devices(daq=45.0, carriage=5.0),
        "channels": {
            "x_fore": _analogue("force_x", 40.0, filter=low_pass),
            "x_aft": _analogue("force_x", -40.0, filter=low_pass),
            "y_fore": _analogue("force_y", 60.0, filter=low_pass, x=1.5),
            "y_aft": _analogue("force_y", 60.0, filter=_low_pass("butterworth", 2, 4.0), x=-1.4),
            "sway": _analogue("sway", 0.1),
            "yaw": _analogue("yaw", 4.0),
            "speed": _analogue("carriage_speed", 0.4, "carriage"),
            "rudder": _analogue("rudder", 5.0),
            "propeller": _analogue("propeller_rate", 4.0, "carriage"),
        },
    }


def _computerised() -> Table:
    """A slow 2.5 m model under an x–y carriage: gauges at 500 Hz, and an encoder for the position."""
    low_pass = _low_pass("bessel", 4, 20.0)
    return {
        "tank": {"length": 120.0, "width": 10.0, "depth": 2.0, "temperature": 12.0},
        "model": {"length": 2.5, "draft": 0.11, "mass": 48.0, "yaw_inertia": 19.0, "x_g": 0.05, "y_g": 0.004},
        "mechanism": {"type": "computerised"},
        "devices": _devices(daq=500.0, carriage=40.0),
        "channels": {
            "x": _analogue("force_x", 5.0, bits=24, filter=low_pass),
            "y_fore": _analogue("force_y", 10.0, bits=24, filter=low_pass, x=0.8),
            "y_aft": _analogue("force_y", 10.0, bits=24, filter=low_pass, x=-0.8),
            "position": {"role": "carriage_position", "gain": 0.0002, "device": "carriage"},
            "sway": _analogue("sway", 0.8, "carriage", bits=20),
            "yaw": _analogue("yaw", 18.0, "carriage", bits=20),
            "rudder": _analogue("rudder", 5.0, "carriage"),
            "propeller": _analogue("propeller_rate", 4.0, "carriage"),
        },
    }


def _arm() -> Table:
    """The first model on a rotating arm."""
    table = _balance()
    del table["channels"]["sway"]
    return table | {"mechanism": {"type": "rotating-arm"}, "tank": {"depth": 3.0, "temperature": 18.0}}


def _seakeeping() -> Table:
    """The first model, free to heave, pitch and roll in a wide tank, with a probe ahead of it."""
    low_pass = _low_pass("butterworth", 4, 10.0)
    return {
        "tank": {"length": 250.0, "width": 10.0, "depth": 5.0, "temperature": 20.0},
        "model": {"length": 3.048, "beam": 0.41, "draft": 0.132, "mass": 82.55, "scale": 46.588},
        "devices": _devices(daq=50.0),
        "channels": {
            "probe": _analogue("wave", 0.03, x=2.5),
            "heave": _analogue("heave", 0.03, filter=low_pass),
            "pitch": _analogue("pitch", 2.0),
            "roll": _analogue("roll", 5.0),
            "acceleration": _analogue("acceleration", 2.0),
            "fx": _analogue("force_x", 20.0, filter=low_pass),
            "speed": _analogue("carriage_speed", 0.4),
        },
    }


def _full() -> Table:
    """A 7 m tanker on a sinusoidal mechanism: a balance behind slow filters, logged at 20 Hz."""
    low_pass = _low_pass("butterworth", 2, 3.0)
    return {
        "tank": {"length": 400.0, "width": 18.0, "depth": 8.0, "temperature": 17.0},
        "model": {
            "length": 7.0,
            "beam": 1.27,
            "draft": 0.46,
            "mass": 3270.0,
            "yaw_inertia": 10220.0,
            "x_g": 0.25,
        },
        "mechanism": {"type": "sinusoidal"},
        "devices": _devices("full", daq=20.0),
        "channels": {
            "fx": _analogue("force_x", 150.0, filter=low_pass),
            "fy": _analogue("force_y", 200.0, filter=low_pass),
            "mz": _analogue("moment_z", -500.0, filter=low_pass),
            **_motions(sway=0.3),
        },
    }


def _shallow() -> Table:
    """A 4.4 m container ship at h/T = 1.2, under an x–y carriage: four gauges at 40 Hz."""
    low_pass = _low_pass("bessel", 4, 5.0)
    return {
        "tank": {"length": 170.0, "width": 7.0, "depth": 0.246, "temperature": 16.0, "shallow": True},
        "model": {
            "length": 4.367,
            "beam": 0.611,
            "draft": 0.205,
            "mass": 356.0,
            "yaw_inertia": 426.0,
            "x_g": -0.065,
        },
        "mechanism": {"type": "computerised"},
        "devices": _devices("shallow", daq=40.0),
        "channels": {
            "x_fore": _analogue("force_x", 10.0, filter=low_pass),
            "x_aft": _analogue("force_x", 10.0, filter=low_pass),
            "y_fore": _analogue("force_y", 25.0, bits=18, filter=low_pass, x=1.1),
            "y_aft": _analogue("force_y", 25.0, bits=18, filter=low_pass, x=-1.1),
            **_motions(sway=0.2),
        },
    }


def _submerged() -> Table:
    """A 2.6 m body of revolution on two struts, with a gauge in each, at 200 Hz."""
    low_pass = _low_pass("butterworth", 4, 15.0)
    return {
        "tank": {"length": 200.0, "width": 8.0, "depth": 5.0, "temperature": 18.0},
        "model": {"length": 2.6, "beam": 0.3, "draft": 0.3, "mass": 147.0, "yaw_inertia": 58.0, "x_g": 0.09},
        "mechanism": {"type": "sinusoidal"},
        "devices": _devices("submerged", daq=200.0),
        "channels": {
            "x": _analogue("force_x", 25.0, filter=low_pass),
            "y_fore": _analogue("force_y", 50.0, bits=18, filter=low_pass, x=0.65),
            "y_aft": _analogue("force_y", 50.0, bits=18, filter=low_pass, x=-0.55),
            **_motions(sway=0.1),
        },
    }


def _held_out() -> Table:
    """A 1.7 m workboat on a scotch yoke: X on either side, Y ahead of amidships, and a torque cell.

    The criteria are not developed on it, so that it can show how they do on a rig that is new to them.
    """
    low_pass = _low_pass("bessel", 6, 12.0)
    return {
        "tank": {"length": 70.0, "width": 4.2, "depth": 2.1, "temperature": 22.0},
        "model": {"length": 1.7, "beam": 0.4, "draft": 0.12, "mass": 44.0, "yaw_inertia": 7.2, "x_g": -0.05},
        "mechanism": {"type": "scotch-yoke", "fork_length": 0.3},
        "devices": _devices("beamy", daq=128.0),
        "channels": {
            "x_port": _analogue("force_x", 4.0, bits=20, filter=low_pass, y=-0.1),
            "x_starboard": _analogue("force_x", -4.0, bits=20, filter=low_pass, y=0.1),
            "fy": _analogue("force_y", 12.0, bits=20, filter=low_pass, x=0.15),
            "mz": _analogue("moment_z", 6.0, bits=20, filter=_low_pass("butterworth", 3, 7.0)),
            **_motions(sway=0.06),
        },
    }


RIGS = {
    "balance": _balance,
    "gauges": _gauges,
    "computerised": _computerised,
    "arm": _arm,
    "seakeeping": _seakeeping,
    "full": _full,
    "shallow": _shallow,
    "submerged": _submerged,
    "held_out": _held_out,
}


def rig(name: str, **tables: Table) -> Setup:
    """A rig's setup. Keys in `tables` are added to its own, and a key set to None is taken out."""
    data = RIGS[name]()
    for table, changes in tables.items():
        data[table] = {key: each for key, each in (data.get(table, {}) | changes).items() if each is not None}
    return parse_setup(data, f"the {name} rig")
