"""The measured loads, put together from their channels."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from daq.blocks import Array
from daq.config.condition import Condition
from daq.config.setup import Setup, value
from daq.loads import LOADS
from daq.measure.channels import rest_u95, zero_of
from daq.measure.estimate import Estimate
from daq.measure.motion import SMALLEST
from daq.measure.record import Record, slow
from daq.measure.rest import IDLE, Rests
from daq.signals import fourier, type_a
from daq.signals.series import Span

RESISTANCE = 0.015  # a usual hull's −X′


def _weighted(parts: list[tuple[float, Array, Array]]) -> tuple[Array, Array]:
    """The sum of (weight, time, value) parts, at the times of the fastest."""
    time = max((part[1] for part in parts), key=len)
    return time, np.sum([weight * np.interp(time, at, values) for weight, at, values in parts], axis=0)


def combined(record: Record, weights: Mapping[str, float], span: Span) -> tuple[Array, Array] | None:
    """A load's samples, not zeroed. None where one of its channels has none."""
    parts = [(weight, record.series[name].between(*span)) for name, weight in weights.items()]
    if min(len(part) for _, part in parts) < 2:
        return None
    return _weighted([(weight, part.time, part.value) for weight, part in parts])


def estimate_loads(
    record: Record, channels: Mapping[str, Estimate], rest: Span | None
) -> dict[str, Estimate]:
    """The channels are added after their filters are undone, so that their phases agree."""
    loads = {}
    for load, weights in record.setup.load_weights().items():
        if not weights.keys() <= channels.keys():
            continue
        parts = [(weight, channels[name]) for name, weight in weights.items()]
        terms = np.sum([weight * part.series.terms for weight, part in parts], axis=0)
        time, residual = _weighted([(weight, part.time, part.residual) for weight, part in parts])
        at_rest = combined(record, weights, rest) if rest else None
        first = parts[0][1]
        zero_u95 = rest_u95(record, *at_rest) if at_rest else None
        if record.zero:
            zero_u95 = type_a.combine(*(weight * (part.zero_u95 or 0.0) for weight, part in parts))
        loads[load] = Estimate(replace(first.series, terms=terms), time, residual, first.cycles, zero_u95)
    return loads


def scales(record: Record, loads: Mapping[str, Estimate], least_x: float = 0.0) -> dict[str, float]:
    """Each load's largest faired magnitude, but at least a quarter of the largest of |X|, |Y|, |N|/L."""
    lever = {load: LOADS[load].lever(value(record.setup.model.length)) for load in loads}
    forces = {load: estimate.largest() / lever[load] for load, estimate in loads.items()}
    if "X" in forces:
        forces["X"] = max(forces["X"], least_x)
    return {load: max(force, max(forces.values()) / 4) * lever[load] for load, force in forces.items()}


def cancelled_resistance(setup: Setup, condition: Condition) -> float:
    """Roughly what a turning propeller may cancel. At the self-propulsion point every load is near zero."""
    length, draft = value(setup.model.length), value(setup.model.draft)
    if not (length and draft and condition.speed) or abs(condition.propeller_rate or 0.0) <= IDLE:
        return 0.0
    return RESISTANCE * 500 * condition.speed**2 * length * draft  # ½ρ is about 500 kg/m³


def zero_shifts(record: Record, rests: Rests, omega: float) -> dict[str, float]:
    """The closing zero less the opening one. If the mechanism never stands, like phases are compared."""
    shifts: dict[str, float] = {}
    if rests.after is None or (rests.swings_on and not _in_step(record, rests, omega)):
        return shifts
    for load, weights in record.setup.load_weights().items():
        zeros = [zero_of(record, name, rests.before) for name in weights]
        if None not in zeros and (closing := combined(record, weights, rests.after)):
            time, values = closing
            opening = np.dot(list(weights.values()), np.array(zeros, float))
            if rests.swings_on and rests.before and (before := combined(record, weights, rests.before)):
                opening = fourier.fit(*before, omega, 5, rests.before[0])(time)
            # The taper keeps the ringing and sloshing after the stop out of the closing zero.
            shifts[load] = float(np.average(values - opening, weights=np.hanning(len(time) + 2)[1:-1]))
    return shifts


def _in_step(record: Record, rests: Rests, omega: float) -> bool:
    """Whether the mechanism's motion after the run is that before it, carried on."""
    errors = []
    for role, smallest in SMALLEST.items():
        if (series := record.of(role)) and rests.before and rests.after and omega:
            carried = fourier.fit(*slow(series, rests.before), omega, 3, rests.before[0])
            time, motion = slow(series, rests.after)
            if carried.amplitude() > smallest and len(time):
                errors.append(np.abs(motion - carried(time)).max() / carried.amplitude())
    return bool(errors) and max(errors) < 0.015
