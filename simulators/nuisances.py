"""What real tanks do to a run that is good all the same."""

from daq.config.validation import NotNegative, Number, Options, Positive


class Clamp(Options):
    """It takes the load off the gauges on the ramps."""

    lead: NotNegative = 1.0  # s before the start that it closes
    release: NotNegative = 1.5  # s after the speed is reached that it opens
    close: NotNegative = 1.5  # s before the braking that it closes again
    lag: NotNegative = 2.0  # s after the stop that it opens again
    preload: Number = 0.0  # of the loads, which it presses on a gauge
    sides: bool = False  # it holds all the gauges, and not only those of X


class Nuisances(Options):
    clamp: Clamp | None = None
    blade_rate: NotNegative = 0.0  # amplitude, of the thrust
    asymmetry: Number = 0.0  # the propeller's side force, of its thrust
    mechanism_stands: bool = True  # while the carriage does
    closing_waves: NotNegative = 0.0  # amplitude after the stop, of the loads
    creep: NotNegative = 0.0  # m/s, for 10 s early in the rest
    hum: NotNegative = 0.0  # RMS ringing that goes on at rest, of the loads
    rail_joints: NotNegative = 0.0  # the knock of each, of the loads
    side_noise: NotNegative = 0.0  # RMS slow noise in Y and N/L, of X
    stalls: NotNegative = 0.0  # s for which the time stamps stall, three times
    update_rate: Positive | None = None  # Hz at which a PLC renews the motion signals
    set_point: bool = False  # the speed signal is the command: zero or the speed
