"""Every criterion, with causes before their effects: the first one to fail is a run's main reason."""

from daq.criteria import chain, frequency, loads, motion, signal, tank, waves, zero
from daq.criteria.criterion import Criterion

FREQUENCY = (frequency.brard, frequency.resonance, frequency.memory, frequency.mechanism)

CRITERIA: tuple[Criterion, ...] = (
    signal.gap,
    signal.interrupted,
    signal.clipping,
    signal.dead,
    zero.missing,
    zero.absent,
    loads.length,
    loads.cycles,
    waves.steepness,
    waves.cycles,
    waves.rate,
    waves.steady,
    waves.plan,
    *FREQUENCY,
    tank.length,
    tank.width,
    tank.depth,
    chain.ratio,
    chain.passband,
    motion.speed_mean,
    motion.speed_fluctuation,
    motion.plan,
    motion.purity,
    waves.calm,
    chain.resolution,
    chain.timing,
    loads.absent,
    zero.drift,
    zero.level,
    zero.uncertain,
    loads.settling,
    loads.step,
    loads.noise,
    signal.spike,
    tank.calm,
    waves.residual,
    waves.wall,
    waves.spectrum,
    waves.encounters,
)
