"""Telling a run in waves from a calm one, and finding its heading."""

import numpy as np
import pytest

from tests.support.helpers import IRREGULAR, REGULAR, broken, completed, judged, planned, simulate
from tests.support.waves import SETUP, STANDING, spoilt

CALM = planned("calm", {"speed": 1.2})


@pytest.mark.parametrize("noise", [0, 1e-3], ids=["constant", "unplugged"])
def test_a_run_whose_probe_is_dead_is_no_calm_run(noise):
    random = np.random.default_rng(1)
    blind = spoilt(REGULAR, "probe", lambda time, raw: noise * random.normal(size=len(raw)))
    assert (blind["test"], broken(blind)["waves.calm"]) == ("static", "warn")
    assert ("signal.dead" in broken(blind)) == (noise == 0)
    [good] = judged(SETUP, simulate(SETUP, REGULAR)[0])
    assert completed([good, blind])[0]["waves"]["added_resistance"] is None


@pytest.mark.parametrize("seed", range(4))
def test_a_short_run_in_irregular_waves_is_no_calm_run(seed):
    [result] = judged(SETUP, simulate(SETUP, IRREGULAR | {"hold": 11}, seed=seed)[0])
    assert result["test"] == "irregular_waves"


def test_slow_following_seas_are_found_at_a_heading_of_zero():
    run = REGULAR | {"heading": 0, "speed": 1.4, "wave_period": 1.0, "wave_height": 0.04, "hold": 150}
    [result] = judged(SETUP, simulate(SETUP, run)[0], [CALM, planned("w", run, heading=0)])
    assert (result["condition"], result["wave_period"]) == ("w", pytest.approx(1.0, rel=0.01))


def test_headings_that_the_probe_cannot_tell_apart_are_not_guessed():
    plan = [planned(name, STANDING, heading=heading) for name, heading in (("head", 180), ("beam", 90))]
    [result] = judged(SETUP, simulate(SETUP, STANDING)[0], plan)
    assert result["condition"] is None
    assert any("head, beam apart" in each for each in result["notes"])


def test_a_spectrum_from_just_abaft_the_beam_has_its_own_frequencies():
    run = IRREGULAR | {"heading": 80, "speed": 0.3, "hold": 150}
    [result] = judged(SETUP, simulate(SETUP, run)[0], [planned("w", run, heading=80)])
    assert (result["waves"]["as_met"], result["wave_period"]) == (False, pytest.approx(1.2, rel=0.04))
