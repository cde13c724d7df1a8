import random
from fractions import Fraction

import pytest
import sympy

import egtsym
import enumeration
from egtsym.algebra.symbolic import to_text


def populations(rng, strategies, focal, size):
    """Corners first: a lone focal player among each other kind, the focal kind alone, then mixtures."""
    empty = dict.fromkeys(strategies, 0)
    for other in strategies:
        yield {**empty, other: size - 1} | {focal: size if other == focal else 1}
    for _ in range(3):
        drawn = [focal, *rng.choices(strategies, k=size - 1)]
        yield {strategy: drawn.count(strategy) for strategy in strategies}


def assert_matches(formula, model, focal, strategies, rng, sizes):
    for group, total in sizes:
        values = enumeration.parameters(model, N=group, M=total)
        for population in populations(rng, strategies, focal, total):
            expected = enumeration.payoff(model, focal, population, values)
            assert enumeration.value(to_text(formula), values | population) == expected, (focal, population, group)
            if (group, total) == sizes[0] and not formula.has(sympy.Sum):
                point = {
                    sympy.Symbol(key): sympy.Rational(str(number)) for key, number in (values | population).items()
                }
                assert Fraction(str(formula.subs(point))) == expected


@pytest.mark.parametrize("name", [f"{number}{order}" for number in range(1, 9) for order in "ab"])
def test_the_papers_scenarios_have_closed_forms_that_match_enumeration(liu, declared, name):
    game, rng = liu.scenario(name), random.Random(name)
    for focal in game.strategies:
        formula = egtsym.payoff(game, focal)
        assert not formula.has(sympy.Sum, sympy.Piecewise, sympy.Float)
        assert_matches(formula, declared("liu2017", name), focal, game.strategies, rng, [(2, 2), (4, 4), (3, 8)])


@pytest.mark.parametrize("seed", range(80))
def test_random_models_match_enumeration(random_game, seed):
    game, model = random_game(seed)
    rng = random.Random(seed)
    size = int(game.parameters["N"])
    sizes = [(2, 2), (2, 5)] if "payoffs" in model["game"] else [(2, 2), (3, 3), (4, 7)]
    focal, other = rng.sample(game.strategies, 2)
    assert_matches(egtsym.payoff(game, focal), model, focal, game.strategies, rng, sizes)
    assert_matches(egtsym.payoff(game, focal, against=other), model, focal, [focal, other], rng, sizes)
    at_size = egtsym.payoff(game.set(N=size), focal)
    assert not at_size.has(sympy.Sum)
    assert_matches(at_size, model, focal, game.strategies, rng, [(size, size), (size, size + 3)])


def test_sympy_substitution_is_right_when_everyone_else_is_a_loner(liu):
    formula = egtsym.payoff(liu.scenario("7b"), "V")
    counts = {"X": 0, "Y": 0, "Z": 99, "E": 0, "W": 0, "F": 0, "V": 1, "M": 100, "N": 5}
    value = formula.subs({sympy.Symbol(key): count for key, count in counts.items()})
    assert value.expand() == sympy.Symbol("sigma")


def test_set_values_replace_their_symbols(liu):
    formula = egtsym.payoff(liu.scenario("5a").set(r="0.6*N", c=1, N=10), "F", against="Y")
    assert formula == 5 - sympy.Symbol("delta")


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"fines": "D", "amount": "1/(n_D - 1)"}, "division by zero in the payoff of D in a group of 1 D, 2 C"),
        ({"excludes": "D", "success": "n_C"}, "success of exclusion by C is 2, not a probability"),
    ],
)
def test_an_amount_that_fails_in_some_group_is_an_error(load_model, rule, message):
    model = {"parameters": {"M": 9, "N": 3}, "strategies": {"C": {}, "D": {}}, "rules": [{"by": "C", **rule}]}
    with pytest.raises(egtsym.EgtsymError, match=message):
        egtsym.payoff(load_model(model).scenario(), "D")


@pytest.mark.parametrize(
    "amount", ["where(N > 2, a*n_B/(N - 2), 0)", "where(a > 0, n_B/a, 1)", "where(n_B > 0, n_B^-1, a)"]
)
def test_a_guarded_division_keeps_its_guard(load_model, amount):
    model = {"parameters": {"M": 5, "N": 2, "a": 0}, "strategies": {"A": {"earns": amount}, "B": {}}}
    game = load_model(model).scenario()
    assert_matches(egtsym.payoff(game, "A"), model, "A", "AB", random.Random(0), [(2, 5), (3, 5)])
    assert_matches(egtsym.payoff(game.set(N=2), "A"), model, "A", "AB", random.Random(0), [(2, 5)])


def test_a_long_minimum_stays_a_finite_sum(load_model):
    amount = f"min({', '.join(f'{k}*n_B + {30 - k}' for k in range(30))})"
    model = {"parameters": {"M": 5, "N": 3}, "strategies": {"A": {"earns": amount}, "B": {}}}
    assert_matches(egtsym.payoff(load_model(model).scenario(), "A"), model, "A", "AB", random.Random(0), [(3, 5)])
