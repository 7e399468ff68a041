"""What each of the engine's events means for the campaign folder and the bus."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial

import numpy as np

from daq.engine.engine import Context
from daq.engine.events import Event, Judged, Mark, PhaseChanged, Returned, RunStarted, Sampled
from daq.signals.series import TIME, VALUE, Series
from daq.storage.campaign import Campaign, stored_fields, wall_time
from daq.storage.recorder import Recorder
from daq.storage.retrying import WriteQueue
from daq.strict_json import Json

DISK_WAIT = 0.5  # s
_LOGGED = ("run", "condition", "test", "speed", "drift", "period", "verdict", "reason")


class Bookkeeper:
    def __init__(
        self,
        campaign: Campaign,
        recorder: Recorder,
        writes: WriteQueue,
        context: Context,
        about: Json,
        emit: Callable[[str, Json], None],
        notify: Callable[[str, str], None],
    ) -> None:
        self._campaign, self._recorder, self._context, self._about = campaign, recorder, context, about
        self._writes, self._emit, self._notify = writes, emit, notify
        self._samples: dict[str, list[Series]] = {}
        self.number: int | None = None  # of the open run
        self.runs = 0
        self.phases: deque[tuple[float, str]] = deque(maxlen=20)
        self.verdict: Json | None = None  # the latest

    def handle(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, Sampled):
                for name, series in event.series.items():
                    self._samples.setdefault(name, []).append(series)
                continue
            self.send_samples()
            self._book(event)

    def send_samples(self) -> None:
        channels = {}
        for name, parts in self._samples.items():
            rows = parts[0].rows if len(parts) == 1 else np.hstack([part.rows for part in parts])
            channels[name] = {"t": rows[TIME].round(6), "v": rows[VALUE]}
        self._samples = {}
        if channels:
            self._emit("samples", {"channels": channels})

    def _book(self, event: PhaseChanged | RunStarted | Judged | Returned | Mark) -> None:
        match event:
            case PhaseChanged():
                self.phases.append((event.time, event.phase))
                self._emit("phase", asdict(event))
                self._recorder.event({"event": "phase", **asdict(event)})
            case RunStarted():
                self.number, self.runs = self._campaign.new_number(), self.runs + 1
                context = replace(
                    self._context,
                    intent=event.intent,
                    last_stop=event.last_stop,
                    standing=event.standing,
                    begin=event.lead_in,
                )
                path = self._campaign.recording(self.number)
                self._recorder.open_run(path, event.lead_in, context, self._about | {"run": self.number})
                self._log("run_started", {"run": self.number, "time": event.start})
            case Mark():
                self._recorder.event({"event": "mark", **asdict(event)})
            case Returned():
                self._log("return", asdict(event))
            case Judged():
                self._judged(event)

    def _judged(self, event: Judged) -> None:
        number = self.number
        assert number is not None
        results = [each | stored_fields(number, self._about, event.extent.stop) for each in event.results]
        if event.problem:
            self._notify("error", event.problem)
        self.verdict = {"run": number, "provisional": not event.final, "runs": results}
        if not event.final:
            self._emit("verdict", self.verdict)
            return
        self.number = None
        self._recorder.event({"event": "run_ended", **asdict(event.extent), "results": results})
        self._recorder.close_run()
        if not event.problem:
            self._writes.do(partial(self._campaign.save, number, results))
        logged = {"run": number, "runs": [{key: each[key] for key in _LOGGED} for each in results]}
        # Whoever hears the verdict should find its file, but a stalled disk must not keep it back.
        self._log("verdict", logged).wait(DISK_WAIT)
        self._emit("verdict", self.verdict)

    def _log(self, event: str, details: Json) -> threading.Event:
        return self._writes.do(partial(self._campaign.log, event, details | {"at": wall_time()}))
