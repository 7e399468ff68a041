"""The faults of a gauge that leave its readings within range: stops, play, sticking and drop-outs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from daq.blocks import Array
from daq.config.channel import FORCE_ROLES, LOAD_OF_ROLE
from daq.measure.measurement import Measurement
from daq.measure.record import STEP, slow
from daq.measure.window import end_margin
from daq.signals import fourier
from daq.signals.activity import Activity, ringing
from daq.signals.distortion import find_distortion, find_slack
from daq.signals.series import Series, Span, median, moving_mean, quantile, robust_sigma, stretches

Kind = Literal["stop", "touch", "play", "stuck", "dropout"]
LIVELY = 4.0  # times its swing at rest: a gauge that stirs this much at speed is free
HUSHED = 0.45  # of the ringing that it should have: a soft stop takes a gauge's ringing as it takes its load
SHORTFALL = 0.06  # of the load that the ramps promise
FADE = 16.0  # s ÷ how lively it is: the longest that a rig's ringing dies away by itself, as it beats
BRIEFEST = 0.12  # s


@dataclass(frozen=True)
class Fault:
    kind: Kind
    gauge: str
    error: float | None  # what it takes off the gauge's load, as a share of it, where that can be told
    seconds: float  # for which it shows
    at: float


@dataclass(frozen=True)
class Gauge:
    """One gauge through a run."""

    run: Measurement
    name: str
    span: Span  # in which its load should be steady

    @cached_property
    def part(self) -> Series:
        return self.run.record.series[self.name].between(*self.span)

    @cached_property
    def zero(self) -> float:
        return self.run.states[self.name].zero or 0.0

    @cached_property
    def activity(self) -> Activity | None:
        return Activity.of(self.part)

    @cached_property
    def calm(self) -> float | None:
        """The greatest swing that is only its amplifier's noise. None without a rest."""
        record = self.run.record
        rest = self.run.rests.before or (record.extent.lead_in, record.extent.start - 1)
        series = record.series[self.name].between(*rest)
        if record.rest_omega or (activity := Activity.of(series)) is None:
            return self._noise_band(series)
        return 1.5 * quantile(activity.swing, 0.3) + (record.setup.channels[self.name].lsb or 0.0) or None

    def _noise_band(self, rest: Series) -> float | None:
        return 7 * robust_sigma(np.diff(rest.value, 2)) / 6**0.5 or None if len(rest) > 20 else None

    @cached_property
    def liveliness(self) -> float:
        """Its usual swing at speed, in times that at rest."""
        if self.activity is None or not self.calm:
            return 0.0
        return quantile(self.activity.swing, 0.7) / self.calm

    @cached_property
    def ringing(self) -> float:
        return ringing(self.part)

    @cached_property
    def rings(self) -> float:
        """The swing of its ringing alone, in times that at rest."""
        return 3 * self.ringing / self.calm if self.calm else 0.0

    @cached_property
    def expected(self) -> fourier.Fourier:
        """Its faired reading, without the points that lie far from it."""
        time, value, run = self.part.time, self.part.value, self.run
        kept = (
            np.ones(len(time), bool)
            if run.omega
            else np.abs(value - median(value)) <= 3 * robust_sigma(value)
        )
        for _ in range(3):
            series = fourier.fit(time[kept], value[kept], run.omega, 3 if run.omega else 0, self.span[0])
            error = np.abs(value - series(time))
            kept = error <= 4 * median(error)
        return series

    @cached_property
    def scale(self) -> float:
        """What its errors are held against: its own load, unless that is small beside the others."""
        load = LOAD_OF_ROLE.get(self.run.record.setup.channels[self.name].role, "")
        return max(self.load, self.run.scales.get(load, 0.0) / 2) or np.inf

    @cached_property
    def load(self) -> float:
        """Its greatest faired load."""
        return float(np.abs(self.expected(self.expected.cycle(36)) - self.zero).max())


def gauges_of(run: Measurement) -> list[Gauge]:
    """`run` has a window."""
    assert run.window is not None
    start, end = run.segment.free
    span = (
        min(start + 1, run.window.span[0]),
        max(end - end_margin(run.record, (start, end)), run.window.span[1]),
    )
    gauges = [
        Gauge(run, name, run.window.span if run.waves else span)
        for name in run.record.setup.named(*FORCE_ROLES)
    ]
    return [each for each in gauges if len(each.part) >= 20]


def faults_of(gauges: list[Gauge]) -> list[Fault]:
    """At most one for each gauge, since each of them mimics those after it."""
    faults = []
    for gauge in gauges:
        others = [each for each in gauges if each is not gauge]
        if fault := _dropouts(gauge) or _distorted(gauge) or _dwells(gauge) or _on_a_stop(gauge, others):
            faults.append(fault)
    return faults


def _dropouts(gauge: Gauge) -> Fault | None:
    """Times at which it reads no signal at all, or no load, although it has one."""
    part, channel = gauge.part, gauge.run.record.setup.channels[gauge.name]
    expected, gone = gauge.expected(part.time), np.zeros(len(part), bool)
    scatter = max(robust_sigma(part.value - expected), channel.lsb or 0.0)
    for level in {channel.offset, gauge.zero}:
        wanted, near = np.abs(expected - level), np.abs(part.value - level)
        plain = wanted > max(6 * scatter, 0.35 * float(wanted.max()), 0.35 * gauge.scale)
        for first, last in stretches(plain & (near < 0.12 * wanted)):
            if last > first and _is_a_drop(gauge, (part.time[first], part.time[last]), level, scatter):
                gone[first : last + 1] = True
        # However hard the rig rings, it never rests at that level.
        if gauge.calm and gauge.rings > 2 * LIVELY:
            for first, last in stretches(
                (near < gauge.calm / 2) & (wanted > max(10 * gauge.calm, 0.35 * wanted.max()))
            ):
                if last - first >= 4 and part.time[last] - part.time[first] >= BRIEFEST:
                    gone[first : last + 1] = True
    if not gone.any():
        return None
    error = float(np.abs(expected - part.value)[gone].sum()) / len(part) / gauge.scale
    seconds = float(gone.mean()) * (gauge.span[1] - gauge.span[0])
    return Fault("dropout", gauge.name, error, seconds, float(part.time[gone][0]))


def _is_a_drop(gauge: Gauge, span: Span, level: float, scatter: float) -> bool:
    """It comes suddenly and ends at the level. A knock swings on past that, and back as far the other way."""
    around = gauge.part.between(span[0] - 0.4, span[1] + 0.4)
    wanted = gauge.expected(around.time) - level
    side, size = np.sign(wanted.mean()), float(np.abs(wanted).mean())
    reading = side * (np.array([around.low, around.high]) - level)
    rebound = float((reading - side * wanted).max())
    return bool(reading.min() > -0.3 * size and -0.3 * size < rebound < 0.2 * size + 3.5 * scatter)


def _distorted(gauge: Gauge) -> Fault | None:
    """The same kinks in every cycle."""
    run, window = gauge.run, gauge.run.window
    if not (run.condition.harmonic and window and window.cycles):
        return None
    part, amplitude = run.record.series[gauge.name].between(*window.span), gauge.expected.amplitude()
    if len(part) < 20 * window.cycles or amplitude < max(0.3 * gauge.load, gauge.ringing):
        return None
    load, grain = part.value - gauge.zero, run.record.setup.channels[gauge.name].lsb or 0.0
    found = find_distortion(part.time, load, run.omega, window.cycles) or find_slack(load, amplitude, grain)
    if found is None:
        return None
    kind: Kind = "stuck" if found.shape == "friction" else found.shape
    return Fault(kind, gauge.name, found.size * amplitude / gauge.scale, window.duration, window.span[0])


def _dwells(gauge: Gauge) -> Fault | None:
    """Times at which a lively gauge stands still, while its amplifier's noise goes on."""
    activity, calm = gauge.activity, gauge.calm
    if activity is None or not calm or gauge.liveliness < LIVELY:
        return None
    expected, still = gauge.expected(activity.time), np.zeros(len(activity.time), bool)
    seconds = 0.0
    for first, last in stretches(activity.swing <= calm):
        duration = float(activity.time[last] - activity.time[first]) + activity.width
        should_move = gauge.rings * duration > FADE or np.ptp(expected[first : last + 1]) > 10 * calm
        if (
            should_move
            and median(activity.swing[first : last + 1]) < 0.8 * calm
            and np.ptp(activity.level[first : last + 1]) <= calm
        ):
            still[first : last + 1], seconds = True, seconds + duration
    if not still.any():
        return None
    levels, at = activity.level[still], float(activity.time[still][0])
    ends = quantile(gauge.part.low, 0.005), quantile(gauge.part.high, 0.995)
    away = np.abs(levels - expected[still])
    kind: Kind = "stuck"
    if median(away) > max(6 * gauge.ringing, 0.3 * gauge.load):
        kind = "dropout"
    elif min(median(np.abs(levels - end)) for end in ends) < 2 * calm:
        return Fault("stop", gauge.name, None, seconds, at)
    return Fault(kind, gauge.name, float(away.sum()) / len(still) / gauge.scale, seconds, at)


def _on_a_stop(gauge: Gauge, others: list[Gauge]) -> Fault | None:
    """Under a steady load: its ringing is gone, hushed or cut off on one side, all the time at speed."""
    record, calm = gauge.run.record, gauge.calm
    series, level = record.series[gauge.name], gauge.expected.mean
    before = series.between(record.extent.start - 2, record.extent.start)
    if not calm or gauge.run.waves or not len(before) or gauge.expected.amplitude() > 0.3 * gauge.load:
        return None
    load = level - median(before.value)  # a clamp's preload is there before the start
    moving = series.between(record.extent.start, record.extent.stop)
    furthest = float((moving.high - level if load > 0 else level - moving.low).max())
    if abs(load) < 5 * calm:
        return None
    start, seconds = gauge.span[0], gauge.span[1] - gauge.span[0]
    silent = gauge.rings < 1.2
    alone = silent and bool(others) and min(each.rings for each in others) > LIVELY
    if furthest > 0.1 * abs(load) + 5 * gauge.ringing:  # it can go further, so it is on no stop
        return (
            Fault("stuck", gauge.name, None, seconds, start) if alone and _hush(gauge, others) < 0.2 else None
        )
    if alone or (silent and _flat_on_ramp(gauge, level)):
        return Fault("stop", gauge.name, None, seconds, start)
    shortfall = _shortfall(gauge, load)
    if shortfall > SHORTFALL and others and _hush(gauge, others) < HUSHED:
        return Fault("stop", gauge.name, shortfall, seconds, start)
    if gauge.rings > 2 and _reach(gauge, load) < HUSHED:
        return Fault("touch", gauge.name, None, seconds, start)
    return None


def _reach(gauge: Gauge, load: float) -> float:
    """How far its ringing goes towards a greater load, as a share of how far it goes the other way."""
    parts = np.array_split(
        np.sign(load) * gauge.part.value, max(round((gauge.span[1] - gauge.span[0]) / 3), 1)
    )
    if len(parts) < 3 or len(parts[0]) < 30 or gauge.part.aperture > 0.05:
        return 1.0
    low, middle, high = np.array([np.quantile(each, (0.05, 0.5, 0.95)) for each in parts]).T
    return median(high - middle) / (median(middle - low) or np.inf) if median(middle - low) else 1.0


def _on_ramps(gauge: Gauge) -> tuple[Array, Array]:
    """The times of the run, and the speed at each as a share of its own."""
    record = gauge.run.record
    if record.speed is None or record.speed_is_set_point or not gauge.run.condition.speed:
        return np.empty(0), np.empty(0)
    time, speed = slow(record.speed, (record.extent.start - 2, record.extent.stop + 2))
    return time, moving_mean(speed, 3) / gauge.run.condition.speed


def _flat_on_ramp(gauge: Gauge, level: float) -> bool:
    """Whether it had its whole load already while the carriage still gathered speed."""
    time, share = _on_ramps(gauge)
    late = time[(time < gauge.span[0]) & (share > 0.92) & (share < 0.99)]
    if not len(late):
        return False
    part = gauge.run.record.series[gauge.name].between(late[0], gauge.span[0])
    return len(part) > 3 and float(np.abs(part.value - level).max()) < 2 * (gauge.calm or 0.0)


def _shortfall(gauge: Gauge, load: float) -> float:
    """By how much its load at speed stays under what U² and the lower parts of the ramps promise."""
    time, share = _on_ramps(gauge)
    low = (share < 0.75) & ((time < gauge.span[0]) | (time > gauge.span[1]))
    if np.count_nonzero(low & (share > 0.4)) < 6:
        return 0.0
    record = gauge.run.record
    reading = moving_mean(np.interp(time, *slow(record.series[gauge.name], record.span)), 3)[low]
    design = np.column_stack([share**2, np.gradient(share, STEP), np.ones(len(time))])[low]
    inverse = np.linalg.pinv(design)
    factors = inverse @ reading
    doubt = 3 * float(np.std(reading - design @ factors) * np.linalg.norm(inverse[0]))
    promised = abs(float(factors[0])) - doubt
    return 1 - abs(load) / promised if factors[0] * load > 0 and promised > 0 else 0.0


def _hush(gauge: Gauge, others: list[Gauge]) -> float:
    """Its ringing at speed, as a share of what its like have, or of what it had on the ramps."""
    channels, (time, share) = gauge.run.record.setup.channels, _on_ramps(gauge)
    own = channels[gauge.name]
    alike = [
        e.ringing
        for e in others
        if (channels[e.name].role, channels[e.name].filter) == (own.role, own.filter)
    ]
    if alike:
        return gauge.ringing / (min(alike) or np.inf) if min(alike) else np.inf
    half = (share > 0.35) & (share < 0.8)

    def growth(each: Gauge) -> float:
        series = each.run.record.series[each.name]
        on_ramps = [ringing(series.between(time[a], time[b] + STEP)) for a, b in stretches(half)]
        return each.ringing / (float(np.mean(on_ramps)) or np.inf) if on_ramps else 1.0

    # So short a time shows the ringing only roughly, so half of it must be missing again.
    return 1.5 * growth(gauge) / (median(np.array([growth(each) for each in others])) or np.inf)
