"""`pmm model`, against UA tables A6 and C1, appendix B, and FORCE 7.3.4."""

import pytest

from daq.calibration.model import Figure, combined
from tests.support.helpers import pmm, write_setup


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def table(tmp_path):
    def write(name, heading, *rows):
        (tmp_path / name).write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]) + "\n")
        return name

    return write


def test_the_mass_of_table_a6(table):
    masses = [2.27] * 5 + [1.70, 1.70, 1.13, 1.09, 1.13, 0.88, 0.20, 0.20, 1.36, 2.47] + [1.11] * 3
    rows = [("Bare model", 55.99, 0.045), *((f"Weight {at}", each, 0.023) for at, each in enumerate(masses))]
    found = pmm("model", "mass", table("m.csv", "Item,Mass [kg],mass_u95", *rows), "--json").json["mass"]
    assert (found["value"], found["u95"]) == (pytest.approx(82.55, abs=0.03), pytest.approx(0.107, abs=5e-4))


def test_the_centre_and_the_inertia_of_two_parts(table):
    name = table(
        "m.csv",
        "mass [g],mass_u95,x [mm],x_u95,inertia [kg m2]",
        (3000, 0, 1000, 4, 0.5),
        (1000, 0, -1000, 0, 0.25),
    )
    found = pmm("model", "mass", name, "--json").json
    assert (found["x_g"], found["yaw_inertia"]) == (
        pytest.approx({"value": 0.5, "u95": 0.003}),
        pytest.approx({"value": 4.75, "u95": 0.024}),
    )
    assert "x_g = { value = 0.5, u95 = 0.003 }" in pmm("model", "mass", name).out


def test_the_draft_of_appendix_b(tmp_path):
    model = {"length": 3.048, "beam": 0.410, "draft": 0.136, "mass": {"value": 82.55, "u95": 0.11}}
    setup = write_setup(tmp_path / "s.toml", {"model": model, "channels": {"x": {"role": "force_x"}}})
    found = pmm("model", "draft", "--setup", setup, "--waterplane", 0.979, "--json").json
    assert found["terms"] == pytest.approx({"manufacture": 0.0011, "ballast": 0.0001}, abs=2e-5)
    assert pmm("model", "draft", "--setup", setup, "--json").json["draft"]["u95"] == pytest.approx(
        0.001, abs=1e-5
    )


def test_the_swinging_method_of_force(table):
    weights = table("w.csv", "mass,mass_u95,x,x_u95", (8.4, 0.05, 1.935, 0.005))
    periods = "--period", 50.24, 0.0252, "--yoke", 34.48, 0.0173  # 0.0025 of five swings
    found = pmm(
        "model", "swinging", "--stiffness", 0.01511, 1e-5, *periods, "--remove", weights, "--json"
    ).json
    assert found["removed"] == pytest.approx({"value": 31.45, "u95": 0.2479}, rel=1e-3)
    wanted = (0.131**2 + 0.375**2 + 0.177**2 + 0.248**2) ** 0.5
    assert found["yaw_inertia"] == pytest.approx({"value": 166.5, "u95": wanted}, abs=0.05, rel=0)
    assert found["yaw_inertia"]["u95"] == pytest.approx(wanted, rel=0.005)


def test_the_yawing_method_of_table_c1(table):
    settings, heading = [(9, 0.15), (17, 0.15), (9, 0.25)], "amplitude,frequency,moment"
    both, mount = (
        table(name, heading, *((*each, moment) for each, moment in zip(settings, moments, strict=True)))
        for name, moments in (("both.csv", (6.86, 12.98, 19.07)), ("mount.csv", (0.15, 0.28, 0.42)))
    )
    parts = [(0.0014, 6e-5, 1.109, 0.02, x, 0.001) for x in (0, 0.75, 0.75)]
    parts += [(0.0257, 47e-5, 2.285, 0.04, 0.118, 0.001), (0.0726, 8e-4, 9.122, 0.08, 0.211, 0.001)]
    ballast = table("b.csv", "inertia,inertia_u95,mass,mass_u95,x,x_u95", *parts)
    found = pmm(
        "model",
        "yawing",
        both,
        "--u-angle",
        0.22,
        "--u-moment",
        0.0034,
        "--mount",
        mount,
        "--add",
        ballast,
        "--json",
    ).json
    assert found["rows"][0] == pytest.approx(49.17, abs=0.005)
    assert (found["measured"]["value"], found["mount"]["value"]) == pytest.approx((49.19, 1.10), abs=0.03)
    assert (found["added"]["value"], found["added"]["u95"]) == pytest.approx((1.788, 0.017), abs=5e-4)
    assert found["yaw_inertia"]["u95"] == pytest.approx(1.84, abs=0.015)
    printed = combined([Figure(49.19, 1.84), Figure(1.70, 0.017)], [Figure(1.10, 0.12)])
    assert printed == pytest.approx((49.79, 1.84), abs=0.005)


@pytest.mark.parametrize(
    ("heading", "rows", "words"),
    [
        ("mass,x", [(1, 0), (2, 1), (4, 1)], "'mass_u95'"),
        ("mass,mass_u95", [(1, 0.1), (-2, 0.1), (3, 0.1)], "the mass of row 2 cannot be -2"),
        ("mass,mass_u95", [(1, 0.1), (2, 0.1), (3, 0.1)], "the sum of the others"),
        ("mass [m],mass_u95", [(1, 0.1), (2, 0.1), (3, 0.1)], "is in m, not kg"),
    ],
)
def test_a_wrong_table(table, heading, rows, words):
    answer = pmm("model", "mass", table("m.csv", heading, *rows))
    assert (answer.status, words in answer.err) == (2, True), answer.err
