"""MATLAB and HDF5 files: a tree of arrays, texts and numbers, in which the channels are looked for."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from daq.errors import InputError
from daq.files import cells, limits, variables
from daq.files.table import EXPORT, Hints, Table
from daq.files.variables import Variable

HDF5 = b"\x89HDF\r\n\x1a\n"
DEEPEST = 12
_RATES = ("fs", "rate", "sample_rate", "samplerate", "sampling_rate", "sampling_frequency")
_NAMES = ("names", "channels", "channel_names", "columns", "labels", "colheaders")
_VALUES = ("@values", "values", "data")  # the samples of a channel that is a group of its own

Tree = dict[str, Any]


def is_mat(head: bytes) -> bool:
    return head.startswith(b"MATLAB") and head[126:128] in (b"IM", b"MI")


def is_hdf5(head: bytes) -> bool:
    return any(head.startswith(HDF5, at) for at in (0, 512, 1024, 2048))


def read_mat(path: Path, hints: Hints) -> Table:
    from scipy.io import loadmat, whosmat

    try:
        size = sum(int(np.prod(shape, dtype=float)) for _, shape, _ in whosmat(path))
        limits.check(path, size, limits.VALUES, "values")
        tree = loadmat(path, simplify_cells=True)
    except InputError:
        raise
    except Exception as error:  # scipy raises whatever the damaged bytes lead to
        raise InputError(f"{path}: the MATLAB file is damaged: {error or type(error).__name__}.") from None
    warnings = []
    if "__function_workspace__" in tree:
        warnings.append(
            f"{path}: MATLAB objects, such as tables, cannot be read. Save plain arrays or structs."
        )
    own = {key: each for key, each in tree.items() if not key.startswith("__") and key != "None"}
    return _table(path, own, hints, warnings)


def read_hdf5(path: Path, hints: Hints) -> Table:
    """MATLAB's own since its format 7.3."""
    import h5py

    objects = size = 0

    def branch(node: Any, depth: int) -> Any:
        nonlocal objects, size
        own = {
            key: node.attrs[key]
            for key in node.attrs
            if key.lower() in (*_RATES, *_NAMES, "dt", "unit", "units", "scale_factor", "add_offset", EXPORT)
        }
        objects += 1
        limits.check(path, objects, 20 * limits.CHANNELS, "objects")
        if isinstance(node, h5py.Group):
            # A link may lead round in a circle, or into another file.
            keys = [
                key
                for key in node
                if isinstance(node.get(key, getlink=True), h5py.HardLink) and key[0] != "#"
            ]
            return own | {key: branch(node[key], depth + 1) for key in keys if depth < DEEPEST}
        if not isinstance(node, h5py.Dataset) or node.external or node.is_virtual or node.shape is None:
            return None
        size += node.size * max(node.dtype.itemsize // 8, 1)
        limits.check(path, size, limits.VALUES, "values")
        values = node[()]
        if node.attrs.get("MATLAB_class") == b"char":
            return "".join(map(chr, np.ravel(values)))
        if node.attrs.get("MATLAB_class") == b"cell" and node.size <= limits.CHANNELS and depth < DEEPEST:
            return [branch(node.file[each], DEEPEST) for each in np.ravel(values)]
        if own.keys() & {"scale_factor", "add_offset"} and node.dtype.kind in "iuf":  # the CF convention
            scale = float(np.ravel(own.pop("scale_factor", 1))[0])
            values = values * scale + float(np.ravel(own.pop("add_offset", 0))[0])
        return own | {"@values": values} if own else values

    try:
        with h5py.File(path, "r") as file:
            tree = branch(file, 0)
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"{path}: the HDF5 file is damaged: {error}.") from None
    return _table(path, tree, hints, [])


def _table(path: Path, tree: Tree, hints: Hints, warnings: list[str]) -> Table:
    found = list(_variables(tree, (), None))
    if not found and warnings:
        raise InputError(warnings[0])
    export = _texts(tree.get(EXPORT))
    return replace(variables.table(path, found, hints, warnings), export=export[0] if export else None)


def _texts(node: Any) -> list[str]:
    if not isinstance(node, str | bytes | list | np.ndarray) or np.size(node) > limits.CHANNELS:
        return []
    items = np.ravel(np.asarray(node, dtype=object)).tolist()
    texts = [cells.decoded(each) if isinstance(each, bytes) else each for each in items]
    return [each.strip() for each in texts] if all(isinstance(each, str) for each in texts) else []


def _number(node: Any) -> float | None:
    numeric = isinstance(node, int | float | np.number | np.ndarray) and np.asarray(node).dtype.kind in "iuf"
    if numeric and np.size(node) == 1 and 0 < np.ravel(node)[0] < np.inf:
        return float(np.ravel(node)[0])
    return None


def _variables(tree: Tree, place: tuple[str, ...], step: float | None) -> Iterator[Variable]:
    """A rate holds for its own group and those under it."""
    lower = {key.lower(): each for key, each in tree.items()}
    rate = next(filter(None, (_number(lower.get(key)) for key in _RATES)), None)
    step = 1 / rate if rate else _number(lower.get("dt")) or step
    units = lower.get("units", lower.get("unit"))
    names: list[str] = next(filter(None, (_texts(lower.get(key)) for key in _NAMES)), [])
    for key, node in tree.items():
        if isinstance(node, list) and node and all(isinstance(each, dict) for each in node):  # a struct array
            for number, each in enumerate(node, 1):
                labels = _texts(each.get("name", each.get("label")))
                yield from _variables(each, (*place, labels[0] if labels else f"{key} {number}"), step)
        elif isinstance(node, dict):
            yield from _variables(node, (*place, key), step)
        elif isinstance(node, np.ndarray):
            whole = key.lower() in _VALUES
            stated = _texts(units.get(key) if isinstance(units, dict) else units)
            if not (isinstance(units, dict) or whole or node.squeeze().ndim > 1):
                stated = [stated[names.index(key)]] if key in names and len(names) == len(stated) else []
            yield from _columns(
                node.squeeze(), place if place and whole else (*place, key), names, stated, step
            )


def _columns(
    array: Any, place: tuple[str, ...], names: list[str], units: list[str], step: float | None
) -> Iterator[Variable]:
    """A matrix has its samples along its longer side."""
    if array.dtype.names:
        parts = {(*place, name): array[name] for name in array.dtype.names}
    elif array.ndim == 2:
        rows = array if array.shape[0] < array.shape[1] else array.T
        named = len(names) == len(rows)
        parts = {
            (*place[:-1], names[at] if named else f"{place[-1]} {at + 1}"): row
            for at, row in enumerate(rows[: limits.CHANNELS + 1])
        }
    else:
        parts = {place: array}
    if len(units) != len(parts):  # a single unit holds for all
        units = [units[0] if len(units) == 1 else ""] * len(parts)
    for (name, values), unit in zip(parts.items(), units, strict=True):
        if values.ndim == 1 and len(values) > 1 and values.dtype.kind in "biuf":
            yield Variable(name, variables.floats(values), unit or None, step)
