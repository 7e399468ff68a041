"""Taking one action to the daemon, or to the campaign itself where none runs."""

import asyncio
import time
from pathlib import Path

from daq.bus import loop
from daq.bus.address import Address
from daq.bus.commands import Action
from daq.bus.messages import LinkState, Message, Reply
from daq.bus.subscriber import Subscriber
from daq.errors import InputError
from daq.review.local import act_on_folder
from daq.storage.campaign import Campaign

CONNECTING = 5.0  # s


def ask(action: Action, folder: Path, broker: Address | None) -> Reply:
    if broker is None and not Campaign(folder).is_served():
        return act_on_folder(folder, action)[0]
    problem = None

    def receive(message: Message) -> None:
        nonlocal problem
        if isinstance(message, LinkState):
            problem = message.problem

    async def main(stop: asyncio.Event) -> Reply:
        subscriber = Subscriber(lambda: broker or Address.of_campaign(folder), receive)
        listening, end = asyncio.create_task(subscriber.run()), time.monotonic() + CONNECTING
        try:
            while not subscriber.hears_daemon:
                if stop.is_set() or time.monotonic() > end:
                    raise InputError(f"No daemon answers ({problem or 'it is silent'}). Nothing was done.")
                await asyncio.sleep(0.02)
            return await subscriber.ask(action)
        finally:
            await loop.cancel(listening)

    return loop.run(main)
