"""What each of the engine's events means for the campaign folder and the bus."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial

import numpy as np

from daq.bus.messages import PhaseChange, Published, RunVerdict, Samples, Trace
from daq.engine.engine import Context
from daq.engine.events import Event, Judged, Mark, PhaseChanged, Returned, RunStarted, Sampled
from daq.results.live import Phase
from daq.results.log import Entry, Level, LoggedResult, ReturnEntry, RunStartedEntry, VerdictEntry
from daq.signals.series import TIME, VALUE, Series
from daq.storage.campaign import Campaign, recorded, wall_time
from daq.storage.events import About, MarkEvent, PhaseEvent, RunJudgedEvent
from daq.storage.recorder import Recorder
from daq.storage.retrying import WriteQueue

DISK_WAIT = 0.5  # s


class Bookkeeper:
    def __init__(
        self,
        campaign: Campaign,
        recorder: Recorder,
        writes: WriteQueue,
        context: Context,
        about: About,
        emit: Callable[[Published], None],
        notify: Callable[[Level, str], None],
    ) -> None:
        self._campaign, self._recorder, self._context, self._about = campaign, recorder, context, about
        self._writes, self._emit, self._notify = writes, emit, notify
        self._samples: dict[str, list[Series]] = {}
        self.number: int | None = None  # of the open run
        self.runs = 0
        self.phases: deque[tuple[float, Phase]] = deque(maxlen=20)
        self.verdict: RunVerdict | None = None  # the latest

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
            channels[name] = Trace(t=rows[TIME].round(6).tolist(), v=rows[VALUE].tolist())
        self._samples = {}
        if channels:
            self._emit(Samples(channels=channels))

    def _book(self, event: PhaseChanged | RunStarted | Judged | Returned | Mark) -> None:
        match event:
            case PhaseChanged():
                self.phases.append((event.time, event.phase))
                self._emit(PhaseChange(time=event.time, phase=event.phase))
                self._recorder.event(PhaseEvent(time=event.time, phase=event.phase))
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
                self._recorder.open_run(path, event.lead_in, context, self._about.replace(run=self.number))
                self._log(RunStartedEntry(at=wall_time(), run=self.number, time=event.start))
            case Mark():
                self._recorder.event(MarkEvent(time=event.time, action=event.action))
            case Returned():
                self._log(ReturnEntry(at=wall_time(), start=event.start, stop=event.stop, speed=event.speed))
            case Judged():
                self._judged(event)

    def _judged(self, event: Judged) -> None:
        number = self.number
        assert number is not None
        results = recorded(event.results, number, self._about.began, event.extent.stop)
        if event.problem:
            self._notify("error", event.problem)
        self.verdict = RunVerdict(run=number, provisional=not event.final, runs=results)
        if not event.final:
            self._emit(self.verdict)
            return
        self.number = None
        self._recorder.event(RunJudgedEvent(**asdict(event.extent), results=results))
        self._recorder.close_run()
        if not event.problem:
            self._writes.do(partial(self._campaign.save, number, results))
        logged = [LoggedResult.like(each) for each in results]
        # Whoever hears the verdict should find its file, but a stalled disk must not keep it back.
        self._log(VerdictEntry(at=wall_time(), run=number, runs=logged)).wait(DISK_WAIT)
        self._emit(self.verdict)

    def _log(self, entry: Entry) -> threading.Event:
        return self._writes.do(partial(self._campaign.log, entry))
