"""Setups that are drafted from a data file."""

import pytest

from daq.config.draft import guess_role
from daq.files.table import Column
from simulators.rigs import rig
from tests.support.files import FORCE, TIME
from tests.support.helpers import STATIC, pmm, simulate, write_csv, write_setup


@pytest.mark.parametrize(
    ("name", "unit", "role"),
    [
        ("Fx_N", None, "force_x"),
        ("Fy_kN", "kN", "force_y"),
        ("Acc X", "g", "acceleration"),
        ("Rudder Fy", "N", None),
        ("Pitch moment", "Nm", None),
        ("Heel moment", "Nm", "moment_x"),
    ],
)
def test_a_draft_adds_nothing_strange_to_the_hulls_loads(name, unit, role):
    assert guess_role(Column(name, name, unit, FORCE, TIME)) == role


@pytest.mark.parametrize("kind", ["csv", "mat"])
def test_an_export_keeps_its_gains_under_a_drafted_setup_and_no_data_is_written_over(tmp_path, kind):
    setup = rig("balance").model_copy(update={"balance": None})
    (tmp_path / "day1").mkdir()
    raw = write_csv(tmp_path / "day1/run.csv", simulate(setup, STATIC)[0][0])
    given, before = ("--setup", write_setup(tmp_path / "s.toml", setup)), raw.read_bytes()
    same = ("--window", 22, 32, "--json")  # a draft has no model length, so it would choose another window
    [wanted] = pmm("check", tmp_path / "day*", *given, *same).json["runs"]
    pmm("export", raw, *given, "--out", tmp_path, "--format", kind)
    pmm("init", tmp_path / "new", "--from", export := tmp_path / f"run.{kind}")
    [found] = pmm("check", export, "--setup", tmp_path / "new/setup.toml", *same).json["runs"]
    assert found["loads"]["Y"]["mean"] == pytest.approx(wanted["loads"]["Y"]["mean"])
    for more in (("--out", raw.parent), ("--results", raw)):
        assert (pmm("export", export, *more, "--force").status, raw.read_bytes()) == (2, before)
