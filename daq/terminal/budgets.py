"""Budgets and repeats at a terminal."""

from daq import wording
from daq.strict_json import Json
from daq.terminal import layout
from daq.terminal.results import headline
from daq.wording import printable


def show(results: list[Json], groups: list[Json]) -> None:
    out = layout.console()
    out.print("Every limit is at 95 %. A harmonic run's figures are those at its peak.\n")
    for result in results:
        out.print(headline(f"Run {result['run']}" if result.get("run") else result["file"], result))
        own = {load: each for load, each in result["coefficients"].items() if each and each.get("budget")}
        if not own:
            out.print("  It has no coefficients, and so no budget.\n")
            continue
        for load, each in own.items():
            out.print(f"  {wording.coefficient(load, each)}{wording.monte_carlo(each)}")
        if len(rows := wording.budget_rows(own)) > 1:
            layout.indented(out, layout.table(rows[0], map(list, rows[1:])))
        for line in wording.budget_notes(own):
            layout.indented(out, printable(line))
        out.print()
    if groups:
        headings, *rows = wording.repeat_rows(groups)
        out.print(layout.table(headings, map(list, rows)))
        out.print(
            "A total so far lacks terms of type B. Outliers are marked by their run, and stay in the mean."
        )
