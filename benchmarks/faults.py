"""The study's faults. The tests that show each, and its right reasons and remedy, follow from its physics.

Sizes begin where the harm is plain.
"""

from benchmarks import draws
from benchmarks.cases import EVERY_TEST, HARMONIC, WITH_RUDDER, Range
from benchmarks.draws import fault, loaded_gauge, side_gauge, x_gauge
from benchmarks.scenario import NO_RUN, Draw, Scenario
from daq.config.setup import Setup
from simulators.faults import Fault

YAWING = ("b2", "b3", "b4")
# Here one motion alone makes the side loads, so that their signs and sizes are known beforehand.
SIDE_LOADED = ("a3", "b1", "b2", "c1")

PHYSICS = ("physics.",)
GAUGE = ("gauge.", "signal.", "load.absent")
ZERO = ("zero.",)
EVENT = ("load.", "gauge.", "signal.spike")  # not `settling`: to run further would not help


def _spoilt(draw: Draw, *reasons: str, tests: tuple[str, ...] = EVERY_TEST) -> Scenario:
    return Scenario("spoilt", draw, reasons, "repeat", tests)


def _setup(draw: Draw, *reasons: str, tests: tuple[str, ...] = EVERY_TEST) -> Scenario:
    return Scenario("setup", draw, (*PHYSICS, *reasons), "correct", tests)


def _off_plan(name: Fault, sizes: Range, tests: tuple[str, ...]) -> Scenario:
    """A wrong sensor looks the same as a wrong setting, so either remedy will do."""
    return Scenario("spoilt", fault(name, sizes, either_way=True), ("motion.plan",), tests=tests)


def _fore_and_aft(setup: Setup) -> bool:
    return len(setup.named("force_y")) == 2


CONDUCT = {
    "clipping": _spoilt(fault("clipping", (0.1, 0.4), loaded_gauge), "signal.clipping", "gauge."),
    "dead": _spoilt(fault("dead", (3, 8), loaded_gauge, (0.2, 0.5)), "signal.dead", "gauge."),
    "gap": _spoilt(fault("gap", (0.25, 2)), "signal.gap"),
    "spike": Scenario("spoilt", fault("spike", (20, 60), loaded_gauge), ("signal.spike", "gauge.")),
    "speed_error": Scenario("spoilt", fault("speed_error", (0.03, 0.1), either_way=True), ("speed.mean",)),
    "speed_ripple": _spoilt(fault("speed_ripple", (0.03, 0.06)), "speed.fluctuation"),
    "amplitude_error": _off_plan("amplitude_error", (0.07, 0.2), HARMONIC),
    "drift_error": _off_plan("drift_error", (1.5, 4), EVERY_TEST),
    "rudder_error": _off_plan("rudder_error", (1.5, 4), EVERY_TEST),
    "propeller_error": _off_plan("propeller_error", (0.07, 0.2), WITH_RUDDER),
    "yaw_phase": Scenario("spoilt", fault("yaw_phase", (18, 40)), ("motion.purity",), tests=YAWING),
    "rough_motion": _spoilt(fault("rough_motion", (0.07, 0.15)), "motion.purity", tests=HARMONIC),
    "unsettled": _spoilt(fault("unsettled", (0.08, 0.25), either_way=True), "settling"),
    "noise": _spoilt(fault("noise", (0.5, 1.5)), "noise"),
    "short": _spoilt(draws.too_short, "steady."),
}

# The ramps load X in every test, so they show what is wrong with it or with the mass.
WIRING = {
    "x_reversed": _setup(fault("reversed", target=x_gauge)),
    "side_reversed": _setup(fault("reversed", target=side_gauge), tests=SIDE_LOADED),
    "all_reversed": _setup(fault("reversed", target=draws.all_gauges)),
    "gauges_swapped": Scenario(
        "setup",
        fault("swapped", target=draws.side_gauges),
        PHYSICS,
        "correct",
        ("a3", "b1", "b2"),
        _fore_and_aft,
    ),
    "axes_swapped": _setup(fault("swapped", target=draws.x_and_y)),
    "sway_reversed": _setup(fault("reversed", target=draws.sway_sensor), "motion.purity", tests=HARMONIC),
    "yaw_reversed": _setup(fault("reversed", target=draws.yaw_sensor), "motion.", tests=("a3", *YAWING)),
    "speed_reversed": _setup(fault("reversed", target=draws.speed_sensor), "speed.mean"),
    "x_gain": _setup(draws.wrong_gain((3, 10), x_gauge)),
    "side_gain": _setup(draws.wrong_gain((6, 12), side_gauge), tests=SIDE_LOADED),
    "all_gains": _setup(draws.wrong_gain((2, 10), draws.all_gauges)),
    "mass": _setup(draws.wrong_particular("mass", "mass", (2, 10))),
    "inertia": _setup(draws.wrong_particular("inertia", "yaw_inertia", (4, 12)), tests=YAWING),
    "filter": _setup(draws.lagging("filter"), tests=HARMONIC),
    "delay": _setup(draws.lagging("delay"), tests=HARMONIC),
    # What a dead sensor should have given is lost, but a wrong input in the setup looks the same.
    **{
        name: Scenario("spoilt", fault("disconnected", target=target), reasons, tests=tests)
        for name, target, reasons, tests in (
            ("sway_dead", draws.sway_sensor, ("signal.dead", "motion.", *PHYSICS), HARMONIC),
            ("yaw_dead", draws.yaw_sensor, ("signal.dead", "motion.", *PHYSICS), ("a3", *YAWING)),
            ("speed_dead", draws.speed_sensor, (NO_RUN, "signal.dead", "motion.dead", "speed."), EVERY_TEST),
        )
    },
}

GAUGES = {
    "hard_stop": _spoilt(fault("hard_stop", (0.12, 0.5), loaded_gauge), *GAUGE),
    "soft_stop": _spoilt(fault("soft_stop", (0.2, 0.5), loaded_gauge), *GAUGE),
    # Play shows where the load passes through zero.
    "play": _spoilt(fault("play", (0.1, 0.3), side_gauge), *GAUGE, tests=("b1", "b2")),
    "sticking": _spoilt(fault("sticking", (0.25, 0.6), loaded_gauge), *GAUGE),
    "clamp_on": _spoilt(fault("clamp_on", (0.005, 0.03), loaded_gauge), *GAUGE, *PHYSICS),
    "drop_outs_short": _spoilt(fault("drop_outs", (0.15, 0.4), loaded_gauge), *GAUGE),
    "drop_outs_long": _spoilt(fault("drop_outs", (0.8, 3), loaded_gauge), *GAUGE),
}

ZEROS = {
    "no_zero": Scenario("setup", fault("no_zero", (0.15, 1), draws.all_gauges, either_way=True), ZERO),
    "zero_shift": _spoilt(fault("zero_shift", (0.08, 0.3), either_way=True), *ZERO),
    "zero_drift": _spoilt(fault("zero_drift", (0.12, 0.4), draws.any_gauge, either_way=True), *ZERO),
    "held_to_the_start": _spoilt(fault("held", (0.1, 0.5), at=(1, 1)), *ZERO),
    # These records hold the right zero, or show how uncertain it is.
    **{
        name: Scenario("recoverable", draw, (*ZERO, "gauge."), "repeat")
        for name, draw in (
            ("zero_step", fault("zero_step", (0.1, 0.5), draws.any_gauge, (0.3, 0.8), either_way=True)),
            ("held", draws.held(closing_zero=True)),
            ("held_no_closing", draws.held(closing_zero=False)),
            ("swinging", fault("swinging", (0.15, 0.8))),
        )
    },
}

EVENTS = {
    f"{name}_{moment}": scenario
    for moment, at in draws.MOMENTS.items()
    for name, scenario in {
        "load_step": _spoilt(fault("load_step", (0.12, 0.5), draws.any_gauge, at, True), *EVENT),
        "load_stretch": _spoilt(fault("load_stretch", (0.25, 1), draws.any_gauge, at, True), *EVENT),
        "bottom_touch": Scenario(
            "spoilt",
            fault("bottom_touch", (0.4, 1.5), at=at),
            EVENT,
            "repeat",
            needs=lambda setup: setup.tank.shallow,
        ),
        "weed": _spoilt(fault("weed", (0.15, 0.6), at=at), *EVENT),
        "rudder_slip": _spoilt(fault("rudder_slip", (0.4, 1), at=at), *EVENT, tests=("a2",)),
        "gain_step": _spoilt(fault("gain_step", (0.15, 0.4), loaded_gauge, at, True), *EVENT),
    }.items()
}
EVENTS["rudder_flutter"] = _spoilt(
    fault("rudder_flutter", (2, 6), at=(0.1, 0.6)), "motion.", tests=WITH_RUDDER
)

# One run cannot show these: another hull, or another sign convention, would give the same signals.
UNSEEN = {
    "side_gain_slight": Scenario("unseen", draws.wrong_gain((1.05, 1.3), side_gauge), tests=("a3", "a4")),
    "mass_slight": Scenario("unseen", draws.wrong_particular("mass", "mass", (1.02, 1.05)), tests=HARMONIC),
    "inertia_slight": Scenario(
        "unseen", draws.wrong_particular("inertia", "yaw_inertia", (1.1, 1.5)), tests=YAWING
    ),
    "side_reversed_unloaded": Scenario("unseen", fault("reversed", target=side_gauge), tests=("a1", "a2")),
    "play_static": Scenario("unseen", fault("play", (0.05, 0.2), side_gauge), tests=("a3",)),
    "current": Scenario("unseen", fault("current", (0.05, 0.2), either_way=True)),
    "misaligned": Scenario("unseen", fault("misaligned", (0.3, 1), either_way=True), tests=("a3", "a4")),
}

FAULTS = CONDUCT | WIRING | GAUGES | ZEROS | EVENTS | UNSEEN
