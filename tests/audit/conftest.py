import pytest

import egtsym


@pytest.fixture
def audit(tmp_path, liu):
    """Check LaTeX text, by default against the scenario with pool and peer exclusion."""

    def run(text, model=liu, scenario="5a", map=None, **options):
        paper = tmp_path / "paper.tex"
        paper.write_text(text, encoding="utf-8")
        if map is not None:
            (tmp_path / "map.toml").write_text(map, encoding="utf-8")
            options["map"] = tmp_path / "map.toml"
        return egtsym.check(paper, model, scenario=scenario, **options)

    return run


@pytest.fixture
def verdicts(audit):
    return lambda *args, **options: [finding.verdict for finding in audit(*args, **options).claims]


@pytest.fixture
def finding(audit):
    def only(*args, **options):
        (found,) = audit(*args, **options).claims
        return found

    return only
