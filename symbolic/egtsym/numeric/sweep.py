"""The stationary distribution for rare mutations, over a grid of selection strengths or other parameters."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Any

import mpmath
import numpy as np

from egtsym.model.errors import EgtsymError, located
from egtsym.model.expression import Rational
from egtsym.model.game import Game, require_game
from egtsym.model.rounding import FLOAT_DIGITS
from egtsym.numeric.axes import Axis, list_items
from egtsym.numeric.chain import Chain
from egtsym.numeric.fast import Array
from egtsym.numeric.grid import Grid, at_point, point_count, points, read_grid
from egtsym.numeric.values import decimal_text, parameter_values, selection_strength

_FLOAT_BATCH = 1 << 21
"""Entries of the transition matrices that are solved at once."""
_PRECISE_BATCH = 4
_UNBOUNDED = 10**200
"""Ties are exact, so at this κ only the terms that survive the limit are left."""

Progress = Callable[[int, int], None]
"""Is told the work done so far, and the total."""


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """`frequencies` has one dimension for each of `axes`, and a last one for `strategies`.

    It holds floats, or mpmath numbers if `digits` were asked for. `sweep["E"]` is one strategy's part of it.
    """

    game: Game
    axes: tuple[Axis, ...]
    frequencies: Array
    digits: int | None = None

    @property
    def strategies(self) -> tuple[str, ...]:
        return self.game.strategies

    @property
    def stationary(self) -> dict[str, Array]:
        return {strategy: self[strategy] for strategy in self.strategies}

    @property
    def leaders(self) -> Array:
        """Like `frequencies`, but true for the most frequent strategy, and for any within 1e-10 of it."""
        shares = self.frequencies.astype(float)
        return np.asarray(shares > shares.max(axis=-1, keepdims=True) - 1e-10)

    @cached_property
    def limit(self) -> dict[str, Fraction] | None:
        """The exact shares as κ → ∞. None if another parameter varies, or if there is no exact limit."""
        others = [axis for axis in self.axes if axis.name != "kappa"]
        if any(len(set(axis.values)) > 1 for axis in others):
            return None
        # Only this needs sympy, which takes longer to load than most sweeps take to run.
        from egtsym.numeric.strong import limit_shares

        return limit_shares(self.game.redefined(next(points(others))))

    @cached_property
    def limit_frequencies(self) -> Array | None:
        """Like `frequencies`, as κ → ∞ at each point. None under linear fitness, or if an amount is irrational."""
        if self.game.update_rule == "moran-linear":
            return None
        chain, others = Chain(self.game), [axis for axis in self.axes if axis.name != "kappa"]
        games = map(self.game.redefined, points(others))
        rows = [chain.stationary(parameter_values(game, chain.evaluator), [_UNBOUNDED]) for game in games]
        shape = [1 if axis.name == "kappa" else len(axis.values) for axis in self.axes]
        shares = np.broadcast_to(np.reshape(rows, (*shape, -1)), self.frequencies.shape)
        return None if chain.evaluator.rounded else shares

    def __getitem__(self, strategy: str) -> Array:
        return self.frequencies[..., self.strategies.index(self.game.strategy(strategy))]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Each point, as its swept values and its shares by name. The last axis changes fastest."""
        shares = self.frequencies.reshape(-1, len(self.strategies))
        for point, row in zip(points(self.axes), shares, strict=True):
            yield point | dict(zip(self.strategies, row.tolist(), strict=True))

    def __len__(self) -> int:
        return math.prod(self.frequencies.shape[:-1])

    def fixation(self, *place: int) -> dict[tuple[str, str], Any]:
        """ρ by resident and mutant, at the point with this index on each axis: by default, the first point."""
        if len(place) not in (0, len(self.axes)):
            raise EgtsymError(f"the sweep has {len(self.axes)} axes", "Give one index for each.")
        point = {axis.name: axis.values[index] for axis, index in zip(self.axes, (*place, 0, 0), strict=False)}
        chain = Chain(self.game, self.digits)
        values = parameter_values(self.game.redefined(point), chain.evaluator)
        return chain.fixation(values, values["kappa"])

    def to_csv(self) -> str:
        """The swept names, then a column for each strategy. Each name is a plain symbol, so none needs quotes."""
        names, digits = [axis.name for axis in self.axes], max(self.digits or 0, FLOAT_DIGITS)
        lines = [[*names, *self.strategies]]
        for row in self:
            shares = (_share_text(row[strategy], self.digits) for strategy in self.strategies)
            lines.append([*(decimal_text(row[name], digits) for name in names), *shares])
        return "".join(",".join(line) + "\n" for line in lines)

    def __repr__(self) -> str:
        axes = " and ".join(f"{len(axis.values)} values of {axis.name}" for axis in self.axes)
        return f"<Sweep of {self.game.name} over {axes}: {', '.join(self.strategies)}>"


def sweep(
    game: Game,
    over: Mapping[str, object] | None = None,
    /,
    *,
    digits: int | None = None,
    progress: Progress | None = None,
    **values: object,
) -> Sweep:
    """The share of time that each strategy holds the population, over one or two parameters.

    Each keyword, or each key of `over`, is `kappa` or a parameter. Its values are a sequence of numbers, or text
    such as "1e-4:1e2:200:log" or "3,5,10". A single number or formula is set, not swept. Parameters that are defined
    by a swept one follow it. With `digits`, the result is in mpmath numbers, right to that many significant digits.
    """
    given = {**(over or {}), **values}
    swept = {name: source for name, source in given.items() if _holds_several(source)}
    settings = {name: source for name, source in given.items() if name not in swept}
    return solve(read_grid(require_game(game), swept, settings, digits), progress)


def solve(grid: Grid, progress: Progress | None = None) -> Sweep:
    """Many values of κ are solved at once, at each point of the other axes."""
    game, others = grid.game, [axis for axis in grid.axes if axis.name != "kappa"]
    batches = _kappa_batches(grid)
    done, total = count(1), len(batches) * point_count(others) * math.comb(len(game.strategies), 2)
    chain = Chain(game, grid.digits, lambda: progress(next(done), total) if progress else None)
    unbroken, rows = game.assumptions, []
    for kappas, point in ((batch, point) for batch in batches for point in points(others)):
        with located(place=game.place), at_point(point):
            here = game.redefined(point) if point else game
            values = parameter_values(here, chain.evaluator)
            rows.append(chain.stationary(values, kappas or [selection_strength(values["kappa"])]))
        if broken := tuple(assumption for assumption in unbroken if not here.meets(assumption)):
            replace(here, assumptions=broken).warn_of_broken_assumptions()
            unbroken = tuple(assumption for assumption in unbroken if assumption not in broken)
    width = point_count(others)
    shares = np.concatenate([rows[start : start + width] for start in range(0, len(rows), width)], axis=1)
    ordered = shares.swapaxes(0, 1) if grid.axes[0].name == "kappa" else shares
    return Sweep(game, grid.axes, ordered.reshape(*(len(axis.values) for axis in grid.axes), -1), grid.digits)


def _holds_several(source: object) -> bool:
    if isinstance(source, str):
        return ":" in source or len(list_items(source)) > 1
    return isinstance(source, Iterable) and getattr(source, "ndim", None) != 0


def _kappa_batches(grid: Grid) -> list[Sequence[Rational]]:
    """Short enough to bound the memory and to keep progress moving. One empty batch if κ is not swept."""
    kappas = [kappa for axis in grid.axes if axis.name == "kappa" for kappa in axis.values]
    length = _PRECISE_BATCH if grid.digits else _FLOAT_BATCH // max(len(grid.game.strategies), 32) ** 2
    return [kappas[start : start + length] for start in range(0, len(kappas) or 1, length)]


def _share_text(share: Any, digits: int | None) -> str:
    return str(mpmath.nstr(share, digits, min_fixed=-5)) if digits else f"{share:.{FLOAT_DIGITS}g}"
