"""Which planned condition a run was meant to be."""

from dataclasses import dataclass, replace

from daq.config.condition import YAW_TESTS, Condition, Plan


@dataclass(frozen=True)
class Match:
    condition: Condition
    rivals: tuple[str, ...] = ()  # other conditions that differ only in what this rig does not measure
    among: Plan = ()  # the plan that it is the nearest of

    @property
    def certain(self) -> Condition | None:
        return None if self.rivals else self.condition


def nearest(plan: Plan, measured: Condition, unsure: frozenset[str] = frozenset()) -> Match | None:
    """`unsure` names settings that count for little: their channels may be dead, or the run too short."""
    if not plan:
        return None
    distances = [distance(measured, condition, unsure) for condition in plan]
    best = plan[distances.index(min(distances))]
    rivals = tuple(
        condition.id
        for condition, each in zip(plan, distances, strict=True)
        if each == min(distances) and _settings(condition) != _settings(best)
    )
    return Match(best, rivals, plan)


def _settings(condition: Condition) -> Condition:
    return replace(condition, id="", cycles=None, repeats=1)


def distance(measured: Condition, planned: Condition, unsure: frozenset[str]) -> float:
    """The sum of the differences, where 10 % and 2° each count as 1."""
    total = 0.0
    if planned.harmonic != measured.harmonic:
        total += 0.1 if "test" in unsure else 20.0
    elif not measured.harmonic and measured.test != planned.test:
        total += 20.0
    elif measured.yaw_amplitude is not None and (measured.test in YAW_TESTS) != (planned.test in YAW_TESTS):
        total += 0.1 if "yaw_amplitude" in unsure else 10.0
    if measured.speed is not None and planned.speed is not None:
        wrong_way = 5 if measured.speed * planned.speed < 0 else 0
        total += 10 * _relative(abs(measured.speed), abs(planned.speed)) + wrong_way
    if None not in (measured.heading, planned.heading) and measured.heading != planned.heading:
        total += 0.5
    sizes = (
        "period",
        "sway_amplitude",
        "yaw_amplitude",
        "propeller_rate",
        "radius",
        "wave_period",
        "wave_height",
    )
    for name in (*sizes, "drift", "rudder"):
        seen, wanted = getattr(measured, name), getattr(planned, name)
        if name in ("drift", "rudder") and seen is not None:
            # A blank cell fits any angle, but a row that names the angle fits better.
            apart = abs(seen - wanted) / 2 if wanted is not None else min(abs(seen) / 2, 1.0)
        else:
            apart = 0.0 if seen is None or wanted is None else 10 * _relative(seen, wanted)
        total += apart * (0.01 if name in unsure else 1.0)
    return total


def _relative(a: float, b: float) -> float:
    return abs(a - b) / max(abs(a), abs(b), 1e-9)
