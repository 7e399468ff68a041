"""Any readable file as a stream for the engine."""

from dataclasses import replace
from pathlib import Path

from daq.blocks import Block
from daq.config.columns import hints_of, match_columns
from daq.config.condition import Plan
from daq.config.setup import Setup
from daq.engine.engine import Context
from daq.engine.offline import Stream, is_one_calm_run, top_speed
from daq.errors import InputError
from daq.files.readers import read_table
from daq.files.table import split_unit
from daq.plan import choose, load_plan
from daq.signals.series import Span
from daq.storage.exports import read_export
from daq.storage.recording import Recording, is_recording, read_recording


def open_stream(
    path: Path,
    setup: Setup | None = None,
    plan: Path | Plan | None = None,
    condition: str | None = None,
    window: Span | None = None,
) -> Stream:
    """What is given replaces what a recording carries."""
    table = None if is_recording(path) else read_table(path, hints_of(setup))
    if table is None or table.export:
        recording = read_export(table) if table else read_recording(path)
        context, blocks, warnings = recording.context, recording.run_blocks(), recording.warnings
        if setup is not None:
            context, blocks, warnings = _with_other_setup(recording, setup, exported=table is not None)
    else:
        if setup is None:
            raise InputError(
                f"{path}: this file needs --setup to say what its columns are. `pmm init --from` drafts one."
            )
        matched = match_columns(table, setup)
        context, blocks, warnings = Context(matched.setup), matched.blocks, matched.warnings
    intent = context.intent
    if plan is not None:
        conditions = load_plan(plan, context.setup) if isinstance(plan, Path) else plan
        intent = replace(intent, plan=conditions, chosen=None)
    intent = replace(
        intent, chosen=choose(intent.plan, condition) if condition else intent.chosen, window=window
    )
    context = replace(context, intent=intent, top_speed=top_speed(context.setup, blocks))
    if table and not table.export:
        context = replace(context, whole=is_one_calm_run(context, blocks))
    return Stream(str(path), context, blocks, warnings)


def _with_other_setup(
    recording: Recording, setup: Setup, exported: bool
) -> tuple[Context, list[Block], list[str]]:
    """A recording keeps its channels under their setup names, whatever columns they once came from."""
    blocks, recorded = recording.run_blocks(), recording.context.setup.channels
    stored = {
        name: name if name in recorded else split_unit(str(channel.column or name))[0].rpartition("/")[2]
        for name, channel in setup.channels.items()
    }
    channels = {}
    for name, each in setup.channels.items():
        # An export shows its values in their units, so a setup without a gain means those.
        shown = recorded.get(stored[name]) if exported and (each.gain, each.offset) == (1, 0) else None
        scaling = {key: getattr(shown, key) for key in ("gain", "offset", "range", "bits")} if shown else {}
        channels[name] = each.model_copy(update={"column": stored[name], **scaling})
    matched = match_columns(
        replace(recording, blocks=blocks).table(), setup.model_copy(update={"channels": channels})
    )
    renamed = []
    for block in matched.blocks:
        [source] = [each for each in blocks if each.time is block.time]
        renamed.append(
            replace(
                source,
                values=block.values,
                overloads={
                    n: source.overloads[stored[n]] for n in block.values if stored[n] in source.overloads
                },
                converters={
                    n: source.converters[stored[n]] for n in block.values if stored[n] in source.converters
                },
            )
        )
    intent, old = recording.context.intent, recording.context.setup.channels
    if zero := intent.zero:  # it is in the old gains' units
        pairs = {
            n: (old[stored[n]], each)
            for n, each in matched.setup.channels.items()
            if stored[n] in zero.values
        }
        values = {
            n: (zero.values[stored[n]] - a.offset) / a.gain * b.gain + b.offset for n, (a, b) in pairs.items()
        }
        u95 = {n: (zero.u95[stored[n]] or 0.0) * abs(b.gain / a.gain) for n, (a, b) in pairs.items()}
        intent = replace(intent, zero=replace(zero, values=values, u95=u95))
    return (
        replace(recording.context, setup=matched.setup, intent=intent, standing=None),
        renamed,
        matched.warnings,
    )
