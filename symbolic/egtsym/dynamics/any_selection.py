"""Exact formulas for every κ: ρ_hq = 1/(1 + Σ_m ∏_{Q ≤ m} T⁻/T⁺), and the distribution in the symbols ρ_hq.

T⁻/T⁺ is exp(κ(Π_hq − Π_qh)) under the Fermi and the exponential Moran rule, and the ratio of the two fitnesses
1 − κ + κΠ under the linear one.
"""

from functools import lru_cache
from itertools import permutations

import sympy

from egtsym.algebra.quotient import Field
from egtsym.algebra.symbolic import Sympy, expanded, to_sympy
from egtsym.dynamics.chain import stationary
from egtsym.dynamics.results import KAPPA, AnySelection, Pair
from egtsym.model.expression import fresh
from egtsym.model.game import Game, require_game
from egtsym.payoffs.average import payoff_formula
from egtsym.payoffs.sampling import M

_MOST_STRATEGIES = 5


def any_selection(game: Game) -> AnySelection:
    """Every parameter stays symbolic unless it was given to `Game.set`. Linear fitness must be positive."""
    fixation = {pair: _fixation(game, pair) for pair in permutations(require_game(game).strategies, 2)}
    return AnySelection(game, fixation, _shares(game.strategies) if len(game.strategies) <= _MOST_STRATEGIES else None)


def _fixation(game: Game, pair: Pair) -> Sympy:
    population = to_sympy(game.fixed_values["M"]) if "M" in game.fixed else M
    residents, mutants = map(sympy.Symbol, pair)
    own, other = (
        payoff_formula(game, *order).xreplace({residents: population - mutants}) for order in (pair, pair[::-1])
    )
    m = sympy.Symbol(fresh("m", {*game.definitions, *game.strategies}))
    if game.update_rule == "moran-linear":
        ratio = (1 - KAPPA + KAPPA * own) / (1 - KAPPA + KAPPA * other)
        if not ratio.has(mutants):
            return _geometric(ratio, ratio**population, KAPPA * (own - other), population)
        return 1 / (1 + sympy.Sum(sympy.Product(ratio, (mutants, 1, m)), (m, 1, population - 1)))
    difference = own - other
    line = _as_line(difference, mutants)
    if line and line[1] == 0:
        exponent = KAPPA * line[0]
        return _geometric(sympy.exp(exponent), sympy.exp(population * exponent), exponent, population)
    total = m * line[0] + m * (m + 1) * line[1] / 2 if line else sympy.Sum(difference, (mutants, 1, m))
    return 1 / (1 + sympy.Sum(sympy.exp(KAPPA * total, evaluate=False), (m, 1, population - 1)))


def _as_line(difference: Sympy, count: Sympy) -> tuple[Sympy, Sympy] | None:
    """The value at 0 and the slope, if `difference` is linear in `count`."""
    if any(part.has(count) for part in difference.atoms(sympy.Function, sympy.Sum, sympy.Pow, sympy.Max)):
        return None
    slope = sympy.factor(difference.diff(count))
    return None if slope.has(count) else (sympy.factor(difference.xreplace({count: sympy.S.Zero})), slope)


def _geometric(ratio: Sympy, power: Sympy, drift: Sympy, population: Sympy) -> Sympy:
    if drift == 0:
        return 1 / population
    return sympy.Piecewise((1 / population, sympy.Eq(drift, 0, evaluate=False)), ((1 - ratio) / (1 - power), True))


@lru_cache(maxsize=32)
def _weights(strategies: tuple[str, ...]) -> tuple[Sympy, ...]:
    field = Field(f"rho_{h}_{q}" for h, q in permutations(strategies, 2))
    rates = [[field(0) if h == q else field.symbols[f"rho_{h}_{q}"] for q in strategies] for h in strategies]
    return tuple(expanded(share.top) for share in stationary(rates))


def _shares(strategies: tuple[str, ...]) -> dict[str, Sympy]:
    weights = _weights(strategies)
    total = sympy.Add(*weights)
    return {strategy: weight / total for strategy, weight in zip(strategies, weights, strict=True)}
