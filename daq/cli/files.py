"""Opening the files that a command is given."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import filterfalse
from pathlib import Path

import numpy as np

from daq.config.columns import hints_of
from daq.config.setup import load_setup
from daq.criteria.rules import Rules
from daq.engine.encounters import tally
from daq.engine.offline import Stream, judge
from daq.errors import InputError
from daq.files.paths import expanded
from daq.files.readers import read_table
from daq.plan import choose, load_plan
from daq.signals.series import Span
from daq.storage.campaign import Campaign
from daq.storage.ledger import Ledger
from daq.storage.recording import is_recording, read_recording
from daq.storage.streams import open_stream
from daq.strict_json import Json

MANY = 4  # files


def each_stream(
    files: list[Path],
    setup: Path | None,
    plan: Path | None,
    condition: str | None,
    window: Span | None,
    errors: list[str],
    progress: bool = True,
    done: Callable[[Path], bool] = lambda _: False,
) -> Iterator[Stream]:
    """A wrong setup or plan raises at once. A bad file is reported, added to `errors` and passed over."""
    rig = load_setup(setup) if setup else None
    if rig:
        Rules(rig)
        conditions = load_plan(plan, rig) if plan else ()
        if condition and plan:
            choose(conditions, condition)

    def streams() -> Iterator[Stream]:
        paths = expanded(files, (setup, plan))
        for path in filterfalse(done, _counted(paths) if progress else paths):
            try:
                stream = open_stream(path, rig, plan, condition, window)
            except InputError as error:
                complain(str(error), errors)
                continue
            for warning in stream.warnings:
                print(warning, file=sys.stderr)
            yield stream

    return streams()


def each_judged(streams: Iterator[Stream], errors: list[str]) -> Iterator[tuple[Stream, list[Json]]]:
    """Files of one condition add up their encounters. A recording knows those before it already."""
    met: dict[str, int] = {}
    for stream in streams:
        intent = stream.context.intent
        intent = replace(intent, encounters=met | dict(intent.encounters))
        try:
            found = judge(replace(stream, context=replace(stream.context, intent=intent)))
        except InputError as error:
            complain(str(error), errors)
            continue
        met = tally(found, intent.encounters)
        yield stream, found


def standing(folder: Path, errors: list[str]) -> list[Json]:
    """A campaign's results, with their overrides."""
    ledger, problems = Ledger.of(Campaign(folder))
    for problem in problems:
        complain(problem, errors)
    return ledger.results


def results_of(files: list[Path], setup: Path | None, plan: Path | None, errors: list[str]) -> list[Json]:
    """A campaign gives the results that stand. With a setup or a plan they are worked out again."""
    campaigns = [path for path in files if (path / "runs").is_dir()]
    stored = [each for folder in campaigns for each in standing(folder, errors)]
    if setup or plan:
        stored = [found for each in stored for found in _again(each, setup, plan, errors)]
    loose = each_stream([path for path in files if path not in campaigns], setup, plan, None, None, errors)
    return stored + [each for _, found in each_judged(loose, errors) for each in found]


def _again(old: Json, setup: Path | None, plan: Path | None, errors: list[str]) -> list[Json]:
    """The run keeps its number, an engineer's window, and an engineer's verdict."""
    window = old["rejudged"] and old["rejudged"]["window"] and tuple(old["window"])
    streams = each_stream([Path(old["file"])], setup, plan, None, window or None, errors, False)
    found = [each for _, results in each_judged(streams, errors) for each in results]
    nearest = sorted(found, key=lambda each: abs(sum(each["at_speed"]) - sum(old["at_speed"])))[:1]
    return [old | each | ({"verdict": old["verdict"]} if old["override"] else {}) for each in nearest]


def complain(message: str, errors: list[str]) -> None:
    errors.append(message)
    print(message, file=sys.stderr)


def _counted(paths: list[Path]) -> Iterator[Path]:
    """With a progress bar, where there are many and somebody is watching."""
    if len(paths) < MANY or not sys.stderr.isatty():
        yield from paths
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    ) as bar:
        yield from bar.track(paths, description="Files")


def describe_columns(path: Path, setup: Path | None) -> tuple[list[Json], list[str]]:
    """A file's columns as they are written, and what is wrong with them."""
    table = (
        read_recording(path).table()
        if is_recording(path)
        else read_table(path, hints_of(load_setup(setup) if setup else None))
    )
    channels = []
    for column in table.columns:
        present = column.values[np.isfinite(column.values)]
        mean = float(present.mean()) if len(present) else None
        channels.append(
            {
                "name": column.name,
                "unit": column.unit,
                "samples": len(present),
                "rate": column.rate,
                "mean": mean,
            }
        )
    return channels, [*table.warnings, *(column.problem for column in table.columns if column.problem)]
