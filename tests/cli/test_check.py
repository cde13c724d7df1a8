import json
import subprocess
import sys

import pytest

import enumeration

PAPER = "% egtsym: scenario 2a\n$\\Pi_{XF} = rc - c$ with $r > 1$\n\\[ \\Pi_F = rc - c \\]\n"


@pytest.fixture
def check(tmp_path):
    (tmp_path / "paper.tex").write_text(PAPER)

    def run(*arguments):
        command = [sys.executable, "-m", "egtsym", "check", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    return run


def test_a_difference_is_listed_by_place_and_exits_with_1(check, tmp_path):
    result = check("paper.tex", "--model", "liu2017", "-o", "audit.html")
    assert result.returncode == 1
    assert result.stdout.startswith("paper.tex:2: Pi_XF in 2a: holds identically\npaper.tex:3: Pi_F in 2a: differs\n")
    assert "should be c*r - c - delta" in result.stdout
    assert "differs" in (tmp_path / "audit.html").read_text(encoding="utf-8").lower()


def test_json_and_the_written_claims(check, tmp_path):
    result = check("paper.tex", "--model", "liu2017", "--json", "-o", "claims.toml", "--set", "c=2")
    right, other, wrong = json.loads(result.stdout)["claims"]
    assert (
        right.items() >= {"line": 2, "scenario": "2a", "kind": "payoff", "of": ["X", "F"], "verdict": "holds"}.items()
    )
    assert other["verdict"] == "skipped"
    at = wrong["counterexample"]["at"]
    assert enumeration.value(wrong["derived"], at) == enumeration.value(wrong["counterexample"]["derived"], {})
    assert 'set = { c = "2" }' in (tmp_path / "claims.toml").read_text(encoding="utf-8")
    assert check("claims.toml", "--set", "delta=0").returncode == 0


def test_a_look_alike_is_listed_with_its_hint(check, tmp_path):
    (tmp_path / "other.tex").write_text(r"$\Pi_Z = \sigma$ and $f_{XF} = rc$")
    listed, summary = check("other.tex", "--model", "liu2017", "-s", "5a").stdout.split("\n\n")
    assert "other.tex:1: formula in 5a: skipped: f_XF looks like a payoff" in listed
    assert 'payoff = "f"' in listed
    assert 'payoff = "f"' in summary


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["paper.tex"], "--model"), (["paper.tex", "--model", "liu2017", "-o", "./paper.tex"], "being checked")],
)
def test_bad_input_exits_with_2_and_leaves_the_paper_alone(check, tmp_path, arguments, message):
    result = check(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert (tmp_path / "paper.tex").read_text() == PAPER
