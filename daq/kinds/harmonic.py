"""Harmonic tests: pure sway, pure yaw, and yaw with drift."""

import math
from collections.abc import Mapping
from dataclasses import replace

from daq.config.condition import HARMONIC_TESTS, YAW_TESTS, Condition
from daq.config.setup import Setup
from daq.kinds.captive import Captive, measure_over
from daq.kinds.kind import PlanRow, agreed
from daq.measure.kinematics import refined_omega
from daq.measure.measurement import Measurement
from daq.measure.record import Record
from daq.measure.segments import Segment
from daq.measure.stretches import Stretch
from daq.measure.window import Window, end_margin, entered, given_window
from daq.mechanics import mechanism


class Harmonic(Captive):
    tests = HARMONIC_TESTS
    at_standstill = True

    def planned(self, common: Condition, row: PlanRow, setup: Setup) -> Condition:
        period = _period(row.numbers)
        sway, yaw = _amplitudes(common.test, row.numbers, 2 * math.pi / period, setup)
        drift = common.drift if common.test == "yaw_drift" else common.drift or 0.0
        return replace(common, drift=drift, period=period, sway_amplitude=sway, yaw_amplitude=yaw)

    def recognises(self, stretch: Stretch) -> bool:
        return bool(stretch.omega)

    def measure(self, stretch: Stretch) -> Measurement:
        record, span, omega = stretch.record, stretch.span, stretch.omega
        if stretch.intent.window:
            return measure_over(stretch, given_window(span, 2 * math.pi / omega), omega)
        if rough := _whole_cycles(record, stretch.segment, 2 * math.pi / omega):
            omega = refined_omega(record, (rough.span[0], span[1]), omega)
        return measure_over(stretch, _whole_cycles(record, stretch.segment, 2 * math.pi / omega), omega)

    def notes(self, run: Measurement, provisional: bool) -> list[str]:
        notes, period = super().notes(run, provisional), run.condition.period
        (start, end), (first, last) = run.segment.at_speed, run.segment.oscillating
        if (
            period
            and not (run.segment.by_hand or run.clamps.closing)
            and max(first - start, end - last) > 1.5 * period
        ):
            notes.append(
                f"The oscillation is steady only from {first:.0f} to {last:.0f} s, not all the time at speed."
            )
        return notes


def _whole_cycles(record: Record, segment: Segment, period: float) -> Window | None:
    """The latest whole cycles. The margins give a little rather than cost a cycle."""
    steady = segment.oscillating
    skip, margin = period if entered(record, steady) else 0.0, end_margin(record, steady)
    room = steady[1] - max(steady[0] + 0.85 * skip, segment.free_from) - 0.5 * margin
    cycles = int(room / period + 1e-3)
    if cycles < 1:
        return None
    end = steady[1] - min(margin, 0.5 * margin + max(room - cycles * period, 0.0))
    return Window((end - cycles * period, end), cycles)


def _period(given: Mapping[str, float]) -> float:
    period = given.get("period") or None
    for key, seconds in (("rpm", 60.0), ("frequency", 1.0)):
        if given.get(key):
            period = agreed("period", period, key, seconds / given[key])
    if period is None:
        raise ValueError("a harmonic test needs a period, an rpm or a frequency")
    if not 0.1 <= period <= 1000:
        raise ValueError(f"the period should be from 0.1 to 1000 s, not {period:g}")
    return period


def _amplitudes(
    test: str, given: Mapping[str, float], omega: float, setup: Setup
) -> tuple[float | None, float | None]:
    """Sway and yaw amplitudes. In a yaw test either one gives the other."""
    kind, speed = setup.mechanism.type, abs(given["speed"])
    sway, yaw = given.get("sway_amplitude") or None, given.get("yaw_amplitude") or None
    if test not in YAW_TESTS:
        if given.get("v_prime"):
            sway = agreed("sway_amplitude", sway, "v_prime", abs(given["v_prime"]) * speed / omega)
        return sway, None
    if given.get("r_prime") and setup.model.length:
        rate = abs(given["r_prime"]) * speed / setup.model.length.value
        yaw = agreed("yaw_amplitude", yaw, "r_prime", math.degrees(mechanism.yaw_for_rate(kind, rate, omega)))
    if yaw is None and sway and speed:
        yaw = math.degrees(mechanism.pure_yaw_heading(kind, sway, speed, omega))
    if yaw and yaw >= math.degrees(mechanism.LARGEST_YAW) - 1e-6:
        raise ValueError("this needs a yaw amplitude of 60° or more. Shorten the period or ask for less.")
    if sway is None and yaw and speed:
        sway = mechanism.pure_yaw_sway(kind, math.radians(yaw), speed, omega)
    return sway, yaw
