"""The daemon: it owns a campaign and a link to the broker, and runs streams into them."""

import asyncio
import contextlib
import logging
import shutil
import sys
import threading
from collections.abc import AsyncIterator, Callable
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import groupby
from pathlib import Path

from daq.bus import commands
from daq.bus.address import ADDRESS_FILE, Address
from daq.bus.embedded import embedded_broker
from daq.bus.loop import cancel
from daq.bus.messages import DeviceStatus, Notice, Published, RecorderStatus, Reply, RunVerdict, Status
from daq.bus.publisher import Publisher
from daq.bus.responder import Responder
from daq.comparison.assessment import laid_over
from daq.daemon.comparing import Comparer
from daq.daemon.control import LiveAction
from daq.daemon.devices import Source
from daq.daemon.stream import StreamRunner
from daq.kinds.registry import encounters
from daq.results.findings import CampaignFinding
from daq.results.log import Entry, Level, NoticeEntry, StreamEndedEntry, StreamStartedEntry
from daq.results.result import RecordedResult
from daq.review import overview, rescue
from daq.review.reviewer import CampaignReviewer
from daq.storage.campaign import Campaign, wall_time
from daq.storage.retrying import DiskRetries, WriteQueue
from daq.storage.spool import drop_oldest
from daq.strict_json import Document

HEARTBEAT = 0.5  # s

Listener = Callable[[Published], None]


class Outcome(Document):
    """What `serve`, `replay` and `demo` print at their end."""

    runs: list[RecordedResult]
    findings: list[CampaignFinding]


class Daemon:
    def __init__(self, campaign: Campaign, address: Address, listener: Listener | None) -> None:
        self.campaign, self.address, self._listener = campaign, address, listener
        self.publisher = Publisher(address, lambda text: self.notify("warning", text))
        self._results: list[RecordedResult] = []
        self._loop = asyncio.get_running_loop()
        self.responder = Responder(address, self._handle)
        self.writes = WriteQueue(
            DiskRetries("Results", partial(self._tell, "error"), partial(drop_oldest, campaign.spool))
        )
        self._free: int | None = None
        recovered = rescue.recover(campaign)
        self._reviewer = CampaignReviewer(campaign)
        self.comparer = Comparer(self._reviewer.standing, lambda: self._publish(self._reviewer.runs()))
        self.comparer.ask()
        earlier = self._reviewer.standing.uncompleted
        self._last_stop = earlier[-1].stopped_at if earlier else None
        self._runner: StreamRunner | None = None
        self._streams = 0
        self._name = campaign.folder.resolve().name
        self._finished, self._began = False, wall_time()
        for problem in (*recovered, *self._reviewer.problems):
            self.notify("warning", problem)
        self._publish(self._reviewer.runs())

    async def outcome(self) -> Outcome:
        """The final results since it started, and the findings on the whole campaign."""
        await self.comparer.catch_up()
        standing, results = self._reviewer.standing, []
        for run, parts in groupby(self._results, lambda each: each.run):
            results += [laid_over(each, standing.outlier(run, part)) for part, each in enumerate(parts, 1)]
        return Outcome(runs=self._completed(results), findings=standing.findings)

    async def run(self, source: Source, stop: asyncio.Event) -> None:
        """Record and judge one stream, until it ends or `stop` is set."""
        source.clock.start()
        if source.live and self._last_stop:
            earlier = (datetime.fromisoformat(self._last_stop) - source.clock.began).total_seconds()
            source = replace(source, context=replace(source.context, last_stop=min(earlier, 0.0)))
        intent = replace(source.context.intent, encounters=encounters(self._reviewer.standing.uncompleted))
        source = replace(source, context=replace(source.context, intent=intent))
        self._runner = StreamRunner(source, self.campaign, self.writes, self.emit, self.notify)
        self._streams += 1
        setup = source.context.setup
        self._log(StreamStartedEntry(at=wall_time(), source=source.name, setup=Path(setup.source).name))
        rig = self._reviewer.use(setup, source.context.intent.plan)
        for message in (self._status(), rig, self._reviewer.runs()):
            self._publish(message)
        await self._runner.run(stop)
        if source.name and not self._runner.books.runs and not stop.is_set():
            self.notify("warning", f"{source.name}: the carriage does not travel, so there is no run.")
        self._log(StreamEndedEntry(at=wall_time(), source=source.name))
        await asyncio.sleep(0)  # lets the last events through

    async def finish(self, seconds: float) -> None:
        """Tell the viewers that nothing more will come."""
        await self.comparer.catch_up()
        self._finished = True
        self._publish(self._status())
        await self.publisher.drain(seconds)

    def emit(self, message: Published) -> None:
        self._loop.call_soon_threadsafe(self._publish, message)

    def notify(self, level: Level, message: str) -> None:
        self._tell(level, message)
        self._log(NoticeEntry(at=wall_time(), level=level, message=message))

    async def beat(self) -> None:
        while True:
            self._publish(self._status())
            await asyncio.sleep(HEARTBEAT)

    def _log(self, entry: Entry) -> None:
        self.writes.do(partial(self.campaign.log, entry))

    def _tell(self, level: Level, message: str) -> None:
        self.emit(Notice(at=wall_time(), level=level, message=message))

    def watch_disk(self, closing: threading.Event) -> None:
        """In a thread of its own, since a stalled disk may not even say how full it is."""
        warned = False
        while True:
            try:
                self._free = free = shutil.disk_usage(self.campaign.folder).free
            except OSError:
                self._free = None
            else:
                least = 1e9 * self._runner.source.context.setup.storage.warn_below if self._runner else 0
                if free < least and not warned:
                    self.notify(
                        "warning", f"The disk is nearly full: {free / 1e9:.1f} GB are left. Make room now."
                    )
                warned = free < (1.1 * least if warned else least)
            if closing.wait(HEARTBEAT):
                return

    def _publish(self, message: Published) -> None:
        if isinstance(message, RunVerdict):
            if not message.provisional:
                self._results += message.runs
                self._reviewer.standing.add(message.runs)
            message = message.replace(runs=self._completed(message.runs))
        self.publisher.publish(message)
        if self._listener:
            self._listener(message)
        if isinstance(message, Notice):  # a viewer should not wait for the heartbeat to learn of a fault
            self._publish(self._status())
        if isinstance(message, RunVerdict) and not message.provisional:
            self._publish(self._reviewer.runs())
            self.comparer.ask()

    def _completed(self, results: list[RecordedResult]) -> list[RecordedResult]:
        try:
            return self._reviewer.standing.completed(results)
        except Exception:  # a stored result that is damaged must not keep a verdict back
            logging.getLogger(__name__).exception("the budgets could not be completed")
            return results

    async def _handle(self, action: commands.Action) -> Reply:
        if isinstance(action, LiveAction) and self._runner:
            answer = await self._runner.act(action, self._log)
            await asyncio.to_thread(self.writes.flush, HEARTBEAT)  # lets its entry reach the log
        else:
            answer = await asyncio.to_thread(self._reviewer.handle, action)
        if isinstance(action, commands.Command):
            self._publish(Notice(at=wall_time(), level="info", message=answer.message))
            self._publish(self._reviewer.runs())
            self.comparer.ask()
        return answer

    def _status(self) -> Status:
        runner = self._runner
        problem = runner.recorder.problem if runner else None
        status = Status(
            at=wall_time(),
            state="finished" if self._finished else "running",
            campaign=self._name,
            began=self._began,
            stream=self._streams,
            source=None,
            channels={},
            chosen=None,
            devices={},
            recorder=RecorderStatus(
                run=runner.books.number if runner else None, problem=problem or self.writes.retries.problem
            ),
            disk_free=self._free,
        )
        if runner is None:
            return status
        return status.replace(
            source=Path(runner.source.name).name if runner.source.name else None,
            channels=overview.channels(runner.source.context.setup),
            chosen=runner.chosen,
            devices={
                name: DeviceStatus(problem=problem, timing=runner.continuity.timing.get(name))
                for name, problem in runner.acquisition.problems.items()
            },
        )


@contextlib.asynccontextmanager
async def open_daemon(
    folder: Path, broker: Address | None, listener: Listener | None = None
) -> AsyncIterator[Daemon]:
    """A daemon on the campaign, with its own broker where none is given."""
    sys.setswitchinterval(0.001)  # a block passes several threads, and at each waits up to this long
    with contextlib.ExitStack() as stack:
        campaign = stack.enter_context(Campaign(folder).owned())
        address = broker or stack.enter_context(embedded_broker())
        # A password that the user gave is theirs to keep, so it is not written down.
        (replace(address, password=None) if broker else address).save(folder)
        stack.callback((folder / ADDRESS_FILE).unlink, missing_ok=True)
        daemon = Daemon(campaign, address, listener)
        tasks = [
            asyncio.create_task(each)
            for each in (daemon.responder.run(), daemon.publisher.run(), daemon.beat(), daemon.comparer.run())
        ]
        stack.callback(daemon.writes.stop, 1.0)
        closing = threading.Event()
        stack.callback(closing.set)
        threading.Thread(target=daemon.watch_disk, args=(closing,), daemon=True).start()
        try:
            yield daemon
        finally:
            await daemon.finish(seconds=1.0)
            await cancel(*tasks)
