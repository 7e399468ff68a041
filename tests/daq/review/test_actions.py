"""The engineer's overrides and re-judgements, on a campaign with no daemon."""

import shutil

import pytest

from tests.support.actions import done
from tests.support.helpers import log_of, pmm


@pytest.fixture
def copy(campaign, tmp_path):
    return shutil.copytree(campaign, tmp_path / "c")


def test_an_override_ticks_the_condition_off_and_keeps_the_automatic_verdict(copy):
    files = {path: path.read_bytes() for path in (*copy.glob("runs/*"), copy / "log.jsonl")}
    assert done("queue", copy)["order"] == ["<b>ten</b>", "sway"]
    done("override", 2, "accepted", "--name", "[red]Å", "--reason", "A known knock", "--campaign", copy)
    done("note", "=1+1", "--run", 2, "--campaign", copy)
    run = done("runs", copy)["runs"][1]
    assert (run["verdict"], run["automatic_verdict"], run["reason"]["id"]) == (
        "accepted",
        "rejected",
        "signal.gap",
    )
    assert (run["override"]["name"], run["override"]["reason"], run["remarks"][0]["text"]) == (
        "[red]Å",
        "A known knock",
        "=1+1",
    )
    assert done("queue", copy)["order"] == ["sway"]
    assert "[red]Å: run 2 is accepted. A known knock" in pmm("runs", copy).out
    assert "2 of 2" in pmm("queue", copy).out
    assert all(path.read_bytes().startswith(before) for path, before in files.items())


def test_judging_again_says_that_it_ends_an_override(copy):
    done("override", 2, "accepted", "--name", "Kim", "--reason", "A known knock", "--campaign", copy)
    assert "This ends the override by Kim" in done("rejudge", 2, "--campaign", copy)["message"]
    assert done("runs", copy)["runs"][1]["verdict"] == "rejected"


def test_a_window_by_hand_is_not_taken_for_the_end_of_the_oscillation(copy):
    _, end = done("runs", copy)["runs"][2]["window"]
    result = done("rejudge", 3, "--window", end - 16, end, "--campaign", copy)["result"]
    assert (result["cycles"], [note for note in result["notes"] if "steady only" in note]) == (2, [])


def test_a_run_is_judged_again_with_another_window_or_condition_and_back(copy):
    first = done("runs", copy)["runs"][0]
    short = done("rejudge", 1, "--window", 20, 24, "--campaign", copy)["result"]
    assert (short["window"], short["reason"]["id"], short["automatic_verdict"]) == (
        [20, 24],
        "steady.length",
        "accepted",
    )
    assert done("runs", copy)["runs"][0] == short
    assert (
        done("rejudge", 1, "--condition", "sway", "--campaign", copy)["result"]["reason"]["id"]
        == "motion.plan"
    )
    back = done("rejudge", 1, "--campaign", copy)["result"]
    assert (back["verdict"], back["window"]) == ("accepted", first["window"])
    assert [each["event"] for each in done("runs", copy)["history"]] == ["rejudge"] * 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["override", 9, "accepted", "--name", "A", "--reason", "B"], "There is no judged run 9"),
        (["override", 1, "accepted", "--name", " ", "--reason", "B"], "name: String should have at least 1"),
        (["override", 1, "accepted", "--name", "A", "--reason", "B", "--part", 2], "has 1 condition"),
        (["rejudge", 1, "--window", 20, 900], "not within the record"),
        (["rejudge", 1, "--window", 30, 20], "start should come before its end"),
        (["rejudge", 1, "--condition", "swya"], "Did you mean 'sway'"),
        (["note", "x", "--run", 9], "There is no run 9"),
        (["zero"], "No daemon is reading the devices"),
    ],
)
def test_a_wrong_action_changes_nothing(copy, arguments, words):
    before, answer = log_of(copy), pmm(*arguments, "--campaign", copy)
    assert (answer.status, words in answer.err, log_of(copy)) == (2, True, before), answer.err
