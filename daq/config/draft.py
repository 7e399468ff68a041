"""A first setup for a data file, guessed from its columns' names and units."""

import json
import re

import numpy as np

from daq.config.channel import SINGLE_ROLES, UNITS, Role
from daq.files import times, units
from daq.files.table import Column, Table

# The first that fits is taken, so the more special come first.
_WORDS: dict[Role, str] = {
    "acceleration": r"acc|accel|acceleration",
    "moment_z": r"m ?z|^n|yaw moment|moment z|^moment(?! [xy])",
    "moment_x": r"m ?x|^k|roll moment|heel moment|moment x",
    "force_x": r"f ?x|x(?: \w+)?|drag ?\w?|resistance|surge force|force x",
    "force_y": r"f ?y|y(?: \w+)?|side|lateral|sway force|force y|lift",
    "crank_sin": r"sin|sine",
    "crank_cos": r"cos|cosine",
    "rudder": r"rudder|delta",
    "propeller_rate": r"prop|propeller|rpm|rps",
    "wave": r"wave|wp|probe|eta",
    "carriage_speed": r"speed|velocity|vel|u|uc",
    "sway": r"sway|y",
    "yaw": r"yaw|heading|psi|drift",
    "sinkage": r"sinkage",
    "heave": r"heave",
    "pitch": r"pitch|trim",
    "roll": r"roll|heel",
    "carriage_position": r"carriage|^position|^pos|distance|encoder|x",
    "temperature": r"temp|temperature",
}


def guess_role(column: Column) -> Role | None:
    """A name must fit, and a declared unit must not contradict it."""
    words = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z0-9])", " ", column.name).lower().strip()
    words = re.sub(r"(?<=.) (k ?n|k? ?nm|n|m|v)$", "", words)  # a unit
    of_a_part = re.search(r"\b(rudder|prop\w*|pitch)\b.*\b(f ?[xy]|m ?[xz]|force|moment|lift|drag)\b", words)
    if of_a_part:  # it must not be added to the hull's loads
        return None
    physical = column.unit if column.unit and units.is_physical(column.unit) else None
    for role, pattern in _WORDS.items():
        fits = physical is None or units.factor(physical, UNITS.get(role, "")) is not None
        if fits and re.search(rf"\b(?:{pattern})\b", words):
            return role
    return "carriage_speed" if physical and units.factor(physical, "m/s") else None


def draft(table: Table) -> str:
    lines = ["# Drafted from a file's columns. Check every line that is marked GUESSED."]
    if all(column.time is None for column in table.columns):
        lines += [
            "",
            "[file]",
            "# rate = 100.0 # REQUIRED: the file has no time column. Give its sample rate in Hz",
        ]
    elif any(warning.endswith(times.MILLISECONDS) for warning in table.warnings):
        lines += ["", "[file]", 'time_unit = "ms" # GUESSED from the size of its steps']
    taken: dict[str, Role] = {}
    usable = [each for each in table.columns if not each.problem and np.isfinite(each.values).sum() > 1]
    # A name that comes again in another group is another run's channel, and must not be added to the first.
    first = {each.name: each.heading for each in reversed(usable)}
    roles = [guess_role(each) if first[each.name] == each.heading else None for each in usable]
    for column, guess in zip(usable, roles, strict=True):
        lone_crank = guess in ("crank_sin", "crank_cos") and not {"crank_sin", "crank_cos"} <= set(roles)
        repeated = guess in SINGLE_ROLES and guess in taken.values()
        role: Role = "other" if guess is None or lone_crank or repeated else guess
        plain = re.sub(r"\W+", "_", column.name.lower(), flags=re.ASCII).strip("_")[:40] or "channel"
        name, number = plain, 1
        while name in taken:
            number += 1
            name = f"{plain}_{number}"
        taken[name] = role
        twins = sum(other.heading.casefold() == column.heading.casefold() for other in table.columns) > 1
        why = "no role was recognised, or it is taken" if role == "other" else "from its name and unit"
        lines += ["", f"[channels.{name}]", f'role = "{role}" # GUESSED: {why}']
        source = column.position if twins else json.dumps(column.heading, ensure_ascii=False)
        lines.append(f"column = {source}")
        if role != "other" and not (column.unit and units.is_physical(column.unit)):
            found = (
                "its values are raw" if column.unit and units.is_raw(column.unit) else "it has no known unit"
            )
            lines.append(
                f"gain = 1.0 # GUESSED: {found}; the gain must turn them into {UNITS.get(role, 'a sine')}"
            )
        if role == "force_y" and roles.count("force_y") > 1:
            lines.append("# x = 1.0 # its position forward of amidships, which gives N")
    return "\n".join(lines) + "\n"
