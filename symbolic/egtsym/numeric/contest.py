"""The exact average payoffs along the way from one mutant to fixation.

Let f(k) be a payoff in a group with k mutants among the N − 1 co-players. If x of the other M − 1 players are
mutants, the hypergeometric mean of C(k, j) is C(x, j)·C(M−1−j, N−1−j)/C(M−1, N−1), so Newton's series gives

    C(M−1, N−1)·E[f] = Σ_j Δ^j f(0)·C(M−1−j, N−1−j)·C(x, j).

The coefficients of the C(x, j) are this polynomial's forward differences at 0. Its values at x = 0, 1, 2, ...
therefore follow by repeated summation of integers, in time linear in M and with no memory to speak of.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, islice, pairwise, repeat

from egtsym.model.errors import EgtsymError
from egtsym.model.evaluation import Evaluator, Values
from egtsym.model.expression import Rational
from egtsym.model.game import Rulebook
from egtsym.numeric.values import decimal_text
from egtsym.payoffs.tables import pair_table


class FitnessError(EgtsymError):
    """Linear fitness is not positive."""


@dataclass(frozen=True)
class Contest:
    """Two strategies in a population of `size`. Every payoff and sum is an integer over `denominator`."""

    strategies: tuple[str, ...]
    size: int
    denominator: int
    differences: tuple[Sequence[int], Sequence[int]]
    """Forward differences of the resident's and the mutant's payoff, from one mutant on."""

    def payoffs(self, side: int) -> Iterator[int]:
        """The resident's (0) or the mutant's (1) payoff with 1, ..., M − 1 mutants."""
        return _values(self.differences[side], self.size - 1)

    def running_sums(self) -> Iterator[int]:
        """S_0 = 0, S_1, ..., S_{M−1}, where S_m sums the resident's advantage over 1, ..., m mutants."""
        return _values([0, *(own - other for own, other in zip(*self.differences, strict=True))], self.size)

    def lowest_payoff(self, kappa: Rational) -> int:
        """The least of all payoffs, if the linear fitness that it gives at `kappa` is positive."""
        lowest, side = min((min(self.payoffs(side)), side) for side in (0, 1))
        payoff = Fraction(lowest, self.denominator)
        if 1 - kappa + kappa * payoff <= 0:
            raise negative_fitness(f"{self.strategies[side]} against {self.strategies[1 - side]}", payoff, kappa)
        return lowest


def contest(pair: Rulebook, values: Values, evaluator: Evaluator) -> Contest:
    """The first strategy of a two-strategy rulebook as the resident, and the second as the mutant."""
    size, group = int(values["M"]), int(values["N"])
    resident, mutant = (pair_table(pair, focal, group, values, evaluator) for focal in pair.strategies)
    scale = math.lcm(*(payoff.denominator for payoff in (*resident, *mutant)))
    weights = [math.comb(size - 1 - order, group - 1 - order) for order in range(group)]

    def differences(table: Sequence[Rational]) -> list[int]:
        row, leading = [payoff.numerator * (scale // payoff.denominator) for payoff in table], []
        for weight in weights:
            leading.append(row[0] * weight)
            row = [after - before for before, after in pairwise(row)]
        return leading

    # A resident sees one mutant more among the others than a mutant does.
    shifted = [low + high for low, high in pairwise([*differences(resident), 0])]
    return Contest(pair.strategies, size, scale * weights[0], (shifted, differences(mutant[::-1])))


def require_positive_fitness(contests: Iterable[Contest], kappa: Rational) -> None:
    """An error names the lowest payoff of all, whose bound on κ is enough for every pair."""
    min(contests, key=lambda each: Fraction(each.lowest_payoff(0), each.denominator)).lowest_payoff(kappa)


def negative_fitness(who: str, payoff: Rational, kappa: Rational) -> FitnessError:
    cause = (
        f"linear fitness 1 - kappa + kappa*payoff must stay positive, but at kappa = {decimal_text(kappa, 6)} "
        f"it does not for {who}, whose payoff is {decimal_text(payoff, 6)}"
    )
    bound = decimal_text(Fraction(1, 1) / (1 - payoff), 6)
    return FitnessError(cause, f'Keep kappa below {bound}, or use rule = "moran-exponential".')


def _values(differences: Sequence[int], count: int) -> Iterator[int]:
    degree = max((order for order, difference in enumerate(differences) if difference), default=0)
    values: Iterator[int] = repeat(differences[degree])
    for difference in reversed(differences[:degree]):
        values = accumulate(values, initial=difference)
    return islice(values, count)
