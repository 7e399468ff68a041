"""The real daemon on a live source of any size, as a process for the other benchmarks to measure."""

import argparse
import asyncio
import json
import subprocess
import sys
import time
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any

import numpy as np

from daq.blocks import Array, Block
from daq.bus import loop
from daq.bus.address import Address
from daq.bus.messages import Live, Notice, Published
from daq.config.setup import Setup, parse_setup
from daq.daemon.daemon import open_daemon
from daq.daemon.devices import SampleClock, Source
from daq.driver import Device, Driver
from daq.engine.engine import Context
from daq.strict_json import Json

LARGEST_BLOCK = 10_000  # rows
RAMP = 3.0  # s
_ROLES = ("carriage_speed", "force_x", "force_y", "moment_z", "sway", "yaw", "force_x", "force_y")
_OTHERS = ("sinkage", "other")


def setup_of(channels: int, rate: float) -> Setup:
    roles = [*_ROLES, *_OTHERS * channels][:channels]
    converter = {"range": [-100.0, 100.0], "bits": 24, "filter": {"order": 4, "cutoff": 20.0}}
    return parse_setup(
        {
            "model": {"length": 3.0, "draft": 0.13, "mass": 80.0},
            "devices": {"daq": {"driver": "benchmark", "rate": rate}},
            "channels": {f"c{at:02}": {"role": role, **converter} for at, role in enumerate(roles)},
        },
        "the benchmark",
    )


class Tow(Driver):
    """Pure sway runs in real time. Like hardware it waits for nobody, and it gives fresh arrays."""

    def __init__(self, device: Device, rest: float, hold: float) -> None:
        super().__init__(device)
        self._knots, self._cycle = np.cumsum([rest, RAMP if rest else 0, hold, RAMP]), rest + hold + 2 * RAMP
        self._noise = np.random.default_rng(1).normal(size=(len(device.channels), 4 * LARGEST_BLOCK))
        self._noise *= np.array([{0: 0.002, 4: 2e-4, 5: 0.01}.get(at, 1) for at in range(len(self._noise))])[
            :, None
        ]
        self.arrivals: list[tuple[float, float]] = []  # each block's last time, and when it was handed over
        self.rows, self.late = 0, 0.0

    async def blocks(self) -> AsyncIterator[Block]:
        rate, random = self.device.rate, np.random.default_rng(2)
        size = min(round(0.05 * rate), LARGEST_BLOCK)
        while True:
            await asyncio.sleep(max((self.rows + size) / rate - self.device.now(), 0))
            at = np.arange(self.rows, self.rows + size, dtype=float) / rate
            values = self._values(at, int(random.integers(3 * LARGEST_BLOCK)))
            self.rows, self.late = self.rows + size, self.device.now() - float(at[-1])
            self.arrivals.append((float(at[-1]), time.monotonic()))
            yield Block(self.device.name, rate, at, dict(zip(self.device.channels, values, strict=True)))

    def _values(self, at: Array, first: int) -> Array:
        effort = np.interp(at[0] % self._cycle, self._knots, (0, 1, 1, 0), left=self._knots[0] == 0)
        swing, levels = effort * np.sin(0.9 * at[0]), np.zeros((len(self._noise), 1))
        levels[:5, 0] = 1.5 * effort, -10 * effort, 30 * swing, 20 * swing, 0.3 * swing
        return self._noise[:, first : first + len(at)] + levels


def start(campaign: Path, **options: object) -> "subprocess.Popen[str]":
    """Its output is one JSON document, at its end."""
    arguments = [f"--{key}={value}" for key, value in options.items()]
    command = [sys.executable, "-m", "benchmarks.source", str(campaign), *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


async def _serve(given: Any, stop: asyncio.Event) -> Json:
    setup, clock = setup_of(given.channels, given.rate), SampleClock()
    tow = Tow(Device("daq", setup.channels, clock.elapsed, setup), given.rest, given.hold)
    found: Json = {"notices": [], "live": 0, "behind": 0.0}

    def hear(message: Published) -> None:
        if isinstance(message, Notice):
            found["notices"].append(message.message)
        elif isinstance(message, Live) and not stop.is_set():
            found["live"], found["behind"] = found["live"] + 1, clock.elapsed() - message.time

    async with open_daemon(given.campaign, given.broker and Address.parse(given.broker), hear) as daemon:
        asyncio.get_running_loop().call_later(given.seconds, stop.set)
        await daemon.run(Source(Context(setup), [tow], clock), stop)
    return found | {
        "rows": tow.rows,
        "late": tow.late,
        "arrivals": tow.arrivals,
        "knots": tow._knots.tolist(),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("campaign", type=Path)
    parser.add_argument("--channels", type=int, default=16)
    parser.add_argument("--broker")
    for name, default in (("rate", 1000), ("seconds", 10), ("rest", 0), ("hold", 3000)):
        parser.add_argument(f"--{name}", type=float, default=default)
    print(json.dumps(loop.run(lambda stop: _serve(parser.parse_args(), stop))))
