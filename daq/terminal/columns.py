"""A data file's columns."""

from daq.results.columns import ColumnFigures
from daq.terminal.layout import console, table
from daq.wording import number


def show_columns(columns: list[ColumnFigures]) -> None:
    rows = [
        [each.name, each.unit or "–", str(each.samples), number(each.rate, 6), number(each.mean, 7)]
        for each in columns
    ]
    console().print(table(["Channel", "Unit", "Samples", "Rate (Hz)", "Mean"], rows))
