"""Warnings and errors on standard error."""

import sys

from daq.api.messages import Messages


class PrintedMessages(Messages):
    def __init__(self) -> None:
        self.status = 0  # to exit with

    def warn(self, message: str) -> None:
        print(message, file=sys.stderr)

    def error(self, message: str) -> None:
        self.status = 2
        self.warn(message)
