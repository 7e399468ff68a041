"""The NI hardware behind the stand-in server: its modules, its tasks and the rules that they keep."""

import math
import re
import time
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from daq.blocks import Array
from simulators.stand_ins.signals import Signals

CODES = {"overflow": -200279, "timeout": -200284, "reserved": -50103, "unplugged": -201003}


@dataclass(frozen=True)
class Module:
    product: str
    kinds: tuple[str, ...]
    ranges: tuple[float, ...] = ()  # V, or mV/V
    bits: int = 16


MODULES = {
    "cDAQ1": Module("cDAQ-9174", ()),
    "cDAQ1Mod1": Module("NI 9237", ("bridge",), (25.0,), 24),
    "cDAQ1Mod2": Module("NI 9205", ("voltage",), (0.2, 1.0, 5.0, 10.0)),
    "cDAQ1Mod3": Module("NI 9401", ("encoder",)),
    "Dev1": Module("USB-6341", ("voltage", "encoder"), (0.2, 1.0, 5.0, 10.0)),
}


class Refusal(Exception):
    def __init__(self, code: int, text: str = "The stand-in refuses this.") -> None:
        super().__init__(text)
        self.code = code


@dataclass
class Channel:
    physical: str
    module: Module
    limit: float  # the coerced range, ± this
    scale: float  # from the wired signal to the unit that was asked for


@dataclass
class Task:
    channels: list[Channel] = field(default_factory=list)
    rate: float = 1000.0
    clock: str = ""
    buffer: int = 1000
    last: float = math.inf  # a finite task ends at this sample
    armed: float | None = None
    read: int = 0

    @property
    def chassis(self) -> str:
        return self.channels[0].physical.split("/")[0].partition("Mod")[0]

    @property
    def counts(self) -> bool:
        return "/ctr" in self.channels[0].physical


class Hardware:
    def __init__(self, signals: Signals, inputs: Mapping[str, str]) -> None:
        """`inputs` gives the signal that is wired to each physical channel."""
        self._signals, self._inputs = signals, inputs
        self.tasks: dict[str, Task] = {}
        self.skew = 0.0
        self._fault = 0, 0.0

    def fail(self, fault: str, seconds: float) -> None:
        self._fault = CODES[fault], self._signals.now() + seconds

    def add(self, task: Task, physical: str, kind: str, wanted: float, scale: float) -> None:
        self._refuse("unplugged")
        module = MODULES.get(physical.split("/")[0])
        if module is None:
            raise Refusal(-200220, f"Device identifier is invalid.\n\nDevice Specified: {physical}")
        if kind not in module.kinds or not re.search(r"/(ai|ctr)[0-7]$", physical):
            raise Refusal(-200170, f"The physical channel {physical} does not exist on this device.")
        limit = next((each for each in module.ranges if each * scale >= wanted), None)
        if module.ranges and limit is None:
            raise Refusal(-200077, "The value is not supported.\n\nProperty: DAQmx_AI_Max")
        task.channels.append(Channel(physical, module, limit or math.inf, scale))

    def set_clock(self, task: Task, rate: float, clock: str) -> None:
        if task.counts and not clock:
            raise Refusal(-200303, "A counter needs an external sample clock.")
        delta_sigma = any("bridge" in each.module.kinds for each in task.channels)
        task.rate, task.clock = 50_000 / min(50_000 // rate, 31) if delta_sigma else rate, clock

    def start(self, task: Task) -> None:
        self._refuse("unplugged", "reserved")
        used = {each.physical for other in self._running() for each in other.channels}
        if used & {each.physical for each in task.channels} or (not task.counts and self._analogue(task)):
            raise Refusal(CODES["reserved"])
        task.armed = self._signals.now()

    def waiting(self, task: Task) -> int:
        first, rate = self._first_tick(task)
        ticks = 0 if first is None else min((self._signals.now() - first) * rate + 1, task.last)
        return max(int(ticks) - task.read, 0)

    def read(self, task: Task, count: int, timeout: float) -> list[Array]:
        end = time.monotonic() + timeout
        while self.waiting(task) < count or self._failing("timeout"):
            self._refuse("unplugged")
            if time.monotonic() > end:
                raise Refusal(CODES["timeout"])
            time.sleep(0.001)
        self._refuse("unplugged", "overflow", "reserved")
        if self.waiting(task) > task.buffer:
            raise Refusal(CODES["overflow"])
        first, rate = self._first_tick(task)
        assert first is not None and task.armed is not None
        times, task.read = first + (task.read + np.arange(count)) / rate, task.read + count
        if task.counts:
            [each] = task.channels
            turned = self._wired(each, times) - self._wired(each, np.array([task.armed]))
            return [np.floor(turned * each.scale) % 2**32]
        return [self._converted(each, times, task.rate) for each in task.channels]

    def _converted(self, channel: Channel, times: Array, rate: float) -> Array:
        delay = (40 + 5 / 512) / rate + 4.5e-6 if "bridge" in channel.module.kinds else 0.0
        step = 2 * channel.limit / 2**channel.module.bits
        value = step * np.round(self._wired(channel, times - delay) / step)
        return np.asarray(np.clip(value, -channel.limit, channel.limit - step) * channel.scale)

    def _wired(self, channel: Channel, times: Array) -> Array:
        name = self._inputs.get(channel.physical)
        return self._signals.at(name, times) if name else 0 * times

    def _first_tick(self, task: Task) -> tuple[float | None, float]:
        """A counter ticks with its chassis' analogue task, from the first tick after it was armed."""
        on_clock = not task.counts or task.clock == f"/{task.chassis}/ai/SampleClock"
        master = self._analogue(task) if on_clock else None
        if task.armed is None or master is None or master.armed is None:
            return None, task.rate
        rate = master.rate * (1 + self.skew)
        return master.armed + max(math.ceil((task.armed - master.armed) * rate), 0) / rate, rate

    def _running(self) -> list[Task]:
        return [each for each in list(self.tasks.values()) if each.armed is not None]

    def _analogue(self, task: Task) -> Task | None:
        return next(
            (each for each in self._running() if not each.counts and each.chassis == task.chassis), None
        )

    def _failing(self, fault: str) -> bool:
        return self._fault[0] == CODES[fault] and self._signals.now() < self._fault[1]

    def _refuse(self, *faults: str) -> None:
        for fault in faults:
            if self._failing(fault):
                raise Refusal(CODES[fault])
