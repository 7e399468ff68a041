"""Opening and judging the files that a command or a script is given."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from daq.api.campaign import read_runs
from daq.api.inputs import GivenPlan, Name, as_setup
from daq.api.messages import Messages
from daq.comparison.assessment import assessed
from daq.config.condition import Plan
from daq.config.setup import Setup
from daq.criteria.rules import Rules
from daq.engine.offline import Stream, judge
from daq.errors import InputError
from daq.files.paths import expanded
from daq.kinds.registry import encounters
from daq.plan import choose, load_plan
from daq.results.findings import CampaignFinding
from daq.results.result import Result, Span, StandingResult
from daq.storage.streams import open_stream
from daq.uncertainty.campaign import completed


@dataclass(frozen=True)
class Given:
    """What takes the place of a recording's own."""

    setup: Path | Setup | None = None
    plan: Path | Plan | None = None
    condition: str | None = None
    window: Span | None = None


def check(
    files: Name | Iterable[Name],
    setup: Name | Setup | None = None,
    plan: GivenPlan | None = None,
    condition: str | None = None,
    window: Span | None = None,
) -> list[Result]:
    """Judge recorded runs as `pmm check` does, with a result for each steady condition.

    `files` is a file, a folder or a wildcard, or several of them. A recording carries its own setup and plan.
    Each run is held against the plan's nearest condition, or against the one whose id is `condition`.
    `window` is the start and the end of the time to judge, in the file's seconds.
    """
    if isinstance(files, str | PathLike):
        files = [files]
    if isinstance(setup, str | PathLike):
        setup = Path(setup)
    if isinstance(plan, str | PathLike):
        plan = Path(plan)
    elif plan is not None:
        plan = tuple(plan)
    if window is not None:
        start, end = window
        window = float(start), float(end)
    given = Given(setup, plan, condition, window)
    results, _ = check_files([Path(each) for each in files], given, Messages())
    return results


def check_files(
    files: list[Path],
    given: Given,
    messages: Messages,
    judged_elsewhere: Callable[[Path], list[Result]] = lambda _: [],
) -> tuple[list[Result], list[CampaignFinding]]:
    if given.window and not -math.inf < given.window[0] < given.window[1] < math.inf:
        start, end = given.window
        raise InputError(f"--window: the start should come before the end, not {start:g} {end:g}.")
    results: list[Result] = []

    def done(path: Path) -> bool:
        taken = judged_elsewhere(path)
        results.extend(taken)
        return bool(taken)

    for stream, found in each_judged(each_stream(files, given, messages, done), messages):
        results += found
        if not found:
            messages.warn(f"{stream.name}: the carriage does not travel, so there is no run. See --window.")
    standing, findings = assessed(results)
    return completed(standing), findings


def each_stream(
    files: list[Path], given: Given, messages: Messages, done: Callable[[Path], bool] = lambda _: False
) -> Iterator[Stream]:
    """A wrong setup or plan raises before any file is read. A bad file is an error for `messages`."""
    setup, plan = as_setup(given.setup), given.plan
    if setup:
        Rules(setup)
        if isinstance(plan, Path):
            plan = load_plan(plan, setup)
        if given.condition and plan is not None:
            choose(plan, given.condition)
    no_data = [each for each in (given.setup, given.plan) if isinstance(each, Path)]
    for path in messages.progress(expanded(files, no_data)):
        if done(path):
            continue
        try:
            stream = open_stream(path, setup, given.plan, given.condition, given.window)
        except InputError as error:
            messages.error(str(error))
            continue
        for warning in stream.warnings:
            messages.warn(warning)
        yield stream


def each_judged(streams: Iterator[Stream], messages: Messages) -> Iterator[tuple[Stream, list[Result]]]:
    """Files of one condition add up their encounters. A recording knows those before it already."""
    met: dict[str, int] = {}
    for stream in streams:
        intent = stream.context.intent
        intent = replace(intent, encounters=met | dict(intent.encounters))
        try:
            found = judge(replace(stream, context=replace(stream.context, intent=intent)))
        except InputError as error:
            messages.error(str(error))
            continue
        met = encounters(found, intent.encounters)
        yield stream, found


def judged(files: list[Path], given: Given, messages: Messages) -> list[Result]:
    """Each file by itself, without what the others would add to its budgets."""
    streams = each_stream(files, given, messages)
    return [result for _, found in each_judged(streams, messages) for result in found]


def results_of(
    files: list[Path], given: Given, messages: Messages
) -> tuple[list[Result], list[CampaignFinding]]:
    """A campaign gives the results that stand. With a setup or a plan they are worked out again."""
    campaigns = [path for path in files if (path / "runs").is_dir()]
    results: list[Result] = []
    findings: list[CampaignFinding] = []
    for folder in campaigns:
        stored = read_runs(folder, messages).as_judged
        if given.setup or given.plan:
            stored = [found for each in stored for found in _again(each, given, messages)]
        standing, found = assessed(stored)
        results += standing
        findings += found
    loose, found = assessed(judged([path for path in files if path not in campaigns], given, messages))
    return results + loose, findings + found


def _again(old: StandingResult, given: Given, messages: Messages) -> list[StandingResult]:
    """The run keeps its number, an engineer's window, and an engineer's verdict."""
    assert old.file is not None
    if old.rejudged and old.rejudged.window:
        given = replace(given, window=old.window)
    found = judged([Path(old.file)], given, messages)
    if not found:
        return []
    nearest = min(found, key=lambda each: abs(sum(each.at_speed) - sum(old.at_speed)))
    new = old.replace(**nearest.fields())
    return [new.replace(verdict=old.verdict) if old.override else new]
