"""The rare-mutation chain in floats, for many selection strengths at once.

Every probability is held as exp(w − κ·R), with the barrier R an exact rational and only w a float. For a resident
h and a mutant q under the Fermi or the exponential Moran rule,

    ρ_hq = 1/Σ_m exp(κ·S_m),  so  R = max S_m  and  w = −log Σ_m exp(−κ·(R − S_m)),  between −log M and 0.

Walking the other way gives ρ_qh the same w, and the barrier R − S_{M−1}. State elimination (Grassmann, Taksar and
Heyman, 1985) only adds, multiplies and divides, so it runs on such pairs. κ then multiplies nothing but exact
differences of barriers: a tie gives exactly 0 at any κ, and nothing underflows before the last step.

Under linear fitness f = 1 − κ + κ·Π, R is 0 and ρ_hq = 1/Σ_m Π_{Q≤m} f_h/f_q is summed on logarithms.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from egtsym.model.expression import Rational
from egtsym.numeric.contest import Contest

Array = NDArray[Any]

_BLOCK = 4096
"""Exact sums held at once."""
_CELLS = 1 << 16
"""Floats worked on at once: few enough to stay in the processor's cache."""
_NEGLIGIBLE = -700.0
"""Below this, exp is lost beside 1, and takes a slow path."""


@dataclass(frozen=True)
class Odds:
    """exp(`log_weight` − κ·`barrier`) at each κ."""

    barrier: Rational
    log_weight: Array


class FloatChain:
    """Fixation probabilities and stationary distributions at each of `kappas`."""

    def __init__(self, kappas: Sequence[Rational], linear: bool) -> None:
        self._exact_kappas = kappas
        self._kappas = np.array([float(kappa) for kappa in kappas])
        self._linear = linear

    def fixation(self, contest: Contest) -> tuple[Odds, Odds]:
        """The mutant's chance to take over, and the resident's if their roles are swapped."""
        with np.errstate(over="ignore"):
            return self._linear_fixation(contest) if self._linear else self._exponential_fixation(contest)

    def probabilities(self, odds: Odds) -> Array:
        with np.errstate(over="ignore"):
            return _flushed_exp(odds.log_weight - self._kappas * float(odds.barrier))

    def stationary(self, fixation: Mapping[tuple[int, int], Odds], size: int) -> Array:
        """One row of shares for each κ."""
        scale = math.lcm(*(odds.barrier.denominator for odds in fixation.values()))
        barriers, weights = np.zeros((size, size), dtype=object), np.zeros((size, size, len(self._kappas)))
        for pair, odds in fixation.items():
            barriers[pair] = odds.barrier.numerator * (scale // odds.barrier.denominator)
            weights[pair] = odds.log_weight
        with np.errstate(over="ignore"):
            return _Elimination(self._kappas, scale).solve(barriers, weights)

    def _exponential_fixation(self, contest: Contest) -> tuple[Odds, Odds]:
        sums, denominator = contest.running_sums(), contest.denominator
        peak, total, last = 0, np.zeros(len(self._kappas)), 0
        while block := list(islice(sums, _BLOCK)):
            if (highest := max(block)) > peak:
                total *= np.exp(self._kappas * ((peak - highest) / denominator))
                peak = highest
            gaps, last = np.array([(value - peak) / denominator for value in block]), block[-1]
            for part in _slices(len(total), _CELLS // len(gaps)):
                terms = np.multiply.outer(self._kappas[part], gaps)
                total[part] += np.exp(np.maximum(terms, _NEGLIGIBLE, out=terms), out=terms).sum(axis=1)
        log_weight = -np.log(total)
        return Odds(Fraction(peak, denominator), log_weight), Odds(Fraction(peak - last, denominator), log_weight)

    def _linear_fixation(self, contest: Contest) -> tuple[Odds, Odds]:
        lowest, denominator = contest.lowest_payoff(max(self._exact_kappas)), contest.denominator
        # Fitness as its exact least value plus a surplus, so that nothing cancels when it is close to 0.
        least = np.array([float(1 + k * Fraction(lowest - denominator, denominator)) for k in self._exact_kappas])
        surplus = [np.fromiter(((p - lowest) / denominator for p in contest.payoffs(side)), float) for side in (0, 1)]
        forward, backward = np.empty((2, len(least)))
        for part in _slices(len(least), _CELLS // contest.size):
            resident, mutant = (least[part, None] + self._kappas[part, None] * side for side in surplus)
            sums = np.zeros((len(resident), contest.size), dtype=np.longdouble)
            np.cumsum(np.log(resident / mutant), axis=1, dtype=np.longdouble, out=sums[:, 1:])
            peak = sums.max(axis=1)
            log_total = np.log(np.exp(np.maximum((sums - peak[:, None]).astype(float), _NEGLIGIBLE)).sum(axis=1))
            forward[part], backward[part] = -peak - log_total, sums[:, -1] - peak - log_total
        return Odds(0, forward), Odds(0, backward)


@dataclass(frozen=True)
class _Elimination:
    """Barriers are integers over `scale`. Log weights have one more axis than they do, for κ."""

    kappas: Array
    scale: int

    def solve(self, barriers: Array, weights: Array) -> Array:
        size = len(barriers)
        for last in range(size - 1, 0, -1):
            out_barrier, out_weight = self._total(barriers[last, :last], weights[last, :last])
            barriers[:last, last] -= out_barrier
            weights[:last, last] -= out_weight
            detour = barriers[:last, last, None] + barriers[last, :last]
            lower = np.minimum(barriers[:last, :last], detour)
            weights[:last, :last] = np.logaddexp(
                self._lowered(barriers[:last, :last] - lower, weights[:last, :last]),
                self._lowered(detour - lower, weights[:last, last, None] + weights[last, :last]),
            )
            barriers[:last, :last] = lower
        depths, masses = np.zeros(size, dtype=object), np.zeros((size, len(self.kappas)))
        for state in range(1, size):
            inflow = depths[:state] + barriers[:state, state], masses[:state] + weights[:state, state]
            depths[state], masses[state] = self._total(*inflow)
        least, log_total = self._total(depths, masses)
        return _flushed_exp(self._lowered(depths - least, masses) - log_total).T

    def _total(self, barriers: Array, weights: Array) -> tuple[int, Array]:
        least = barriers.min()
        return least, np.logaddexp.reduce(self._lowered(barriers - least, weights))

    def _lowered(self, excess: Array, weights: Array) -> Array:
        lowered: Array = weights - (excess / self.scale).astype(float)[..., None] * self.kappas
        return lowered


def _flushed_exp(logarithms: Array) -> Array:
    """0 in place of a subnormal float, most of whose digits would be wrong."""
    values = np.exp(logarithms)
    return np.where(values < np.finfo(float).tiny, 0.0, values)


def _slices(length: int, step: int) -> Iterator[slice]:
    step = max(step, 1)
    return (slice(start, start + step) for start in range(0, length, step))
