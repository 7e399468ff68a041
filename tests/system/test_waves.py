"""Runs in waves that a real daemon has recorded."""

from pathlib import Path

import pytest

from daq.review.detail import curves
from daq.storage.standing import StandingRuns
from daq.storage.streams import open_stream
from tests.support.helpers import REGULAR, simulated_setup


def test_repeats_in_regular_waves_lie_on_each_other(processes, tmp_path):
    setup = simulated_setup(tmp_path, REGULAR, REGULAR, name="seakeeping")
    assert processes.pmm("serve", "--setup", setup, "--campaign", tmp_path / "c").wait(120) == 0
    first, second = (
        curves(open_stream(Path(each.file)), each)["X"].v for each in StandingRuns.of(tmp_path / "c").results
    )
    assert first == pytest.approx(second, abs=0.03 * max(map(abs, second)))
