"""The plan: a table with one test condition a row. See docs/plan.md."""

import math
import re
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import cast, get_args

from daq.config.condition import HARMONIC_TESTS, WAVE_TESTS, YAW_TESTS, Condition, Plan, Test
from daq.config.setup import Setup, value
from daq.errors import InputError, suggest
from daq.files import cells, units
from daq.files.table import split_unit
from daq.mechanics import mechanism
from daq.mechanics.waves import MEAN_PERIOD, Spectrum

_REQUIRED = ("id", "test", "speed")
_NUMBERS = {  # each with its unit
    "speed": "m/s", "drift": "°", "period": "s", "rpm": None, "frequency": "1/s", "sway_amplitude": "m",
    "yaw_amplitude": "°", "v_prime": None, "r_prime": None, "rudder": "°", "propeller_rate": "1/s",
    "radius": "m", "cycles": None, "repeats": None,
    "wave_period": "s", "peak_period": "s", "wave_height": "m", "heading": "°",
}  # fmt: skip
_COLUMNS = ("id", "test", "spectrum", *_NUMBERS)
_ALIASES = {
    "hz": "frequency", "hertz": "frequency", "v'": "v_prime", "r'": "r_prime",
    "height": "wave_height", "hs": "wave_height", "tp": "peak_period", "wave_heading": "heading",
    "beta": "drift", "β": "drift", "drift_angle": "drift", "delta": "rudder", "δ": "rudder",
    "rudder_angle": "rudder", "y0": "sway_amplitude", "sway": "sway_amplitude", "psi0": "yaw_amplitude",
    "ψ0": "yaw_amplitude",
}  # fmt: skip


def load_plan(path: Path, setup: Setup) -> Plan:
    (header_line, header), *rows = _rows(path, setup.file.encoding)
    if (
        rows
        and not any(map(cells.is_number, rows[0][1]))
        and any(units.is_physical(cell.strip("[]()")) for cell in rows[0][1])
    ):
        under = [cell.strip("[]() -") for cell in rows.pop(0)[1]] + [""] * len(header)  # a row of units
        header = [f"{name} [{unit}]" if unit else name for name, unit in zip(header, under, strict=False)]
    columns = _columns(f"{path}, line {header_line}", header)
    numeric = [index for key, (index, _) in columns.items() if key in _NUMBERS]
    decimal = cells.decimal_mark(row[i] for _, row in rows for i in numeric if i < len(row))
    plan: dict[str, Condition] = {}
    errors = []
    for line, row in rows:
        try:
            if any(row[len(header) :]):
                raise ValueError(f"{len(row)} values for {len(header)} columns")
            condition = _read_row(row + [""] * len(header), columns, decimal, setup)
            if condition.id in plan:
                raise ValueError(f"the id {condition.id!r} is used twice")
            plan[condition.id] = condition
        except ValueError as error:
            errors.append(f"{path}, line {line}: {error}{'' if str(error)[-1] in '.?' else '.'}")
    if errors or not plan:
        raise InputError("\n".join(errors) or f"{path}: the plan has no conditions.")
    return tuple(plan.values())


def unused_columns(path: Path, setup: Setup) -> list[str]:
    return [
        each for each in _rows(path, setup.file.encoding)[0][1] if each and _named(each)[0] not in _COLUMNS
    ]


def choose(plan: Plan, wanted: str) -> Condition:
    for condition in plan:
        if condition.id == wanted:
            return condition
    hint = suggest(wanted, [each.id for each in plan]) if plan else "Give a plan with --plan."
    raise InputError(f"The plan has no condition {wanted!r}. {hint}")


def _key(text: str) -> str:
    key = re.sub(r"[\s-]+", "_", text.strip().casefold()).replace("′", "'").replace("’", "'")
    return _ALIASES.get(key, key)


def _named(heading: str) -> tuple[str, str | None]:
    """A column's key and unit."""
    name, unit = split_unit(heading)
    if _key(name) not in _COLUMNS and not unit and (unit := units.of_suffix(name)):
        name = name.removesuffix(unit).rstrip("_/ ")
    return _key(name), unit


def _rows(path: Path, encoding: str | None) -> list[cells.Row]:
    """The header and the rows under it. The header is the first row that names the required columns."""
    if cells.is_spreadsheet(path):
        candidates = list(cells.sheets(path).values())
    else:
        lines = cells.read_text(path, encoding).split("\n")
        candidates = [cells.split(path, lines, mark) for mark in ("\t", ";", ",", "|", cells.WHITESPACE)]
    fewest = list(_REQUIRED)
    for rows in candidates:
        for index, (_, row) in enumerate(rows):
            keys = {_named(cell)[0] for cell in row}
            missing = [name for name in _REQUIRED if name not in keys]
            if not missing:
                return [r for r in rows[index:] if any(r[1]) and not r[1][0].startswith("# ")]
            fewest = min(fewest, missing, key=len)
    raise InputError(f"{path}: a plan needs the columns id, test and speed; {', '.join(fewest)} not found.")


def _columns(place: str, header: list[str]) -> dict[str, tuple[int, float]]:
    """Each known column's index and its factor to SI."""
    columns: dict[str, tuple[int, float]] = {}
    absent = _NUMBERS.keys() - {_named(each)[0] for each in header}
    for index, heading in enumerate(header):
        key, unit = _named(heading)
        if key in columns:
            raise InputError(f"{place}: the column {key!r} is there twice.")
        if key not in _COLUMNS:
            # A lab's own columns (remarks, a date) are left alone; a misspelt one would lose a setting.
            if get_close_matches(key, [*absent, "spectrum"], cutoff=0.72) and key != "draft":
                raise InputError(f"{place}: unknown column {heading!r}. {suggest(key, _COLUMNS)}")
            continue
        wanted = _NUMBERS.get(key)
        factor = units.factor(unit, wanted) if unit and wanted else 1.0
        if factor is None:
            raise InputError(f"{place}: the column {key!r} is in {unit!r}, which cannot become {wanted}.")
        columns[key] = (index, factor)
    return columns


def _read_row(row: list[str], columns: dict[str, tuple[int, float]], decimal: str, setup: Setup) -> Condition:
    text = {key: row[index] for key, (index, _) in columns.items() if row[index] not in ("", "-")}
    for key in _REQUIRED:
        if key not in text:
            raise ValueError(f"the column {key!r} is empty")
    test = _key(text["test"])
    if test not in get_args(Test):
        raise ValueError(f"unknown test {text['test']!r}. {suggest(test, get_args(Test))}")
    numbers = {}
    for key in text.keys() & _NUMBERS.keys():
        try:
            numbers[key] = cells.number(text[key], decimal) * columns[key][1]
        except ValueError:
            raise ValueError(f"{key}: {text[key]!r} is not a number") from None
    condition = _condition(text["id"], cast(Test, test), numbers, setup)
    return _in_waves(condition, numbers, text.get("spectrum"), setup) if condition.in_waves else condition


def _in_waves(condition: Condition, given: dict[str, float], named: str | None, setup: Setup) -> Condition:
    irregular = condition.test == "irregular_waves"
    spectrum = _key(named or "ittc") if irregular else None
    if spectrum not in (None, *MEAN_PERIOD):
        raise ValueError(f"unknown spectrum {named!r}. {suggest(spectrum or '', MEAN_PERIOD)}")
    stated = {key: given[key] for key in ("wave_period", "period") if given.get(key)}
    stated |= {"frequency": 1 / given["frequency"]} if given.get("frequency") else {}
    stated |= (
        {"peak_period": given["peak_period"] * MEAN_PERIOD.get(spectrum or "", 1.0)}
        if given.get("peak_period")
        else {}
    )
    period = None
    for key, each in stated.items():
        period = _agreed("the wave period", period, key, each)
    if period is None or not 0.1 <= period <= 30:
        raise ValueError("a run in waves needs a wave_period from 0.1 to 30 s, at the model's scale")
    if not 0 <= given.get("wave_height", 0) <= 3:
        raise ValueError(f"a wave_height of {given['wave_height']:g} m is beyond any tank")
    heading = given.get("heading", setup.waves.heading)
    return replace(
        condition,
        wave_period=period,
        wave_height=given.get("wave_height") or None,
        heading=heading,
        spectrum=cast(Spectrum | None, spectrum),
    )


def _condition(name: str, test: Test, given: dict[str, float], setup: Setup) -> Condition:
    for key in ("period", "rpm", "frequency", "sway_amplitude", "yaw_amplitude", "cycles", "repeats"):
        if given.get(key, 0) < 0:
            raise ValueError(f"{key} should not be negative")
    for key in ("cycles", "repeats"):
        if not given.get(key, 0.0).is_integer():
            raise ValueError(f"{key} should be a whole number")
    speed, length = given["speed"], value(setup.model.length)
    if abs(speed) > 100:
        raise ValueError(f"a speed of {speed:g} m/s is beyond any tank")
    if given.get("r_prime") and length is None:
        raise ValueError("r_prime needs model.length in the setup")
    if not speed and (
        test not in HARMONIC_TESTS + WAVE_TESTS or given.get("v_prime") or given.get("r_prime")
    ):
        raise ValueError(
            "only waves, and an oscillation that is given by its amplitudes, can be at zero speed"
        )

    drift, radius = given.get("drift"), given.get("radius") or None
    period = sway = yaw = None
    if test in HARMONIC_TESTS:
        period = _period(given)
        sway, yaw = _amplitudes(test, given, 2 * math.pi / period, setup)
        drift = drift or (drift if test == "yaw_drift" else 0.0)
    elif "v_prime" in given:
        if abs(given["v_prime"]) > 1:
            raise ValueError("v_prime should be between −1 and 1")
        drift = _agreed("drift", drift, "v_prime", -math.degrees(math.asin(given["v_prime"])))
    if test == "circular":
        if given.get("r_prime") and length:
            radius = _agreed("radius", radius, "r_prime", length / given["r_prime"])
        radius = radius or setup.mechanism.radius
        if not radius:
            raise ValueError("a circular test needs a radius or an r_prime")
    return Condition(
        id=name,
        test=test,
        speed=speed,
        drift=drift,
        period=period,
        sway_amplitude=sway,
        yaw_amplitude=yaw,
        rudder=given.get("rudder"),
        propeller_rate=given.get("propeller_rate"),
        radius=radius if test == "circular" else None,
        cycles=int(given.get("cycles", 0)) or None,
        repeats=int(given.get("repeats", 1)),
    )


def _agreed(name: str, stated: float | None, source: str, derived: float) -> float:
    if stated is not None and not math.isclose(stated, derived, rel_tol=0.01, abs_tol=1e-6):
        raise ValueError(f"{name} is {stated:g}, but {source} makes it {derived:.4g}. Give one of them.")
    return derived if stated is None else stated


def _period(given: dict[str, float]) -> float:
    period = given.get("period") or None
    for key, seconds in (("rpm", 60.0), ("frequency", 1.0)):
        if given.get(key):
            period = _agreed("period", period, key, seconds / given[key])
    if period is None:
        raise ValueError("a harmonic test needs a period, an rpm or a frequency")
    if not 0.1 <= period <= 1000:
        raise ValueError(f"the period should be from 0.1 to 1000 s, not {period:g}")
    return period


def _amplitudes(
    test: Test, given: dict[str, float], omega: float, setup: Setup
) -> tuple[float | None, float | None]:
    """Sway and yaw amplitudes. In a yaw test either one gives the other."""
    kind, speed = setup.mechanism.type, abs(given["speed"])
    sway, yaw = given.get("sway_amplitude") or None, given.get("yaw_amplitude") or None
    if test not in YAW_TESTS:
        if given.get("v_prime"):
            sway = _agreed("sway_amplitude", sway, "v_prime", abs(given["v_prime"]) * speed / omega)
        return sway, None
    if given.get("r_prime") and setup.model.length:
        rate = abs(given["r_prime"]) * speed / setup.model.length.value
        yaw = _agreed(
            "yaw_amplitude", yaw, "r_prime", math.degrees(mechanism.yaw_for_rate(kind, rate, omega))
        )
    if yaw is None and sway and speed:
        yaw = math.degrees(mechanism.pure_yaw_heading(kind, sway, speed, omega))
    if yaw and yaw >= math.degrees(mechanism.LARGEST_YAW) - 1e-6:
        raise ValueError("this needs a yaw amplitude of 60° or more. Shorten the period or ask for less.")
    if sway is None and yaw and speed:
        sway = mechanism.pure_yaw_sway(kind, math.radians(yaw), speed, omega)
    return sway, yaw
