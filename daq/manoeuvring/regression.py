"""Least squares for the three loads, and the covariance of what they give."""

from dataclasses import dataclass

import numpy as np

from daq.blocks import Array
from daq.manoeuvring.points import Points
from daq.mechanics.manoeuvres import LINEAR
from daq.signals.regression import independent
from daq.uncertainty.cycle import POINTS

TYPE_A_FREEDOM = 7  # of one observation's type A
MATERIAL = 0.005  # of a derivative
_COUPLINGS = ("Y_rdot", "N_vdot")


@dataclass(frozen=True)
class Solution:
    """Of one load. The values are `gain` times the observations."""

    names: list[str]
    undetermined: dict[str, str]
    absorbed: dict[str, list[str]]  # the undetermined terms whose effect a derivative holds
    values: Array
    gain: Array
    residual: Array  # of each observation; 0 where there is none
    present: Array  # 1 for each observation that there is
    design: Array
    doubt: Array  # what each term that is too faint to fit may add to the values, as a standard error


def weights(points: Points) -> Array:
    """A table's points count alike. A campaign's runs do, in non-dimensional form."""
    if points.type_a is None:
        return np.ones(len(points.state["u"]))
    steady = len(points.state["u"]) - points.cycles * POINTS
    block = np.array([1.0, *[0.5] * 2 * points.order])  # a harmonic's mean square is half its amplitude's
    speeds = points.observed(points.state["U"])
    cycles = np.outer(speeds[steady :: len(block)] ** -4.0, block).ravel()
    return np.concatenate([speeds[:steady] ** -4.0, cycles])


def solve(
    points: Points, load: str, columns: dict[str, Array], sizes: dict[str, float], faint: set[str]
) -> Solution:
    """`sizes` are the columns' in a usual test. One that is far smaller, or `faint`, is not fitted."""
    names, measured = list(columns), points.observed(points.loads[load])
    present = np.isfinite(measured)
    design = points.observed(np.column_stack(list(columns.values()))) * present[:, None]
    scale = np.maximum(np.abs(design).max(axis=0), [sizes[name] for name in names]) + 1e-300
    least = 1e-3 if points.type_a is None else 0.02
    scaled = design / scale * [0.0 if name in faint else 1.0 for name in names]
    fitted = independent(scaled, least)
    undetermined, absorbed = {}, dict[str, list[str]]()
    for at in (at for at in range(len(names)) if at not in fitted):
        mix = np.linalg.lstsq(scaled[:, fitted], scaled[:, at])[0] * np.abs(scaled[:, fitted]).max(
            axis=0, initial=0
        )
        twins = [names[other] for other, share in zip(fitted, mix, strict=True) if abs(share) > 5 * least]
        undetermined[names[at]] = (
            f"It cannot be told from {', '.join(twins)}." if twins else "No run shows it."
        )
        for twin in twins:
            if names[at] in LINEAR:  # neither has a better claim to what they do together
                undetermined.setdefault(twin, f"It cannot be told from {names[at]}.")
            else:
                absorbed.setdefault(twin, []).append(names[at])
    root = np.sqrt(weights(points)) * present
    gain = np.linalg.pinv(scaled[:, fitted] * root[:, None]) * root / scale[fitted, None]
    measured = np.where(present, measured, 0.0)
    values = gain @ measured
    residual = measured - design[:, fitted] @ values
    doubt = np.zeros((len(fitted), len(names)))
    for at, name in enumerate(names):
        if name in faint and name in LINEAR:
            # In a usual test a term gives about the largest load, and a coupling of inertia far less.
            usual = np.abs(measured).max() / sizes[name] * (0.2 if name in _COUPLINGS else 1.0)
            doubt[:, at] = gain @ design[:, at] * usual
            for other in np.array(fitted, int)[np.abs(doubt[:, at]) > MATERIAL * np.abs(values)]:
                absorbed.setdefault(names[other], []).append(name)
    return Solution(
        [names[at] for at in fitted],
        undetermined,
        absorbed,
        values,
        gain,
        residual,
        present.astype(float),
        design[:, fitted],
        doubt,
    )


def covariance(points: Points, solutions: dict[str, Solution]) -> tuple[Array, Array]:
    """Of all the values in turn, and the degrees of freedom of each. NaN where nothing shows the scatter."""
    from scipy.linalg import block_diag

    scatter, freedom = _scatter(points, solutions)
    return scatter + block_diag(*(each.doubt @ each.doubt.T for each in solutions.values())), freedom


def _scatter(points: Points, solutions: dict[str, Solution]) -> tuple[Array, Array]:
    from scipy.linalg import block_diag

    own = list(solutions.values())
    if points.type_a is not None:
        parts = [_from_type_a(points, load, each) for load, each in solutions.items()]
        return block_diag(*(each[0] for each in parts)), np.concatenate([each[1] for each in parts])
    if points.runs is not None and len(np.unique(points.runs)) < len(points.runs):
        return _by_run(points.runs, own)
    # Ordinary least squares. The loads of one point share their errors, so their derivatives do too.
    spare = [each.present.sum() - len(each.names) or np.nan for each in own]
    blocks = [
        [
            a.residual @ b.residual / np.sqrt(m * n) * a.gain @ b.gain.T
            for b, n in zip(own, spare, strict=True)
        ]
        for a, m in zip(own, spare, strict=True)
    ]
    return np.block(blocks), np.repeat(spare, [len(each.names) for each in own])


def _by_run(runs: Array, solutions: list[Solution]) -> tuple[Array, Array]:
    """From the change of the values as each run is left out in turn (the cluster jackknife)."""
    changes = []
    for run in np.unique(runs):
        rows, change = runs == run, []
        for each in solutions:
            gain = each.gain[:, rows]
            rest = np.eye(len(each.names)) - gain @ each.design[rows]
            sizes = np.linalg.norm(each.design, axis=0)
            rest, shift = rest * sizes[:, None] / sizes, sizes * (gain @ each.residual[rows])
            # A term that rests on this run alone has no scatter to show.
            left, spread, right = np.linalg.svd(rest)
            held = spread > 1e-8
            alone = np.abs(right[~held]).max(axis=0, initial=0) > 1e-3
            moved = right[held].T @ (shift @ left[:, held] / spread[held])
            change.append(np.where(alone, np.nan, moved / sizes))
        changes.append(np.concatenate(change))
    table, count = np.array(changes), len(changes)
    # A few runs may carry a term, however many there are.
    shares = [
        [np.sum(each.gain[:, runs == run] ** 2, axis=1) for each in solutions] for run in np.unique(runs)
    ]
    carried = np.array([np.concatenate(each) for each in shares])
    return table.T @ table * max(count - 1, 1) / count, np.maximum(
        carried.sum(axis=0) ** 2 / (carried**2).sum(axis=0) - 1, 1
    )


def variances(points: Points, load: str, solution: Solution) -> Array:
    """Of a campaign's observations: each one's type A, and any misfit that this does not explain."""
    assert points.type_a is not None
    weight, own = weights(points) * solution.present, points.type_a[load] ** 2
    spare = solution.present - np.einsum("ij,ji->i", solution.design, solution.gain)
    expected = weight * own * spare
    excess = weight @ solution.residual**2 - expected.sum()
    significant = excess > 2 * np.sqrt(2 * expected @ expected) and spare.sum() > 0.5
    return np.asarray(own + (excess / spare.sum() / weights(points) if significant else 0.0))


def _from_type_a(points: Points, load: str, solution: Solution) -> tuple[Array, Array]:
    parts = solution.gain**2 * (variance := variances(points, load, solution))
    freedom = (
        TYPE_A_FREEDOM * parts.sum(axis=1) ** 2 / ((parts**2).sum(axis=1) + 1e-300)
    )  # Welch–Satterthwaite
    return solution.gain * variance @ solution.gain.T, np.maximum(freedom, 1)
