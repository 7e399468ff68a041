"""The report's runs in waves (seakeeping procedure, 2.14)."""

import numpy as np

from daq import wording
from daq.figures import BLUE, legend, sheet
from daq.kinds.registry import kind_of
from daq.report.document import Heading, Part, Picture, Section, Table
from daq.report.inputs import ReportInputs
from daq.results.result import StandingResult
from daq.results.waves import IrregularWaves, RegularWaves, Response, WaveFigures
from daq.wording import number, with_limit

Regular = list[tuple[StandingResult, RegularWaves]]
Irregular = list[tuple[StandingResult, IrregularWaves]]

METHOD = (
    "A heading of 180° is head seas. Regular waves are analysed over the first steady train, "
    "before reflections. "
    "ζ is the wave's amplitude and k its number, and a phase is the lead on the crest amidships. "
    "Limits hold type A, and "
    "the channels' own where the setup gives them. Spectra are by Welch's method, "
    "with Hann windows that overlap by half."
)


def procedures(inputs: ReportInputs) -> list[str]:
    return ["7.5-02-07-02.1"] if any(run.waves for run in inputs.results) else []


def _counts(run: StandingResult) -> bool:
    """A run that is only too short still adds to its planned condition."""
    if run.verdict != "rejected":
        return True
    return bool(run.condition) and kind_of(run.test).encounters(run) is not None


def sections(inputs: ReportInputs) -> list[Section]:
    """None in a campaign without waves."""
    own = [run for run in inputs.results if run.waves and _counts(run)]
    if not own:
        return []
    regular: Regular = []
    irregular: Irregular = []
    for run in own:
        if isinstance(run.waves, IrregularWaves):
            irregular.append((run, run.waves))
        elif isinstance(run.waves, RegularWaves) and run.waves.amplitude is not None:
            regular.append((run, run.waves))
    parts: list[Part] = [METHOD]
    if regular:
        parts += [Heading("Regular waves"), *_regular(inputs, regular)]
    if irregular:
        parts += [Heading("Irregular waves"), *_irregular(inputs, irregular)]
    parts += [Heading("Response curves"), *_curves([*regular, *irregular])]
    return [Section("Runs in waves", parts)]


def _added(waves: WaveFigures) -> list[str]:
    if added := waves.added_resistance:
        return [with_limit(added.force, added.u95), with_limit(added.coefficient, added.coefficient_u95)]
    return ["–", "–"]


def _regular(inputs: ReportInputs, runs: Regular) -> list[Part]:
    rows = [
        [
            "Run",
            "Speed (m/s)",
            "Heading",
            "Period (s)",
            "Met at (s)",
            "Length (m)",
            "ζ (m)",
            "Added resistance (N)",
            "÷ ρgζ²B²/L",
        ]
    ]
    responses = [["Run", "Channel", "Amplitude", "Response", "Divided by", "Phase (°)"]]
    for run, waves in runs:
        label = inputs.label(run)
        figures = (number(each) for each in (run.wave_period, waves.encounter_period, waves.wave_length))
        rows.append(
            [
                label,
                number(run.speed, 3),
                wording.angle(run.heading),
                *figures,
                with_limit(waves.amplitude, waves.amplitude_u95),
                *_added(waves),
            ]
        )
        for name, each in waves.responses.items():
            amplitude = f"{with_limit(each.amplitude, each.u95)} {run.channels[name].unit}"
            responses.append(
                [
                    label,
                    name,
                    amplitude,
                    with_limit(each.response, each.response_u95),
                    each.divided_by or "–",
                    with_limit(each.phase, each.phase_u95),
                ]
            )
    return [Table(rows), Table(responses)] if responses[1:] else [Table(rows)]


def _irregular(inputs: ReportInputs, runs: Irregular) -> list[Part]:
    rows = [
        [
            "Run",
            "Encounters",
            "In all",
            "H₁/₃ (m)",
            "T₁ (s)",
            "T₂ (s)",
            "Peak (s)",
            "m₀ (m²)",
            "Added resistance (N)",
            "÷ ρgH²B²/L",
        ]
    ]
    statistics = [["Run", "Channel", "Mean", "RMS", "Lowest", "Highest", "Highest third", "Events"]]
    groups: dict[str, Irregular] = {}
    for run, waves in runs:
        label = inputs.label(run)
        periods = [
            number(each, 3) for each in (waves.periods.mean, waves.periods.zero_crossing, waves.periods.peak)
        ]
        if waves.as_met:
            periods = [f"{each} as met" for each in periods]
        height = with_limit(waves.significant_height, waves.significant_height_u95)
        rows.append(
            [
                label,
                str(waves.encounters),
                str(waves.encounters_in_all),
                height,
                *periods,
                number(waves.moments["m0"], 3),
                *_added(waves),
            ]
        )
        for name, each in waves.statistics.items():
            figures = (
                number(x, 3) for x in (each.mean, each.rms, each.minimum, each.maximum, each.highest_third)
            )
            statistics.append([label, f"{name} ({run.channels[name].unit})", *figures, str(each.events)])
        groups.setdefault(run.condition or f"Run {label}", []).append((run, waves))
    parts: list[Part] = [Table(rows), Table(statistics, "The highest third is of the double amplitudes.")]
    for name, group in groups.items():
        figure, [panel] = sheet(1, 2.6)
        spectra = [waves.spectrum for _, waves in group]
        times = [np.ptp(run.window or run.at_speed) for run, _ in group]
        omega = np.array(spectra[0].omega)
        density = np.average(
            [np.interp(omega, each.omega, each.density) for each in spectra], axis=0, weights=times
        )
        panel.plot(omega, 1e4 * density, color=BLUE, label="measured")
        if spectra[0].target:
            panel.plot(omega, 1e4 * np.array(spectra[0].target), "--", color="#1c1c1c", label="target")
        panel.set(xlabel="ω (rad/s)", ylabel="Density (cm²s)", xlim=(0, omega[-1]))
        legend(figure)
        height = np.sqrt(np.average([waves.significant_height**2 for _, waves in group], weights=times))
        met = sum(waves.encounters for _, waves in group)
        parts.append(
            Picture.of(
                figure,
                (
                    f"{name}: the waves of its n = {len(group)} runs together, "
                    f"with {met} encounters and H₁/₃ {height:.3g} m."
                ),
            )
        )
    return parts


def _curves(runs: list[tuple[StandingResult, RegularWaves | IrregularWaves]]) -> list[Part]:
    """For each channel that has a non-dimensional response, and each speed and heading."""
    units = {
        name: each.divided_by
        for _, waves in runs
        for name, each in waves.responses.items()
        if each.divided_by
    }
    settings = list(dict.fromkeys(_setting(run) for run, _ in runs))
    parts: list[Part] = []
    for name, unit in units.items():
        figure, (size, phase, coherence) = sheet(3)
        for run, waves in runs:
            found = waves.responses.get(name)
            if found is None or found.response is None:
                continue
            omega = waves.omega if isinstance(found, Response) else found.omega
            x = np.array(omega) * (waves.frequency or waves.omega) / waves.omega
            dots = {"color": f"C{settings.index(_setting(run)) % 10}", "markersize": 4}
            line = dots | {"label": _setting(run), "linewidth": 1}
            if isinstance(found, Response):
                mark = "x" if run.breaks("waves.wall") else "o"
                size.errorbar(x, found.response, found.response_u95, fmt=mark, **line)
            else:
                mark = "."
                size.errorbar(x, found.response, fmt="-", **line)
                if found.coherence is not None:
                    coherence.plot(x, found.coherence, mark, **dots)
            if found.phase is not None:
                phase.plot(x, found.phase, mark, **dots)
        across = "ω√(L/g)" if runs[0][1].frequency else "ω (rad/s)"
        size.set(xlabel=across, ylabel=f"Amplitude ÷ {unit}", ylim=(0, None))
        phase.set(xlabel=across, ylabel="Phase (°)", ylim=(-185, 185), yticks=range(-180, 181, 90))
        coherence.set(xlabel=across, ylabel="Coherence", ylim=(0, 1.05), xlim=size.get_xlim())
        coherence.set_visible(bool(coherence.lines))
        legend(figure)
        parts.append(
            Picture.of(
                figure,
                (
                    f"{name}. Marks are regular waves, with × where the walls interfere; "
                    "lines and dots are irregular waves."
                ),
            )
        )
    return parts or ["No channel has a non-dimensional response. Loads need the model's length and beam."]


def _setting(run: StandingResult) -> str:
    return f"{run.speed or 0.0:.1f} m/s, {run.heading:g}°"
