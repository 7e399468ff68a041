"""A client's side of the bus: it watches every topic, and asks things of the daemon."""

import asyncio
import contextlib
import logging
import time
import uuid
from collections.abc import Callable
from datetime import datetime, timedelta

import aiomqtt

from daq.bus import commands
from daq.bus.address import Address
from daq.bus.messages import REPLIES, LinkState, Message, Reply, Status
from daq.bus.topics import KINDS, message_of, topic
from daq.errors import InputError
from daq.strict_json import decode, dumps

RETRY = 0.5  # s
REPLY_WAIT = 20.0  # s for a reply; the command expires before then
SILENT = 2.0  # s without a status after which the daemon is taken for gone

logging.getLogger("mqtt").addHandler(logging.NullHandler())


class _Outcome(Reply):
    """What every reply has, a refusal too."""

    id: str
    ok: bool = False


class Subscriber:
    def __init__(self, find: Callable[[], Address | None], receive: Callable[[Message], None]) -> None:
        """`find` is asked before each attempt, since a restarted daemon's broker has a new address.

        The link's own state comes to `receive` too.
        """
        self._find, self._receive = find, receive
        self._name = uuid.uuid4().hex
        self._link: tuple[aiomqtt.Client, str] | None = None
        self._status: tuple[float, datetime] | None = None  # when the last came, and the daemon's time in it
        self._replies: dict[str, asyncio.Future[tuple[_Outcome, bytes]]] = {}

    @property
    def hears_daemon(self) -> bool:
        return bool(self._link and self._status and time.monotonic() - self._status[0] < SILENT)

    async def run(self) -> None:
        while True:
            address, problem = self._find(), "no daemon is running"
            try:
                if address is not None:
                    await self._listen(address)
            except aiomqtt.MqttError as error:
                problem = f"{address}: {error}"
            self._link = self._status = None
            self._receive(LinkState(connected=False, problem=problem))
            await asyncio.sleep(RETRY)

    async def ask(self, action: commands.Action) -> Reply:
        """The daemon's answer. A refusal, or no answer, raises InputError."""
        if not (self.hears_daemon and self._link and self._status):
            raise InputError("No daemon can be reached, so nothing was done.")
        (client, prefix), key = self._link, uuid.uuid4().hex
        # By the daemon's clock, which need not agree with this computer's.
        expires = self._status[1] + timedelta(seconds=REPLY_WAIT / 2)
        envelope = {"id": key, "client": self._name, "expires": expires.isoformat()}
        message = dumps(envelope | {"action": commands.name_of(action)} | action.model_dump(mode="json"))
        reply = self._replies[key] = asyncio.get_running_loop().create_future()
        try:
            async with asyncio.timeout(REPLY_WAIT):
                await client.publish(topic(prefix, commands.topic_of(action)), message, 1)
                outcome, payload = await reply
        except (aiomqtt.MqttError, TimeoutError):
            raise InputError(
                "No answer came. The log shows whether it acted; this login may only watch."
            ) from None
        finally:
            del self._replies[key]
        if not outcome.ok:
            raise InputError(outcome.message)
        try:
            return decode(payload, REPLIES.get(commands.name_of(action), Reply))
        except ValueError as error:
            raise InputError(f"The daemon has acted, but its answer cannot be read: {error}.") from None

    async def _listen(self, address: Address) -> None:
        kinds = {topic(address.prefix, kind): kind for kind in KINDS}
        kinds[topic(address.prefix, f"reply/{self._name}")] = "reply"
        async with address.client() as client:
            await client.subscribe([(name, 1) for name in kinds])
            self._link = client, address.prefix
            self._receive(LinkState(connected=True, problem=None))
            async for message in client.messages:
                # Strictly by topic: amqtt also hands out retained messages that were not asked for.
                kind = kinds.get(message.topic.value)
                if kind == "reply":
                    self._take_reply(bytes(message.payload))
                elif kind:
                    self._take(kind, bytes(message.payload))

    def _take_reply(self, payload: bytes) -> None:
        try:
            outcome = decode(payload, _Outcome)
        except (ValueError, RecursionError):
            return
        if (reply := self._replies.get(outcome.id)) and not reply.done():
            reply.set_result((outcome, payload))

    def _take(self, kind: str, payload: bytes) -> None:
        message = message_of(kind, payload)
        if isinstance(message, Status):
            with contextlib.suppress(ValueError):
                self._status = time.monotonic(), datetime.fromisoformat(message.at)
        if message is not None:
            self._receive(message)
