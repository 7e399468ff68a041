"""Seeded properties of the text reader: no traceback, and no value that changes in silence."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from daq.errors import InputError
from daq.files import cells
from daq.files.readers import read_table
from daq.files.table import Hints

forms = st.fixed_dictionaries(
    {
        "marks": st.sampled_from(
            [(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("  ", "."), (" ", ",")]
        ),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
        "end": st.sampled_from(["\n", "\r\n", "\r"]),
        "title": st.sampled_from([[], ["Prøve 7", ""], ["Run 12", "Operator: Å"]]),
        "number": st.sampled_from(["{!r}", "{:.17e}", "{:+.17g}"]),
        "trailing": st.booleans(),
        "piece": st.sampled_from([97, 1000, cells.PIECE]),
        "seed": st.integers(0, 10**6),
    }
)


def written(form):
    """The lines, and the values in them. Where cells can be empty, some are."""
    (mark, decimal), random = form["marks"], np.random.default_rng(form["seed"])
    grid = np.column_stack(
        [np.arange(450) / 8, random.normal(size=(450, 3)) * 10.0 ** random.integers(-6, 7, 3)]
    )
    if mark.strip(" "):
        grid[random.random(450) < random.choice([0, 0.8]), 3] = np.nan
    rows = [[form["number"].format(v).replace(".", decimal) * (v == v) for v in row] for row in grid.tolist()]
    return [
        *form["title"],
        *(mark.join(row) + mark * form["trailing"] for row in (["Time", "a", "b", "c"], *rows)),
    ], grid


def read(folder, form, lines):
    (folder / "run").write_bytes(form["end"].join([*lines, ""]).encode(form["encoding"]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cells, "PIECE", form["piece"])
        return read_table(folder / "run", Hints())


@settings(max_examples=80)
@given(forms)
def test_every_form_gives_exactly_the_values_written(tmp_path_factory, form):
    lines, grid = written(form)
    table = read(tmp_path_factory.mktemp("text"), form, lines)
    assert ([each.name for each in table.columns], table.warnings) == (["a", "b", "c"], [])
    np.testing.assert_array_equal([table.columns[0].time, *(each.values for each in table.columns)], grid.T)


@settings(max_examples=120)
@given(
    forms,
    st.integers(0, 449),
    st.integers(0, 3),
    st.sampled_from(["ERR", "#DIV/0!", "1.2.3", "inf", "1e999", "12x", "0x1F", "1_0", "é"]),
)
def test_a_bad_cell_is_named_with_its_line_and_spoils_no_other(tmp_path_factory, form, row, column, cell):
    (lines, grid), mark, at = written(form), form["marks"][0], len(form["title"]) + 1 + row
    lines[at] = mark.join(
        cell if index == column else each for index, each in enumerate(lines[at].split(mark))
    )
    try:
        table = read(tmp_path_factory.mktemp("text"), form, lines)
    except InputError as error:
        assert (column, f"line {at + 1}" in str(error)) == (0, True), error
        return
    assert f"line {at + 1}" in str([table.warnings, table.columns[column - 1].problem])
    grid[row, column] = np.nan
    found = np.array([each.values for each in table.columns]).T
    np.testing.assert_array_equal(found, grid[: len(found), 1:])
    assert len(found) == 450 or row == 449


@settings(max_examples=300)
@given(
    st.one_of(
        st.binary(max_size=300), st.text('0123456789.,;:\t\n -+e"#[]()Timesx', max_size=200).map(str.encode)
    )
)
def test_anything_gives_a_table_or_a_message(tmp_path_factory, content):
    (path := tmp_path_factory.mktemp("text") / "run").write_bytes(content)
    try:
        table = read_table(path, Hints())
    except InputError as error:
        assert str(error).startswith(str(path))
    else:
        assert all(each.time is None or len(each.time) == len(each.values) for each in table.columns)
