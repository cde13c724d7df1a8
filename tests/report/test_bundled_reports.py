"""The files in reports/ are what the commands write today. `pytest --update-reports` rewrites them."""

import difflib
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import egtsym

REPORTS = Path(__file__).parents[2] / "reports"
COMMANDS = {
    "liu2017.tex": ["report", "liu2017"],
    "liu2017-audit.tex": ["check", "liu2017"],
    "sigmund2010.tex": ["report", "sigmund2010"],
}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_bundled_report_is_current(name, tmp_path, request):
    command = [sys.executable, "-m", "egtsym", *COMMANDS[name], "-o", str(tmp_path / name)]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    written = (tmp_path / name).read_text()
    if request.config.getoption("--update-reports"):
        (REPORTS / name).write_text(written)
    changes = [*difflib.unified_diff((REPORTS / name).read_text().splitlines(), written.splitlines(), lineterm="", n=0)]
    assert not changes, "\n".join(["If this is meant, run pytest --update-reports.", *changes[:40]])


@pytest.mark.parametrize("name", COMMANDS)
def test_a_bundled_report_compiles_with_no_overfull_box(name, typeset_cleanly):
    typeset_cleanly((REPORTS / name).read_text())


@pytest.mark.parametrize(("name", "payoffs", "scenarios"), [("liu2017", 119, 16), ("sigmund2010", 40, 5)])
def test_every_formula_of_a_bundled_report_holds_when_read_back(name, payoffs, scenarios):
    audit = egtsym.check(REPORTS / f"{name}.tex", model=name)
    verdicts = Counter((claim.kind, claim.verdict) for claim in audit.claims)
    assert verdicts == {
        ("payoff", "holds"): payoffs,
        ("matrix", "holds"): scenarios,
        ("stationary", "holds"): scenarios,
    }


def test_reading_back_catches_a_slip(liu, report, tmp_path):
    source = report(liu.scenario("5a"))
    (tmp_path / "slip.tex").write_text(source.replace("6 M + 9", "6 M + 8").replace(r"\sigma\,P(Z)", r"c\,P(Z)"))
    audit = egtsym.check(tmp_path / "slip.tex", model=liu)
    assert {claim.label for claim in audit.claims if claim.verdict != "holds"} == {"Pi_Y", "Pi_YZ", "stationary vector"}


def test_the_audit_says_that_the_results_stand_and_shows_both_formulas():
    source = (REPORTS / "liu2017-audit.tex").read_text()
    assert "strong-imitation results stand" in source
    assert source.count("Printed}") == source.count("Derived from the rules}") >= 44
