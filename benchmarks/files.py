"""A simulated run as the files that an engineer would have."""

import json
from pathlib import Path

import numpy as np

from daq.blocks import Block
from daq.config.setup import Setup


def write_run(path: Path, block: Block) -> Path:
    rows = np.column_stack([block.time - block.time[0], *block.values.values()])
    np.savetxt(path, rows, "%.6f", ",", header=",".join(["time", *block.values]), comments="")
    return path


def write_setup(path: Path, setup: Setup) -> Path:
    tables = setup.model_dump(mode="json", exclude_defaults=True)
    path.write_text("".join(f"{key} = {_toml(each)}\n" for key, each in tables.items()), encoding="utf-8")
    return path


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(key)} = {_toml(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)
