"""Every kind of test. A stretch of a run is of the first kind that recognises it."""

from collections import Counter
from collections.abc import Iterable, Mapping

from daq.kinds.harmonic import Harmonic
from daq.kinds.irregular_waves import InIrregularWaves
from daq.kinds.kind import Kind
from daq.kinds.regular_waves import InRegularWaves
from daq.kinds.steady import Steady
from daq.measure.measurement import Intent, Measurement
from daq.measure.record import Record
from daq.measure.stretches import find_stretches
from daq.results.result import Result

KINDS: tuple[Kind, ...] = (InRegularWaves(), InIrregularWaves(), Harmonic(), Steady())
TESTS: dict[str, Kind] = {test: kind for kind in KINDS for test in kind.tests}


def kind_of(test: str) -> Kind:
    """A test that only a later release knows is shown as a steady one is."""
    return TESTS.get(test, KINDS[-1])


def measure(record: Record, intent: Intent, latest_only: bool = False) -> list[Measurement]:
    """One run in, and one Measurement out for each of its steady conditions."""
    stretches = find_stretches(record, intent)
    if latest_only:
        stretches = stretches[-1:]
    return [next(kind for kind in KINDS if kind.recognises(each)).measure(each) for each in stretches]


def encounters(results: Iterable[Result], earlier: Mapping[str, int] | None = None) -> dict[str, int]:
    """For each planned condition whose runs add up, how far they have come."""
    total = Counter(earlier)
    for result in results:
        count = kind_of(result.test).encounters(result)
        if result.condition and count is not None:
            total[result.condition] += count
    return dict(total)
