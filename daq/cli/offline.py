"""The commands that need no daemon: check, runs, inspect and plan check."""

import math
import sys
from pathlib import Path
from typing import Annotated

import typer

from daq.cli import options
from daq.errors import InputError
from daq.strict_json import Json, dumps


def _warn(messages: list[str]) -> None:
    for message in messages:
        print(message, file=sys.stderr)


def check(
    files: options.Files,
    setup: options.OptionalSetup = None,
    plan: options.Plan = None,
    condition: options.Condition = None,
    window: Annotated[
        tuple[float, float] | None, typer.Option(metavar="T0 T1", help="Judge these seconds of the file.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="List the criteria that pass, too.")] = False,
    as_json: options.AsJson = False,
) -> None:
    """Judge recorded runs. The exit status is 1 if one is rejected."""
    from daq.cli import workers

    if window and not -math.inf < window[0] < window[1] < math.inf:
        raise InputError(f"--window: the start should come before the end, not {window[0]:g} {window[1]:g}.")
    results: list[Json] = []
    errors: list[str] = []
    with workers.judging(files, (setup, plan, condition, window)) as take:
        # The workers start while these are imported.
        from daq.cli.files import each_judged, each_stream
        from daq.uncertainty.campaign import completed

        def done(path: Path) -> bool:
            results.extend(taken := take(path))
            return bool(taken)

        streams = each_stream(files, setup, plan, condition, window, errors, done=done)
        for stream, found in each_judged(streams, errors):
            results += found
            if not found:
                _warn([f"{stream.name}: the carriage does not travel, so there is no run. See --window."])
    results = completed(results)
    if as_json:
        print(dumps({"runs": results}))
    else:
        from daq.terminal import results as shown

        for result in results:
            shown.run(result, every)
    raise typer.Exit(2 if errors else int(any(each["verdict"] == "rejected" for each in results)))


def runs(
    campaign: Annotated[Path, typer.Argument(metavar="DIR", help="The campaign folder.")],
    as_json: options.AsJson = False,
) -> None:
    """List a campaign's runs and verdicts."""
    from daq.storage.campaign import Campaign
    from daq.storage.ledger import Ledger

    folder = Campaign(campaign)
    ledger, problems = Ledger.of(folder)
    _warn(
        [*problems, *(f"{path} has no result yet. `pmm check` can judge it." for path in folder.unjudged())]
    )
    if as_json:
        print(dumps({"runs": ledger.completed(ledger.results), "history": ledger.history}))
    else:
        from daq.terminal import results as shown

        shown.runs(ledger.results, ledger.history)
    raise typer.Exit(2 if problems else 0)


def queue(
    campaign: Annotated[Path, typer.Argument(metavar="DIR", help="The campaign folder.")],
    as_json: options.AsJson = False,
) -> None:
    """Show what is done of the campaign's plan, and what comes next."""
    from daq.review.reviewer import CampaignReviewer
    from daq.terminal import results as shown

    desk = CampaignReviewer.of_folder(campaign)
    _warn(desk.problems)
    found = desk.runs()["queue"]
    print(dumps(found)) if as_json else shown.queue(found, desk.rig.get("plan", []))
    raise typer.Exit(2 if desk.problems else 0)


def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Any readable file.")],
    setup: Annotated[Path | None, typer.Option(metavar="TOML", help="For its [file] table.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Show a file's channels, units, rates and means."""
    from daq.cli.files import describe_columns
    from daq.files.paths import expanded

    first, *others = expanded([file])
    if others:
        raise InputError(f"{file}: that is {len(others) + 1} files. Name one, such as {first}.")
    channels, warnings = describe_columns(first, setup)
    _warn(warnings)
    if as_json:
        print(dumps({"channels": channels}))
    else:
        from daq.terminal import results as shown

        shown.columns(channels)


def check_plan(
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan: CSV or a spreadsheet.")],
    setup: options.Setup,
    as_json: options.AsJson = False,
) -> None:
    """Judge each planned condition and give its settings. The exit status is 1 if one is rejected."""
    from daq.config.setup import load_setup
    from daq.engine.planning import judge_plan
    from daq.plan import load_plan, unused_columns

    rig = load_setup(setup)
    conditions = judge_plan(rig, load_plan(plan, rig))
    if unused := unused_columns(plan, rig):
        _warn([f"{plan}: these columns are not used: {', '.join(map(repr, unused))}."])
    if as_json:
        print(dumps({"conditions": conditions}))
    else:
        from daq.terminal import results as shown

        shown.plan(conditions)
    raise typer.Exit(int(any(each["verdict"] == "rejected" for each in conditions)))
