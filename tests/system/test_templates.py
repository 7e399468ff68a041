"""From `pmm init` to a first run."""

from tests.support.helpers import pmm


def test_the_simulated_template_gives_judged_runs(processes, tmp_path):
    assert "pmm serve" in pmm("init", tmp_path).out
    setup = tmp_path / "setup.toml"
    setup.write_text(setup.read_text("utf-8").replace("pace = 1.0", 'pace = "max"'), "utf-8")
    serve = processes.pmm(
        "serve", "--setup", setup, "--plan", tmp_path / "plan.csv", "--campaign", tmp_path / "c"
    )
    assert serve.wait(120) == 0, serve.output()
    runs = pmm("runs", tmp_path / "c", "--json").json["runs"]
    assert [each["verdict"] for each in runs] == ["accepted", "accepted", "rejected"]
    again = pmm("init", tmp_path, "--template", "ni")
    assert (again.status, "is there already" in again.err, "max" in setup.read_text("utf-8")) == (
        2,
        True,
        True,
    )
