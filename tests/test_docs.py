"""Runs every example of the manual, a page at a time in an empty folder.

A block marked `file=NAME` is saved under that name. In a `console` block each `$ egtsym` line is run, and the
lines under it must appear in its output in order, with `...` standing for anything. `pycon` blocks are doctests.
"""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_console(block):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        program, *arguments = shlex.split(command, comments=True)
        assert program == "egtsym"
        result = subprocess.run(
            [sys.executable, "-m", "egtsym", *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        output = " ".join(result.stdout.split())
        assert "Traceback" not in output
        assert result.returncode in ((2,) if "error:" in expected else (0, 1) if "check" in arguments else (0,)), output
        for part in filter(None, (" ".join(part.split()) for part in re.split(r"\.\.\.|\n", expected))):
            _, found, output = output.partition(part)
            assert found, f"{command}\nlacks: {part}\nin:\n{result.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for info, block in re.findall(r"^```(.*)\n((?:.*\n)*?)```$", text, re.MULTILINE):
        if file := re.search(r"file=(\S+)", info):
            Path(file[1]).parent.mkdir(exist_ok=True)
            Path(file[1]).write_text(block, encoding="utf-8")
        elif info == "console":
            run_console(block)
        elif info == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert not runner.run(test, clear_globs=False).failed
            names = test.globs
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text, flags=re.DOTALL)
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
        assert (page.parent / target).exists(), target
