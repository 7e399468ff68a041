"""What the simulated carriage is told to do, and the faults that can be switched on."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from daq.config.condition import HARMONIC_TESTS, WAVE_TESTS
from daq.config.validation import NotNegative, Number, Options, Positive

Fault = Literal[
    "clipping", "dead", "gap", "spike", "speed_error", "speed_ripple", "amplitude_error", "drift_error",
    "rudder_error", "propeller_error", "yaw_phase", "rough_motion", "unsettled", "noise", "zero_shift",
    "wave_error", "wave_cutoff", "residual_waves",
]  # fmt: skip

# Each fault's size where none is given, which is a clear case of it, and what the size measures.
FAULTS: dict[Fault, tuple[float, str]] = {
    "clipping": (0.2, "of a gauge's peak is cut off"),
    "dead": (5.0, "s for which a gauge is stuck"),
    "gap": (0.5, "s of samples are lost"),
    "spike": (30.0, "standard deviations in one sample"),
    "speed_error": (0.04, "of the speed"),
    "speed_ripple": (0.035, "of the speed, at ω or at 0.15 Hz"),
    "amplitude_error": (0.1, "of the amplitudes"),
    "drift_error": (2.0, "°"),
    "rudder_error": (2.0, "°"),
    "propeller_error": (0.1, "of the propeller rate"),
    "yaw_phase": (25.0, "° by which the yaw lags"),
    "rough_motion": (0.1, "RMS, of the motion's amplitude"),
    "unsettled": (0.15, "of the loads: half their change over the time at speed"),
    "noise": (1.5, "RMS slow noise, of the loads"),
    "zero_shift": (0.12, "of the loads"),
    "wave_error": (0.5, "of the wave height"),
    "wave_cutoff": (1.6, "peak frequencies, above which there are no waves"),
    "residual_waves": (0.05, "of the wave height, left from the run before"),
}


class Leg(Options):
    """One steady condition, in the plan's units."""

    test: Literal[
        "static", "pure_sway", "pure_yaw", "yaw_drift", "circular", "regular_waves", "irregular_waves"
    ] = "static"
    speed: Number
    drift: Number = 0.0
    period: Positive | None = None
    sway_amplitude: NotNegative = 0.0
    yaw_amplitude: Annotated[NotNegative, Field(lt=60)] = 0.0
    rudder: Number = 0.0
    propeller_rate: Number = 0.0
    radius: Number | None = None
    wave_period: Positive | None = None
    wave_height: NotNegative = 0.0
    heading: Number = 180.0
    spectrum: Literal["ittc", "jonswap"] = "ittc"
    hold: Positive = 30.0  # s at speed

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.test in HARMONIC_TESTS) != (self.period is not None):
            raise ValueError("a harmonic test needs a period, and no other test has one")
        if (self.test == "circular") != bool(self.radius):
            raise ValueError("a circular test needs a radius, and no other test has one")
        if (self.test in WAVE_TESTS) != bool(self.wave_period and self.wave_height):
            raise ValueError("a run in waves needs a wave_period and a wave_height, and no other has them")
        return self


class Run(Leg):
    """A run: its first condition, any later ones, and all around them."""

    then: tuple[Leg, ...] = ()
    fault: Fault | None = None
    size: Number | None = None
    rest: NotNegative = 12.0  # s before it
    ramp: Positive = 5.0  # s
    linear_ramp: bool = False
    closing: NotNegative = 10.0  # s after it
    reflection: NotNegative | None = None  # s after the waves that their reflection arrives
    return_speed: NotNegative = 0.0  # m/s; 0 leaves the carriage where it stops
    wait: NotNegative = 1000.0  # s that pass, without samples, before the next run

    @property
    def legs(self) -> tuple[Leg, ...]:
        return (self, *self.then)

    def amount(self, fault: Fault) -> float:
        """The size of this fault in the run: zero unless it is the one that is switched on."""
        if self.fault != fault:
            return 0.0
        return FAULTS[fault][0] if self.size is None else self.size
