"""Rigs that state their uncertainties, and their results."""

from simulators.tank import Roughness

QUIET = Roughness(ringing=0.01, slow_noise=0.0002, transient=0, ripple=0.0001)
