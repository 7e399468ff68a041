"""Whether the loads have a zero, and a sound one."""

from collections.abc import Iterator

from daq.config.channel import FORCE_ROLES
from daq.criteria.criterion import Case, Limit, Reading, Unknown, criterion, gauges_that
from daq.loads import LOADS
from daq.measure.loads import zero_shifts


@criterion(
    "zero.missing",
    Limit("gauges", "Force channels with no samples in the rest that gives the zero", "", "above", fail=0),
    remedy="repeat",
    origin="ours",
    advice="Its load holds the gauge's offset. Check the device and its cable, then repeat the run.",
    lasting=True,
)
def missing(case: Case) -> Iterator[Reading]:
    run, gauges = case.measured, case.setup.named(*FORCE_ROLES)
    if not (gauges and (run.rests.before or run.record.zero)):
        raise Unknown("The run has no zero at all.")
    lacking = [name for name in gauges if run.states[name].zero is None]
    yield gauges_that("The number of gauges without a zero", lacking)


@criterion(
    "zero.drift",
    Limit("shift", "Zero after less zero before, ÷ scale", "%", "above", warn=0.02, fail=0.05),
    remedy="repeat",
    origin="ours",
    advice="A gauge may have slipped, or the model may touch something. Check both, then repeat the run.",
)
def drift(case: Case) -> Iterator[Reading]:
    run, scales = case.measured, case.scales
    if run.rests.late or not (run.rests.before or run.record.zero):
        raise Unknown("There is no rest before the run.")
    if run.rests.after is None:
        raise Unknown("There is no rest after the run.")
    for load, shift in zero_shifts(run.record, run.rests, case.condition.omega or 0.0).items():
        if load in scales:
            subject = f"The shift of the zero of {load} ({shift:+.3g} {LOADS[load].unit})"
            yield Reading("shift", abs(shift) / scales[load], subject, load, run.rests.after[0])
    raise Unknown("The loads after the run cannot be held against those before it.")
