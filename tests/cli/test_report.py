import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import egtsym


@pytest.fixture
def report(tmp_path):
    def run(*arguments, **environment):
        command = [sys.executable, "-m", "egtsym", "report", *map(str, arguments)]
        return subprocess.run(
            command, cwd=tmp_path, env=os.environ | environment, capture_output=True, text=True, check=False
        )

    return run


def test_the_bytes_depend_on_neither_the_folders_nor_the_hash_seed(report, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    model = shutil.copy(Path(__file__).parents[2] / "derivations" / "liu2017.toml", tmp_path / "mine.toml")
    options = ["-s", "3b", "--set", "beta=33/10", "--weak"]
    assert report("mine.toml", *options, "-o", "a.tex", PYTHONHASHSEED="1").stdout == "Wrote a.tex\n"
    report(model, *options, f"--output={tmp_path / 'elsewhere' / 'b.tex'}", PYTHONHASHSEED="2")
    source = (tmp_path / "a.tex").read_text()
    assert source == (tmp_path / "elsewhere" / "b.tex").read_text()
    assert f"egtsym {egtsym.__version__}" in source
    assert r"\texttt{egtsym report mine.toml -s 3b --set beta=33/10 --weak}" in source


def test_the_options_of_derive_reach_the_report(report, tmp_path):
    result = report("liu2017", "-s", "6a", "--free", "c_E", "--assume", "c_E < 1", "--brief", "--json", "-o", "r.html")
    assert json.loads(result.stdout) == {"report": "r.html", "scenarios": ["6a"]}
    assert "Case 3" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["liu2017", "-s", "9z", "-o", "r.tex"], "unknown scenario '9z'"),
        (["liu2017", "-o", "r.doc"], "r.doc: a report cannot be written in this format"),
        (["hauert2007", "--free", "c", "-o", "r.tex"], "strong"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(report, tmp_path, arguments, message):
    result = report(*arguments)
    assert result.returncode == 2
    assert message in result.stderr
    assert "Traceback" not in result.stderr
    assert not any(tmp_path.iterdir())
