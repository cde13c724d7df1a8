import json

import pytest
from typer.testing import CliRunner

from egtsym.cli.main import app

ARGUMENTS = ["simulate", "han2013", "--set", "kappa=0.1,mu=0.05,M=4", "--steps", "2e5", "--seed", "3"]


def test_text_and_json_agree():
    text, data = (CliRunner().invoke(app, ARGUMENTS + more, catch_exceptions=False).stdout for more in ([], ["--json"]))
    (result,) = json.loads(data)["scenarios"]
    assert (result["steps"], result["seed"]) == (200_000, 3)
    assert result["frequencies"] == pytest.approx(result["full_chain"], abs=0.03)
    columns = ("frequencies", "standard_errors", "rare_mutation", "full_chain")
    assert ["COMP", *(f"{result[column][0]:.6f}" for column in columns)] in map(str.split, text.splitlines())
    assert "expect it to differ" in text
