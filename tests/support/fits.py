"""A table of loads from known derivatives."""

import numpy as np

TRUE = {
    "Y": [30.164, -634.522, -233.769, -1156.908, -175.764],
    "N": [-52.809, -897.723, -783.173, 360.132, -1226.131],
}


def table(path, count=60, seed=1, noise=0.3, change=None, radians=False):
    """Points of UA's linear KCS. Gives the design matrix and the loads."""
    random = np.random.default_rng(seed)
    sizes = {"v": 0.08, "r": 0.05, "udot": 0.0, "vdot": 0.02, "rdot": 0.01, "rudder": 0.4}
    c = {"u": random.uniform(0.5, 0.7, count)} | {
        key: size * random.uniform(-1, 1, count) for key, size in sizes.items()
    }
    c |= change(c) if change else {}
    design = np.column_stack(
        [c["u"] ** 2 * c["rudder"], c["u"] * c["v"], c["u"] * c["r"], c["vdot"], c["rdot"]]
    )
    errors = noise * random.normal(size=(2, count))
    errors = errors[:, c["run"].astype(int)] if "run" in c else errors
    loads = {
        load: design @ TRUE[load] + error + c.pop(f"more_{load}", 0)
        for load, error in zip("YN", errors, strict=True)
    }
    for key, unit in (("r", "rad/s"), ("rdot", "rad/s^2"), ("rudder", "rad")):
        c[f"{key} [{unit}]" if radians else key] = c.pop(key) * (1 if radians else 180 / np.pi)
    columns = c | {"X": -5 * c["u"] ** 2} | loads
    np.savetxt(
        path, np.transpose(list(columns.values())), delimiter=",", header=",".join(columns), comments=""
    )
    return design, loads
