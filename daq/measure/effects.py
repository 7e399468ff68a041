"""What the measured fluctuations do to the result, by appendix G, where the hull's derivatives are known."""

import math
from collections.abc import Mapping

from daq.blocks import Array
from daq.config.condition import YAW_TESTS, Condition
from daq.config.setup import Setup
from daq.measure.estimate import Estimate
from daq.measure.window import Window
from daq.mechanics import sensitivity
from daq.results.figures import Effect
from daq.signals import fourier


def effects(
    setup: Setup,
    condition: Condition,
    window: Window,
    speed: Estimate | None,
    channels: Mapping[str, Estimate],
) -> list[Effect]:
    d, u, omega = setup.derivatives, abs(condition.speed or 0.0), condition.omega
    if not u:
        return []
    if condition.test == "static" and speed and d.get("Y_uv") and "Y_vdot" in d:
        drift = math.radians(condition.drift or 0.0)
        c1 = sensitivity.drift_c1(u, drift, window.duration, d["Y_uv"], d["Y_vdot"], d.get("Y_vv", 0.0))
        frequency, size = _strongest(speed.time, speed.residual)
        alpha = frequency * window.duration / (2 * math.pi)
        f1 = sensitivity.f1(alpha, c1)
        effect = 2 * size / u * f1  # G21
        return [
            Effect(
                source="carriage_speed",
                result="Y mean",
                function="f1",
                alpha=alpha,
                fluctuation=size / u,
                factor=f1,
                effect=effect,
            )
        ]

    motion = channels.get(setup.one("yaw" if condition.test in YAW_TESTS else "sway") or "")
    if not (omega and window.cycles and motion and motion.series.amplitude()):
        return []
    frequency, size = _strongest(motion.time, motion.residual)
    alpha, share = frequency / omega, size / motion.series.amplitude()
    if condition.test in YAW_TESTS:
        if (
            not (d.get("N_ur") and d.get("N_rdot") and {"N_uv", "N_vdot"} <= d.keys())
            or d["N_ur"] == d["N_vdot"]
        ):
            return []
        constants = sensitivity.yaw_constants(u, omega, d["N_uv"], d["N_ur"], d["N_vdot"], d["N_rdot"])
        source, f2 = "yaw", sensitivity.f2(alpha, window.cycles, *constants)
        damping = d["N_ur"] - d["N_vdot"]
        gains = {"N with r": damping / d["N_ur"], "N with ṙ": damping * u / (d["N_rdot"] * omega)}  # G27, G28
    elif d.get("Y_uv") and d.get("Y_vdot"):
        c1 = (
            d["Y_vdot"] * omega / (2 * math.pi * d["Y_uv"] * u)
        )  # G39; G38 of a linear hull is f₂ with C₂ = 0
        source, f2 = "sway", sensitivity.f2(alpha, window.cycles, c1, 0.0)
        gains = {"Y with v": 1.0, "Y with v̇": 1 / (2 * math.pi * c1)}  # G36, G37
    else:
        return []
    common = sensitivity.phase_factor(alpha) * f2 * share
    return [
        Effect(
            source=source,
            result=name,
            function="f2",
            alpha=alpha,
            fluctuation=share,
            factor=f2,
            effect=abs(gain) * common,
        )
        for name, gain in gains.items()
    ]


def _strongest(time: Array, residual: Array) -> tuple[float, float]:
    return fourier.strongest(time, residual) if len(time) > 3 else (0.0, 0.0)
