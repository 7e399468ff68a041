"""What is in a data file."""

from pathlib import Path

import numpy as np

from daq.api.inputs import as_setup
from daq.api.messages import Messages
from daq.config.columns import hints_of
from daq.errors import InputError
from daq.files.paths import expanded
from daq.files.readers import read_table
from daq.results.columns import ColumnFigures
from daq.storage.recording import is_recording, read_recording


def describe_columns(file: Path, setup: Path | None, messages: Messages) -> list[ColumnFigures]:
    path, *others = expanded([file])
    if others:
        raise InputError(f"{file}: that is {len(others) + 1} files. Name one, such as {path}.")
    table = (
        read_recording(path).table() if is_recording(path) else read_table(path, hints_of(as_setup(setup)))
    )
    for warning in table.warnings:
        messages.warn(warning)
    found = []
    for column in table.columns:
        if column.problem:
            messages.warn(column.problem)
        present = column.values[np.isfinite(column.values)]
        mean = float(present.mean()) if len(present) else None
        found.append(
            ColumnFigures(
                name=column.name, unit=column.unit, samples=len(present), rate=column.rate, mean=mean
            )
        )
    return found
