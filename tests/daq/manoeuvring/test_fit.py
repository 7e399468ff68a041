"""`pmm fit`, against least squares worked apart, and against the simulator's derivatives."""

import shutil

import numpy as np
import pytest

from benchmarks import derivatives as study
from daq.config.setup import load_setup
from daq.engine.engine import Context
from daq.engine.offline import Stream, judge
from daq.errors import InputError
from daq.manoeuvring import points
from daq.manoeuvring.fitting import fit
from daq.results.result import Result
from daq.strict_json import convert
from simulators.rigs import rig
from simulators.run import Run
from simulators.tank import Roughness, Tank
from tests.support.fits import TRUE, table
from tests.support.helpers import (
    STATIC,
    SWAY,
    YAW,
    judged,
    planned,
    pmm,
    simulate,
    simulated_setup,
    write_setup,
)

NAMES = ("uud", "uv", "ur", "vdot", "rdot")


@pytest.mark.parametrize("radians", [False, True])
def test_a_table_gets_ordinary_least_squares(tmp_path, radians):
    design, loads = table(tmp_path / "p.csv", radians=radians)
    found = pmm("fit", tmp_path / "p.csv", "--model", "linear", "--json").json
    assert len(found["derivatives"]) == 10
    for load, measured in loads.items():
        inverse = np.linalg.inv(design.T @ design)
        values = inverse @ design.T @ measured
        covariance = inverse * np.sum((measured - design @ values) ** 2) / (60 - 5)
        own = [found["derivatives"][f"{load}_{name}"] for name in NAMES]
        assert [each["value"] for each in own] == pytest.approx(values)
        assert [each["u"] for each in own] == pytest.approx(np.sqrt(np.diag(covariance)))
        first, second = (found["covariance"]["names"].index(f"{load}_{name}") for name in NAMES[:2])
        assert found["covariance"]["matrix"][first][second] == pytest.approx(covariance[0, 1])


def test_the_modulus_terms_of_g9(tmp_path):
    def more(c):
        return {
            "more_Y": -3374 * c["v"] * abs(c["v"]) + 1660 * c["r"] * abs(c["r"]) - 900 * c["v"] * abs(c["r"])
        }

    table(tmp_path / "p.csv", noise=0, change=more)
    found = pmm("fit", tmp_path / "p.csv", "--model", "modulus", "--out", tmp_path / "o", "--json").json
    assert [
        found["derivatives"][name]["value"] for name in ("Y_vv", "Y_rr", "Y_vr", "X_uu")
    ] == pytest.approx([-3374, 1660, -900, -5])
    assert (tmp_path / "o/fit-modulus.png").read_bytes()[:4] == b"\x89PNG"


@pytest.mark.parametrize(
    ("change", "lost"),
    [
        (lambda c: {"rudder": 0 * c["u"]}, {"uud"}),
        (lambda c: {"rudder": 1e-6 * c["rudder"]}, {"uud"}),  # only a sensor's noise
        (lambda c: {"r": 0.003 * c["r"], "rdot": 0.003 * c["rdot"]}, {"ur", "rdot"}),
        (lambda c: {"r": -0.5 * c["v"]}, {"uv", "ur"}),  # as in a free ship's turns
    ],
)
def test_terms_that_the_points_cannot_determine_are_named(tmp_path, change, lost):
    table(tmp_path / "p.csv", change=change, noise=0.01)
    found = pmm("fit", tmp_path / "p.csv", "--json").json
    assert set(found["undetermined"]) == {f"{load}_{name}" for load in "YN" for name in lost}
    assert not found["derivatives"].keys() & found["undetermined"].keys()
    assert found["derivatives"]["Y_vdot"]["value"] == pytest.approx(-1156.908, rel=1e-3)


def test_the_points_of_one_run_are_not_independent(tmp_path):
    """Fifteen runs of twenty like points each, with one error to a run."""

    def runs(c):
        run = np.arange(300) // 20
        return {key: each[run] for key, each in c.items()} | {"run": 1.0 * run}

    hits = []
    for seed in range(30):
        table(tmp_path / "p.csv", 300, seed, change=runs)
        found = fit(points.of_table(tmp_path / "p.csv"), "linear", "").derivatives
        hits += [
            abs(found[f"Y_{n}"].value - true) <= found[f"Y_{n}"].u95
            for n, true in zip(NAMES, TRUE["Y"], strict=True)
        ]
    assert np.mean(hits) > 0.92  # as independent points, they would cover about 30 %


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("u,v,X\n1,0,1\n1,1,2\n1,2,3\n", "needs a column Y or N"),
        ("u,sway,Y\n1,0,1\n1,1,2\n1,2,3\n", "'v'"),
        ("u,v,Y\n1,0,1\n-1,1,2\n1,2,3\n", "u of point 2 is not above 0"),
        ("u,v,Y\n1,0,1\n1,,2\n1,2,3\n1,3,4\n", "point 2 has no value in the column 'v'"),
        ("u,v,r [m],Y\n1,0,1,1\n1,1,1,2\n1,2,1,3\n", "is in m, not °/s"),
        ("u,v,r [rad/s],rdot,Y\n1,0,1,1,1\n1,1,1,1,2\n1,2,1,1,3\n", "say what rdot is in"),
        ("u,v,Y\n1,0,1\n1,0,2\n1,0,3\n", "nothing to fit"),
    ],
)
def test_a_wrong_table(tmp_path, text, words):
    (tmp_path / "p.csv").write_text(text)
    answer = pmm("fit", tmp_path / "p.csv")
    assert (answer.status, words in answer.err) == (2, True), answer.err


def test_a_simulated_campaign_gives_its_derivatives_back():
    found, true = study.campaign(study.SEED), load_setup(study.EXAMPLE).derivatives
    assert list(found.undetermined) == ["X_nn"]
    assert np.mean(list(study.covered(found).values())) >= 0.85
    for name in ("Y_uv", "Y_ur", "N_uv", "N_ur", "N_uud", "Y_vdot", "N_rdot", "X_uu"):
        assert found.derivatives[name].value == pytest.approx(true[name], rel=0.02)
    assert (*found.range.drift, *found.range.rudder) == pytest.approx((-16, 12, -35, 25), abs=0.05)


@pytest.mark.parametrize("factor", [1.0, 1.1])
def test_frequency_dependence_shows_between_static_and_harmonic_runs(factor):
    results = []
    for run in [STATIC | {"drift": each} for each in (-12, -6, 3, 9)] + [
        SWAY,
        SWAY | {"sway_amplitude": 0.15},
    ]:
        setup = rig(
            "balance", derivatives={"Y_uv": -60.0 * (factor if "period" in run else 1), "Y_vdot": -150.0}
        )
        tank = Tank(setup, len(results), Roughness(slow_noise=0.002), fitted=True)
        results += judge(Stream("run", Context(setup), tank.play(Run(**run))))
    found = fit(points.of_results(results, "", ("accepted",)), "linear", "").frequency_dependence[0]
    assert (found.derivative, found.significant) == ("Y_uv", factor > 1)
    assert found.harmonic / found.steady == pytest.approx(factor, abs=0.01)


def test_a_campaigns_fit_follows_its_overrides(campaign, tmp_path):
    folder = shutil.copytree(campaign, tmp_path / "c")
    alone = pmm("fit", folder, "--json").json
    assert (alone["runs"], "Y_vdot" in alone["undetermined"], alone["derivatives"]["Y_uv"]["u"] > 0) == (
        [1],
        True,
        True,
    )
    pmm("override", 3, "flagged", "--name", "Kim", "--reason", "It will do", "--campaign", folder)
    assert [pmm("fit", folder, *more, "--json").json["runs"] for more in ((), ("--accepted-only",))] == [
        [1, 3],
        [1],
    ]


def test_a_fit_goes_back_to_the_setup_and_the_simulator(tmp_path):
    table(tmp_path / "p.csv", noise=0)
    pmm("fit", tmp_path / "p.csv", "--out", tmp_path)
    data = load_setup(simulated_setup(tmp_path, {"speed": 0.6, "drift": 4, "hold": 30})).model_dump(
        mode="json", exclude_defaults=True
    )
    data["devices"]["daq"]["hull"] = "derivatives"
    setup = load_setup(write_setup(tmp_path / "s.toml", data | {"derivatives": "fit-linear.json"}))
    assert setup.derivatives["N_uv"] == pytest.approx(-897.723)
    [result] = pmm("serve", "--setup", tmp_path / "s.toml", "--campaign", tmp_path / "c", "--json").json[
        "runs"
    ]
    assert result["loads"]["Y"]["mean"] == pytest.approx(634.522 * 0.36 * np.sin(np.radians(8)) / 2, rel=0.02)
    assert result["sensitivity"][0]["function"] == "f1"


def test_a_rudder_that_is_set_by_hand_has_the_plans_angle():
    setup, runs = (
        rig("balance", channels={"rudder": None}),
        [{"speed": 1.5, "rudder": each} for each in (-20, 0, 15)],
    )
    plan, fitted = [planned(str(at), run) for at, run in enumerate(runs)], []
    for chosen in (plan, [None] * 3):  # unless it is chosen, nothing says which of them a run was
        fitted.append(
            [
                convert(judged(setup, simulate(setup, run)[0], plan, one)[0], Result)
                for run, one in zip(runs, chosen, strict=True)
            ]
        )
    found = fit(points.of_results(fitted[0], "", ("accepted", "flagged")), "linear", "")
    assert found.derivatives["N_uud"].prime == pytest.approx(-0.03, rel=0.02)
    with pytest.raises(InputError, match="known drift angle"):
        points.of_results(fitted[1], "", ("accepted", "flagged"))


def test_one_run_of_a_table_shows_no_uncertainty(tmp_path):
    table(tmp_path / "p.csv", change=lambda c: {"run": 0 * c["u"]})
    (tmp_path / "p.csv").write_text((tmp_path / "p.csv").read_text().replace(",run,", ",Run no.,"))
    found = pmm("fit", tmp_path / "p.csv", "--json").json
    assert ({each["u"] for each in found["derivatives"].values()}, "too few runs" in found["notes"][-1]) == (
        {None},
        True,
    )


def test_a_table_without_runs_has_no_check_of_the_frequency(tmp_path):
    table(tmp_path / "p.csv")
    assert pmm("fit", tmp_path / "p.csv", "--json").json["frequency_dependence"] == []


def test_a_small_motion_in_a_table_is_fitted_where_it_explains_the_loads(tmp_path):
    table(tmp_path / "p.csv", noise=0, change=lambda c: {"vdot": 0.03 * c["vdot"]})
    found = pmm("fit", tmp_path / "p.csv", "--json").json["derivatives"]
    assert [found[f"Y_{name}"]["value"] for name in NAMES] == pytest.approx(TRUE["Y"], rel=1e-6)


def fit_of(setup, model, *runs):
    tank = Tank(setup, 1, Roughness(slow_noise=0.001), fitted=True)
    results = [each for run in runs for each in judge(Stream("run", Context(setup), tank.play(Run(**run))))]
    return fit(points.of_results(results, "", ("accepted", "flagged")), model, "")


def test_what_a_short_stroke_leaves_in_a_pure_yaw_run_is_within_the_interval():
    true = {"Y_uv": -60.0, "Y_ur": -100.0, "Y_vdot": -150.0, "N_uv": -60.0, "N_ur": -110.0, "X_uu": -4.0}
    # A hull without inertia would put the setup in doubt, and its run out of the fit.
    true |= {"N_rdot": -80.0, "X_udot": -88.0}
    runs = [STATIC | {"drift": each} for each in (-10, 0, 6)] + [YAW | {"sway_amplitude": 0.305}]
    found = fit_of(rig("balance", derivatives=true), "linear", *runs).derivatives["Y_ur"]
    assert 1 < abs(found.value + 100) < found.u95 < 15
    assert found.includes == ["Y_vdot"]


def test_a_drift_that_is_a_little_off_does_not_determine_the_terms_of_drift_and_rudder():
    setup = rig("balance", derivatives={"Y_uv": -60.0, "Y_uud": 12.0, "N_uv": -60.0, "X_uu": -4.0})
    runs = [STATIC | {"drift": each} for each in (-10, -4, 6, 12)]
    runs += [STATIC | {"drift": 0.2, "rudder": each} for each in (-35, -15, 0, 10, 25, 35)]
    assert {"Y_uvdd", "Y_vvd"} <= fit_of(setup, "abkowitz", *runs).undetermined.keys()
