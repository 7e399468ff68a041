"""`check` gives what the command gives, and prints nothing."""

import subprocess
import sys

import pytest

from daq import api
from simulators.rigs import rig
from tests.support.helpers import STATIC, YAW, pmm, simulate, write_csv, write_setup


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    write_setup(folder / "setup.toml", rig("balance"))
    (folder / "rows.csv").write_text("id,test,speed,drift\nten,static,1.5,-10\nfive,static,1.5,-5\n")
    for name, run in (("run1", STATIC), ("run2", YAW)):
        write_csv(folder / f"{name}.csv", *simulate(rig("balance"), run)[0])
    return folder


def test_the_results_are_those_of_the_command(day, capsys):
    results = api.check(day, day / "setup.toml", day / "rows.csv")
    assert capsys.readouterr() == ("", "")
    printed = pmm("check", day, "--setup", day / "setup.toml", "--plan", day / "rows.csv", "--json").json[
        "runs"
    ]
    assert [each.to_json() for each in results] == printed
    first = results[0]
    assert isinstance(first, api.Result)
    assert (first.verdict, first.condition) == ("accepted", "ten")
    assert first.criteria[0].id == printed[0]["criteria"][0]["id"]
    assert first.coefficients["Y"].mean == printed[0]["coefficients"]["Y"]["mean"]
    assert first.channels["fy"].lsb == printed[0]["channels"]["fy"]["lsb"]


def test_files_are_named_in_any_of_the_commands_ways(day):
    setup = str(day / "setup.toml")
    both = api.check([day / "run1.csv", str(day / "run2.csv")], setup)
    assert len(both) == 2
    assert api.check(str(day / "run*.csv"), setup) == both
    assert api.check(iter(sorted(day.glob("run*"))), setup) == both
    assert api.check([], setup) == []


def test_a_loaded_setup_and_plan_stand_for_their_files(day):
    setup = api.load_setup(str(day / "setup.toml"))
    plan = api.load_plan(str(day / "rows.csv"), setup)
    assert plan == api.load_plan(day / "rows.csv", day / "setup.toml")
    file = day / "run1.csv"
    assert api.check(file, setup, plan) == api.check(file, day / "setup.toml", day / "rows.csv")
    [other] = api.check(file, setup, plan, condition="five", window=[25, 40])
    assert (other.condition, other.verdict) == ("five", "rejected")
    assert other.window == pytest.approx((25, 40), abs=0.1)
    assert api.check(file, setup, list(plan[1:]))[0].condition != "ten"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"setup": None}, "needs --setup"),
        ({"setup": "none.toml"}, "none.toml: cannot be read"),
        ({"files": ["run1.csv", "absent.csv"]}, "absent.csv: cannot be read"),
        ({"window": (5, 2)}, "the start should come before the end"),
        ({"plan": "rows.csv", "condition": "tan"}, "Did you mean 'ten'"),
    ],
)
def test_wrong_input_raises(day, monkeypatch, capsys, arguments, words):
    monkeypatch.chdir(day)
    with pytest.raises(api.InputError, match=words):
        api.check(**{"files": "run1.csv", "setup": "setup.toml"} | arguments)
    assert capsys.readouterr() == ("", "")


def test_a_wrong_criterion_is_found_when_the_setup_is_loaded(tmp_path):
    path = write_setup(tmp_path / "setup.toml", rig("balance", criteria={"speed.maen": {"warn": 1}}))
    with pytest.raises(api.InputError, match="there is no criterion"):
        api.load_setup(path)


def test_a_file_without_a_run_is_a_warning(day, tmp_path):
    [block], _ = simulate(rig("balance"), STATIC)
    with pytest.warns(UserWarning, match="the carriage does not travel"):
        assert api.check(write_csv(tmp_path / "rest.csv", block.between(0, 8)), day / "setup.toml") == []


def test_results_as_a_table(day):
    static, yaw = api.table(api.check(day / "run*.csv", day / "setup.toml"))
    assert list(static) == list(yaw)
    assert (static["file"], static["Y_prime_cos1"], yaw["test"]) == ("run1.csv", None, "pure_yaw")
    assert static["drift [deg]"] == pytest.approx(-10, abs=0.05)
    assert api.table([]) == []


def test_the_commands_start_without_numpy():
    code = "import sys, daq.cli, daq.api.campaign, daq.terminal.runs; daq.cli.build(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "pydantic"} & set(loaded.split())
