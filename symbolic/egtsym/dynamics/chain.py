"""Closed classes and stationary distributions of chains whose rates are rational functions."""

from collections.abc import Collection, Sequence
from functools import reduce
from typing import Any

from egtsym.algebra.quotient import Quotient, variables_of
from egtsym.algebra.roots import univariate


def closed_classes(successors: Sequence[Collection[int]]) -> list[tuple[int, ...]]:
    """The sets of states that reach one another and nothing else."""
    reach = [sum(1 << state for state in {start, *row}) for start, row in enumerate(successors)]
    for middle in range(len(reach)):
        reach = [bits | reach[middle] if bits >> middle & 1 else bits for bits in reach]
    members = {bits: tuple(state for state in range(len(reach)) if bits >> state & 1) for bits in reach}
    return sorted(states for bits, states in members.items() if all(reach[state] == bits for state in states))


def stationary(rates: Sequence[Sequence[Quotient]]) -> list[Quotient]:
    """The stationary distribution of an irreducible chain. The diagonal has no effect."""
    entries = [rate for row in rates for rate in row if rate]
    common = reduce(lambda a, b: a * b / a.gcd(b), (rate.bottom for rate in entries), rates[0][0].bottom ** 0)
    variables = variables_of(common).union(*(variables_of(rate.top) for rate in entries))
    # Dense polynomials in one variable are several times as fast as the general ones.
    convert = univariate if len(variables) <= 1 else lambda polynomial: polynomial
    zero = convert(0 * common)
    weights = _tree_weights([[convert(r.top * common / r.bottom) if r else zero for r in row] for row in rates])
    if len(variables) <= 1:
        ring = common.context()
        powers = [int(variable in variables) for variable in ring.names()]
        weights = [
            ring.from_dict({tuple(k * p for p in powers): c for k, c in enumerate(weight.coeffs()) if c})
            for weight in weights
        ]
    total = sum(weights[1:], weights[0])
    return [Quotient(weight, total) for weight in weights]


def _tree_weights(flow: list[list[Any]]) -> list[Any]:
    """Each state's weight in the Markov chain tree theorem, by state elimination with Bareiss's exact divisions."""
    pivots = [flow[0][0] ** 0]
    for last in range(len(flow) - 1, 0, -1):
        leaving, previous = flow[last], pivots[-1]
        pivot = sum(leaving[1:last], leaving[0])
        for start in range(last):
            row, into = flow[start], flow[start][last]
            for end in range(last):
                if end != start and (row[end] or (into and leaving[end])):
                    row[end] = (row[end] * pivot + into * leaving[end]) / previous
        pivots.append(pivot)
    weights = [pivots[-1]]
    for state in range(1, len(flow)):
        inflow = [weight * flow[start][state] for start, weight in enumerate(weights)]
        weights.append(sum(inflow[1:], inflow[0]) / pivots[-state])
    return weights
