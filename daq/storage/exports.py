"""A run as CSV, MAT or HDF5: values in their units, and all that is needed to judge it again."""

import csv
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import reduce
from pathlib import Path

import numpy as np

from daq.blocks import Array, Block
from daq.engine.offline import Stream
from daq.errors import InputError
from daq.files.cells import as_text
from daq.files.readers import read_table
from daq.files.table import EXPORT, Hints, Table
from daq.results.result import Result
from daq.storage import context
from daq.storage.events import About, MarkEvent, known_events
from daq.storage.recording import Recording
from daq.strict_json import dumps
from daq.versions import FORMAT, check_format

ROWS = 20_000  # written at a time


def _identifiers(names: list[str], taken: tuple[str, ...]) -> dict[str, str]:
    """Names that MATLAB and HDF5 both allow, and that a reader does not take for the time or the rate."""
    found: dict[str, str] = {}
    for name in names:
        plain = re.sub(r"\W", "_", name, flags=re.ASCII)[:28]
        reserved = (
            re.match(r"[^a-z]|time|t(out)?$|fs$|dt$|data$|values$", plain, re.IGNORECASE)
            or plain.lower() in taken
        )
        plain = f"c_{plain}" if reserved else plain
        choices = (plain, *(f"{plain}_{n}" for n in range(2, len(names) + 2)))
        found[name] = next(each for each in choices if each not in found.values())
    return found


class _Export:
    def __init__(self, stream: Stream, results: Sequence[Result]) -> None:
        self.blocks, channels = stream.blocks, stream.context.setup.channels
        self.units = {name: each.value_unit for name, each in channels.items()}
        self.values = {
            n: channels[n].gain * raw + channels[n].offset for b in self.blocks for n, raw in b.values.items()
        }
        self.names = _identifiers(list(self.values), ("rate", "units", "unit", "names", "channels"))
        self.groups = _identifiers([block.device for block in self.blocks], ("rate", "units", EXPORT))
        self.results = list(results)
        events = [
            event for block in self.blocks for event in context.events_of(block, bool(block.converters))
        ]
        self.about = {
            "format": FORMAT,
            "source": Path(stream.name).name,
            **context.describe(stream.context),
            "devices": [{"name": b.device, "rate": b.rate, "channels": list(b.values)} for b in self.blocks],
            "events": events + [MarkEvent(**asdict(each)) for each in stream.context.marks],
        }


def _csv(export: _Export, path: Path) -> None:
    def harmless(value: object) -> str:
        """JSON in which no user's text can start a cell, and so a formula."""
        return re.sub(
            r'"(?:[^"\\]|\\.)*"',
            lambda text: re.sub("[,;=+@]", lambda c: f"\\u{ord(c[0]):04x}", text[0]),
            dumps(value),
        )

    time = reduce(np.union1d, [block.time for block in export.blocks])
    grid = np.full((len(time), 1 + len(export.values)), np.nan)
    grid[:, 0] = time
    for column, (block, name) in enumerate(((b, name) for b in export.blocks for name in b.values), 1):
        grid[np.searchsorted(time, block.time), column] = export.values[name]
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("# Values are in their units, and are not zeroed. An empty cell is no sample.\n")
        for each in export.results:
            brief = {
                "condition": each.condition,
                "test": each.test,
                "verdict": each.verdict,
                "window": each.window,
            }
            zeros = {name: channel.zero for name, channel in each.channels.items()}
            file.write(f"# result: {harmless(brief | {'zero': zeros})}\n")
        file.write(f"# {EXPORT}: {harmless(export.about)}\n")
        headings = [as_text(f"{name} [{export.units[name] or '-'}]") for name in export.values]
        csv.writer(file, lineterminator="\n").writerow(["Time [s]", *headings])
        for start in range(0, len(grid), ROWS):
            file.write(
                "".join(
                    ",".join(map(repr, row)) + "\n" for row in grid[start : start + ROWS].tolist()
                ).replace("nan", "")
            )


def _mat(export: _Export, path: Path) -> None:
    from scipy.io import savemat

    structs = {
        export.groups[block.device]: {
            "time": block.time,
            **{export.names[name]: export.values[name] for name in block.values},
            "units": {
                "time": "s",
                **{export.names[name]: export.units[name] or "-" for name in block.values},
            },
        }
        for block in export.blocks
    }
    texts = {EXPORT: dumps(export.about), "pmm_results": dumps(export.results)}
    savemat(
        path, structs | texts, appendmat=False, oned_as="column", long_field_names=True, do_compression=True
    )


def _hdf5(export: _Export, path: Path) -> None:
    import h5py

    with h5py.File(path, "w", track_order=True) as file:
        file.attrs.update({EXPORT: dumps(export.about), "pmm_results": dumps(export.results)})
        for block in export.blocks:
            group = file.create_group(export.groups[block.device], track_order=True)
            group.create_dataset("time", data=block.time).attrs["unit"] = "s"
            for name in block.values:
                stored = group.create_dataset(export.names[name], data=export.values[name])
                stored.attrs.update({"unit": export.units[name] or "-", "name": name})


WRITERS: dict[str, Callable[[_Export, Path], None]] = {".csv": _csv, ".mat": _mat, ".h5": _hdf5}


def write_run(stream: Stream, results: Sequence[Result], path: Path, suffix: str) -> None:
    WRITERS[suffix](_Export(stream, results), path)


def is_export(path: Path) -> bool:
    try:
        return read_table(path, Hints(guess=True)).export is not None
    except InputError:
        return False


def read_export(table: Table) -> Recording:
    """The run as it was recorded. The gains are taken off again, so that no setup can apply them twice."""
    try:
        about = json.loads(table.export or "")
        check_format(table.path, about["format"])
        events = known_events(about["events"])
        restored = context.restore(about, events, str(table.path))
        columns, blocks = iter(table.columns), []
        if len(table.columns) != (count := sum(len(device["channels"]) for device in about["devices"])):
            raise ValueError(f"it has {len(table.columns)} channels, not {count}")
        for device in about["devices"]:
            values: dict[str, Array] = {}
            for name, column in zip(device["channels"], columns, strict=False):
                if column.problem:
                    raise InputError(column.problem)
                if re.sub(r"\W|_", "", name, flags=re.ASCII)[:8] not in re.sub(
                    r"\W|_", "", column.heading, flags=re.ASCII
                ):
                    raise ValueError(f"{column.name!r} stands where {name!r} was")
                channel, time = restored.setup.channels[name], column.time
                values[name] = (column.values - channel.offset) / channel.gain
            own = np.any([np.isfinite(each) for each in values.values()], axis=0)
            block = Block(
                device["name"],
                device["rate"],
                np.asarray(time)[own],
                {n: each[own] for n, each in values.items()},
            )
            if own.any():
                blocks.append(context.with_events(block, events))
        if not blocks:
            raise ValueError("it holds no samples")
    except (KeyError, TypeError, ValueError, IndexError) as error:
        raise InputError(
            f"{table.path}: the export was changed ({error}). Remove its {EXPORT} entry, and give a setup."
        ) from None
    return Recording(table.path, restored, blocks, [], About(), table.warnings)
