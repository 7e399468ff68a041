"""Warnings, errors and progress on standard error."""

import sys
from collections.abc import Iterator
from pathlib import Path

from daq.api.messages import Messages

MANY = 4  # files


class PrintedMessages(Messages):
    def __init__(self, progress_bar: bool = True) -> None:
        self.status = 0  # to exit with
        self._progress_bar = progress_bar

    def warn(self, message: str) -> None:
        print(message, file=sys.stderr)

    def error(self, message: str) -> None:
        self.status = 2
        self.warn(message)

    def progress(self, paths: list[Path]) -> Iterator[Path]:
        """With a bar, where there are many and somebody is watching."""
        if len(paths) < MANY or not (self._progress_bar and sys.stderr.isatty()):
            yield from paths
            return
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = *Progress.get_default_columns(), MofNCompleteColumn()
        with Progress(
            *columns, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
        ) as bar:
            yield from bar.track(paths, description="Files")
