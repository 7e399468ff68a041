"""All the changes in a campaign, and its curves as they would be without them."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from daq.comparison.curves import Curve
from daq.comparison.families import Family, Point
from daq.comparison.scatter import LEAST, Settled, settle
from daq.comparison.steps import Change, Search
from daq.comparison.surfaces import SAME

MOST = 4  # changes
MANY = 200  # runs; more lie so close together that the smoothness of their curves does not matter
SWEEPS = 2  # of sizing each change without the others, which leaves a sixteenth of the error or less
SAME_SURFACE = 0.25  # the change of a gain that leaves the figures' sizes and slopes nearly as they were
CLOSE = 0.05  # of its size, by which a change may be mended without fitting the curves again


def without_changes(families: list[Family], points: Sequence[Point]) -> tuple[list[Change], Settled]:
    """A point's place must be its index."""
    smooth = len(points) <= MANY
    changes, settled = _without_changes(families, points, smooth)
    if smooth and not all(_is_interleaved(each, families) for each in changes):
        return _without_changes(families, points, smooth=False)
    return changes, settled


def _is_interleaved(change: Change, families: list[Family]) -> bool:
    """Whether the runs before and after it share a stretch of a curve. If not, a kink would look the same."""
    for family in families:
        later, sizes = family.places >= change.first, np.abs(np.vstack([family.settings, family.amplitude]))
        if not family.weighs and later.any() and not later.all():
            before, after = sizes[:, ~later], sizes[:, later]
            gaps = np.maximum(before.min(axis=1) - after.max(axis=1), after.min(axis=1) - before.max(axis=1))
            if gaps.max() < SAME:
                return True
    return False


def _without_changes(
    families: list[Family], points: Sequence[Point], smooth: bool
) -> tuple[list[Change], Settled]:
    """The curves are taken to be `smooth` only if that is allowed, and the runs show it."""
    search, plain = Search(points), settle(families, len(points), smooth)
    # A change makes the scatter look larger and sound runs look off. So changes are guessed with the least
    # scatter, and must then hold against the scatter and the outliers that are left without them.
    least = {each.source: LEAST for family in families for each in family.figures}
    quiet = replace(plain.allowance, scatter=least, smooth=smooth)
    curves = [each.anew(quiet) for each in plain.curves]
    guesses = _guessed(search, curves)
    for turns_left in range(MOST, -1, -1):
        if not guesses:
            break
        small = all(each.cause.kind == "gain" and abs(each.amount) < SAME_SURFACE for each in guesses)
        undone = [each.family for each in _without(guesses, curves)]
        trial = settle(undone, len(points), smooth, [each.prior for each in curves] if small else None)
        curves = [_with_family(*each) for each in zip(trial.curves, families, strict=True)]
        held = [search.confirmed(_without(_others(guesses, each), curves)) for each in guesses]
        if all(map(_is_close, guesses, held)) or (not turns_left and all(held)):
            if len(trial.outliers) > len(plain.outliers) + 1:
                break
            return sorted(filter(None, held), key=lambda each: each.first), trial
        guesses = list({(each.cause, each.first): each for each in held if each}.values())
    return [], plain


def _guessed(search: Search, curves: list[Curve]) -> list[Change]:
    found: list[Change] = []
    while len(found) < MOST and (change := search.among_outliers(_without(found, curves))):
        found.append(change)
        for _ in range(SWEEPS if found[1:] else 0):
            for at, each in enumerate(found):
                found[at] = search.best(_without(_others(found, each), curves), each.cause) or each
    return found


def _others(changes: list[Change], own: Change) -> list[Change]:
    return [each for each in changes if each is not own]


def _is_close(guess: Change, held: Change | None) -> bool:
    if held is None or (held.cause, held.first) != (guess.cause, guess.first):
        return False
    return abs(held.size - guess.size) <= CLOSE * abs(guess.size)


def _without(changes: list[Change], curves: list[Curve]) -> list[Curve]:
    for change in changes:
        curves = [_with_family(each, _undone(change, each)) for each in curves]
    return curves


def _with_family(curve: Curve, family: Family) -> Curve:
    """The two share their precision, so a run that is left out of one is left out of both."""
    other = copy(curve)
    other.family = family
    return other


def _undone(change: Change, curve: Curve) -> Family:
    family = curve.family
    size = change.size * (family.places >= change.first)
    values, shares = family.values - size * change.cause.pattern(curve), dict(family.shares)
    if change.cause.kind == "gain":
        shares |= {name: shares[name] * (1 - size) for name in change.cause.gauges}
    return replace(family, values=values, shares=shares)
