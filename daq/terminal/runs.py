"""A campaign's list of runs."""

from collections.abc import Sequence

from rich.text import Text

from daq import wording
from daq.results.log import Amendment
from daq.results.result import StandingResult
from daq.review.words import amendment, decision
from daq.terminal.layout import console, table, verdict
from daq.wording import printable

WRAPPED = 200  # runs; a longer list is a line for each, since rich takes a millisecond to wrap a row


def show_runs(results: Sequence[StandingResult], history: Sequence[Amendment]) -> None:
    rows: list[list[str | Text]] = [
        [
            str(each.run),
            verdict(each.verdict),
            each.condition or "–",
            wording.condition(each),
            decision(each),
        ]
        for each in results
    ]
    out, headings = console(), ["Run", "Verdict", "Condition", "Measured", "Reason"]
    if len(rows) > WRAPPED:
        _lines([headings, *([printable(str(cell)) for cell in row] for row in rows)])
    else:
        out.print(table(headings, rows) if rows else "No runs yet.")
    for entry in history:
        out.out(printable(f"{wording.clock(entry.at)}  {amendment(entry)}"))


def _lines(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print("\n".join("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows))
