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
from pathlib import Path

from daq.bus import commands
from daq.bus.address import ADDRESS_FILE, Address
from daq.bus.embedded import embedded_broker
from daq.bus.loop import cancel
from daq.bus.publisher import Publisher
from daq.bus.responder import Responder
from daq.daemon.control import LiveAction
from daq.daemon.devices import Source
from daq.daemon.stream import StreamRunner
from daq.engine.encounters import tally
from daq.review import overview, rescue
from daq.review.reviewer import CampaignReviewer
from daq.storage.campaign import Campaign, wall_time
from daq.storage.retrying import DiskRetries, WriteQueue
from daq.storage.spool import drop_oldest
from daq.strict_json import Json

HEARTBEAT = 0.5  # s

Listener = Callable[[str, Json], None]


class Daemon:
    def __init__(self, campaign: Campaign, address: Address, listener: Listener | None) -> None:
        self.campaign, self.address, self._listener = campaign, address, listener
        self.publisher = Publisher(address, lambda text: self.notify("warning", text))
        self._results: list[Json] = []
        self._loop = asyncio.get_running_loop()
        self.responder = Responder(address, self._handle)
        self.writes = WriteQueue(
            DiskRetries("Results", partial(self._tell, "error"), partial(drop_oldest, campaign.spool))
        )
        self._free: int | None = None
        recovered = rescue.recover(campaign)
        self._desk = CampaignReviewer(campaign)
        earlier = self._desk.ledger.results
        self._last_stop: str | None = earlier[-1].get("stopped_at") if earlier else None
        self._runner: StreamRunner | None = None
        self._streams = 0
        self._name = campaign.folder.resolve().name
        self._state, self._began = "running", wall_time()
        for problem in (*recovered, *self._desk.problems):
            self.notify("warning", problem)
        self._publish("runs", self._desk.runs())

    @property
    def results(self) -> list[Json]:
        """The final ones since it started."""
        return self._completed(self._results)

    async def run(self, source: Source, stop: asyncio.Event) -> None:
        """Record and judge one stream, until it ends or `stop` is set."""
        source.clock.start()
        if source.live and self._last_stop:
            earlier = (datetime.fromisoformat(self._last_stop) - source.clock.began).total_seconds()
            source = replace(source, context=replace(source.context, last_stop=min(earlier, 0.0)))
        intent = replace(source.context.intent, encounters=tally(self._desk.ledger.results))
        source = replace(source, context=replace(source.context, intent=intent))
        self._runner, self._streams = (
            StreamRunner(source, self.campaign, self.writes, self.emit, self.notify),
            self._streams + 1,
        )
        self._log("stream_started", {"source": source.name, "setup": Path(source.context.setup.source).name})
        self._desk.use(source.context.setup, source.context.intent.plan)
        self._publish("status", self._status())
        self._publish("rig", self._desk.rig)
        self._publish("runs", self._desk.runs())
        await self._runner.run(stop)
        if source.name and not self._runner.books.runs and not stop.is_set():
            self.notify("warning", f"{source.name}: the carriage does not travel, so there is no run.")
        self._log("stream_ended", {"source": source.name})
        await asyncio.sleep(0)  # lets the last events through

    async def finish(self, seconds: float) -> None:
        """Tell the viewers that nothing more will come."""
        self._state = "finished"
        self._publish("status", self._status())
        await self.publisher.drain(seconds)

    def emit(self, kind: str, payload: Json) -> None:
        self._loop.call_soon_threadsafe(self._publish, kind, payload)

    def notify(self, level: str, message: str) -> None:
        self._tell(level, message)
        self._log("notice", {"level": level, "message": message})

    async def beat(self) -> None:
        while True:
            self._publish("status", self._status())
            await asyncio.sleep(HEARTBEAT)

    def _log(self, event: str, details: Json) -> None:
        self.writes.do(partial(self.campaign.log, event, details | {"at": wall_time()}))

    def _tell(self, level: str, message: str) -> None:
        self.emit("notice", {"at": wall_time(), "level": level, "message": message})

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
                warned = free < least * (1 + 0.1 * warned)
            if closing.wait(HEARTBEAT):
                return

    def _publish(self, kind: str, payload: Json) -> None:
        final = kind == "verdict" and not payload["provisional"]
        if final:
            self._results += payload["runs"]
            self._desk.ledger.add(payload["runs"])
        if kind == "verdict":
            payload = payload | {"runs": self._completed(payload["runs"])}
        self.publisher.publish(kind, payload)
        if self._listener:
            self._listener(kind, payload)
        if kind == "notice":  # a viewer should not wait for the heartbeat to learn of a fault
            self._publish("status", self._status())
        if final:
            self._publish("runs", self._desk.runs())

    def _completed(self, results: list[Json]) -> list[Json]:
        try:
            return self._desk.ledger.completed(results)
        except Exception:  # a stored result that is damaged must not keep a verdict back
            logging.getLogger(__name__).exception("the budgets could not be completed")
            return results

    async def _handle(self, action: commands.Action) -> Json:
        if isinstance(action, LiveAction) and self._runner:
            answer = await self._runner.act(action, self._log)
            await asyncio.to_thread(self.writes.do(bool).wait, HEARTBEAT)  # lets its entry reach the log
        else:
            answer = await asyncio.to_thread(self._desk.handle, action)
        if isinstance(action, commands.Command):
            self._publish("notice", {"at": wall_time(), "level": "info", "message": answer["message"]})
            self._publish("runs", self._desk.runs())
        return answer

    def _status(self) -> Json:
        runner = self._runner
        return {
            "at": wall_time(),
            "state": self._state,
            "campaign": self._name,
            "began": self._began,
            "stream": self._streams,
            "source": runner and runner.source.name and Path(runner.source.name).name,
            "channels": overview.channels(runner.source.context.setup) if runner else {},
            "chosen": runner and runner.chosen,
            "devices": {
                name: {"problem": each, "timing": runner.continuity.timing.get(name)}
                for name, each in runner.acquisition.problems.items()
            }
            if runner
            else {},
            "recorder": {
                "run": runner and runner.books.number,
                "problem": (runner and runner.recorder.problem) or self.writes.retries.problem,
            },
            "disk_free": self._free,
        }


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
            for each in (daemon.responder.run(), daemon.publisher.run(), daemon.beat())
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
