"""Regular waves: the steady train, and the responses to it (seakeeping procedure, 2.11 and 2.14)."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from daq.config.channel import Channel
from daq.config.condition import Condition
from daq.kinds.waves import Approach, Found, InWavesKind, approach_to
from daq.measure.channels import estimate_channel, estimate_channels
from daq.measure.estimate import Estimate
from daq.measure.record import Record
from daq.measure.sea import Meeting, clipped
from daq.measure.stretches import Stretch
from daq.measure.window import Window, given_window
from daq.results.result import Result, RunFigures
from daq.results.waves import RegularWaves, Response, WavesInBrief
from daq.signals import fourier, trains
from daq.signals.series import Span
from daq.signals.trains import Train
from daq.wording import angle, number, with_limit

NEEDED_CYCLES = 10


class InRegularWaves(InWavesKind):
    tests = ("regular_waves",)

    def recognises(self, stretch: Stretch) -> bool:
        if not (stretch.train and stretch.train.regular):
            return False
        # Following seas crowd a whole spectrum into one frequency, so there the plan must say what it is.
        meeting = approach_to(stretch).meeting
        folded = {c.test for c in stretch.intent.conditions if c.in_waves and meeting.with_plan(c).folds}
        return folded != {"irregular_waves"}

    def analyse(self, approach: Approach, planned: Condition | None) -> Found:
        record, meeting, rest = approach.record, approach.meeting.with_plan(planned), approach.rests.before
        own, seen = _train_window(approach, meeting)
        omega = meeting.true_omega(seen, planned)
        window, met = own, seen
        if not meeting.travels:
            met = max(abs(float(meeting.encounter(omega))), 1e-3)
            if approach.by_hand:
                window = given_window(approach.span, 2 * math.pi / met)
            else:
                window, met = _model_window(record, meeting, approach.span, met) or (None, met)
        wave = estimate_channel(record, meeting.probe, own.span, seen, own.cycles, rest) if own else None
        common = meeting.described(omega).replace(encounter_period=2 * math.pi / met)
        figures = RegularWaves(**common.fields())
        if wave:
            amplitude, u95 = _amplitude(record.setup.channels[meeting.probe], wave)
            figures = figures.replace(amplitude=amplitude, amplitude_u95=u95)
        if wave and window:
            channels = estimate_channels(record, meeting.responses(), window.span, met, window.cycles, rest)
            figures = figures.replace(responses=_responses(meeting, omega, wave, channels))
        height = 2 * wave.series.amplitude() if wave else approach.train.height
        return Found(meeting, window, met, figures, 2 * math.pi / omega, height, wave)

    def summary(self, run: RunFigures) -> str:
        waves = _figures(run)
        size, period = with_limit(waves.amplitude, waves.amplitude_u95, "m"), waves.encounter_period
        return f"{self.progress(run)}; amplitude {size} on {waves.probe}, met every {number(period, 4, 's')}."

    def details(self, result: Result) -> list[str]:
        lines = []
        for name, each in _figures(result).responses.items():
            size = number(each.amplitude, 4, result.channels[name].unit)
            line = f"{name} amplitude {size}, phase {angle(each.phase)}"
            if each.divided_by:
                line += f", {with_limit(each.response, each.response_u95)} of {each.divided_by}"
            lines.append(line)
        return lines + super().details(result)

    def columns(self, result: Result) -> dict[str, float | None]:
        cells = super().columns(result)
        for name, each in _figures(result).responses.items():
            cells[f"{name}_amplitude"], cells[f"{name}_phase"] = each.amplitude, each.phase
            cells[f"{name}_response"], cells[f"{name}_response_u95"] = each.response, each.response_u95
        return cells

    def brief(self, result: Result) -> WavesInBrief:
        waves = _figures(result)
        return WavesInBrief(omega=waves.omega, responses=waves.responses)

    def size(self, result: Result) -> tuple[float | None, float | None]:
        return _figures(result).amplitude, _figures(result).amplitude_u95


def _figures(run: RunFigures) -> RegularWaves:
    assert isinstance(run.waves, RegularWaves)
    return run.waves


def _train_window(approach: Approach, meeting: Meeting) -> tuple[Window | None, float]:
    """The probe's own window, and the ω that it sees."""
    record, span, train = approach.record, approach.span, approach.train
    probe = record.series[meeting.probe]
    if not meeting.travels:
        steady, seen = trains.steady_part(probe.time, probe.value, train)
        return given_window(steady, 2 * math.pi / seen), seen
    if approach.by_hand:
        part = probe.between(*span)
        seen = fourier.refine_omega(part.time, part.value, fourier.strongest(part.time, part.value)[0])
        return given_window(span, 2 * math.pi / seen), seen
    inside = clipped(train.span, span)
    if inside[1] - inside[0] <= train.period:
        inside = span
    return _probe_window(record, meeting, span, replace(train, span=inside))


def _probe_window(record: Record, meeting: Meeting, within: Span, train: Train) -> tuple[Window, float]:
    """Whole cycles of the probe's steady train, once the model has caught up with it; and their ω."""
    part = record.series[meeting.probe].between(*within)
    span, omega = trains.steady_part(part.time, part.value, train, bool(meeting.speed))
    return _settled(record, meeting, span, omega), omega


def _model_window(record: Record, meeting: Meeting, within: Span, met: float) -> tuple[Window, float] | None:
    """A fixed probe does not see what the model meets, so its clearest response shows the steady train."""
    best, period = None, 2 * math.pi / met
    for name in meeting.responses():
        part = record.series[name].between(*within)
        if record.setup.channels[name].fixed or within[1] - within[0] < 2 * period or len(part) < 30:
            continue
        cycles = trains.cycles_of(
            part.time, part.value, met, within[0], int((within[1] - within[0]) / period)
        )
        share = float(np.mean(np.abs(cycles) ** 2) / 2 / (part.value.var() + 1e-300))
        best = max(best or (0.3, None), (share, name), key=lambda each: each[0])
    if best is None or best[1] is None:
        count = int((within[1] - within[0]) / period)
        return (Window((within[1] - count * period, within[1]), count), met) if count else None
    part = record.series[best[1]].between(*within)
    found = trains.find_train(part.time, part.value, 0.0, 4 * period) or Train(
        within, True, 0, period, 0.0, 0.0
    )
    span, omega = trains.steady_part(part.time, part.value, found, True)
    return _settled(record, meeting, span, omega), omega


def _settled(record: Record, meeting: Meeting, span: Span, omega: float) -> Window:
    """Cycles are given up at the start while a response still builds, but not so that too few are left."""
    period = 2 * math.pi / omega
    count = max(round((span[1] - span[0]) / period), 1)
    start, late = span[0], 0
    for name in meeting.responses() if count > NEEDED_CYCLES else ():
        part = record.series[name].between(span[0] - period, span[1] + period)
        if len(part) > 4 * count:
            cycles = trains.cycles_of(part.time, part.value, omega, start, count)
            apart = trains.departures(cycles, slice(count // 2, None), bool(meeting.speed))
            sound = apart <= max(0.03, 3 * trains.scatter_of(cycles))
            late = max(late, int(np.argmax(sound)) if sound[count // 2 :].mean() > 0.8 else 0)
    late = min(late, max(count - NEEDED_CYCLES, 0))
    return Window((start + late * period, start + count * period), count - late)


def _amplitude(channel: Channel, estimate: Estimate) -> tuple[float, float | None]:
    """With its 95 % limit: type A, and the channel's own where the setup gives one."""
    amplitude, type_a = estimate.series.amplitude(), estimate.u95(1)
    lines = (each.at(amplitude) for each in (channel.u95, channel.calibration_u95) if each)
    return amplitude, None if type_a is None else math.hypot(type_a, *lines)


def _responses(
    meeting: Meeting, omega: float, wave: Estimate, channels: Mapping[str, Estimate]
) -> dict[str, Response]:
    known, responses = meeting.setup.channels, {}
    amplitude, u95 = _amplitude(known[meeting.probe], wave)
    crest = wave.series.terms[1] * np.exp(1j * meeting.to_amidships(omega))
    for name, own in channels.items():
        if not amplitude or (known[name].fixed and not meeting.travels):
            continue
        size, limit = _amplitude(known[name], own)
        phase = phase_u95 = response = response_u95 = divided_by = None
        if meeting.travels and size > 1e-12:
            turns = [(each.u95(1) or 0.0) / (each.series.amplitude() or 1.0) for each in (own, wave)]
            phase = float(np.angle(own.series.about(wave.series.origin).terms[1] / crest, deg=True))
            phase_u95 = min(math.degrees(math.hypot(*turns)), 180.0)
        if reference := meeting.reference(name, omega):
            response, divided_by = size / amplitude / float(reference[0]), reference[1]
            if limit is not None and u95 is not None:
                response_u95 = math.hypot(limit, size * u95 / amplitude) / amplitude / float(reference[0])
        responses[name] = Response(
            amplitude=size,
            u95=limit,
            phase=phase,
            phase_u95=phase_u95,
            per_amplitude=size / amplitude,
            response=response,
            response_u95=response_u95,
            divided_by=divided_by,
        )
    return responses
