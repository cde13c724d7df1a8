"""The rare-mutation chain of a game at one set of parameter values after another.

With rare mutations the population holds one strategy at a time, and moves from h to q with a chance proportional
to the fixation probability ρ_hq. A pair's ρ is worked out again only when a parameter that it uses has changed.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

from egtsym.model.evaluation import Values
from egtsym.model.expression import Rational
from egtsym.model.game import Game
from egtsym.model.parameters import SIZES
from egtsym.model.rounding import FLOAT_DIGITS, RoundingEvaluator
from egtsym.numeric.contest import FitnessError, contest, require_positive_fitness
from egtsym.numeric.fast import Array, FloatChain
from egtsym.numeric.precise import PreciseChain
from egtsym.numeric.values import floats_in_range

_MOST_REMEMBERED = 200_000
"""Fixation probabilities kept for later points."""


class Chain:
    """In floats, or in mpmath if `digits` is given. `tick` is called after each pair of strategies."""

    def __init__(self, game: Game, digits: int | None = None, tick: Callable[[], None] = lambda: None) -> None:
        self.evaluator = RoundingEvaluator(digits or FLOAT_DIGITS)
        self._strategies = game.strategies
        self._linear = game.update_rule == "moran-linear"
        self._digits = digits
        self._tick = tick
        self._pairs = []
        for first, second in combinations(range(len(game.strategies)), 2):
            rulebook = game.rulebook.among([game.strategies[first], game.strategies[second]])
            self._pairs.append((first, second, rulebook, (*SIZES, *(rulebook.names & game.definitions.keys()))))
        self._kappas: Sequence[Rational] = ()
        self._solver: Any = None
        self._known: dict[tuple[object, ...], tuple[Any, Any]] = {}

    def stationary(self, values: Values, kappas: Sequence[Rational]) -> Array:
        """One row of shares for each κ."""
        with floats_in_range():
            fixation = self._fixation(values, kappas)
            shares: Array = self._solver.stationary(fixation, len(self._strategies))
        return shares

    def fixation(self, values: Values, kappa: Rational) -> dict[tuple[str, str], Any]:
        """ρ by resident and mutant."""
        return {
            (self._strategies[resident], self._strategies[mutant]): self._solver.probabilities(odds).item()
            for (resident, mutant), odds in sorted(self._fixation(values, [kappa]).items())
        }

    def _fixation(self, values: Values, kappas: Sequence[Rational]) -> dict[tuple[int, int], Any]:
        if kappas != self._kappas or len(self._known) * len(kappas) > _MOST_REMEMBERED:
            self._kappas, self._known = kappas, {}
            digits, linear = self._digits, self._linear
            self._solver = PreciseChain(kappas, linear, digits) if digits else FloatChain(kappas, linear)
        fixation = {}
        for first, second, rulebook, names in self._pairs:
            key = (first, second, *(values[name] for name in names))
            if (odds := self._known.get(key)) is None:
                try:
                    odds = self._known[key] = self._solver.fixation(contest(rulebook, values, self.evaluator))
                except FitnessError:
                    contests = (contest(pair, values, self.evaluator) for _, _, pair, _ in self._pairs)
                    require_positive_fitness(contests, max(kappas))
                    raise
            fixation[first, second], fixation[second, first] = odds
            self._tick()
        return fixation
