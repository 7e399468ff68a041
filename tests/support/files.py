"""Small data files."""

import numpy as np

from tests.support.helpers import pmm, write_setup

TIME = np.arange(100) / 50
FORCE = np.round(np.sin(TIME), 4)
ROWS = [(n / 50, 1.5 + n % 2, -0.25) for n in range(400)]
BODY = "".join(f"{t:.2f},{fx:.2f},{u:.3f}\n" for t, fx, u in ROWS)
CLEAN = "Time [s],Fx [N],Speed [m/s]\n" + BODY


def save(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def checked(folder, content, file=None, **keys):
    channels = {"Fx": {"role": "force_x", **keys}, "Speed": {"role": "carriage_speed"}}
    setup = write_setup(folder / "rig.toml", {"channels": channels, "file": file or {}})
    return pmm("check", save(folder / "run.csv", content), "--setup", setup, "--json")
