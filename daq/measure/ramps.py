"""The ramps weigh the model and time its gauges: on them X ≈ −(m + mₓ)·du/dt − R(u)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from daq.blocks import Array
from daq.config.channel import LOAD_OF_ROLE, Channel, Role
from daq.config.condition import Condition
from daq.measure.clamps import Clamps
from daq.measure.record import STEP, Record, slow
from daq.signals.series import Series, stretches

SMOOTHING = np.hanning(11)[1:-1] / np.hanning(11).sum()  # over 2 s, which stills the rig's ringing
AROUND = 3.0  # s beyond each end of a ramp, which give its levels at rest and at speed
MISFIT = 0.25  # of the inertia's load. A clamp, a stop or a speed that is no true one leaves more
BENT = 0.1  # of the felt mass. With a wider limit than this the gauge did not follow the ramp in proportion
INDEPENDENT = 2.0  # s between two misfits that are
ONE_RAMP = 0.1  # s: on one ramp alone, a resistance that lags behind the speed passes for such a lag


@dataclass(frozen=True)
class Weighing:
    """Each gauge's load for a unit acceleration of the carriage, in kilograms, and the lag of X."""

    pull: dict[str, float]
    pull_u95: dict[str, float]
    along: float  # the share of that acceleration which lies along the model's axis
    across: float  # and across it; 0 unless the angle of drift is the same all through the ramps
    mass: float  # that X felt
    mass_u95: float
    lag: float | None  # s behind the speed, beyond what the setup declares
    lag_u95: float | None


@dataclass(frozen=True)
class _Grid:
    """The smoothed signals, at even times."""

    time: Array
    acceleration: Array
    resisting: Array  # rows of what else loads the gauges
    heading: Array
    gauges: dict[str, Array]
    sound: NDArray[np.bool_]  # no gauge of X is at the end of its range


@dataclass(frozen=True)
class _Fit:
    factors: Array
    u95: Array
    misfit: float  # as a share of the first term's load


def weigh(record: Record, condition: Condition, clamps: Clamps) -> Weighing | None:
    """None without a ramp on which X was free."""
    weights = record.setup.load_weights().get("X")
    grid = _grid(record, condition) if weights else None
    if grid is None or not weights or not weights.keys() <= grid.gauges.keys():
        return None
    inertia = -grid.acceleration * np.cos(grid.heading)
    # Two gauges of which one is reversed would cancel, so each is first turned the right way.
    turned = dict(weights)
    for name in record.setup.named("force_x"):
        if name in weights and weights[name] * np.cov(grid.gauges[name], inertia)[0, 1] < 0:
            turned[name] = -weights[name]
    x = np.sum([weight * grid.gauges[name] for name, weight in turned.items()], axis=0)
    middle = (record.extent.start + record.extent.stop) / 2
    fits = [
        (ramp, fit)
        for ramp in _ramps(grid)
        if not (clamps.closing if grid.time[ramp].mean() > middle else clamps.opening)
        and (fit := _fit(grid, [ramp], [inertia, np.gradient(inertia, STEP)], x)).misfit < MISFIT
    ]
    if not fits:
        return None
    # A clamp that lets some of the load through shows as a much lighter model on its ramp.
    heaviest = max(abs(fit.factors[0]) for _, fit in fits)
    masses = [abs(fit.factors[0]) for _, fit in fits if abs(fit.factors[0]) > 0.7 * heaviest]
    ramps = [ramp for ramp, fit in fits if abs(fit.factors[0]) > 0.7 * heaviest]
    lag, timed = 0.0, _fit(grid, ramps, [inertia], x)
    for _ in range(3):
        delayed = np.interp(grid.time - lag, grid.time, inertia)
        timed = _fit(grid, ramps, [delayed, -np.gradient(delayed, STEP)], x)
        lag += float(np.clip(timed.factors[1] / timed.factors[0], -0.5, 0.5))
    # A carriage may follow its set-point closely, or along a ramp of its own.
    if timed.misfit > (MISFIT / 5 if record.speed_is_set_point else MISFIT):
        return None
    mass, felt = float(timed.factors[0]), np.interp(grid.time - lag, grid.time, grid.acceleration)
    pulls = {name: _fit(grid, ramps, [felt], each) for name, each in grid.gauges.items()}
    along = -sum(weight * float(pulls[name].factors[0]) for name, weight in turned.items()) / mass
    # Whatever makes the two ramps weigh differently passes for a lag too.
    doubt = ONE_RAMP if len(ramps) == 1 else max(float(np.ptp(masses) / heaviest) - 0.04, 0.0)
    can_time, headings = not record.speed_is_set_point, grid.heading[np.concatenate(ramps)]
    return Weighing(
        {name: float(fit.factors[0]) for name, fit in pulls.items()},
        {name: float(fit.u95[0]) for name, fit in pulls.items()},
        along,
        float(np.sin(headings.mean())) if np.ptp(headings) < np.radians(0.5) else 0.0,
        -sum(weight * float(pulls[name].factors[0]) for name, weight in weights.items()) / along,
        float(timed.u95[0]),
        lag - _declared_lag(record, list(weights)) if can_time else None,
        float(timed.u95[1]) / abs(mass) + doubt if can_time else None,
    )


def _grid(record: Record, condition: Condition) -> _Grid | None:
    if record.speed is None or not record.extent.travels or record.speed.aperture > 5 * STEP:
        return None
    time = np.arange(*record.span, STEP)
    if len(time) < 3 * len(SMOOTHING):
        return None

    def even(series: Series) -> Array:
        return np.interp(time, *slow(series, record.span))

    def of(role: Role) -> Array:
        series = record.of(role)
        return even(series) if series else np.zeros(len(time))

    speed, across = even(record.speed), np.gradient(_smooth(of("sway")), STEP)
    if np.abs(np.diff(speed)).max() > 0.45 * np.ptp(speed):  # a command that steps
        return None
    if np.ptp(speed) < 0.5 * np.abs(speed).max() or (condition.test == "circular" and across.std() > 0.01):
        return None
    heading = np.radians(of("yaw"))
    if condition.test == "circular" or not record.of("yaw"):  # an arm's angle is no angle of drift
        heading = np.full(len(time), np.radians(condition.drift or 0.0))
    if np.abs(np.cos(heading)).min() < 0.5:
        return None
    others = [speed**2, of("propeller_rate") ** 2]
    if condition.harmonic:  # the oscillation's own inertia along the axis, and its drag
        v, r = across * np.cos(heading) - speed * np.sin(heading), np.gradient(_smooth(heading), STEP)
        others += [np.gradient(across, STEP) * np.sin(heading), v**2, r**2, v * r]
    gauges = {name: record.series[name] for name in record.setup.named(*LOAD_OF_ROLE)}
    sound = np.ones(len(time), bool)
    for name in record.setup.named("force_x"):
        at_end = np.histogram(_beyond_range(record.setup.channels[name], gauges[name]), time)[0]
        sound[:-1] &= np.convolve(at_end, SMOOTHING, "same") == 0
    return _Grid(
        time,
        np.gradient(_smooth(speed), STEP),
        np.array([_smooth(each) for each in others]),
        heading,
        {
            name: _smooth(even(series))
            for name, series in gauges.items()
            if len(series.between(*record.span)) > 1
        },
        sound,
    )


def _beyond_range(channel: Channel, series: Series) -> Array:
    low, high = channel.limits or (-np.inf, np.inf)
    return series.time[(series.low <= 0.995 * low) | (series.high >= 0.995 * high)]


def _smooth(value: Array) -> Array:
    return np.convolve(np.pad(value, len(SMOOTHING) // 2, "edge"), SMOOTHING, "valid")


def _ramps(grid: _Grid) -> list[NDArray[np.intp]]:
    """The points of each large change of speed, and those around it."""
    size, reach, ramps = np.abs(grid.acceleration), round(AROUND / STEP), []
    changes = [(size[a : b + 1].sum(), a, b) for a, b in stretches(size > 0.1 * size.max())]
    for change, first, last in changes:
        points = np.arange(max(first - reach, 2), min(last + reach, len(size) - 2))
        points = points[grid.sound[points]]
        if change > 0.5 * max(changes)[0] and len(points) > 2 * reach:
            ramps.append(points)
    return ramps


def _fit(grid: _Grid, ramps: list[NDArray[np.intp]], terms: list[Array], load: Array) -> _Fit:
    """By least squares, beside a zero for each ramp and whatever else loads the gauge."""
    points = np.concatenate(ramps)
    zeros = np.repeat(np.eye(len(ramps)), [len(each) for each in ramps], axis=1)
    design = np.vstack([*(each[points] for each in (*terms, *grid.resisting)), zeros]).T
    design = design[:, np.abs(design).max(axis=0) > 1e-12]
    sizes = np.abs(design).max(axis=0)
    inverse = np.linalg.pinv(design / sizes, 1e-6) / sizes[:, None]
    factors = inverse @ load[points]
    misfit = float(np.std(load[points] - design @ factors))
    u95 = 2.2 * misfit * np.sqrt((inverse**2).sum(axis=1) * INDEPENDENT / STEP)
    return _Fit(factors, u95, misfit / (float(np.std(factors[0] * design[:, 0])) or 1e-300))


def _declared_lag(record: Record, gauges: list[str]) -> float:
    def delay(name: str) -> float:
        channel = record.setup.channels[name]
        return channel.delay + (channel.filter.delay(0.0) if channel.filter else 0.0)

    return float(np.mean([delay(name) for name in gauges])) - delay(record.speed_channel or "")
