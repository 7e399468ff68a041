"""The dashboard's way to its data, in a thread: the daemon by the bus, or else the files themselves."""

import asyncio
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from daq.bus import commands, loop
from daq.bus.address import Address
from daq.bus.subscriber import Subscriber
from daq.errors import InputError
from daq.review.local import FileReviewer, act_on_folder
from daq.review.reviewer import CampaignReviewer, Reviewer
from daq.strict_json import Json, plain

BACKLOG = 5000  # messages; a frozen window drops the oldest, and then asks for the run so far

Answered = Callable[[Json], None]


@dataclass(frozen=True)
class Place:
    """What the dashboard looks at: a campaign folder, a broker, or loose files."""

    campaign: Path | None = None
    broker: Address | None = None
    files: FileReviewer | None = None

    def address(self) -> Address | None:
        return self.broker or (Address.of_campaign(self.campaign) if self.campaign else None)


class Link:
    def __init__(self, place: Place) -> None:
        self.place = place
        self._inbox: deque[tuple[str, Json]] = deque(maxlen=BACKLOG)
        self._answers: deque[tuple[Answered, Json]] = deque()
        self._asked: deque[tuple[commands.Action, Answered | None]] = deque()
        self._subscriber = Subscriber(
            place.address, lambda kind, payload: self._inbox.append((kind, payload))
        )
        self._closing = threading.Event()
        self._thread = threading.Thread(target=lambda: loop.run(self._work), name="link", daemon=True)
        self._thread.start()

    def collect(self) -> list[tuple[str, Json]]:
        return [self._inbox.popleft() for _ in range(len(self._inbox))]

    def deliver(self) -> bool:
        """Call back, in the window's thread, whoever has an answer waiting."""
        waiting = [self._answers.popleft() for _ in range(len(self._answers))]
        for answered, answer in waiting:
            answered(answer)
        return bool(waiting)

    def ask(self, action: commands.Action, answered: Answered | None = None) -> None:
        """A refusal is answered as {"error": why}."""
        self._asked.append((action, answered))

    def close(self) -> None:
        self._closing.set()
        self._thread.join(5)

    async def _work(self, _: asyncio.Event) -> None:
        tasks = {asyncio.create_task(self._subscriber.run())}
        if self.place.files:
            self._show(self.place.files)
        elif self.place.campaign:
            try:
                self._show(await asyncio.to_thread(CampaignReviewer.of_folder, self.place.campaign))
            except InputError as error:
                self._inbox.append(("notice", {"level": "error", "message": str(error)}))
        while not self._closing.is_set():
            while self._asked:
                task = asyncio.create_task(self._answer(*self._asked.popleft()))
                tasks.add(task)
                task.add_done_callback(tasks.discard)
            await asyncio.sleep(0.02)
        await loop.cancel(*tasks)

    async def _answer(self, action: commands.Action, answered: Answered | None) -> None:
        try:
            local = self.place.files or self.place.campaign
            if local and not self._subscriber.hears_daemon:
                answer = await asyncio.to_thread(self._act_locally, action)
            else:
                answer = await self._subscriber.ask(action)
        except InputError as error:
            answer = {"error": str(error)}
        except Exception as error:  # the window must hear of it, and go on
            answer = {"error": f"It failed ({error!r}). Please report this fault."}
        if answered:
            self._answers.append((answered, answer))

    def _act_locally(self, action: commands.Action) -> Json:
        desk: Reviewer | None = self.place.files
        if desk:
            answer = desk.handle(action)
        else:
            answer, desk = act_on_folder(self.place.campaign or Path(), action)
        if isinstance(action, commands.Command):
            self._inbox.append(("runs", desk.runs()))
        return dict(answer if isinstance(action, commands.Fetch) else plain(answer))

    def _show(self, desk: Reviewer) -> None:
        if not self._subscriber.hears_daemon:
            self._inbox.extend([("rig", desk.rig), ("runs", desk.runs()), ("opened", {})])
        if desk.problems:
            self._inbox.append(("notice", {"level": "warning", "message": desk.problems[0]}))
