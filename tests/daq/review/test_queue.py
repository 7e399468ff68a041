"""The plan as a queue."""

from pathlib import Path

from daq.config.condition import Condition
from daq.review.queue import queue
from daq.storage.standing import StandingRuns

TOW = StandingRuns.of(Path(__file__).parents[2] / "stored/format-1/campaign").uncompleted[0]


def run(condition, verdict):
    return TOW.replace(condition=condition, verdict=verdict)


def plan(**repeats):
    return tuple(
        Condition(name, "static", 1.0, at, repeats=count) for at, (name, count) in enumerate(repeats.items())
    )


def day(conditions, verdicts=""):
    """The order in which an engineer who follows the queue runs them. An x rejects that run."""
    results = []
    while order := queue(conditions, results).order:
        rejected = verdicts[len(results) : len(results) + 1] == "x"
        results.append(run(order[0], "rejected" if rejected else "accepted"))
    return "".join(each.condition for each in results)


def test_repeats_are_spread_among_the_other_conditions():
    assert day(plan(A=3, B=1, C=1, D=1, E=1)) == "ABACDAE"
    assert day(plan(A=2, B=2, C=2)) == "ABCABC"


def test_a_rejected_condition_comes_back_after_another_and_at_last_gives_way():
    assert day(plan(A=1, B=1, C=1, D=1), "x") == "ABACD"
    assert day(plan(A=1, B=1, C=1, D=1), "x.x") == "ABACDA"


def test_what_counts_as_done():
    results = [
        run(name, verdict)
        for name, verdict in (("A", "flagged"), ("A", "rejected"), ("gone", "accepted"), (None, "accepted"))
    ]
    found = queue(plan(A=2, B=1, C=1), results, doubtful=frozenset("B"))
    assert found.conditions[0].to_json() == {"id": "A", "wanted": 2, "done": 1, "flagged": 1, "rejected": 1}
    assert found.order == ["A", "C", "B"]


def test_like_rows_are_ticked_off_in_turn():
    rows = tuple(Condition(name, "static", 1.0) for name in "AB")
    assert queue(rows, [run("A", "accepted")] * 2).order == []
