"""`pmm fit` and `pmm predict`."""

import math
from collections.abc import Callable
from enum import StrEnum
from operator import methodcaller
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from daq.cli import options
from daq.errors import InputError
from daq.strict_json import Json, dumps

Out = Annotated[Path | None, Option(metavar="DIR", help="Write the figures and the plots here.")]
Setup = Annotated[Path | None, Option("--setup", metavar="TOML", help="For a table's particulars.")]


class Sampling(StrEnum):
    normal = "normal"
    steps = "steps"
    weighted = "weighted"


def fit(
    source: Annotated[Path, Argument(metavar="DIR|POINTS", help="A campaign, or a table of points.")],
    model: options.Model = options.Form.linear,
    setup: Setup = None,
    accepted_only: Annotated[bool, Option("--accepted-only", help="Leave the flagged runs out.")] = False,
    out: Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Fit a manoeuvring model's derivatives."""
    from daq.cli.files import complain
    from daq.config.setup import load_setup
    from daq.manoeuvring import sources, tables

    errors: list[str] = []
    found = sources.fitted(
        source, model, load_setup(setup) if setup else None, sources.STANDING[: 2 - accepted_only]
    )
    for problem in found.problems:
        complain(problem, errors)
    written = []
    if out and (points := found.points):
        from daq.manoeuvring import plots

        written = [
            _write(out / f"fit-{model}.json", lambda path: path.write_text(dumps(found.fit, True), "ascii")),
            _write(
                out / f"fit-{model}.png",
                lambda path: plots.agreement(found.fit, points).savefig(path, dpi=130),
            ),
        ]
    hint = (
        f"Wrote {' and '.join(written)}."
        if written
        else "--out DIR stores the fit, its covariance and its plot."
    )
    _show(
        found.fit | {"files": written},
        as_json,
        tables.derivatives(found.fit),
        [*tables.fit_notes(found.fit), hint],
    )
    raise typer.Exit(2 if errors else 0)


def predict(
    source: Annotated[
        Path, Argument(metavar="FIT", help="A stored fit, a campaign, a table of points or a setup.")
    ],
    model: options.Model = options.Form.abkowitz,
    setup: Setup = None,
    plan: Annotated[Path | None, Option(metavar="FILE", help="The runs to choose the next from.")] = None,
    speed: Annotated[
        float | None, Option(help="Of the model's approach; else the median of the tests.")
    ] = None,
    length: Annotated[float | None, Option(help="The model's, in m.")] = None,
    scale: Annotated[float | None, Option(help="The ship's length ÷ the model's.")] = None,
    rudder: Annotated[float, Option(help="Of the turning circle, in degrees.")] = 35.0,
    rudder_rate: Annotated[float | None, Option(help="The model's, in °/s; else the ship's 2.32.")] = None,
    constant_speed: Annotated[bool, Option("--constant-speed", help="Model no loss of speed.")] = False,
    draws: Annotated[int, Option(min=0, max=100_000, help="Of the Monte Carlo.")] = 2000,
    sampling: Annotated[Sampling, Option(help="Or one of those of ITTC's appendix F.")] = Sampling.normal,
    out: Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Predict course stability, turning circles and zigzags."""
    from daq.cli.files import complain
    from daq.config.setup import load_setup, parse_setup
    from daq.manoeuvring import prediction, sources, tables
    from daq.plan import load_plan

    errors: list[str] = []
    for name, given in {
        "speed": speed,
        "length": length,
        "scale": scale,
        "rudder": rudder,
        "rudder-rate": rudder_rate,
    }.items():
        if given is not None and not 0 < given < (90 if name == "rudder" else math.inf):
            raise InputError(
                f"--{name}: should be above 0{' and under 90' * (name == 'rudder')}, not {given:g}."
            )
    found = sources.any_model(source, model, load_setup(setup) if setup else None)
    for problem in found.problems:
        complain(problem, errors)
    known = found.fit["particulars"]
    bare = {"model": {"length": length or known.get("length")}, "channels": {"none": {"role": "other"}}}
    rig = found.setup or parse_setup(bare if plan else bare | {"model": {}}, "--length")
    request = prediction.Request(
        speed, length, scale or rig.model.scale or known.get("scale"), rudder, rudder_rate, constant_speed,
        draws, sampling, load_plan(plan, rig) if plan else found.plan, rig.free_running,
    )  # fmt: skip
    predicted = prediction.predict(found.fit, request)
    written = _store(predicted, out) if out else []
    simulated = [tables.indices(predicted), tables.spiral(predicted)] if predicted["indices"] else []
    words = [
        *predicted["assumptions"],
        *(f"Warning: {each}" for each in predicted["warnings"]),
        *tables.advice(predicted),
    ]
    words += [f"Wrote {len(written)} files to {out}."] * bool(out)
    _show(predicted | {"files": written}, as_json, tables.steady(predicted), *simulated, words)
    raise typer.Exit(2 if errors else 0)


def _store(predicted: Json, out: Path) -> list[str]:
    import numpy as np

    from daq.manoeuvring import plots

    written = [_write(out / "prediction.json", lambda path: path.write_text(dumps(predicted), "ascii"))]
    units = {
        "time": "s",
        "x": "m",
        "y": "m",
        "u": "m/s",
        "v": "m/s",
        "heading": "deg",
        "r": "deg/s",
        "rudder": "deg",
    }
    for name, series in (predicted["manoeuvres"] or {}).items():
        rows = "\n".join(
            ",".join(f"{x:.7g}" for x in row) for row in np.transpose([series[key] for key in units])
        )
        text = ",".join(f"{key} [{unit}]" for key, unit in units.items()) + f"\n{rows}\n"
        written.append(_write(out / f"{name}.csv", methodcaller("write_text", text, "ascii")))
    if predicted["manoeuvres"]:
        written.append(
            _write(out / "manoeuvres.png", lambda path: plots.manoeuvres(predicted).savefig(path, dpi=130))
        )
    return written


def _write(path: Path, writer: Callable[[Path], object]) -> str:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        writer(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
    return str(path)


def _show(figures: Json, as_json: bool, *parts: list[str] | list[list[str]]) -> None:
    """Each part is sentences, or a table."""
    from daq.terminal import layout
    from daq.wording import printable

    if as_json:
        print(dumps(figures))
        return
    for part in filter(None, parts):
        rows = [row for row in part if isinstance(row, list)]
        shown = (
            layout.table(rows[0], map(list, rows[1:]))
            if rows
            else "\n".join(printable(str(line)) for line in part)
        )
        layout.console().print(shown)
        print()
