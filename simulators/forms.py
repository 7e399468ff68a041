"""The shapes of hull, as coefficients on ½ρU²LT (and L for a moment or a rate of turn)."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Form:
    drag: tuple[float, float, float, float]  # against the travel: constant, vv, rr, vvvv
    x_vr: float
    y: tuple[float, float, float, float, float, float]  # v, vvv, r, rrr, vrr, vvr
    n: tuple[float, float, float, float, float, float]
    added_x: float
    added_y: tuple[float, float]  # with v̇ and ṙ
    added_n: tuple[float, float]

    @property
    def resistance(self) -> float:
        return self.drag[0]


FORMS = {
    # Near the figures published for DTMB 5512 at Fr 0.28.
    "slender": Form(
        drag=(0.0170, 0.1528, 0.0282, 0.0),
        x_vr=0.08,
        y=(-0.2961, -1.9456, -0.0485, -0.0452, -0.87, -1.52),
        n=(-0.1667, -0.4355, -0.0485, -0.0505, -0.20, -0.72),
        added_x=0.007,
        added_y=(0.1111, 0.0136),
        added_n=(0.0131, 0.0096),
    ),
    # KVLCC2 in deep water. The MMG model's added masses are taken into X_vr and Y_r.
    "full": Form(
        drag=(0.022, 0.040, -0.011, -0.771),
        x_vr=0.225,
        y=(-0.315, -1.607, 0.061, 0.008, -0.391, 0.379),
        n=(-0.137, -0.030, -0.049, -0.013, 0.055, -0.294),
        added_x=0.022,
        added_y=(0.223, 0.0),
        added_n=(0.0, 0.011),
    ),
    # KCS at h/T = 1.2 in Y_v, N_v and the added mass in sway. The rest are estimates.
    "shallow": Form(
        drag=(0.031, 0.15, 0.02, 0.0),
        x_vr=0.45,
        y=(-1.4, -12.0, 0.05, 0.05, -2.0, 1.0),
        n=(-0.46, -1.2, -0.10, -0.08, -0.15, -1.1),
        added_x=0.036,
        added_y=(0.40, 0.015),
        added_n=(0.015, 0.018),
    ),
    # Estimates for a finned body of revolution, far from the surface. T is its diameter.
    "submerged": Form(
        drag=(0.015, 0.03, 0.005, 0.0),
        x_vr=0.13,
        y=(-0.24, -1.1, 0.045, 0.02, -0.3, 0.2),
        n=(-0.118, 0.15, -0.038, -0.015, 0.04, -0.15),
        added_x=0.005,
        added_y=(0.14, -0.003),
        added_n=(-0.003, 0.0078),
    ),
    # Estimates for a short, beamy workboat with a skeg.
    "beamy": Form(
        drag=(0.038, 0.09, 0.015, 0.0),
        x_vr=0.16,
        y=(-0.47, -1.3, 0.10, 0.03, -0.55, 0.25),
        n=(-0.085, -0.11, -0.072, -0.03, 0.03, -0.38),
        added_x=0.024,
        added_y=(0.165, -0.009),
        added_n=(-0.009, 0.0085),
    ),
}
