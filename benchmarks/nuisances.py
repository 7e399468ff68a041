"""The study's good runs: a plain one, and those with a nuisance that leaves the numbers right."""

import math
from dataclasses import replace

from benchmarks import draws
from benchmarks.cases import HARMONIC, STATIC, Case, Range, self_propulsion
from benchmarks.scenario import Draw, Scenario
from daq.config.setup import Setup
from simulators.nuisances import Clamp
from simulators.run import Leg


def _with(key: str, sizes: Range) -> Draw:
    return lambda case: case.with_run(**{key: case.sized(*sizes)})


def _clamp(release: Range = (0.5, 2), close: Range = (0.5, 2), sides: bool = False) -> Draw:
    """The run is longer by the time that the clamp takes from it."""

    def draw(case: Case) -> Case:
        clamp = Clamp(release=case.between(*release), close=case.between(*close), sides=sides)
        return case.with_run(clamp=clamp, hold=case.run.hold + clamp.release + clamp.close)

    return draw


def _preloaded_clamp(case: Case) -> Case:
    """There is a free rest before it closes, and after it opens."""
    clamp = Clamp(lead=case.between(3, 12), preload=case.sign() * case.sized(0.05, 0.3))
    return case.with_run(clamp=clamp, rest=clamp.lead + case.between(6, 12), hold=case.run.hold + 3)


def _propelled(case: Case) -> Case:
    rate = self_propulsion(case.hull, case.run.speed) * case.between(0.97, 1.03)
    return case.with_run(propeller_rate=rate, blade_rate=case.sized(0.05, 0.3))


def asymmetric(case: Case) -> Case:
    return _propelled(case).with_run(asymmetry=case.sign() * case.sized(0.02, 0.08))


def _short_rest(case: Case) -> Case:
    return case.with_run(rest=case.between(1, 2), closing=case.between(1, 2), linear_ramp=True)


def _never_standing(cycles: Range) -> Draw:
    def draw(case: Case) -> Case:
        rest = case.between(*cycles) * (case.run.period or 0.0)
        return case.with_run(mechanism_stands=False, rest=rest, closing=rest)

    return draw


def _creep(case: Case) -> Case:
    return case.with_run(creep=min(case.between(0.04, 0.1), 0.12 * case.run.speed), rest=case.between(22, 32))


def _coarse(case: Case) -> Case:
    """One step of each gauge's converter is 1.5 to 6 % of its load."""
    scales = draws.load_scales(case, case.truth())
    for role, load in (("force_x", "X"), ("force_y", "Y"), ("moment_z", "N")):
        for name in draws.all_gauges(case):
            channel = case.setup.channels[name]
            if channel.role == role and channel.limits:
                span = channel.limits[1] - channel.limits[0]
                case = case.with_channel(
                    name, bits=math.ceil(math.log2(span / scales[load] / case.between(0.03, 0.06)))
                )
    return case


def _rudder_angles(case: Case) -> Case:
    run, step = case.run, -math.copysign(case.between(5, 10), case.run.rudder)
    same = {"speed": run.speed, "drift": run.drift, "propeller_rate": run.propeller_rate}
    later = [
        Leg.model_validate(
            same | {"rudder": run.rudder + n * step, "hold": case.passing * case.between(4.2, 6)}
        )
        for n in range(1, int(case.random.integers(3, 5)))
    ]
    return case.with_run(hold=case.passing * case.between(6, 9), then=later)


def _just_enough(case: Case) -> Case:
    """Three lengths or three cycles, and the time to settle: 1.5 lengths, or one cycle."""
    if case.run.period:
        return case.with_run(hold=case.run.period * case.between(4.0, 4.4))
    return case.with_run(hold=case.passing * case.between(4.6, 5.6))


def _slow(case: Case) -> Case:
    """The carriage's own shaking falls with its speed, and the amplifiers' noise does not."""
    speed = case.sized(0.025, 0.06) * math.sqrt(9.81 * case.hull.length)
    case = replace(case, roughness=replace(case.roughness, amplifier=case.between(1e-5, 4e-5)))
    return case.with_run(speed=speed, hold=case.hull.length / speed * case.between(5, 8))


def _has_cranks(setup: Setup) -> bool:
    return setup.mechanism.type in ("sinusoidal", "scotch-yoke")


def _has_speed(setup: Setup) -> bool:
    return bool(setup.named("carriage_speed"))


def _one_device(setup: Setup) -> bool:
    return len(setup.devices) == 1


def _at_surface(setup: Setup) -> bool:
    return all(getattr(table, "hull", None) != "submerged" for table in setup.devices.values())


NUISANCES = {
    "plain": Scenario("good", lambda case: case),
    "clamp": Scenario("good", _clamp()),
    "clamp_all": Scenario("good", _clamp(sides=True), tests=STATIC),
    "clamp_late": Scenario("good", _clamp(release=(3, 8))),
    "clamp_early": Scenario("good", _clamp(close=(3, 6))),
    "clamp_preload": Scenario("good", _preloaded_clamp),
    "self_propelled": Scenario("good", _propelled),
    "asymmetric": Scenario("good", asymmetric),
    "short_rest": Scenario("good", _short_rest),
    "never_standing": Scenario("good", _never_standing((1.3, 3)), tests=HARMONIC, needs=_has_cranks),
    "closing_waves": Scenario("good", _with("closing_waves", (0.1, 0.4)), needs=_at_surface),
    "creep": Scenario("good", _creep),
    "hum": Scenario("good", _with("hum", (0.1, 0.6))),
    "rail_joints": Scenario("good", _with("rail_joints", (0.3, 2)), tests=(*STATIC, *HARMONIC)),
    "stalls": Scenario("good", _with("stalls", (0.04, 0.15)), needs=_one_device, as_file=True),
    "held_values": Scenario("good", _with("update_rate", (5, 15))),
    "set_point": Scenario("good", lambda case: case.with_run(set_point=True), needs=_has_speed),
    "coarse": Scenario("good", _coarse),
    "rudder_angles": Scenario("good", _rudder_angles, tests=("a2", "a4")),
    "just_enough": Scenario("good", _just_enough),
    "side_noise": Scenario("good", _with("side_noise", (0.03, 0.2)), tests=("a1",)),
    "slow": Scenario("good", _slow, tests=("a1", "a3")),
    "never_standing_short": Scenario(
        "marginal", _never_standing((0.5, 0.9)), tests=HARMONIC, needs=_has_cranks
    ),
    "held_values_slow": Scenario("marginal", _with("update_rate", (2, 4)), tests=HARMONIC),
}
