"""A sample path of the process that spends no time on idle steps.

A state that changes with probability p per step lasts a geometric number of steps with mean 1/p, whatever it
changes to. So only the changes are drawn one by one, and the waiting times are drawn afterwards, all at once.
The path has exactly the law of the process.
"""

import math
from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from egtsym.numeric.fast import Array
from egtsym.numeric.process import Process, State, after

_FIRST_STRETCH, _LONGEST_STRETCH = 32, 8192
_MOST_MOVES_REMEMBERED = 2_000_000
_UNKNOWN = -1


@dataclass
class Tally:
    """`players` sums each strategy's count over the steps, and `uniform` counts the steps with one strategy."""

    players: Array
    steps: float = 0
    changes: int = 0
    uniform: float = 0


class Walk:
    """Remembers the states that it has met, numbered in that order, with the ways out of each."""

    def __init__(self, process: Process, seed: int) -> None:
        self._process = process
        self._random = np.random.default_rng(seed)
        self._drawn = 0
        self._forget()

    def run(self, state: State, steps: float, work: float, report: Callable[[float], None]) -> tuple[State, Tally]:
        """Go on from `state` until `steps` have passed or `work` is spent. `report` is told the share that is done."""
        tally, length, start = Tally(np.zeros(len(state))), _FIRST_STRETCH, self._work
        while (done := max(tally.steps / steps, (self._work - start) / work)) < 1:
            report(done)
            if self._moves_remembered > _MOST_MOVES_REMEMBERED:
                self._forget()
            path = self._stretch(self._number(state), length)
            state = self._states[self._record(path, tally, steps)]
            spent = self._work - start
            # Double the stretch, but not past what the work left would pay for at the cost so far.
            length = int(np.clip(min(2 * length, (work - spent) * (tally.changes + 1) / spent), 1, _LONGEST_STRETCH))
        return state, tally

    @property
    def _work(self) -> int:
        return self._drawn + self._process.work

    def _forget(self) -> None:
        self._numbers: dict[State, int] = {}
        self._states: list[State] = []
        self._thresholds: list[list[float]] = []
        self._neighbours: list[list[int]] = []
        # For each state: its counts, whether it has one strategy only, and −log(1 − p).
        self._facts = np.empty((256, self._process.kinds + 2))
        self._moves_remembered = 0

    def _stretch(self, here: int, length: int) -> list[int]:
        """`here`, and the states after each of `length` changes. Nearly all of the time goes into this loop."""
        thresholds, neighbours, path = self._thresholds, self._neighbours, [here]
        for draw in self._random.random(length).tolist():
            move = bisect(thresholds[here], draw)
            there = neighbours[here][move]
            here = self._explore(here, move) if there == _UNKNOWN else there
            path.append(here)
        self._drawn += length
        return path

    def _record(self, path: list[int], tally: Tally, steps: float) -> int:
        """Add the path to the tally until it holds `steps`, and give the state that the path has reached by then."""
        visits = self._facts[path[:-1]]
        waits = np.floor(self._random.standard_exponential(len(visits)) / visits[:, -1]) + 1
        ends = np.cumsum(waits)
        left = steps - tally.steps
        changes = int(np.searchsorted(ends, left, side="right"))
        if changes < len(waits):
            waits[changes] = left - (ends[changes - 1] if changes else 0)
            waits[changes + 1 :] = 0
        totals = waits @ visits[:, :-1]
        tally.players += totals[:-1]
        tally.uniform += totals[-1]
        tally.steps = min(tally.steps + ends[-1], steps)
        tally.changes += changes
        return path[changes]

    def _explore(self, here: int, move: int) -> int:
        state = self._states[here]
        row, joiner = divmod(move, len(state))
        leaver = [kind for kind, count in enumerate(state) if count][row]
        there = self._neighbours[here][move] = self._number(after(state, leaver, joiner))
        return there

    def _number(self, state: State) -> int:
        if (number := self._numbers.get(state)) is not None:
            return number
        number = self._numbers[state] = len(self._states)
        present, chances = self._process.moves(state)
        cumulative = chances.cumsum()
        change = float(cumulative[-1])
        self._states.append(state)
        self._thresholds.append((cumulative / change).tolist())
        self._neighbours.append([_UNKNOWN] * len(cumulative))
        if number == len(self._facts):
            self._facts = np.concatenate([self._facts, np.empty_like(self._facts)])
        self._facts[number] = (*state, len(present) == 1, -math.log1p(-change) if change < 1 else math.inf)
        self._moves_remembered += len(cumulative) + len(state)
        return number
