"""The stationary distribution for rare mutations, over a grid of selection strengths or other parameters."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import count, product
from typing import Any

import mpmath
import numpy as np

from egtsym.model.errors import EgtsymError, EgtsymWarning, located, quote
from egtsym.model.expression import Rational
from egtsym.model.game import Game
from egtsym.model.parameters import needed
from egtsym.numeric import limits
from egtsym.numeric.axes import Axis, read_axis
from egtsym.numeric.chain import Chain
from egtsym.numeric.fast import Array
from egtsym.numeric.values import FLOAT_DIGITS, RoundingEvaluator, decimal_text, parameter_values, selection_strength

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
        """At each point, the index of the most frequent strategy, or −1 if the first two agree to 1e-10."""
        shares = self.frequencies.astype(float)
        ranked = np.sort(shares)
        return np.where(ranked[..., -1] - ranked[..., -2] < 1e-10, -1, shares.argmax(axis=-1))

    @cached_property
    def limit(self) -> dict[str, Fraction] | None:
        """The exact shares as κ → ∞. None if another parameter varies, or if there is no exact limit."""
        others = [axis for axis in self.axes if axis.name != "kappa"]
        if any(len(set(axis.values)) > 1 for axis in others):
            return None
        # Only this needs sympy, which takes longer to load than most sweeps take to run.
        from egtsym.numeric.strong import limit_shares

        return limit_shares(self.game.redefined(next(_points(others))))

    def __getitem__(self, strategy: str) -> Array:
        return self.frequencies[..., self.strategies.index(self.game.strategy(strategy))]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Each point, as its swept values and its shares by name. The last axis changes fastest."""
        shares = self.frequencies.reshape(-1, len(self.strategies))
        for point, row in zip(_points(self.axes), shares, strict=True):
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
            shares = (share_text(row[strategy], self.digits) for strategy in self.strategies)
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
    such as "1e-4:1e2:200:log" or "3,5,10". A single number is set, not swept. Parameters that are defined by a swept
    one follow it. With `digits`, the result is in mpmath numbers, right to that many significant digits.
    """
    with located(place=require_game(game).place):
        _check_digits(digits)
        game, axes = read_grid(game, [*(over or {}).items(), *values.items()], digits)
        _warn_of_idle_axes(game, axes)
        return Sweep(game, axes, _solve(game, axes, digits, progress), digits)


def require_game(game: object) -> Game:
    if not isinstance(game, Game):
        raise EgtsymError(f"{quote(game)} is not a scenario", "Pass what the model's .scenario(NAME) gives.")
    return game


def read_grid(game: Game, given: Iterable[tuple[str, object]], digits: int | None) -> tuple[Game, tuple[Axis, ...]]:
    """The game with the single values set, and the axes."""
    evaluator = RoundingEvaluator(digits or FLOAT_DIGITS)
    axes: dict[str, Axis] = {}
    single: dict[str, Any] = {}
    for spelled, source in given:
        name = game.parameter(spelled)
        if name in axes or name in single:
            raise EgtsymError(f"{name} is swept twice", "Give all its values in one list.")
        if isinstance(source, Iterable) and getattr(source, "ndim", None) != 0:
            with located(name):
                axes[name] = read_axis(name, source, evaluator)
        else:
            single[name] = source
    game = game.set(**single) if single else game
    if "mu" in axes:
        raise EgtsymError("a sweep is the limit of rare mutations, so it has no mu", "Use simulate for a finite mu.")
    if len(axes) > 2:
        raise EgtsymError(f"there are {len(axes)} axes", "Sweep over one or two, and set the others.")
    limits.GRID_POINTS.check(math.prod(len(axis.values) for axis in axes.values()))
    if "kappa" not in axes:
        kappa = selection_strength(parameter_values(game, evaluator).get("kappa"))
        axes = axes or {"kappa": Axis("kappa", (kappa,))}
    return game, tuple(axes.values())


def share_text(share: Any, digits: int | None) -> str:
    if digits is None:
        return f"{share:.{FLOAT_DIGITS}g}"
    return str(mpmath.nstr(share, digits, min_fixed=-5))


def _solve(game: Game, axes: Sequence[Axis], digits: int | None, progress: Progress | None) -> Array:
    """All of a κ axis is solved at once, at each point of the other axes."""
    swept_kappas = [selection_strength(kappa) for axis in axes if axis.name == "kappa" for kappa in axis.values]
    others = [axis for axis in axes if axis.name != "kappa"]
    _check_corners(game, others)
    points = math.prod(len(axis.values) for axis in others)
    done, total = count(1), points * math.comb(len(game.strategies), 2)
    chain = Chain(game, digits, lambda: progress(next(done), total) if progress else None)
    unbroken, shares = game.assumptions, []
    for point in _points(others):
        with _at(point):
            here = game.redefined(point) if point else game
            values = parameter_values(here, chain.evaluator)
            shares.append(chain.stationary(values, swept_kappas or [selection_strength(values["kappa"])]))
        if broken := tuple(assumption for assumption in unbroken if not here.meets(assumption)):
            replace(here, assumptions=broken).warn_of_broken_assumptions()
            unbroken = tuple(assumption for assumption in unbroken if assumption not in broken)
    grid = np.array(shares)
    return (grid.swapaxes(0, 1) if axes[0].name == "kappa" else grid).reshape(*(len(a.values) for a in axes), -1)


def _points(axes: Sequence[Axis]) -> Iterator[dict[str, Rational]]:
    names = [axis.name for axis in axes]
    return (dict(zip(names, point, strict=True)) for point in product(*(axis.values for axis in axes)))


@contextmanager
def _at(point: Mapping[str, Rational]) -> Iterator[None]:
    try:
        yield
    except EgtsymError as error:
        if point:
            where = ", ".join(f"{name} = {decimal_text(value)}" for name, value in point.items())
            error.cause, error.key = f"at {where}, {error.cause}", tuple(k for k in error.key if k not in point)
        raise


def _check_corners(game: Game, axes: Sequence[Axis]) -> None:
    """A value out of range is nearly always at an end, where it can be refused before the long work."""
    for corner in _points([Axis(axis.name, (min(axis.values), max(axis.values))) for axis in axes]) if axes else ():
        with _at(corner):
            parameter_values(game.redefined(corner), RoundingEvaluator())


def _check_digits(digits: object) -> None:
    if digits is not None:
        if not isinstance(digits, int) or digits < 1:
            raise EgtsymError(f"cannot give {quote(digits)} digits", "Ask for a whole number from 1 up.")
        limits.DIGITS.check(digits)


def _warn_of_idle_axes(game: Game, axes: Sequence[Axis]) -> None:
    swept = {axis.name for axis in axes}
    wanted = {"M", "N", "kappa", *game.rulebook.names} & game.definitions.keys()
    used = wanted.union({"kappa"}, *(expr.names for expr in needed(game.definitions, wanted, swept).values()))
    for name in sorted(swept - used):
        warnings.warn(f"{game.place}: nothing in this scenario depends on {name}", EgtsymWarning, stacklevel=3)
