"""The plan: a table with one test condition a row. See docs/plan.md."""

import re
from difflib import get_close_matches
from pathlib import Path

from daq.config.condition import Condition, Plan
from daq.config.setup import Setup, value
from daq.errors import InputError, suggest
from daq.files import cells, units
from daq.files.table import split_unit
from daq.kinds.kind import PlanRow
from daq.kinds.registry import TESTS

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
    if test not in TESTS:
        raise ValueError(f"unknown test {text['test']!r}. {suggest(test, sorted(TESTS))}")
    numbers = {}
    for key in text.keys() & _NUMBERS.keys():
        try:
            numbers[key] = cells.number(text[key], decimal) * columns[key][1]
        except ValueError:
            raise ValueError(f"{key}: {text[key]!r} is not a number") from None
    common = _condition(text["id"], test, numbers, setup)
    return TESTS[test].planned(common, PlanRow(numbers, text), setup)


def _condition(name: str, test: str, given: dict[str, float], setup: Setup) -> Condition:
    """With the settings that every kind of test has."""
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
    if not speed and (not TESTS[test].at_standstill or given.get("v_prime") or given.get("r_prime")):
        raise ValueError(
            "only waves, and an oscillation that is given by its amplitudes, can be at zero speed"
        )

    return Condition(
        id=name,
        test=test,
        speed=speed,
        drift=given.get("drift"),
        rudder=given.get("rudder"),
        propeller_rate=given.get("propeller_rate"),
        cycles=int(given.get("cycles", 0)) or None,
        repeats=int(given.get("repeats", 1)),
    )
