"""Holding the runs against each other in a thread, so that no verdict and no sample waits for it."""

import asyncio
from collections.abc import Callable

from daq.storage.standing import StandingRuns


class Comparer:
    def __init__(self, standing: StandingRuns, changed: Callable[[], None]) -> None:
        """`changed` is called in the event loop whenever the findings or the outliers have changed."""
        standing.compares_on_reading = False
        self._standing, self._changed = standing, changed
        self._due, self._busy = asyncio.Event(), asyncio.Lock()

    def ask(self) -> None:
        """Runs that come while it is at work are compared together afterwards."""
        self._due.set()

    async def run(self) -> None:
        while True:
            await self._due.wait()
            await self.catch_up()

    async def catch_up(self) -> None:
        async with self._busy:
            self._due.clear()
            if await asyncio.to_thread(self._standing.compare):
                self._changed()
