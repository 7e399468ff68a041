"""Whether the window is long enough, and the loads in it settled, quiet and rightly zeroed."""

from collections.abc import Iterator

from daq.criteria.criterion import Case, Limit, Reading, Unknown, criterion, gauges_that
from daq.measure.loads import combined
from daq.measure.window import NEEDED_LENGTHS
from daq.signals.health import is_silent
from daq.signals.settling import level_step


@criterion(
    "steady.length",
    Limit("length", "Length of the window in a static or circular run", "L", "under", fail=NEEDED_LENGTHS),
    remedy="repeat",
    origin="ITTC",
    advice="Run further at speed: 1.5 model lengths to settle, then at least 3.",
    growing=True,
)
def length(case: Case) -> Iterator[Reading]:
    if not case.kind.steady:
        raise Unknown("A harmonic test, or one in waves, is judged by its cycles.")
    if case.measured.lengths is None:
        raise Unknown(
            "The speed is not measured." if case.setup.model.length else "The setup gives no model.length."
        )
    yield Reading("length", case.measured.lengths, "The steady length")


@criterion(
    "steady.cycles",
    Limit("cycles", "Whole cycles in the window", "", "under", warn=3, fail=2),
    remedy="repeat",
    origin="ITTC practice",
    advice="Run further at speed, or shorten the period: one cycle to settle, then at least 3.",
    growing=True,
)
def cycles(case: Case) -> Iterator[Reading]:
    if not case.condition.harmonic:
        raise Unknown("The test has no oscillation.")
    window = case.measured.window
    yield Reading("cycles", (window.cycles or 0) if window else 0, "The number of whole steady cycles")


@criterion(
    "load.absent",
    Limit("gauges", "Gauges that the motion must load, and that read as at rest", "", "above", warn=0),
    remedy="repeat",
    origin="ours",
    advice="It may be unplugged or locked. Push the model by hand, and watch its trace.",
)
def absent(case: Case) -> Iterator[Reading]:
    run, seen = case.measured, case.condition
    if not (case.scales and run.rests.before and seen.speed):
        raise Unknown("It needs a run at speed, and a rest to hold it against.")
    sideways = seen.harmonic or seen.test == "circular" or abs(seen.drift or 0.0) >= 2
    # A propeller may cancel the resistance, but not the inertia in the ramp.
    pulled = case.setup.named("force_x")
    gauges = case.setup.named("force_x", "force_y", "moment_z") if sideways else pulled
    silent = [
        name
        for name in gauges
        if is_silent(run.record.series[name], run.rests.before, case.window.span, name in pulled)
    ]
    yield gauges_that("The number of gauges that do not respond", silent)


@criterion(
    "load.step",
    Limit("step", "A step between two steady loads before the window ÷ scale", "%", "above", warn=0.05),
    remedy="repeat",
    origin="ours",
    advice="The window holds the later level. A gauge may have slipped, or the flow may have changed.",
)
def step(case: Case) -> Iterator[Reading]:
    run, scales = case.measured, case.scales
    if not case.kind.steady:
        raise Unknown("Only the window of a steady test is trimmed.")
    for load, scale in scales.items():
        span = run.segment.oscillating[0] + 2, case.window.span[1]
        if samples := combined(run.record, case.setup.load_weights()[load], span):
            size, at = level_step(*samples, case.window.span[0] + 1) or (0.0, None)
            yield Reading("step", abs(size) / scale, f"The step in {load} before the window", load, at)


def _steady_scales(case: Case) -> dict[str, float]:
    if not case.kind.settles:
        raise Unknown("In irregular waves the loads never settle.")
    return case.scales


@criterion(
    "settling",
    Limit(
        "trend",
        "Half the linear change across the window ÷ scale, where significant",
        "%",
        "above",
        0.01,
        0.02,
    ),
    Limit("uncertain", "The same, where not significant", "%", "above", warn=0.05, lenient=True),
    remedy="repeat",
    origin="ours",
    advice="The load had not settled. Run further, accelerate more gently, or check the gauge for drift.",
)
def settling(case: Case) -> Iterator[Reading]:
    scales = _steady_scales(case)
    for load, scale in scales.items():
        if trend := case.measured.loads[load].trend(len(scales)):
            subject = f"Half the {'fall' if trend.half_change < 0 else 'rise'} of {load} across the window"
            yield Reading(
                "trend" if trend.significant else "uncertain", abs(trend.half_change) / scale, subject, load
            )
    raise Unknown("The window has too few samples.")


@criterion(
    "noise",
    Limit("u95", "Type A U95 of the mean ÷ scale", "%", "above", warn=0.03, fail=0.1),
    remedy="repeat",
    origin="ours",
    advice="Run further, wait for calmer water, or look for the source of the slow noise.",
)
def noise(case: Case) -> Iterator[Reading]:
    for load, scale in _steady_scales(case).items():
        if (u95 := case.measured.loads[load].u95()) is not None:
            yield Reading("u95", u95 / scale, f"The type A uncertainty of {load}", load)
    raise Unknown("The window has too few samples.")
