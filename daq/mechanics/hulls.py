"""What any hull roughly does. These only set the scale of wide limits; no result rests on them."""

import math

SIDE_FORCE = 0.3  # −Y′_v on ½ρU²LT in deep water, as of DTMB 5512 and KVLCC2
CENTRE_OF_PRESSURE = 0.45  # N′_v ÷ Y′_v of the same
FINE_ENDS = 0.7  # a hull's added inertia in yaw against a plate's, beside its added mass against the same
FELT_MASS = 1.08  # in surge, as a multiple of its own


def shallowness(depth_to_draft: float | None) -> float:
    """How many times their deep-water size the side forces may be: 3.5 at h/T = 1.2, as those of KCS."""
    return 1.0 if depth_to_draft is None else 1 + 0.5 / max(depth_to_draft - 1, 0.05)


def strip_added_mass(density: float, length: float, draft: float) -> float:
    """In sway, of a plate of the hull's profile under a rigid surface."""
    return density * math.pi / 2 * draft**2 * length
