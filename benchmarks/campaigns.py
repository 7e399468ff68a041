"""Seeded campaigns of static drift, with faults that only the runs together can show."""

import json
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks import draws
from benchmarks.cases import HABITS, HELD_OUT, Case, Range, setup_of, sound_case
from benchmarks.files import write_run, write_setup
from benchmarks.nuisances import asymmetric
from daq.blocks import Block
from daq.strict_json import Json
from simulators.run import Run

DRIFTS = (0, 2, -2, 4, -4, 6, -6, 8, -8, 10, -10)


@dataclass(frozen=True)
class Campaign:
    case: Case  # its rig, and all that its runs share
    runs: list[Run]
    finding: str | None = None  # the right one; a good campaign has none
    place: int | None = None  # of the run that is off the curve, or the first with the new gain
    size: float = 0.0

    def blocks(self) -> list[Block]:
        """One for each run."""
        tank = self.case.tank()
        return [block for run in self.runs for block in tank.play(run)]

    def changed(self, places: range, **keys: object) -> "Campaign":
        runs = [run.model_copy(update=keys) if n in places else run for n, run in enumerate(self.runs)]
        return replace(self, runs=runs)


def _propelled(sound: Campaign) -> Campaign:
    case = asymmetric(sound.case)
    keys = case.run.model_dump(include={"propeller_rate", "blade_rate", "asymmetry"})
    return replace(sound, case=case).changed(range(len(DRIFTS)), **keys)


def _off_the_curve(sound: Campaign) -> Campaign:
    place = int(sound.case.random.choice([n for n, run in enumerate(sound.runs) if abs(run.drift) >= 4]))
    size = sound.case.sign() * sound.case.sized(0.12, 0.3)
    made = sound.changed(range(place, place + 1), fault="current", size=size)
    return replace(made, finding="campaign.outlier", place=place, size=size)


def _new_gain(sizes: Range, target: draws.Target) -> Callable[[Campaign], Campaign]:
    def draw(sound: Campaign) -> Campaign:
        case = sound.case
        place, size = int(case.random.integers(4, 8)), case.sign() * case.sized(*sizes)
        keys = {"fault": "gain", "size": 1 + size, "channels": tuple(target(case))}
        made = sound.changed(range(place, len(DRIFTS)), **keys)
        return replace(made, finding="campaign.change", place=place, size=size)

    return draw


def _misaligned(sound: Campaign) -> Campaign:
    size = sound.case.sign() * sound.case.sized(0.5, 2)
    made = sound.changed(range(len(DRIFTS)), fault="misaligned", size=size)
    return replace(made, finding="campaign.alignment", size=size)


CAMPAIGNS: dict[str, Callable[[Campaign], Campaign]] = {
    "campaign_plain": lambda sound: sound,
    "campaign_propelled": _propelled,
    "campaign_off_curve": _off_the_curve,
    "campaign_x_gain": _new_gain((0.1, 0.3), draws.x_gauge),
    "campaign_side_gain": _new_gain((0.12, 0.3), draws.side_gauge),
    "campaign_misaligned": _misaligned,
}


def campaign(name: str, seed: int, held_out: bool = False) -> Campaign:
    """On a rig with one device, since each run becomes one file. Half take the angles in any order."""
    rigs = [
        each for each, habits in HABITS.items() if "a3" in habits.tests and len(setup_of(each).devices) == 1
    ]
    rigs = [each for each in rigs if held_out or each != HELD_OUT]
    salt = zlib.crc32(name.encode())
    random = np.random.default_rng([seed, salt])
    case = sound_case(rigs[(seed + salt) % len(rigs)], "a3", int(random.integers(2**31)))
    case = case.with_run(drift=8, hold=case.passing * case.between(7, 12))
    drifts = random.permutation(DRIFTS).tolist() if random.uniform() < 0.5 else DRIFTS
    return CAMPAIGNS[name](Campaign(case, [case.with_run(drift=each).run for each in drifts]))


@dataclass(frozen=True)
class Alarm:
    id: str
    status: str
    value: float | None
    message: str
    place: int | None = None  # of its run, if it is among a run's criteria


@dataclass(frozen=True)
class CampaignOutcome:
    name: str
    seed: int
    made: Campaign
    alarms: list[Alarm]

    def _right(self, alarm: Alarm) -> bool:
        made = self.made
        if alarm.id != made.finding or alarm.status != "warn":
            return False
        if alarm.id == "campaign.alignment":
            return abs(abs((alarm.value or 0.0) / made.size) - 1) < 0.25
        return alarm.id != "campaign.outlier" or alarm.place == made.place

    @property
    def found(self) -> bool:
        return any(map(self._right, self.alarms))

    @property
    def false_alarm(self) -> bool:
        return not all(map(self._right, self.alarms))

    @property
    def amiss(self) -> bool:
        return self.false_alarm or (self.made.finding is not None and not self.found)


def campaign_outcome(name: str, seed: int, held_out: bool = False) -> CampaignOutcome:
    """As `pmm check` finds it."""
    made = campaign(name, seed, held_out)
    with tempfile.TemporaryDirectory() as folder:
        files = [str(write_run(Path(folder) / f"{n:02}.csv", each)) for n, each in enumerate(made.blocks())]
        setup = write_setup(Path(folder) / "setup.toml", made.case.setup)
        command = [sys.executable, "-m", "daq", "check", *files, "--setup", str(setup), "--json"]
        done = subprocess.run(command, capture_output=True, encoding="utf-8")
    if not done.stdout:
        raise RuntimeError(f"{name}, seed {seed}: {done.stderr}")
    answer = json.loads(done.stdout)
    placed: list[tuple[Json, int | None]] = [
        (each, int(Path(run["file"]).stem)) for run in answer["runs"] for each in run["criteria"]
    ]
    placed += [(each, None) for each in answer["findings"] if each["id"] != "campaign.setup"]
    alarms = [
        Alarm(each["id"], each["status"], each.get("value"), each["message"], place)
        for each, place in placed
        if each["id"].startswith("campaign.") and each["status"] in ("warn", "fail")
    ]
    return CampaignOutcome(name, seed, made, alarms)
