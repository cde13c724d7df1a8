"""The stationary distribution of the process itself, over all C(M+d−1, d−1) populations, at a finite μ.

In lexicographic order a step moves at most C(M+d−2, d−2) places, so the transition matrix is a band, and state
elimination stays inside it. It runs on logarithms, since the valley between two strategies can be deeper than a
float reaches.
"""

import math

import numpy as np

from egtsym.numeric.fast import Array
from egtsym.numeric.process import Process, after
from egtsym.payoffs.tables import compositions

_MOST_STATES = 20_000
_MOST_WORK = 200_000_000
"""States times the square of the band's width: a second or two."""


def full_chain_frequencies(process: Process) -> Array | None:
    """The mean frequency of each strategy, or None if there are too many states."""
    count, band = (math.comb(process.size + kinds - 1, kinds - 1) for kinds in (process.kinds, process.kinds - 1))
    if count > _MOST_STATES or count * band**2 > _MOST_WORK:
        return None
    states = list(compositions(process.size, [process.size] * process.kinds))
    places = {state: place for place, state in enumerate(states)}
    flow = _band_matrix(count, band)
    reach = np.zeros(count, dtype=int)
    for place, state in enumerate(states):
        present, chances = process.moves(state)
        moves = [(row, leaver, joiner) for row, leaver in enumerate(present) for joiner in range(process.kinds)]
        ends = {places[after(state, h, q)]: math.log(chances[row, q]) for row, h, q in moves if h != q}
        flow[place, list(ends)] = list(ends.values())
        reach[place] = min(place, *ends)
    log_masses = _eliminate(flow, np.minimum.accumulate(reach[::-1])[::-1])
    players: Array = np.exp(log_masses - log_masses.max()) @ np.array(states)
    return players / float(players.sum())


def _band_matrix(size: int, band: int) -> Array:
    """A square array of −∞ that stores only the entries within `band` of its diagonal, the only ones to be used."""
    store = np.full(size * (2 * band + 1), -np.inf)
    return np.lib.stride_tricks.as_strided(store, (size, size), (2 * band * store.itemsize, store.itemsize))


def _eliminate(flow: Array, reach: Array) -> Array:
    """The logarithms of the stationary masses. No state from i on has a neighbour before `reach[i]`."""
    for last in range(len(flow) - 1, 0, -1):
        near = slice(reach[last], last)
        flow[near, last] -= np.logaddexp.reduce(flow[last, near])
        flow[near, near] = np.logaddexp(flow[near, near], flow[near, last, None] + flow[last, near])
    masses = np.zeros(len(flow))
    for state in range(1, len(flow)):
        near = slice(reach[state], state)
        masses[state] = np.logaddexp.reduce(masses[near] + flow[near, state])
    return masses
