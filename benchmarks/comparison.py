"""Which sizes of fault does a campaign show, and how quickly? `python -m benchmarks.comparison`."""

import argparse
import statistics
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from benchmarks.cases import HABITS, HELD_OUT
from benchmarks.days import Day, day
from daq.comparison.assessment import assess
from daq.results.findings import ALIGNMENT, CHANGE
from daq.results.result import RecordedResult

OUTLIERS = (0.05, 0.1, 0.2, 0.4)  # of one run's loads
GAINS = (0.03, 0.05, 0.1, 0.2)  # of one gauge
ANGLES = (0.3, 0.5, 1.0, 2.0)  # °
LARGE = 1000  # runs


@dataclass(frozen=True)
class Trial:
    fault: str
    size: float
    results: list[RecordedResult]
    run: int | None = None  # the one that is off, or the first after the change
    gauge: str | None = None


def trials(made: Day) -> Iterator[Trial]:
    """The sound campaign, and the same with each fault. The sizes of changes and angles take turns."""
    case, count = made.case, len(made.runs)
    sound = [made.judged(at) for at in range(count)]
    yield Trial("none", 0.0, _joined(sound))
    for size in OUTLIERS:
        at = int(case.random.integers(count))
        wrong = made.judged(at, dict.fromkeys(made.gauges, 1 + case.sign() * size))
        yield Trial("outlier", size, _joined([*sound[:at], wrong, *sound[at + 1 :]]), at + 1)
    for size in GAINS[case.seed % 2 :: 2] if count >= 6 else ():
        first, gauge = int(case.random.integers(3, count - 2)), case.one_of(made.gauges)
        size *= case.sign()
        later = [made.judged(at, {gauge: 1 + size}) for at in range(first, count)]
        yield Trial("change", size, _joined([*sound[:first], *later]), first + 1, gauge)
    angle = case.sign() * ANGLES[case.seed % len(ANGLES)]
    fault = "alignment on an arm" if "radius" in made.runs[0] else "alignment"  # there it cannot be found
    yield Trial(fault, angle, _joined([made.judged(at, off=angle) for at in range(count)]))


def _joined(runs: list[list[RecordedResult]]) -> list[RecordedResult]:
    return [each for parts in runs for each in parts]


def score(trial: Trial) -> tuple[list[str], float | None]:
    """What came of it, and the error of the size that was found."""
    found = assess(trial.results)
    off = {trial.results[at].run: each for at, each in found.outliers.items()}
    others = [each for each in found.findings if each.id in (CHANGE, ALIGNMENT)]
    words, error = ["campaigns"], None
    if trial.fault == "outlier" and trial.run in off:
        words.append("found")
        if "nothing says which" in off.pop(trial.run).message:
            words.append("undecided")
            off = {run: each for run, each in off.items() if "nothing says which" not in each.message}
    if trial.fault == "outlier" and any(each.run == trial.run and each.setup_doubt for each in trial.results):
        words += ["found", "by its own criteria"]
    own = next((each for each in others if each.id == f"campaign.{trial.fault}"), None)
    if own:
        others.remove(own)
        words.append("found")
        if trial.fault == "alignment" or own.channel == trial.gauge:
            error = abs((own.value or 0.0) - trial.size)
        if trial.fault == "change" and own.channel == trial.gauge:
            words.append("right gauge")
        if trial.fault == "change" and own.runs[-1] == trial.run:
            words.append("right run")
    if off or others:
        words.append("false alarm")
    return words, error


def study(seeds: range, rigs: list[str]) -> None:
    counts: dict[tuple[str, float], Counter[str]] = defaultdict(Counter)
    errors: dict[tuple[str, float], list[float]] = defaultdict(list)
    early = runs = 0
    for seed in seeds:
        for trial in trials(day(rigs[seed % len(rigs)], seed)):
            words, error = score(trial)
            counts[trial.fault, abs(trial.size)].update(words)
            errors[trial.fault, abs(trial.size)] += [] if error is None else [error]
            if trial.fault == "none":
                runs += len(trial.results)
                so_far = (trial.results[: at + 1] for at in range(len(trial.results)))
                early += sum("false alarm" in score(Trial("none", 0.0, each))[0] for each in so_far)
    for key, count in sorted(counts.items()):
        line = f"{key[0]} {key[1]:g}: " + ", ".join(f"{number} {word}" for word, number in count.items())
        if errors[key]:
            line += f"; size wrong by {statistics.median(errors[key]):.3f}, at most {max(errors[key]):.3f}"
        print(line)
    print(f"As the sound campaigns grew, a false alarm stood after {early} of their {runs} runs.")


def large(made: Day, speeds: int) -> list[RecordedResult]:
    """A day's runs again and again at several speeds, with a change of gain and one outlier in fifty."""
    random, count, gauge = np.random.default_rng(0), len(made.runs), made.gauges[0]
    kinds = [{}, {gauge: 1.1}, dict.fromkeys(made.gauges, 1.4)]
    judged = [[made.judged(at, gains)[0] for at in range(count)] for gains in kinds]
    results = []
    for number in range(LARGE):
        kind = 2 if random.random() < 0.02 else int(number >= LARGE // 2)
        result = judged[kind][int(random.integers(count))]
        results.append(_at_speed(result, 1.05 ** int(random.integers(speeds))).replace(run=number + 1))
    return results


def _at_speed(result: RecordedResult, factor: float) -> RecordedResult:
    """The same coefficients, in another family."""
    if not (inputs := result.budget_inputs):
        return result
    motion = inputs.motion.replace(speed=factor * inputs.motion.speed)
    hull = inputs.particulars.replace(density=inputs.particulars.density / factor**2)
    return result.replace(budget_inputs=inputs.replace(motion=motion, particulars=hull))


def timings() -> None:
    made = max((day("gauges", seed) for seed in range(20)), key=lambda each: len(each.runs))
    for speeds in (1, 10):
        results, taken = large(made, speeds), []
        for _ in range(3):
            began = time.process_time()
            found = assess(results)
            taken.append(time.process_time() - began)
        print(
            f"{LARGE} runs at {speeds} times the plan's speeds: {min(taken):.2f} s, "
            f"with {len(found.outliers)} outliers and {len(found.findings)} findings"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=56, help="campaigns; 0 only measures the time")
    parser.add_argument("--seed", type=int, default=5000, help="the first")
    parser.add_argument("--held-out", action="store_true", help="on the rig that nothing was developed on")
    given = parser.parse_args()
    rigs = [name for name in HABITS if (name == HELD_OUT) == given.held_out]
    study(range(given.seed, given.seed + given.count), rigs)
    timings()


if __name__ == "__main__":
    main()
