"""The rare-mutation chain in mpmath, to any number of digits.

mpmath's exponents are unbounded, so 1e-2060 is an ordinary number here. Every sum has positive terms and every
exponential has an exact argument, so guard digits alone keep even the smallest share right to its last digit.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import mpmath
import numpy as np

from egtsym.model.expression import Rational
from egtsym.numeric.contest import Contest
from egtsym.numeric.fast import Array

Real = Any
"""An mpmath.mpf."""

_GUARD_DIGITS = 15


class PreciseChain:
    """Fixation probabilities and stationary distributions at each of `kappas`, as arrays of mpmath numbers."""

    def __init__(self, kappas: Sequence[Rational], linear: bool, digits: int) -> None:
        self._kappas = kappas
        self._linear = linear
        self._digits = digits + _GUARD_DIGITS

    def fixation(self, contest: Contest) -> tuple[Array, Array]:
        """The mutant's chance to take over, and the resident's if their roles are swapped."""
        with mpmath.workdps(self._digits):
            if self._linear:
                contest.lowest_payoff(max(self._kappas))
                chances = [_linear_fixation(contest, kappa) for kappa in self._kappas]
            else:
                peak = max(contest.running_sums())
                chances = [_exponential_fixation(contest, kappa, peak) for kappa in self._kappas]
        forward, backward = np.array(chances, dtype=object).T
        return forward, backward

    def probabilities(self, odds: Array) -> Array:
        return odds

    def stationary(self, fixation: Mapping[tuple[int, int], Array], size: int) -> Array:
        """One row of shares for each κ, by state elimination."""
        flow = np.zeros((size, size, len(self._kappas)), dtype=object)
        for pair, chances in fixation.items():
            flow[pair] = chances
        masses = np.ones((size, len(self._kappas)), dtype=object)
        with mpmath.workdps(self._digits):
            for last in range(size - 1, 0, -1):
                flow[:last, last] /= flow[last, :last].sum(axis=0)
                flow[:last, :last] += flow[:last, last, None] * flow[last, :last]
            for state in range(1, size):
                masses[state] = (masses[:state] * flow[:state, state]).sum(axis=0)
            shares: Array = (masses / masses.sum(axis=0)).T
        return shares


def _exponential_fixation(contest: Contest, kappa: Rational, peak: int) -> tuple[Real, Real]:
    top, bottom = kappa.numerator, kappa.denominator * contest.denominator
    negligible = -mpmath.mp.prec * bottom
    total, exponent = mpmath.mpf(0), 0
    for value in contest.running_sums():
        if (exponent := top * (value - peak)) > negligible:
            total += mpmath.exp(mpmath.fdiv(exponent, bottom))
    return _exp(-top * peak, bottom) / total, _exp(exponent, bottom) / total


def _linear_fixation(contest: Contest, kappa: Rational) -> tuple[Real, Real]:
    baseline = (kappa.denominator - kappa.numerator) * contest.denominator
    total = product = mpmath.mpf(1)
    for resident, mutant in zip(contest.payoffs(0), contest.payoffs(1), strict=True):
        product = product * (baseline + kappa.numerator * resident) / (baseline + kappa.numerator * mutant)
        total += product
    return 1 / total, product / total


def _exp(top: int, bottom: int) -> Real:
    """exp(top/bottom), whose argument needs as many more bits as it has before the point."""
    with mpmath.extraprec((top // bottom).bit_length()):
        return mpmath.exp(mpmath.fdiv(top, bottom))
