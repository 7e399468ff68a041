"""Each channel on its own: its zero, its estimate over the window, and the state of its converter."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from daq.blocks import Array
from daq.config.channel import ZEROED_ROLES, Channel
from daq.measure.estimate import Estimate
from daq.measure.kinematics import unfiltered
from daq.measure.record import Record
from daq.signals import fourier, health, type_a
from daq.signals.series import Series, Span


@dataclass(frozen=True)
class ChannelState:
    """A field is None where the setup or the record lacks what it needs."""

    rate: float | None
    zero: float | None
    headroom: float | None  # the share of half the range that the signal leaves free
    effective_bits: float | None
    cutoff_ratio: float | None
    filter_gain: float | None  # at the PMM frequency
    filter_delay: float | None
    delay: float  # of the converter and the link


def zero_of(record: Record, name: str, rest: Span | None) -> float | None:
    if record.zero and name in record.zero.values:
        return record.zero.values[name]
    if record.zeros and name in record.zeros.gauges:
        return record.zeros.gauges[name].value
    if rest is None or record.setup.channels[name].role not in ZEROED_ROLES:
        return None
    values = record.series[name].between(*rest).value
    return float(values.sum()) / len(values) if len(values) else None


def rest_u95(record: Record, time: Array, value: Array) -> float | None:
    """Of a zero. An oscillation cancels over its whole cycles, so it is no scatter."""
    if record.rest_omega:
        value = value - fourier.fit(time, value, record.rest_omega, 5, float(time[0]))(time)
    return type_a.of_mean(value)


def estimate_channel(
    record: Record, name: str, window: Span, omega: float, cycles: int | None, rest: Span | None
) -> Estimate | None:
    series = record.series[name]
    part = series.between(*window)
    if len(part) < 2:
        return None
    found = fourier.fit(part.time, part.value, omega, record.setup.analysis.order if omega else 0, window[0])
    residual = part.value - found(part.time)
    zero, zero_u95 = zero_of(record, name, rest), None
    if zero is not None:
        found = replace(found, terms=np.concatenate(([found.terms[0] - zero], found.terms[1:])))
        if record.zeros and name in record.zeros.gauges:
            zero_u95 = record.zeros.gauges[name].u95
        elif record.zero and name in record.zero.values:
            zero_u95 = record.zero.u95[name]
        elif rest:
            at_rest = series.between(*rest)
            zero_u95 = rest_u95(record, at_rest.time, at_rest.value)
    return Estimate(unfiltered(record, name, series, found), part.time, residual, cycles, zero_u95)


def estimate_channels(
    record: Record, names: Iterable[str], window: Span, omega: float, cycles: int | None, rest: Span | None
) -> dict[str, Estimate]:
    """Of those that have samples in the window."""
    found = {name: estimate_channel(record, name, window, omega, cycles, rest) for name in names}
    return {name: each for name, each in found.items() if each}


def channel_state(
    record: Record, name: str, span: Span, rest: Span | None, omega: float | None
) -> ChannelState:
    channel, series = record.setup.channels[name], record.series[name]
    rate = health.sample_rate(series)
    hertz = omega / (2 * math.pi) if omega else None
    analogue = channel.filter
    return ChannelState(
        rate=rate,
        zero=zero_of(record, name, rest),
        headroom=_headroom(channel, series.between(*span)),
        effective_bits=_effective_bits(channel, series.between(*rest))
        if rest and not record.rest_omega
        else None,
        cutoff_ratio=rate / analogue.cutoff if analogue and rate else None,
        filter_gain=abs(analogue.response(hertz)) if analogue and hertz else None,
        filter_delay=analogue.delay(hertz) if analogue and hertz else None,
        delay=channel.delay,
    )


def _headroom(channel: Channel, part: Series) -> float | None:
    if (limits := channel.limits) is None or not len(part):
        return None
    low, high = limits
    return max(float(min(high - part.high.max(), part.low.min() - low)), 0.0) / ((high - low) / 2)


def _effective_bits(channel: Channel, rest: Series) -> float | None:
    """The bits of a perfect converter whose rounding, LSB/√12, would equal the noise at rest."""
    if channel.range is None or len(rest) < 4:
        return None
    noise = max(rest.scatter() * math.sqrt(12), channel.lsb or 0.0)
    return math.log2(abs(channel.gain) * (channel.range[1] - channel.range[0]) / noise) if noise else None
