"""The report's documentation of the manoeuvring model, after ITTC 7.5-02-06-03, section 3."""

import numpy as np

from daq.errors import InputError
from daq.manoeuvring import plots, points, tables
from daq.manoeuvring.fitting import fit
from daq.manoeuvring.prediction import Request, predict
from daq.manoeuvring.sources import STANDING
from daq.mechanics.manoeuvres import title
from daq.report.document import Heading, Part, Picture, Section, Table
from daq.report.inputs import ReportInputs
from daq.results.prediction import Prediction
from daq.wording import number, ranges

TITLE = "Manoeuvring model"
_FORMS = {
    "linear": "the linear model F1–F2",
    "modulus": "the modulus model G9",
    "abkowitz": "a cubic Abkowitz model",
}
_STATES = {"time": "s", "rudder": "°", "x": "m", "y": "m", "u": "m/s", "v": "m/s", "heading": "°", "r": "°/s"}


def section(inputs: ReportInputs, model: str) -> Section:
    try:
        runs = points.of_results(inputs.results, "The campaign", STANDING, inputs.findings)
        found = fit(runs, model, "The campaign")
    except InputError as error:
        return Section(TITLE, [str(error)])
    if all(name.startswith("X_") for name in found.derivatives):
        return Section(TITLE, ["There is none: it takes runs that measure a side force or a yaw moment."])
    parts: list[Part] = [
        f"This is {_FORMS[model]} of the whole ship in surge, sway and yaw, "
        "for the standard manoeuvres in the "
        f"water of the tests. The particulars are those of section 2. It is fitted to runs "
        f"{ranges([each for each in found.runs if isinstance(each, int)])}.",
        "Each load on the gauges is the sum of its derivatives times their terms, so the model's inertia is "
        "included, and on a free ship the sum is zero. The state is u, v and r amidships, "
        "with U = √(u² + v²), the "
        "rudder angle δ in radians and the propeller rate n. A prime is the derivative ÷ ½ρTLⁿ. "
        "A run counts by "
        "its mean and harmonics, each with its type A uncertainty, "
        "widened where the misfit is larger. Type B is not included.",
        Table(tables.derivatives(found)),
        "\n".join(tables.fit_notes(found)),
        Picture.of(plots.agreement(found, runs), "The fitted loads against the measured ones."),
        Heading("Predictions"),
    ]
    given = inputs.setup
    try:
        predicted = predict(
            found, Request(scale=inputs.scale, plan=inputs.plan, free_running=given.free_running)
        )
    except InputError as error:
        return Section(TITLE, [*parts, str(error)])
    parts.append("\n".join([*tables.steady(predicted), *predicted.assumptions, *predicted.warnings]))
    parts += _manoeuvres(predicted)
    lacking = [] if given.free_running else ["Free-running results to compare with: free_running"]
    return Section(TITLE, [*parts, "\n".join(tables.advice(predicted))], lacking)


def _manoeuvres(predicted: Prediction) -> list[Part]:
    manoeuvres, approach, convergence = predicted.manoeuvres, predicted.approach, predicted.convergence
    if not (predicted.indices and predicted.spiral and manoeuvres and approach and convergence):
        return []
    change = None if convergence.largest_change is None else 100 * convergence.largest_change
    parts: list[Part] = [
        Table(
            tables.indices(predicted.indices),
            "Monte Carlo over the fitted covariance. The limits are those of IMO MSC.137(76).",
        ),
        Picture.of(
            plots.manoeuvres(manoeuvres, approach.length),
            "Tracks of amidships, with arrows one ship long for the heading; and time series.",
        ),
        Table(tables.spiral(predicted.spiral), "Steady turns to starboard."),
        Heading("Integration and manoeuvres"),
        f"Fourth-order Runge–Kutta, in steps of at most {number(convergence.step, 2, 's')} "
        "that end on each event. Halving the step "
        f"changes no index by more than {number(change, 1, '%')}. "
        "In the turning circle the rudder is held for 540°; "
        "the advance and the transfer are at 90°, and the tactical diameter at 180°. "
        "In a zigzag the rudder is "
        "reversed each time that the heading reaches the rudder's own angle.",
    ]
    for name, series in manoeuvres.items():
        if not name.startswith("port"):
            times = np.linspace(0, series.time[-1], 11)
            columns = [
                [f"{x + 0.0:.2f}" for x in np.interp(times, series.time, getattr(series, key)).round(2)]
                for key in _STATES
            ]
            headings = [f"{key} ({unit})" for key, unit in _STATES.items()]
            parts.append(Table([headings, *map(list, zip(*columns, strict=True))], title(name).capitalize()))
    return parts
