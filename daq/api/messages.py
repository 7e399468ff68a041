"""Where a word about the input goes. The commands print it instead, and go on to the next file."""

import warnings
from collections.abc import Iterable
from pathlib import Path

from daq.errors import InputError


class Messages:
    def warn(self, message: str) -> None:
        warnings.warn(message, stacklevel=2)

    def error(self, message: str) -> None:
        """One input cannot be used. If this returns, the work goes on without it."""
        raise InputError(message) from None

    def progress(self, paths: list[Path]) -> Iterable[Path]:
        """The files, as they are worked through."""
        return paths
