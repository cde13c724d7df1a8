import csv
import io

import pytest
from typer.testing import CliRunner

from egtsym import EgtsymError
from egtsym.cli.main import app


def sweep(*arguments):
    return CliRunner().invoke(app, ["sweep", *map(str, arguments)], catch_exceptions=False).stdout


def test_csv_has_the_swept_names_then_the_strategies():
    table = sweep("liu2017", "-s", "7a", "--over", "N=5,10", "--over", "κ=1e-2:1:3:log", "--set", "r=0.6*N")
    header, *rows = csv.reader(io.StringIO(table))
    assert header == ["N", "kappa", *"XYZEWFV"]
    assert [row[:2] for row in rows] == [[size, kappa] for size in ("5", "10") for kappa in ("0.01", "0.1", "1")]
    assert float(rows[1][5]) == pytest.approx(0.415385209911, abs=1e-12)


def test_digits_print_what_floats_cannot_hold():
    arguments = ("liu2017", "-s", "7b", "--set", "kappa=100")
    assert sweep(*arguments).endswith("\n100,0,0,0,0,0,1,0\n")
    assert "\n100,9.2037529391e-2061," in sweep(*arguments, "--digits", 11)


def test_files(tmp_path):
    arguments = ("han2013", "--over", "kappa=0,1")
    assert sweep(*arguments, "-o", tmp_path / "é a.CSV") == ""
    assert (tmp_path / "é a.CSV").read_text() == sweep(*arguments)
    sweep("liu2017", "-s", "2a,2b", "--over", "kappa=0,1", "-o", tmp_path / "both.svg")
    assert "(b) 2b" in (tmp_path / "both.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--over kappa=1", "Choose one of 1a, 1b"),
        ("-s 5a --over kappa", "--over: 'kappa' is not NAME=VALUES"),
        ("-s 5a --over kappa=1 --over kappa=2", "swept twice"),
        ("-s 5a --over kappa=1 --over κ=2", "swept twice"),
        ("-s 5a --over kappa=1,2 --set kappa=1", "both set and swept"),
        ("-s 5a --over kappa=1 -o out.xlsx", "cannot tell the format"),
        ("-s 5a --over kappa=1 -o missing/out.csv", "does not exist"),
        ("-s 5a --over N=5,4.5,6 --set kappa=1 -o out.csv", "not a whole number"),
    ],
)
def test_mistakes_leave_no_file(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(EgtsymError, match=message):
        sweep("liu2017", *arguments.split())
    assert not list(tmp_path.iterdir())
