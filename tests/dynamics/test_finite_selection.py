import math
from fractions import Fraction
from itertools import accumulate, permutations

import pytest
import sympy

import egtsym
import enumeration
from egtsym.algebra.symbolic import to_text
from judge import at


def test_the_one_third_law():
    weak = egtsym.weak_selection(egtsym.load("nowak2004").scenario())
    a, b, c, d, population = sympy.symbols("a b c d M")
    condition = weak.advantageous["B", "A"]
    assert condition.lhs == a * (population - 2) + b * (2 * population - 1)
    assert condition.rhs == c * (population + 1) + d * (2 * population - 4)
    assert condition.rel_op == ">"


@pytest.mark.parametrize("seed", range(25))
def test_weak_selection_matches_enumeration(random_game, seed):
    game, model = random_game(seed)
    weak, order = egtsym.weak_selection(game), game.strategies
    for total in (game.parameters["N"], game.parameters["M"]):
        values = enumeration.parameters(model, M=total)
        slopes = {
            pair: -sum(enumeration.running_sums(model, *pair, values)) / total**2 for pair in permutations(order, 2)
        }
        assert {pair: at(slope, values) for pair, slope in weak.fixation_slope.items()} == slopes
        assert all(at(weak.advantageous[pair], values) == (slope > 0) for pair, slope in slopes.items())
        shares = {h: at(slope, values) for h, slope in weak.stationary_slope.items()}
        assert sum(shares.values()) == 0
        for h in order:
            # The first order of the balance between what flows into h and out of it.
            inflow = sum(
                (shares[q] - shares[h]) / total + (slopes[q, h] - slopes[h, q]) / len(order) for q in order if q != h
            )
            assert inflow == 0
            assert at(weak.favoured[h], values) == (shares[h] > 0)
    assert {h: Fraction(str(slope)) for h, slope in weak.reference_slope.items()} == shares


@pytest.mark.parametrize("seed", range(16))
def test_exact_fixation_probabilities_match_enumeration(load_model, seed):
    rule = ["fermi", "moran-linear", "moran-exponential"][seed % 3]
    declared = enumeration.random_model(seed, most_strategies=3, most_size=3) | {"dynamics": {"rule": rule}}
    game, model = load_model(declared).scenario(), enumeration.scenario(declared, "main")
    values = enumeration.parameters(model, kappa="1/50")
    for pair, formula in egtsym.any_selection(game).fixation.items():
        payoffs, kappa = enumeration.pair_payoffs(model, *pair, values), values["kappa"]
        if rule == "moran-linear":
            ratios = [(1 - kappa + kappa * own) / (1 - kappa + kappa * other) for own, other in payoffs]
        else:
            ratios = [math.exp(kappa * (own - other)) for own, other in payoffs]
        assert at(formula, values) == pytest.approx(1 / (1 + sum(accumulate(ratios, lambda a, b: a * b))))


def test_a_constant_difference_gives_a_closed_form(liu):
    exact = egtsym.any_selection(liu.scenario("2a"))
    assert not exact.fixation["X", "Y"].has(sympy.Sum)
    assert (
        to_text(exact.fixation["X", "F"])
        == "where(delta*kappa == 0, 1/M, (1 - exp(delta*kappa))/(1 - exp(M*delta*kappa)))"
    )
    assert egtsym.any_selection(liu.scenario("8a")).stationary is None


def test_the_distribution_in_symbols_is_stationary(liu):
    game = liu.scenario("6a")
    rates = {f"rho_{h}_{q}": Fraction(1, 2 + k) for k, (h, q) in enumerate(permutations(game.strategies, 2))}
    shares = {h: at(share, rates) for h, share in egtsym.any_selection(game).stationary.items()}
    assert sum(shares.values()) == 1
    for h in shares:
        assert sum(shares[q] * rates[f"rho_{q}_{h}"] - shares[h] * rates[f"rho_{h}_{q}"] for q in shares if q != h) == 0
