"""The daemon's side of the bus. A slow or absent broker never holds up the caller."""

import asyncio
import contextlib
import logging
from collections import deque
from collections.abc import Callable

import aiomqtt

from daq.bus.address import Address
from daq.bus.messages import Published
from daq.bus.topics import KIND_OF, KINDS, topic
from daq.strict_json import dumps

BACKLOG = {True: 1000, False: 16 * 2**20}  # certain messages, and bytes of the others
RETRY = 0.5  # s
GRACE = 0.2  # s for the broker to pass the last messages on, before an embedded one is ended

logging.getLogger("mqtt").addHandler(logging.NullHandler())  # its warnings are reported here instead


class Publisher:
    def __init__(self, address: Address, report: Callable[[str], None]) -> None:
        self._address, self._report = address, report
        self._waiting: dict[bool, deque[tuple[int, str, str]]] = {
            True: deque(maxlen=BACKLOG[True]),
            False: deque(),
        }
        self._bytes = self._count = 0
        self._retained: dict[str, str] = {}
        self._changed = asyncio.Event()
        self._idle = asyncio.Event()
        self.connected = asyncio.Event()

    def publish(self, message: Published) -> None:
        kind = KIND_OF[type(message)]
        text, delivery = dumps(message), KINDS[kind]
        self._count += 1
        self._waiting[delivery.certain].append((self._count, kind, text))
        if delivery.retained:
            self._retained[kind] = text
        if not delivery.certain:
            self._bytes += len(text)
            while self._bytes > BACKLOG[False]:
                self._bytes -= len(self._waiting[False].popleft()[2])
        self._idle.clear()
        self._changed.set()

    async def drain(self, seconds: float) -> None:
        if self.connected.is_set():
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._idle.wait(), seconds)
            await asyncio.sleep(GRACE)

    async def run(self) -> None:
        failing = False
        while True:
            try:
                async with self._address.client() as client:
                    self.connected.set()
                    if failing:
                        self._waiting[False].clear()  # stale by now
                        self._bytes, failing = 0, False
                        for kind, text in self._retained.items():  # a restarted broker has lost them
                            await self._send(client, kind, text)
                    await self._pump(client)
            except aiomqtt.MqttError as error:
                self.connected.clear()
                if not failing:
                    self._report(
                        f"No link to the broker {self._address}: {error}. Recording and verdicts go on."
                    )
                failing = True
                await asyncio.sleep(RETRY)

    async def _pump(self, client: aiomqtt.Client) -> None:
        certain, others = self._waiting[True], self._waiting[False]
        while True:
            if certain and (not others or certain[0] < others[0]):
                message = certain[0]
                await self._send(client, *message[1:])
                if certain and certain[0] is message:  # it leaves the queue only once it has arrived
                    certain.popleft()
            elif others:
                _, kind, text = others.popleft()
                self._bytes -= len(text)
                await self._send(client, kind, text)
            else:
                self._idle.set()
                self._changed.clear()
                await self._changed.wait()

    async def _send(self, client: aiomqtt.Client, kind: str, text: str) -> None:
        delivery = KINDS[kind]
        await client.publish(
            topic(self._address.prefix, kind), text, int(delivery.certain), delivery.retained
        )
