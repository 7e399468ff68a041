"""Acquisition, judgement and recording of captive ship-model tests.

The public Python interfaces are `daq.api`, for scripts and notebooks, and `daq.driver`, for labs that add an
instrument. Every other module is private.
"""
