"""The faults that can be switched on in a simulated run."""

from typing import Literal

Fault = Literal[
    "clipping", "dead", "gap", "spike", "speed_error", "speed_ripple", "amplitude_error", "drift_error",
    "rudder_error", "propeller_error", "yaw_phase", "rough_motion", "unsettled", "noise", "zero_shift",
    "wave_error", "wave_cutoff", "residual_waves",
    "reversed", "swapped", "disconnected", "gain", "mass", "inertia", "filter", "delay",
    "hard_stop", "soft_stop", "play", "sticking", "clamp_on", "drop_outs",
    "no_zero", "zero_step", "zero_drift", "held", "swinging",
    "load_step", "load_stretch", "bottom_touch", "weed", "rudder_slip", "gain_step", "rudder_flutter",
    "current", "misaligned",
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
    # Wiring and setup
    "reversed": (1.0, "has no size"),
    "swapped": (1.0, "has no size"),
    "disconnected": (1.0, "has no size"),
    "gain": (10.0, "times the true gain is in the setup"),
    "mass": (2.2, "times the true mass is in the setup"),
    "inertia": (5.0, "times the true yaw inertia is in the setup"),
    "filter": (1.0, "Hz, the cut-off of a fourth-order filter that the setup lacks"),
    "delay": (0.2, "s of delay that the setup lacks"),
    # Gauges
    "hard_stop": (0.2, "of a gauge's peak lies beyond its stop"),
    "soft_stop": (0.3, "of a gauge's peak lies beyond a stop that yields"),
    "play": (0.15, "of a gauge's peak is lost on either side of zero"),
    "sticking": (0.3, "of a gauge's peak is needed to break it loose"),
    "clamp_on": (0.01, "of the load reaches the gauge"),
    "drop_outs": (1.0, "s for which a cable opens, three times"),
    # The zero
    "no_zero": (0.3, "of the loads is the amplifiers' offset, and only the time at speed is recorded"),
    "zero_step": (0.2, "of the loads, by which a gauge's zero jumps in the rest"),
    "zero_drift": (0.2, "of the loads, by which a gauge's zero drifts over the record"),
    "held": (0.3, "of the loads, with which the model is held in the rest"),
    "swinging": (0.3, "of the loads, with which the model swings as the record starts"),
    # Events at speed
    "load_step": (0.2, "of the loads is added to a gauge until the stop"),
    "load_stretch": (0.3, "of the loads is added to a gauge for a time"),
    "bottom_touch": (1.0, "of the loads is the keel's friction"),
    "weed": (0.3, "of the loads is its drag"),
    "rudder_slip": (0.5, "of the rudder angle is lost, unseen by its sensor"),
    "gain_step": (-0.15, "of a gauge's gain"),
    "rudder_flutter": (4.0, "° of amplitude"),
    # What only other runs show
    "current": (0.15, "of the water's loads is added all through the run"),
    "misaligned": (1.0, "° of drift where the yaw sensor reads zero"),
}
