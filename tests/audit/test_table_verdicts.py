"""Verdicts on matrices and vectors, in a model small enough to work out by hand."""

from fractions import Fraction

import pytest

import egtsym
import enumeration

CYCLE = """
parameters = { M = 30, N = 3, r = 2, c = 1, s = 0.5 }
game = { multiplier = "r", alone = "s" }
strategies = { C = { contributes = "c" }, D = {}, L = { abstains = "s" } }
"""
ROWS = [[r"\frac12", r"\frac12", "0"], ["0", r"\frac12", r"\frac12"], [r"\frac14", "0", r"\frac34"]]


def body(rows, end=r" \\ "):
    return end.join(" & ".join(row) for row in rows)


def labelled(order):
    return [["", *order], *([h, *(ROWS["CDL".index(h)]["CDL".index(q)] for q in order)] for h in order)]


MATRIX = rf"\[ A = \begin{{pmatrix}} {body(ROWS)} \end{{pmatrix}}. \]"


@pytest.fixture
def judged(audit, load_model):
    return lambda text, model=CYCLE: audit(text, load_model(model), None).claims


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        rf"\[ \left[ \begin{{array}}{{ccc}} {body(ROWS)} \\ \end{{array}} \right] \]",
        rf"\[ \begin{{array}}{{c|ccc}} \hline {body(labelled('LCD'))} \end{{array}} \]",
        r"\[ \bordermatrix{" + body(labelled("DLC"), r" \cr ") + r"} \]",
        r"\[ \frac{1}{4} \begin{bmatrix} 2 & 2 & 0 \\ 0 & 2 & 2 \\ 1 & 0 & 3 \end{bmatrix} \]",
        r"Fixation: \[ \rho = \begin{pmatrix} - & 1 & 0 \\ 0 & - & 1 \\ 1/2 & 0 & - \end{pmatrix} \]",
        r"The transition matrix \[ \begin{pmatrix} * & 1/2 & 0 \\ 0 & * & 1/2 \\ 1/4 & 0 & * \end{pmatrix} \]",
        r"$[\frac14, \frac14, \frac12]$",
        r"$\pi = \frac{1}{4M}\left(M,\; M,\; 2M\right)^\top$",
        r"$(1, 1, 2)/4$",
        r"$\frac{(1, 1, 2)}{4}$",
        r"$(\pi_L, \pi_C, \pi_D) = (0.5, 0.25, 0.25)$",
        r"$(L, C, D) = (1/2, 1/4, 1/4)$",
        r"$\pi = \begin{pmatrix} 1/4 \\ 1/4 \\ 1/2 \end{pmatrix}$",
        r"$\pi_L = 1/2$",
        r"The long-run frequencies of $C$, $D$ and $L$ are $\frac14$, $\frac14$, and $\frac12$.",
    ],
)
def test_a_spelling_holds(judged, text):
    (found,) = judged(text)
    assert found.verdict == "holds", found.remarks


@pytest.mark.parametrize(("row", "column"), [(0, 0), (0, 2), (1, 2), (2, 0), (2, 1)])
def test_a_wrong_entry_and_its_row_are_named(judged, row, column):
    rows = [list(each) for each in ROWS]
    rows[row][column] += r" + \frac{1}{M}"
    matrix, vector = judged(rf"\[ \begin{{pmatrix}} {body(rows)} \end{{pmatrix}} \] $(1, 1, 2)/4$")
    assert [fault.of for fault in matrix.faults] == [("CDL"[row], "CDL"[column])]
    assert matrix.bad_rows == ("CDL"[row],)
    assert (matrix.counterexample.error, matrix.reference.error) == (Fraction(1, 4), Fraction(1, 30))
    assert (vector.verdict, vector.fits_printed_matrix) == ("holds", False)


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        (MATRIX + r" $(1/2, 1/4, 1/4)$", "not stationary for the printed matrix"),
        (r"$(1/2, 1/4, 1/4)$", "another order"),
        (r"The stationary distribution is $(1/4, 1/4, 1/4)$.", "do not add up to 1"),
        (rf"\[ \begin{{pmatrix}} {body(zip(*ROWS, strict=True))} \end{{pmatrix}} \]", "transpose"),
    ],
)
def test_a_difference_gets_its_likely_cause(judged, text, remark):
    found = judged(text)[-1]
    assert found.verdict == "differs"
    assert any(remark in line for line in found.remarks)


@pytest.mark.parametrize(
    "text",
    [
        r"The stationary distribution is $(1/4, 1/4, 1/4, 1/4)$.",
        r"The stationary distribution is $(1/4, 1/4, x)$.",
        rf"\[ \begin{{pmatrix}} {body(ROWS)} & 0 \end{{pmatrix}} \]",
        rf"\[ \begin{{pmatrix}} {body(ROWS)} + x \end{{pmatrix}} \]",
    ],
)
def test_a_wrong_shape_or_symbol_is_unreadable(judged, text):
    assert [found.verdict for found in judged(text)] == ["unreadable"]


THRESHOLD = 'parameters = { M = 30, a = 2 }\ngame.payoffs = [["a", "a"], [9, 1]]\nstrategies = { A = {}, B = {} }'


def test_a_limit_with_several_cases_is_judged_in_each(judged):
    # B gains from meeting A only while the population is small.
    model = (
        'parameters = { M = 30 }\ngame.payoffs = [[1, 1], [0.9, 0.9]]\nstrategies = { A = { pays = "1/M" }, B = {} }'
    )
    vector = r"$\pi = (M, 0)/M$"
    (found,) = judged(vector, model)
    assert (found.verdict, found.counterexample.at["M"], found.still_right) == ("differs", 3, ("M >= 11",))
    assert judged("% egtsym: assume M > 10\n" + vector, model)[0].verdict == "holds"
    assert "at M = 30" in judged(r"$\pi = (1, 0)$", model)[0].basis


def test_a_condition_on_a_parameter_frees_it(judged):
    assert judged("% egtsym: assume 0 < s < 1\n" + MATRIX)[0].verdict == "holds"
    assert judged("% egtsym: assume 0 < s < 2\n" + MATRIX)[0].verdict == "differs"


def test_a_payoff_matrix_is_compared_with_the_models(judged):
    text = r"The payoff matrix is $\begin{pmatrix} a & a \\ 9 & %s \end{pmatrix}$"
    found = judged(text % 1 + ". " + text % "a - 1", THRESHOLD)
    assert [(each.kind, each.verdict) for each in found] == [("game", "holds"), ("game", "differs")]


def test_without_a_strong_limit_nothing_holds(judged):
    (found,) = judged(MATRIX, CYCLE + 'dynamics.rule = "moran-linear"')
    assert found.verdict == "unreadable"
    assert "no strong limit" in found.cause


def test_decimals_at_a_finite_selection_strength(audit):
    text = "%% egtsym: set kappa=0.1\n$\\pi \\approx (0.410, 0.080, 0.205, 0.085, %s)$"
    (right,), (wrong,) = (audit(text % last, "han2013", None).claims for last in ("0.221", "0.220"))
    assert (right.verdict, right.proof, wrong.verdict) == ("holds", "rounded", "differs")


@pytest.mark.parametrize("seed", range(6))
def test_an_enumerated_distribution_holds(load_model, tmp_path, seed):
    declaration = enumeration.random_model(seed, most_strategies=3, most_size=4)
    judge = enumeration.scenario(declaration, "main")
    shares = enumeration.limit_distribution(judge, enumeration.parameters(judge))
    rows = [{"stationary": list(map(str, vector))} for vector in (shares, [shares[0] + Fraction(1, 999), *shares[1:]])]
    (tmp_path / "claims.toml").write_text(enumeration.to_toml({"claim": rows}))
    found = egtsym.check(tmp_path / "claims.toml", load_model(declaration)).claims
    assert [each.verdict for each in found] == ["holds", "differs"]
