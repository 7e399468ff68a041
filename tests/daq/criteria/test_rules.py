"""The registry of criteria, and the limits that a setup gives them."""

import pytest

from daq.criteria import zero
from daq.criteria.registry import CRITERIA
from daq.criteria.rules import Rules
from daq.errors import InputError
from simulators.rigs import rig
from tests.support.criteria import result_of
from tests.support.helpers import STATIC, YAW, broken, criterion


def test_every_criterion_is_listed_once_and_explains_itself():
    result = result_of(YAW | {"fault": "speed_ripple"})
    assert [each["id"] for each in result["criteria"]] == [each.id for each in CRITERIA]
    assert all(each["message"].endswith(".") and each["origin"] for each in result["criteria"])
    found = criterion(result, "speed.fluctuation")
    assert (found["channel"], found["limit"]) == ("speed", 0.01)
    assert "above the limit of 1 %" in found["message"]
    assert found["advice"] in found["message"]


@pytest.mark.parametrize(
    ("criteria", "status"),
    [
        ({}, "fail"),
        ({"speed.mean": {"fail": 0.05}}, "warn"),
        ({"speed": {"mean": {"warn": "4 %", "fail": "5%"}}}, "pass"),
        ({"speed.mean": {"fail": False}}, "warn"),
        ({"speed.mean": {"speed": {"fail": 0.05}}}, "warn"),
        ({"speed.mean": {"enabled": False}}, "not_checked"),
    ],
)
def test_limits_come_from_the_setup(criteria, status):
    result = result_of(STATIC | {"fault": "speed_error", "size": 0.03}, rig("balance", criteria=criteria))
    assert criterion(result, "speed.mean")["status"] == status
    assert result["verdict"] == {"fail": "rejected", "warn": "flagged"}.get(status, "accepted")


@pytest.mark.parametrize("each", CRITERIA, ids=lambda each: each.id)
def test_every_criterion_takes_both_levels(each):
    [adjusted] = [
        c
        for c in Rules(rig("balance", criteria={each.id: {"warn": 70, "fail": 80}})).criteria
        if c.id == each.id
    ]
    assert 70 in [limit.warn for limit in adjusted.limits]
    assert 80 in [limit.fail for limit in adjusted.limits]


@pytest.mark.parametrize(
    ("criteria", "words"),
    [
        ({"setling": {"warn": 1}}, "Did you mean 'settling'"),
        ({"speed": {"maen": {}}}, "Did you mean 'speed.mean'"),
        ({"noise": {"wran": 1}}, "criteria.noise: unknown key 'wran'"),
        ({"noise": {"warn": "much"}}, "criteria.noise.warn: should be a fraction"),
        ({"noise": {"fail": -1}}, "criteria.noise.fail"),
        ({"noise": {"enabled": "no"}}, "should be true or false"),
        ({"noise": 3}, "should be a table"),
    ],
)
def test_a_wrong_limit_names_its_place(criteria, words):
    with pytest.raises(InputError, match=words):
        Rules(rig("balance", criteria=criteria))


def test_a_criterion_that_breaks_flags_the_run_and_spares_the_others(monkeypatch):
    monkeypatch.setattr(zero, "zero_shifts", lambda *_: 1 / 0)
    result = result_of(STATIC)
    assert broken(result) == {"zero.drift": "warn"}
    assert "ZeroDivisionError" in result["reason"]["message"]
