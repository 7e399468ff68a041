"""`pmm export`: samples that come back the same, and a table in which text stays text."""

import csv
import shutil

import h5py
import numpy as np
import openpyxl
import pytest
from scipy.io import loadmat

from daq.blocks import Block
from daq.config.setup import parse_setup
from daq.engine.engine import Context
from daq.storage.events import About
from daq.storage.recording import RecordingWriter
from daq.storage.streams import open_stream
from simulators.rigs import rig
from tests.support.helpers import STATIC, assert_same, pmm, simulate, write_setup

FORMATS = pytest.mark.parametrize("kind", ["csv", "mat", "hdf5"])


def recorded(path, setup, blocks):
    writer = RecordingWriter(path, Context(setup), About())
    for block in blocks:
        writer.samples(block)
    writer.close()
    return path


def exported(source, kind, folder):
    answer = pmm("export", source, "--format", kind, "--out", folder, "--json")
    assert answer.status == 0, answer.err
    return answer.json["files"]


@FORMATS
def test_an_export_at_two_rates_gives_the_same_samples_and_verdict_with_or_without_the_setup(tmp_path, kind):
    setup = rig("gauges")
    blocks = simulate(setup, STATIC | {"fault": "gap"})[0]
    source = recorded(tmp_path / "run.tdms", setup, blocks)
    [path] = exported(source, kind, tmp_path)
    for block, again in zip(blocks, open_stream(tmp_path / path).blocks, strict=True):
        assert again.time.tolist() == block.time.tolist()
        np.testing.assert_allclose(list(again.values.values()), list(block.values.values()), rtol=1e-15)
    wanted = pmm("check", source, "--json").json
    assert_same(pmm("check", path, "--json").json, wanted)
    assert_same(pmm("check", path, "--setup", write_setup(tmp_path / "s.toml", setup), "--json").json, wanted)
    first = pmm("inspect", path, "--json").json["channels"][0]
    assert (first["name"], first["unit"], first["mean"]) == (
        "x_fore",
        "N",
        pytest.approx(40 * blocks[0].values["x_fore"].mean()),
    )


def test_other_programs_read_the_exports(campaign, tmp_path):
    [block] = open_stream(campaign / "runs/0001.tdms").blocks
    files = {kind: exported(campaign, kind, tmp_path) for kind in ("csv", "mat", "hdf5")}
    assert [len(each) for each in files.values()] == [3] * 3
    with h5py.File(files["hdf5"][0]) as file:
        found = [file["daq/fx"][:], loadmat(files["mat"][0], simplify_cells=True)["daq"]["fx"]]
        assert file["daq/fx"].attrs["unit"] == "N"
    found.append(np.genfromtxt(files["csv"][0], delimiter=",", encoding="utf-8")[1:, 1])
    np.testing.assert_array_equal(found, [20 * block.values["fx"]] * 3)
    again = pmm("export", campaign, "--out", tmp_path)
    assert (again.status, "--force" in again.err) == (2, True)
    assert pmm("export", campaign, "--out", tmp_path, "--force").status == 0


@FORMATS
def test_any_channel_name_comes_back_and_starts_no_formula(tmp_path, kind):
    names = ["=SUM(A1)", "a/b", "a b", "time", "ω;=1", "rate"]
    setup = parse_setup(
        {"model": {"name": "x,=1+1"}, "channels": {name: {"role": "other"} for name in names}}, "s"
    )
    block = Block(
        "car/1", 10.0, np.arange(50) / 10, {name: np.arange(50.0) * (at + 1) for at, name in enumerate(names)}
    )
    [path] = exported(recorded(tmp_path / "run.tdms", setup, [block]), kind, tmp_path)
    [again] = open_stream(tmp_path / path).blocks
    assert {name: each[1] for name, each in again.values.items()} == {
        name: at + 1 for at, name in enumerate(names)
    }
    for mark in ",;" if kind == "csv" else ():
        rows = csv.reader((tmp_path / path).read_text("utf-8").splitlines(), delimiter=mark)
        assert [cell for row in rows for cell in row if cell.startswith(("=", "+", "@"))] == []


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_table_of_results(campaign, tmp_path, suffix):
    folder, path = shutil.copytree(campaign, tmp_path / "c"), tmp_path / f"results.{suffix}"
    pmm("override", 2, "accepted", "--name", "@me", "--reason", '=HYPERLINK("x")\x07', "--campaign", folder)
    assert pmm("export", folder, "--results", path).status == 0
    if suffix == "xlsx":
        cells = list(openpyxl.load_workbook(path).active)
        assert "f" not in {cell.data_type for row in cells for cell in row}
        grid = [[cell.value for cell in row] for row in cells]
    else:
        grid = list(csv.reader(path.read_text("utf-8-sig").splitlines(), quoting=csv.QUOTE_NONNUMERIC))
    first, second, third = (dict(zip(grid[0], row, strict=True)) for row in grid[1:])
    stored, lead = pmm("runs", folder, "--json").json["runs"], "'" * (suffix == "csv")
    assert (second["verdict"], second["automatic_verdict"], second["overridden_by"]) == (
        "accepted",
        "rejected",
        f"{lead}@me",
    )
    assert second["override_reason"].startswith(f"{lead}=HYPERLINK")
    assert first["Y_prime_mean"] == pytest.approx(stored[0]["coefficients"]["Y"]["mean"], rel=1e-12)
    assert third["N_prime_cos1"] == pytest.approx(
        stored[2]["coefficients"]["N"]["harmonics"][0]["cos"], rel=1e-12
    )
