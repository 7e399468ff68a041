"""What must not change a verdict."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from daq.engine.engine import Context, Engine
from daq.engine.events import Judged, Sampled
from daq.measure.measurement import Intent
from simulators.rigs import rig
from tests.support.helpers import STATIC, SWAY, YAW, assert_same, broken, judged, planned, simulate

CASES = [
    ("balance", STATIC | {"hold": 20}),
    ("gauges", YAW | {"test": "yaw_drift", "drift": 6, "period": 10, "sway_amplitude": 0.42, "hold": 44}),
    ("computerised", STATIC | {"speed": 1.0, "hold": 16, "rest": 5, "fault": "zero_shift"}),
    ("balance", SWAY | {"fault": "gap", "return_speed": 1.2}),
    ("gauges", STATIC | {"fault": "unsettled"}),
    ("balance", STATIC | {"fault": "clipping", "closing": 0, "ramp": 2}),
]
cases = st.sampled_from(range(len(CASES)))


@cache
def case(index):
    name, run = CASES[index]
    setup = rig(name)
    blocks = simulate(setup, run)[0]
    [result] = judged(setup, blocks, [planned("run", run)])
    return setup, blocks, run, result


def assert_same_verdict(result, wanted, sign=1.0):
    assert (result["verdict"], broken(result), result["test"]) == (
        wanted["verdict"],
        broken(wanted),
        wanted["test"],
    )
    for load, factor in (("X", 1), ("Y", sign), ("N", sign)):
        before = wanted["loads"][load]
        assert result["loads"][load]["mean"] == pytest.approx(factor * before["mean"], abs=before["u95"])


def events_of(setup, run, blocks, snapshots=False):
    engine, events = (
        Engine(Context(setup, Intent((planned("run", run),))), {block.device for block in blocks}),
        [],
    )
    for index, block in enumerate(blocks):
        events += engine.feed(block)
        if snapshots and index % 20 == 0:
            engine.snapshot()
    return [event for event in events + engine.finish() if not isinstance(event, Sampled)]


@settings(max_examples=18)
@given(cases, st.integers(0, 2**32), st.sampled_from([3, 40, 600]), st.sampled_from([0.0, 3.0, 100.0]))
def test_any_cutting_into_blocks_gives_the_same_events(index, seed, cuts, skew):
    setup, blocks, run, offline = case(index)
    random, parts = np.random.default_rng(seed), []
    for lag, block in enumerate(blocks):  # one device's blocks may come in much later than another's
        edges = [-np.inf, *np.sort(random.uniform(0, block.time[-1], cuts)), np.inf]
        parts += [(end + lag * skew, block.between(start, end)) for start, end in pairwise(edges)]
    events = events_of(
        setup, run, [part for _, part in sorted(parts, key=lambda pair: pair[0])], snapshots=True
    )
    assert events == events_of(setup, run, blocks)
    [final] = [event for event in events if isinstance(event, Judged) and event.final]
    assert_same([each.to_json() for each in final.results], [offline])


@settings(max_examples=20)
@given(cases, st.one_of(st.floats(-1e3, 1e5), st.just(1.8e9)))
def test_a_shift_in_time(index, shift):
    setup, blocks, run, wanted = case(index)
    [result] = judged(
        setup, [replace(block, time=block.time + shift) for block in blocks], [planned("run", run)]
    )
    assert_same_verdict(result, wanted)
    assert result["at_speed"] == pytest.approx(np.add(wanted["at_speed"], shift), abs=0.5)


@settings(max_examples=12)
@given(cases, st.randoms(use_true_random=False))
def test_the_order_of_the_channels_and_devices(index, random):
    setup, blocks, run, wanted = case(index)

    def shuffled(items):
        return dict(random.sample(list(items.items()), len(items)))

    others = [replace(block, values=shuffled(block.values)) for block in random.sample(blocks, len(blocks))]
    [result] = judged(
        setup.model_copy(update={"channels": shuffled(setup.channels)}), others, [planned("run", run)]
    )
    assert_same(result, wanted)


@pytest.mark.parametrize("index", range(len(CASES)))
def test_a_mirrored_run(index):
    setup, blocks, run, wanted = case(index)
    flips = {
        name: -1 if each.role in ("force_y", "moment_z", "sway", "yaw", "rudder") else 1
        for name, each in setup.channels.items()
    }
    mirrored = [
        replace(block, values={name: flips[name] * raw for name, raw in block.values.items()})
        for block in blocks
    ]
    if setup.balance:
        signs = [flips[name] for name in setup.balance.channels]
        matrix = (np.outer(signs, signs) * setup.balance.matrix).tolist()
        setup = setup.model_copy(update={"balance": setup.balance.model_copy(update={"matrix": matrix})})
    [result] = judged(setup, mirrored, [planned("run", run, drift=-run.get("drift", 0))])
    assert_same_verdict(result, wanted, sign=-1)
    assert result["window"] == pytest.approx(wanted["window"])


@settings(max_examples=15)
@given(
    cases, st.lists(st.tuples(st.floats(1e-3, 1e3), st.booleans(), st.floats(-5, 5)), min_size=9, max_size=9)
)
def test_a_change_of_gain_that_the_setup_undoes(index, changes):
    setup, blocks, run, wanted = case(index)
    lines = {
        name: (-size if flip else size, add)
        for name, (size, flip, add) in zip(setup.channels, changes, strict=False)
    }
    channels = {}
    for name, each in setup.channels.items():
        factor, add = lines[name]
        ends = each.range and tuple(sorted(factor * end + add for end in each.range))
        channels[name] = each.model_copy(
            update={"gain": each.gain / factor, "offset": -each.gain * add / factor, "range": ends}
        )
    scaled = [
        replace(b, values={n: lines[n][0] * raw + lines[n][1] for n, raw in b.values.items()}) for b in blocks
    ]
    [result] = judged(setup.model_copy(update={"channels": channels}), scaled, [planned("run", run)])
    assert_same_verdict(result, wanted)
