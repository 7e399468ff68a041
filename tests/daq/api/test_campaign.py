"""A campaign as a script sees it."""

import shutil

import numpy as np
import pytest

from daq import api
from tests.support.helpers import pmm


@pytest.fixture
def copy(campaign, tmp_path):
    return shutil.copytree(campaign, tmp_path / "c")


def test_the_results_stand_as_in_the_command(copy):
    assert pmm("override", 2, "accepted", "--name", "Ann", "--reason", "Seen", "--campaign", copy).status == 0
    opened = api.open_campaign(str(copy))
    assert (opened.folder, opened.findings) == (copy, [])
    assert [each.to_json() for each in opened.results] == pmm("runs", copy, "--json").json["runs"]
    row = opened.table()[1]
    assert (row["run"], row["verdict"], row["automatic_verdict"]) == (2, "accepted", "rejected")


def test_the_samples_give_the_results_means(campaign):
    opened = api.open_campaign(campaign)
    result, samples = opened.results[0], opened.samples(1)
    assert samples.keys() == result.channels.keys()
    force, (start, end) = samples["fy"], result.window
    assert (type(force.values), force.time.shape, force.unit) == (np.ndarray, force.values.shape, "N")
    mean = force.values[(force.time >= start) & (force.time < end)].mean()
    assert mean - result.channels["fy"].zero == pytest.approx(result.channels["fy"].mean, rel=1e-3)


def test_what_is_not_there_raises(campaign, tmp_path):
    with pytest.raises(api.InputError, match="no campaign folder"):
        api.open_campaign(tmp_path)
    with pytest.raises(api.InputError, match="no recording of run 9"):
        api.open_campaign(campaign).samples(9)


def test_a_damaged_or_missing_result_is_a_warning(copy, capsys):
    (copy / "runs/0001.json").write_text("{")
    (copy / "runs/0002.json").unlink()
    with pytest.warns(UserWarning) as caught:
        assert [each.run for each in api.open_campaign(copy).results] == [3]
    damaged, missing = (str(each.message) for each in caught)
    assert "0001.json: the result is damaged" in damaged and "0002.tdms has no result yet" in missing
    assert capsys.readouterr() == ("", "")
