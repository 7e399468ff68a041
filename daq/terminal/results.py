"""Results for a person at a terminal. Markup is off, so users' text stays text."""

from rich.table import Table
from rich.text import Text

from daq import wording
from daq.strict_json import Json
from daq.terminal.layout import COLOURS, console, indented, table, verdict
from daq.wording import number, printable

WRAPPED = 200  # runs; a longer list is a line for each, since rich takes a millisecond to wrap a row


def headline(name: str, result: Json) -> Text:
    planned = f" ({result['condition']})" if result.get("condition") else ""
    return Text.assemble(
        verdict(result["verdict"]), printable(f"  {name}: {wording.condition(result)}{planned}")
    )


def _criteria(found: list[Json], every: bool) -> Table:
    grid = Table.grid(padding=(0, 2))
    for wraps in (False, False, True):
        grid.add_column(no_wrap=not wraps, overflow="fold")
    for each in found:
        if every or each["status"] in ("warn", "fail"):
            status = Text(each["status"].replace("_", " "), COLOURS[each["status"]])
            grid.add_row(status, Text(each["id"]), Text(printable(each["message"])))
    return grid


def run(result: Json, every: bool) -> None:
    out = console()
    out.print(headline(result["file"], result), soft_wrap=True)
    lines = []
    if result["window"]:
        so_far = wording.waves(result) if result["waves"] else wording.progress(result)
        lines.append(
            f"Window {result['window'][0]:.1f} to {result['window'][1]:.1f} s{', ' * bool(so_far)}{so_far}"
        )
    for name, load in result["loads"].items():
        if load is None:
            continue
        unit, prime = "Nm" if name == "N" else "N", result["coefficients"][name]
        line = f"{name} mean {wording.with_limit(load['mean'], load['u95'], unit)}"
        line += f", amplitude {number(load['amplitude'], 4, unit)}" if load["amplitude"] else ""
        lines.append(f"{line}   {wording.coefficient(name, prime)}" if prime else line)
    lines += wording.responses(result) if result["waves"] else []
    budgets = {name: each for name, each in result["coefficients"].items() if each and each.get("budget")}
    for name, each in budgets.items():
        if shares := [f"{term['label']} {term['share']:.0%}" for term in each["budget"]["terms"][:3]]:
            lines += [f"Type B of {name}′: {', '.join(shares)}"] * (each["type_b"] > 0.1 * (each["u95"] or 0))
    if any(each["budget"]["missing"] for each in budgets.values()):
        lines.append("Limits are at 95 %. The type B budget lacks terms; `pmm budget` lists them.")
    elif budgets:
        lines += ["Limits are at 95 %.", *wording.budget_notes(budgets)]
    for effect in result["sensitivity"]:
        lines.append(
            f"Fluctuating {effect['source']} changes {effect['result']} by up to {effect['effect']:.2%}."
        )
    unchecked = sum(each["status"] == "not_checked" for each in result["criteria"])
    lines += result["notes"] + [f"{unchecked} criteria are not checked; --all says why."] * (
        unchecked and not every
    )
    indented(out, _criteria(result["criteria"], every), *(Text(printable(line)) for line in lines))
    out.print()


def runs(results: list[Json], history: list[Json]) -> None:
    rows = [
        [
            str(each.get("run")),
            verdict(each["verdict"]),
            each["condition"] or "–",
            wording.condition(each),
            wording.decision(each),
        ]
        for each in results
    ]
    out, headings = console(), ["Run", "Verdict", "Condition", "Measured", "Reason"]
    if len(rows) > WRAPPED:
        _lines([headings, *([printable(str(cell)) for cell in row] for row in rows)])
    else:
        out.print(table(headings, rows) if rows else "No runs yet.")
    for entry in history:
        out.out(printable(f"{wording.clock(entry['at'])}  {wording.amendment(entry)}"))


def _lines(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print("\n".join("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows))


def queue(found: Json, plan: list[Json]) -> None:
    rows: list[list[str | Text]] = [
        [each["id"], wording.condition(planned), wording.tally(each)]
        for each, planned in zip(found["conditions"], plan, strict=True)
    ]
    console().print(table(["Condition", "Planned", "Done"], rows) if rows else "The campaign has no plan.")
    if rows:
        console().print(
            printable(f"Next: {', '.join(found['order'][:10])}" if found["order"] else "All are done.")
        )


def columns(channels: list[Json]) -> None:
    rows: list[list[str | Text]] = [
        [
            each["name"],
            each["unit"] or "–",
            str(each["samples"]),
            number(each["rate"], 6),
            number(each["mean"], 7),
        ]
        for each in channels
    ]
    console().print(table(["Channel", "Unit", "Samples", "Rate (Hz)", "Mean"], rows))


def plan(conditions: list[Json]) -> None:
    out = console()
    for each in conditions:
        out.print(headline(each["id"], each), soft_wrap=True)
        figures = {
            **each,
            **(each["settings"] or {}),
            **(each["motion"] or {}),
            **(each["frequencies"] or {}),
        }
        shown = [
            f"{label} {number(figures[key], digits, unit)}"
            for key, label, digits, unit in (
                ("rpm", "rpm", 4, ""), ("sway_amplitude", "sway", 4, "m"), ("yaw_amplitude", "yaw", 4, "°"),
                ("sway_crank", "sway crank", 4, "m"), ("yaw_crank", "yaw crank", 4, "m"),
                ("v_prime", "v′", 3, ""), ("r_prime", "r′", 3, ""),
                ("memory", "ω′₁", 3, ""), ("froude", "ω′₂", 3, ""), ("brard", "ω′₃", 3, ""),
            )
            if figures.get(key)
        ]  # fmt: skip
        indented(out, *[Text(", ".join(shown))] * bool(shown), _criteria(each["criteria"], False))
    unchecked = {
        c["message"] for each in conditions for c in each["criteria"] if c["status"] == "not_checked"
    }
    for message in sorted(message for message in unchecked if "setup" in message):
        out.print(f"Not checked: {printable(message)}")
