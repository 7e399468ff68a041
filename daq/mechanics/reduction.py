"""From the mechanism's motion and the measured loads to the hydrodynamic loads (UA A1–A19)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from daq.blocks import Array
from daq.loads import LOADS


@dataclass(frozen=True)
class Motion:
    """Velocities and accelerations in the ship's axes."""

    u: Array
    v: Array
    r: Array
    udot: Array
    vdot: Array
    rdot: Array

    @property
    def speed(self) -> Array:
        return np.hypot(self.u, self.v)


Value = float | Array  # an array holds one value for each trial of an uncertainty analysis


@dataclass(frozen=True)
class Particulars:
    length: Value
    draft: Value
    density: Value
    mass: Value = 0.0
    yaw_inertia: Value = 0.0
    x_g: Value = 0.0
    y_g: Value = 0.0


def ship_motion(
    heading: Array, velocity: tuple[Array, Array, Array], acceleration: tuple[Array, Array, Array]
) -> Motion:
    """Turn (ẋ, ẏ, ψ̇) and (ẍ, ÿ, ψ̈) from the tank's axes to the ship's.

    These are A14–A19 with the carriage's acceleration kept, which a computerised carriage needs.
    """
    (along, across, r), (along_dot, across_dot, rdot) = velocity, acceleration
    cos, sin = np.cos(heading), np.sin(heading)
    u, v = along * cos + across * sin, across * cos - along * sin
    udot = along_dot * cos + across_dot * sin + r * v
    vdot = across_dot * cos - along_dot * sin - r * u
    return Motion(u, v, r, udot, vdot, rdot)


def steady_motion(speed: Value, drift: Value, yaw_rate: Value = 0.0) -> Motion:
    """A straight or circular tow."""
    u, v, r, zero = np.broadcast_arrays(speed * np.cos(drift), -speed * np.sin(drift), yaw_rate, np.zeros(1))
    return Motion(u, v, r, zero, zero, zero)


def primes(motion: Motion, length: float) -> dict[str, Array]:
    """v′, r′, v̇′ and ṙ′."""
    speed = motion.speed
    return {
        "v": motion.v / speed,
        "r": motion.r * length / speed,
        "vdot": motion.vdot * length / speed**2,
        "rdot": motion.rdot * length**2 / speed**2,
    }


def inertial_loads(
    motion: Motion, mass: Value, yaw_inertia: Value, x_g: Value, y_g: Value
) -> dict[str, Array]:
    """What A2–A4 add to the measured X, Y and N."""
    r, rdot = motion.r, motion.rdot
    surge, sway = motion.udot - motion.v * r, motion.vdot + motion.u * r
    return {
        "X": mass * (surge - x_g * r**2 - y_g * rdot),
        "Y": mass * (sway - y_g * r**2 + x_g * rdot),
        "N": yaw_inertia * rdot + mass * (x_g * sway - y_g * surge),
    }


def reference_load(load: str, density: Value, speed: Array, length: Value, draft: Value) -> Array:
    """The denominator of A2–A7."""
    return 0.5 * density * speed**2 * draft * length * (length if LOADS[load].moment else 1.0)


def coefficients(measured: Mapping[str, Array], motion: Motion, model: Particulars) -> dict[str, Array]:
    """A2–A4, which in a straight tow are A5–A7. Results and their sensitivities both come from here."""
    inertia, speed = inertial_loads(motion, model.mass, model.yaw_inertia, model.x_g, model.y_g), motion.speed
    return {
        load: (each + inertia.get(load, 0.0))
        / reference_load(load, model.density, speed, model.length, model.draft)
        for load, each in measured.items()
    }
