import re
import subprocess
from pathlib import Path

import pytest

import egtsym

# These tests read the same warnings in the reports themselves.
QUIET = pytest.mark.filterwarnings("ignore::egtsym.EgtsymWarning")


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent == Path(__file__).parent and not item.path.name.startswith("test_plot"):
            item.add_marker(QUIET)


@pytest.fixture(scope="session")
def every_key():
    return egtsym.load(Path(__file__).with_name("every_key.toml"))


@pytest.fixture
def report(tmp_path):
    """The text of a report, which stays in `tmp_path` as report.tex unless it is given another name."""

    def write(subject, name="report.tex", **options):
        return egtsym.write_report(subject, tmp_path / name, **options).read_text(encoding="utf-8")

    return write


@pytest.fixture
def typeset_cleanly(pdflatex, tmp_path):
    """Compile LaTeX, and fail on an error, an overfull box, a missing letter or a font outside Computer Modern."""

    def run(source):
        (tmp_path / "main.tex").write_text(source, encoding="utf-8")
        command = [pdflatex, "-no-shell-escape", "-interaction=nonstopmode", "-draftmode", "main.tex"]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
        log = (tmp_path / "main.log").read_text(errors="replace")
        assert re.findall(r"^(?:! |Overfull|Missing character).*|.*ts1cm.*", log, re.MULTILINE) == []
        assert result.returncode == 0

    return run
