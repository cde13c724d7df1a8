import os
import shutil
import tomllib
from pathlib import Path

import pytest

import egtsym
import enumeration

ROOT = Path(__file__).parent.parent


def pytest_addoption(parser):
    parser.addoption("--update-reports", action="store_true", help="rewrite the files in reports/")
    parser.addoption("--no-skips", action="store_true", help="fail a test that would be skipped")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def liu():
    return egtsym.load("liu2017")


@pytest.fixture(scope="session")
def declared():
    """A bundled scenario as the dictionary that `enumeration` judges."""

    def read(model, scenario):
        return enumeration.scenario(tomllib.loads((ROOT / "derivations" / f"{model}.toml").read_text()), scenario)

    return read


@pytest.fixture
def load_model(tmp_path):
    """Load a model from TOML text, or from a dictionary."""

    def load(model):
        path = tmp_path / "model.toml"
        path.write_text(model if isinstance(model, str) else enumeration.to_toml(model), encoding="utf-8")
        return egtsym.load(path)

    return load


@pytest.fixture
def random_game(load_model):
    """A seeded random game, and the same for `enumeration`."""

    def draw(seed, **sizes):
        model = enumeration.random_model(seed, **sizes)
        return load_model(model).scenario(), enumeration.scenario(model, "main")

    return draw


@pytest.fixture(scope="session")
def paper():
    """The LaTeX source of Liu et al. (2017), which is not part of this project."""
    path = os.environ.get("EGTSYM_PAPER")
    if not path:
        pytest.skip("set EGTSYM_PAPER to the path of liu2017.tex")
    return Path(path)


@pytest.fixture(scope="session")
def pdflatex():
    return shutil.which("pdflatex") or pytest.skip("pdflatex is not installed")
