import pickle
import random
from fractions import Fraction

import pytest
import sympy

from egtsym import EgtsymError
from egtsym.algebra.symbolic import from_sympy, to_sympy
from egtsym.model.errors import LimitError
from egtsym.model.evaluation import evaluate
from egtsym.model.parser import parse, parse_condition
from egtsym.model.substitution import substitute

VALUES = {"a": 2, "b": Fraction(1, 3), "lambda": 5, "sigma": 7, "beta": 11, "E": 3, "I": 4, "S": 6, "N": 5, "c_E": 9}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        *((spelling, "2/5") for spelling in (0.4, "0.4", ".4", "2/5", "4e-1", "4E-1", Fraction(2, 5), "⅖", " 2 ÷ 5 ")),
        *((spelling, "7") for spelling in ("σ", "\\sigma", "sigma", "𝜎", sympy.Symbol("sigma"))),
        ("\beta", "11"),
        ("c_{E} − 2 × a", "5"),
        ("a²", "4"),
        ("lambda*E + I - S/N", "89/5"),
        ("-a^2", "-4"),
        ("2^3**2", "512"),
        ("a^-2", "1/4"),
        ("8^(2/3)", "4"),
        ("12/a/3*2", "4"),
        ("1 - a - b", "-4/3"),
        ("where(0 ≤ b < 1 and not a = 3 or a > 9, 1, 2)", "1"),
        ("where(a == 2, 1, 1/(a - 2))", "1"),
        ("min(a, b, 1) + max(a, b)", "7/3"),
        ("binomial(5, 2) + binomial(-1, 4) + binomial(2, 3) + binomial(3, -1)", "10"),
        ("sum(sum(j, j, 0, k), k, 1, a + 1) + sum(1, k, 3, 1)", "10"),
        ("product(k, k, 1, 4) + 0^0", "25"),
    ],
)
def test_values(source, expected):
    assert evaluate(parse(source), VALUES) == Fraction(expected)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("0,4", "decimals with a point"),
        ("2a", r"product needs its \*"),
        ("N(a - 1)", r"write N\*"),
        ("(a", "unmatched bracket"),
        ("a +", "ends too early"),
        ("", "empty"),
        ("a < 1", "a number is needed"),
        ("where(a, 1, 2)", "a condition is needed"),
        ("binomial(a)", r"binomial\(n, k\)"),
        ("__import__('os')", "cannot read"),
        ("a.real", "cannot read"),
        ("1/(a - 2)", "division by zero"),
        ("(-8)^b", "fractional exponent"),
        (float("inf"), "not a finite number"),
        (True, "neither a number"),
    ],
)
def test_mistakes(source, message):
    with pytest.raises(EgtsymError, match=message):
        evaluate(parse(source), VALUES)


@pytest.mark.parametrize(
    ("source", "limit"),
    [
        ("9^9^9^9", "exponent"),
        ("(9^999)^999", "digits"),
        ("1e999999999", "digits"),
        ("9" * 5000, "digits"),
        ("(" * 5000 + "1" + ")" * 5000, "nesting"),
        ("-" * 5000 + "1", "nesting"),
        ("2^" * 5000 + "1", "nesting"),
        ("1+" * 200_000 + "1", "length"),
        ("sum(k, k, 1, 10^12)", "terms of the sums"),
        ("sum(sum(1, j, 1, 150000), k, 1, 150000)", "terms of the sums"),
        ("product(k, k, 1, 100000)", "digits"),
        ("binomial(10^9, 10^8)", "digits"),
    ],
    ids=lambda item: item[:20],
)
def test_limits(source, limit):
    with pytest.raises(LimitError, match=limit):
        evaluate(parse(source), {})


def test_substitution_does_not_capture_an_index():
    total = substitute(parse("sum(k*x, k, 1, n)"), {"x": parse("k")})
    assert evaluate(total, {"k": 10, "n": 3}) == 60


def random_formula(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "2", "0.5", "N"])
    x, y, z = (random_formula(rng, depth - 1) for _ in range(3))
    forms = [f"{x} + {y}", f"{x} - ({y})", f"({x})*{y}", f"{x}/(1 + ({y})^2)", f"-({x})^2", f"max({x}, {y})"]
    forms += [f"where({x} <= {y} or not {z} != 2, {y}, {z})", f"binomial(a - N + 2, 2) + {x}"]
    return rng.choice([*forms, f"sum(where(k > {x}, k, {y}), k, 0, a)"])


@pytest.mark.parametrize("seed", range(30))
def test_a_formula_keeps_its_value_through_text_sympy_and_pickle(seed):
    expr = parse(random_formula(random.Random(seed), 2))
    copies = (parse(str(expr)), from_sympy(to_sympy(expr)), pickle.loads(pickle.dumps(expr)))
    assert [evaluate(copy, VALUES) for copy in copies] == [evaluate(expr, VALUES)] * 3


def test_random_text_gives_a_value_or_our_own_error():
    rng = random.Random(0)
    pieces = [
        *"()+-*/^,<>=!. \\{}_²σ−",
        "a",
        "b",
        "0",
        "9",
        "1e9",
        "**",
        " and ",
        "not ",
        "where(",
        "sum(",
        "min(",
        "exp(",
    ]
    read = 0
    for _ in range(4000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 7)))
        for reader in (parse, parse_condition):
            try:
                expr = reader(text)
                assert evaluate(reader(str(expr)), dict.fromkeys(expr.names, 2)) == evaluate(
                    expr, dict.fromkeys(expr.names, 2)
                )
                read += 1
            except EgtsymError:
                pass
    assert read > 100
