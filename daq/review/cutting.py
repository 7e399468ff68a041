"""Making a run, which was never detected or only in part, out of the samples that were kept."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from daq.blocks import Block, join
from daq.config.condition import Condition
from daq.engine.engine import Context
from daq.engine.offline import Stream, judge, top_speed
from daq.engine.tracker import LEAD_IN, LONGEST_RUN
from daq.errors import InputError
from daq.kinds.registry import kind_of
from daq.results.result import RecordedResult
from daq.review.rescue import judge_stored
from daq.storage.campaign import Campaign, numbered
from daq.storage.events import RunEndedEvent
from daq.storage.recording import Recording, RecordingWriter, read_head, read_recording

Moment = float | datetime  # seconds on the sample clock, or a wall time
AROUND = 60.0  # s by which a run's file may reach beyond its time at speed


@dataclass(frozen=True)
class Cut:
    number: int
    results: list[RecordedResult]
    overlaps: list[int]  # earlier runs that were at speed between its times


def cut(
    campaign: Campaign,
    start: Moment,
    end: Moment,
    condition: Condition | None,
    earlier: Sequence[RecordedResult],
) -> Cut:
    """The samples between two times, with the rest before them, as a new run."""
    head, first, last, parts = _spooled(campaign, start, end)
    overlaps = []
    for run, at_speed in {each.run: each.at_speed for each in earlier}.items():
        near = at_speed[0] - AROUND < last and at_speed[1] + AROUND > first - LEAD_IN
        if near and _is_of(campaign, run, head.about.stream):
            parts += [
                each.between(first - LEAD_IN, last) for each in read_recording(campaign.recording(run)).blocks
            ]
            if at_speed[0] < last and at_speed[1] > first:
                overlaps.append(run)
    blocks = _merged(parts)
    context = _showing_the_run(
        Context(head.context.setup, replace(head.context.intent, chosen=condition, zero=None)), blocks
    )
    number = campaign.new_number()
    try:
        writer = RecordingWriter(
            campaign.recording(number), context, head.about.replace(run=number, cut=(first, last))
        )
        try:
            for block in blocks:
                writer.samples(block)
            writer.event(RunEndedEvent(end=last))
        finally:
            writer.close()
        return Cut(number, judge_stored(campaign, number), overlaps)
    except OSError as error:
        raise InputError(f"Run {number} cannot be written: {error.strerror}.") from None


def _is_of(campaign: Campaign, run: int, stream: str | None) -> bool:
    try:
        return read_head(campaign.recording(run)).about.stream == stream
    except InputError:
        return False


def _merged(parts: list[Block]) -> list[Block]:
    """One block for each device. The rest before a run is both in the spool and in its file."""
    blocks = []
    for device in dict.fromkeys(each.device for each in parts):
        whole = join([each for each in parts if each.device == device])
        time, kept = np.unique(whole.time, return_index=True)
        if len(time) > 1:
            blocks.append(
                replace(whole, time=time, values={name: each[kept] for name, each in whole.values.items()})
            )
    return blocks


def _showing_the_run(context: Context, blocks: list[Block]) -> Context:
    """Without the speed, where the loads show much more of a run than it does."""
    setup = context.setup
    dead = {
        name: setup.channels[name].model_copy(update={"role": "other"})
        for name in setup.named("carriage_speed", "carriage_position")
    }
    blind = replace(context, setup=setup.model_copy(update={"channels": setup.channels | dead}))

    def seconds(tried: Context) -> float:
        results = judge(Stream("The cut", tried, blocks))
        shown = (
            each for each in results if each.speed or each.zero_window or kind_of(each.test).at_standstill
        )
        return sum(each.at_speed[1] - each.at_speed[0] for each in shown)

    by_speed = seconds(context) if (top_speed(setup, blocks) or 0.0) > 2 * setup.analysis.rest_speed else 0.0
    by_loads = seconds(blind)
    if not (by_speed or by_loads):
        raise InputError("Neither the speed nor the loads show a run in these times. Start in its rest.")
    return blind if not by_speed or by_loads > 1.5 * by_speed + 10 else context


def _spooled(campaign: Campaign, start: Moment, end: Moment) -> tuple[Recording, float, float, list[Block]]:
    """From the latest stream that has samples between these times."""
    streams: dict[str | None, list[Recording]] = {}
    for path in reversed(numbered(campaign.spool, ".tdms")):
        try:
            head = read_head(path)
        except InputError:  # it is being deleted, or was never written
            continue
        streams.setdefault(head.about.stream, []).insert(0, head)
    for heads in streams.values():
        first, last = (_seconds(each, heads[0].about.began) for each in (start, end))
        if first >= last or last - first > LONGEST_RUN:
            raise InputError("The start should come before the end, and by no more than an hour.")
        begins = [min((float(block.time[0]) for block in head.blocks), default=np.inf) for head in heads]
        parts = []
        for head, begin, following in zip(heads, begins, [*begins[1:], np.inf], strict=True):
            if begin < last and following > first - LEAD_IN - 5:
                parts += [each.between(first - LEAD_IN, last) for each in read_recording(head.path).blocks]
        if any(len(each.between(first, last).time) > 1 for each in parts):
            return heads[0], first, last, parts
    raise InputError(
        "The spool has no samples between these times. Those of a detected run are in its own file."
    )


def _seconds(moment: Moment, began: str | None) -> float:
    if not isinstance(moment, datetime):
        return moment
    return (moment - datetime.fromisoformat(began)).total_seconds() if began else np.nan
