"""The report of a campaign that a real daemon has recorded."""

from benchmarks.derivatives import EXAMPLE
from tests.support.helpers import pmm
from tests.support.report import Page


def test_the_report_documents_the_model_and_its_manoeuvres(processes, tmp_path):
    (tmp_path / "s.toml").write_text(EXAMPLE.read_text() + "\n[free_running]\ntactical_diameter = 4.4\n")
    files = "--setup", EXAMPLE, "--plan", EXAMPLE.with_name("plan.csv"), "--campaign", tmp_path / "c"
    assert processes.pmm("serve", *files).wait(180) == 0
    assert pmm("report", tmp_path / "c", "--setup", tmp_path / "s.toml").status == 0
    text = Page(tmp_path / "c/report.html").text
    for wanted in (
        "cubic Abkowitz",
        "Valid for: speed 1.5",
        "Halving the step",
        "4.4 L, outside the 95 %",
        "One more run of",
    ):
        assert wanted in text
