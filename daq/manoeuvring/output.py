"""The files of a fit and of a prediction. Each function gives the paths that it wrote."""

from collections.abc import Callable
from operator import methodcaller
from pathlib import Path

from daq.errors import InputError
from daq.manoeuvring import plots
from daq.manoeuvring.points import Points
from daq.results.fit import Fit
from daq.results.prediction import Manoeuvre, Prediction
from daq.strict_json import dumps

_UNITS = {
    "time": "s", "x": "m", "y": "m", "u": "m/s", "v": "m/s", "heading": "deg", "r": "deg/s", "rudder": "deg",
}  # fmt: skip


def write_fit(fit: Fit, points: Points, out: Path) -> list[str]:
    return [
        _write_text(out / f"fit-{fit.model}.json", _stored(fit, indent=True)),
        _write(
            out / f"fit-{fit.model}.png", lambda path: plots.agreement(fit, points).savefig(path, dpi=130)
        ),
    ]


def write_prediction(predicted: Prediction, out: Path) -> list[str]:
    written = [_write_text(out / "prediction.json", _stored(predicted, indent=False))]
    if predicted.manoeuvres and predicted.approach:
        written += [
            _write_text(out / f"{name}.csv", _csv(each)) for name, each in predicted.manoeuvres.items()
        ]
        figure = plots.manoeuvres(predicted.manoeuvres, predicted.approach.length)
        written.append(_write(out / "manoeuvres.png", lambda path: figure.savefig(path, dpi=130)))
    return written


def _stored(record: Fit | Prediction, indent: bool) -> str:
    return dumps({name: each for name, each in record.fields().items() if name != "files"}, indent)


def _csv(series: Manoeuvre) -> str:
    lines = [",".join(f"{key} [{unit}]" for key, unit in _UNITS.items())]
    for row in zip(*(getattr(series, key) for key in _UNITS), strict=True):
        lines.append(",".join(f"{x:.7g}" for x in row))
    return "\n".join(lines) + "\n"


def _write_text(path: Path, text: str) -> str:
    return _write(path, methodcaller("write_text", text, "ascii"))


def _write(path: Path, writer: Callable[[Path], object]) -> str:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        writer(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
    return str(path)
